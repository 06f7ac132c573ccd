//! Text that is copied from a PDF file either works, or gets an error that says what to type.

use risc5_compiler::{Language, Source, show_ast};

/// The syntax tree, or else the messages.
fn read(file: &str, text: &str) -> Result<String, String> {
    let tree = show_ast(&Source::decode(file, text.as_bytes()), Language::from_path(file.as_ref()).unwrap());
    tree.map(|tree| tree.to_string())
        .map_err(|errors| errors.iter().map(|error| error.message.clone() + "\n").collect())
}

/// What is read in each language of a program that assigns this expression.
fn in_each_language(expression: &str) -> [Result<String, String>; 4] {
    [
        read("a.Mod", &format!("MODULE M; BEGIN x := {expression} END M.")),
        read("a.cm", &format!("void main(void) {{ x = {expression}; }}")),
        read("a.fra", &format!("PROGRAM P; x = {expression}; ENP;")),
        read("a.slp", &format!("x := {expression}")),
    ]
}

#[test]
fn spaces_of_any_width_part_tokens() {
    let plain = in_each_language("a + 1");
    assert!(plain.iter().all(Result::is_ok));
    for pasted in ["a\u{A0}+\u{2009}1", "a\u{200B}+\u{200B}\u{2060}1", "\u{FEFF}a \u{200B}+ 1\u{200E} "] {
        assert_eq!(in_each_language(pasted), plain, "{pasted:?}");
    }
}

#[test]
fn other_characters_are_named_with_what_to_type() {
    for (pasted, advice) in [
        ("a − 1", "`−` is a typographic minus (U+2212): type `-` instead"),
        ("a – 1", "`–` is a dash (U+2013): type `-` instead"),
        ("“a”", "`“` is a curly quote (U+201C): type `\"` instead"),
        ("ﬁrst", "`ﬁ` is a ligature (U+FB01): type `fi` instead"),
        ("suﬃx", "`ﬃ` is a ligature (U+FB03): type `ffi` instead"),
        ("a ＋ 1", "`＋` is a full-width character (U+FF0B): type `+` instead"),
        ("to\u{200B}tal", "a zero-width space (U+200B): delete it"),
        ("1\u{200B}\u{200B}0", "a zero-width space (U+200B): delete it"),
        ("a *\u{2060}* 1", "an invisible character (U+2060): delete it"),
        ("to\u{AD}tal", "a soft hyphen (U+00AD): delete it, or type `-`"),
        ("\u{AD}1", "a soft hyphen (U+00AD): delete it, or type `-`"),
    ] {
        for result in in_each_language(pasted) {
            assert!(result.as_ref().is_err_and(|errors| errors.contains(advice)), "{pasted:?}: {result:?}");
        }
    }
}

#[test]
fn oberons_strings_and_preamble_may_be_typeset() {
    let constant = |value| read("a.Mod", &format!("Click here\nMODULE\u{A0}M; CONST c = {value};\nEND M."));
    assert!(constant("$0A\u{A0}FF$").is_ok() && constant("\"“ﬁ”\"").is_ok());
    let unclosed = "this string is not closed, since `”` is a curly quote (U+201D): type `\"` instead\n";
    assert!(constant("\"a”").unwrap_err().starts_with(unclosed));
    assert!(constant("$0Aﬀ$").unwrap_err().starts_with("`ﬀ` is a ligature"));
}

#[test]
fn francis_reads_each_arrow_that_a_pdf_file_gives() {
    let power = |arrow: &str| read("a.fra", &format!("PROGRAM P; X = A{arrow}2.{arrow}B; ENP;"));
    for arrow in ["↑", "^", "ˆ", "\u{F0AD}"] {
        assert_eq!(power(arrow).unwrap().replace(arrow, "^"), power("^").unwrap());
    }
    assert!(power("\u{AD}").unwrap_err().contains("type `-` or `^`"));
}
