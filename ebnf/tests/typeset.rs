//! Grammars and inputs that are copied from a PDF file.

use risc5_compiler::Source;
use risc5_ebnf::{Analysis, Grammar};

/// The tree, or else the first message.
fn parse(grammar: &str, input: &str) -> Result<String, String> {
    let source = |text: &str| Source::decode("text", text.as_bytes());
    let grammar = Grammar::read(&source(grammar)).map_err(|errors| errors[0].message.clone())?;
    Analysis::new(&grammar).parse(&source(input)).map_err(|error| error.message)
}

#[test]
fn curly_quotes_and_no_break_spaces_work() {
    let tree = parse("S\u{A0}= “a” ‘b’ “\"” “””.", "a\u{A0}b\"\"");
    assert_eq!(tree.unwrap(), "S\n  \"a\"\n  \"b\"\n  '\"'\n  '\"'\n");
}

#[test]
fn other_characters_are_named_with_what_to_type() {
    for (grammar, input, advice) in [
        ("S = identiﬁer.", "", "`ﬁ` is a ligature (U+FB01): type `fi` instead"),
        ("S = \u{200B}\"a\".", "", "a zero-width space (U+200B): delete it"),
        ("S = state\u{AD}ment.", "", "a soft hyphen (U+00AD): delete it"),
        ("S = \"a”.", "", "not closed on its line, since `”` is a curly quote (U+201D)"),
        ("S = \"-\".", "−", "`−` is a typographic minus (U+2212): type `-` instead"),
        ("S = \"define\".", "deﬁne", "`ﬁ` is a ligature (U+FB01): type `fi` instead"),
        ("S = \"–\".", "-", "in the grammar, `–` is a dash (U+2013): type `-` instead"),
    ] {
        let error = parse(grammar, input).unwrap_err();
        assert!(error.contains(advice), "{grammar}: {error}");
    }
}
