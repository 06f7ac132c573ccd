//! `risc5 ebnf`, and the grammars that ship.

use std::fs;

use crate::support::{Folder, Outcome, names, repository};

const SUMS: &str = r#"sum = term {("+" | "-") term}.
term = name | number | "(" sum ")" | "NOT" term.
name = letter {letter | digit}.
number = digit {digit}.
letter = "A" | ... | "Z" | "a" | "b" | ... | "z".
digit = "0" | ... | "9".
"#;

fn ebnf(action: &str, grammar: impl AsRef<[u8]>) -> Outcome {
    let folder = Folder::new();
    folder.write("g", grammar);
    folder.risc5(&format!("ebnf {action} g --message-format short"))
}

fn parse(grammar: &str, input: &str) -> Outcome {
    parse_with("", grammar, input)
}

fn parse_with(options: &str, grammar: &str, input: &str) -> Outcome {
    let folder = Folder::new();
    folder.write("g", grammar);
    folder.write("in", input);
    folder.risc5(&format!("ebnf parse g in {options} --message-format short"))
}

#[test]
fn sets_see_through_empty_symbols() {
    let sets = ebnf("sets", r#"S = A B "c". A = ["a"]. B = {"b" A}."#).output();
    let expected = r#"first(S) = {"a", "b", "c"}
follow(S) = {<end>}
first(A) = {"a", ∅}
follow(A) = {"b", "c"}
first(B) = {"b", ∅}
follow(B) = {"c"}
"#;
    assert_eq!(sets, expected);
}

#[test]
fn check_names_each_fault_with_its_place() {
    for (grammar, message) in [
        ("S = \"a\"\n T.", "g:2:2: error: T is undefined"),
        (r#"S = "a" S."#, "g:1:1: error: S is non-terminating"),
        (
            r#"S = ["x"] T | "a". T = S "b"."#,
            "g:1:11: error: left recursion: S can start with T, which can start with S",
        ),
        (
            r#"S = "a" "b" | "a"."#,
            r#"g:1:15: error: LL(1) conflict in S: two alternatives can start with "a""#,
        ),
        (
            r#"S = T "a". T = "a" | ∅."#,
            r#"g:1:16: error: LL(1) conflict in T: "a" can both start this alternative"#,
        ),
        (r#"S = ["a"] | ["b"]."#, "two alternatives can be empty"),
        (r#"S = {"a" | "b"} ("a" | "b")."#, r#""a" and "b" can both start and follow this repetition"#),
        (r#"S = {["a"]}."#, "what this repetition holds can be empty"),
        ("S = \"a\"\nT = \"b\".", "g:1:8: error: expected `.` before the production of T"),
        ("S = \"a\".\nS = \"b\".", "g:2:1: error: S has a production already"),
        ("S : a", "g:1:3: error: unexpected character `:`"),
        ("", "g:1:1: error: expected the name of a production"),
    ] {
        ebnf("check", grammar).fails(1, message);
    }
}

#[test]
fn an_unreachable_symbol_is_a_warning_and_causes_no_conflict() {
    let grammar = r#"S = A. A = ["a"]. U = A "b" | "c"."#;
    ebnf("check", grammar).fails(0, "g:1:19: warning: U is unreachable from S");
    ebnf("check --start U", grammar).fails(0, "S is unreachable from U");
    ebnf("check --start V", grammar).fails(1, "V has no production");
}

#[test]
fn a_grammar_may_come_in_any_encoding() {
    let text = "\u{FEFF}S =\u{A0}“é”\r\n| T.";
    ebnf("check", Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes)))
        .fails(1, "g:2:3: error: T is");
}

#[test]
fn characters_may_stand_together_or_apart() {
    let grammar = r#"A = "a" A "c" | "b"."#;
    for input in ["abc", " a b\nc\n"] {
        assert_eq!(parse(grammar, input).output(), "A\n  \"a\"\n  A\n    \"b\"\n  \"c\"\n");
    }
    parse(grammar, "ab\n").fails(1, r#"in:1:3: error: expected "c", found the end of the input"#);
    parse(grammar, "bc").fails(1, "in:1:2: error: expected the end of the input, found `c`");
    parse(r#"S = "a" | "a" "b"."#, "a").fails(1, "LL(1) conflict");
}

#[test]
fn words_end_at_blanks_and_keywords_are_whole_words() {
    let tree =
        "sum\n  term\n    \"NOT\"\n    term\n      name \"NOTE1\"\n  \"+\"\n  term\n    number \"12\"\n";
    assert_eq!(parse(SUMS, "NOT NOTE1+12").output(), tree);
    parse(SUMS, "1 23").fails(1, r#"in:1:3: error: expected "+", "-" or the end of the input, found `23`"#);
    parse(SUMS, "1 + −2").fails(1, r#"expected name, number, "(" or "NOT", found `−` (U+2212)"#);
}

#[test]
fn deep_and_long_texts_meet_limits_and_not_the_stack() {
    let depth = 50_000;
    let tree = parse(SUMS, &format!("{}1{}", "(".repeat(depth), ")".repeat(depth))).output();
    assert!(tree.contains("[100002] number \"1\""));
    ebnf("check", format!("S = {}", "(".repeat(depth))).fails(1, "nest at most 100 deep");
    ebnf("check", format!("S = {}.", "S ".repeat(depth + 1))).fails(1, "at most 50000 symbols");
    ebnf("check", "S = \"!\" | ... | \"\u{10FFFF}\".").fails(1, "at most 2000 different");
    let chain: String = (0..20_000).map(|index| format!("A{index} = A{}.\n", index + 1)).collect();
    ebnf("check", chain + "A20000 = A0 | \"a\".").fails(1, "left recursion: A0 can start with A1");
    let doubling: String = (0..60).map(|index| format!("A{index} = A{0} A{0}.\n", index + 1)).collect();
    parse(&(doubling + "A60 = ∅."), "").fails(1, "more than 3000000 nodes");
}

#[test]
fn every_notation_gives_the_same_sets() {
    for grammar in [
        r#"S = "a" S | ε."#,
        "S = 'a', S | ;",
        "<S> ::= a <S> | ϵ",
        "S ::= ('a' S)?",
        "\u{FEFF}S → a S\r\n\t| ε\r\n",
    ] {
        assert_eq!(ebnf("sets", grammar).output(), "first(S) = {\"a\", ∅}\nfollow(S) = {<end>}\n");
    }
}

#[test]
fn relaxed_takes_an_undefined_name_for_a_terminal_symbol() {
    let grammar = r#"S = id {"," "id"} END."#;
    for action in ["check", "table", "table --method lr"] {
        ebnf(action, grammar).fails(1, "g:1:5: error: id is undefined; --relaxed");
    }
    for action in ["check", "sets", "diagram", "table", "table --method lr"] {
        assert_eq!(ebnf(&format!("{action} --relaxed"), grammar).errors, "");
    }
    for method in ["ll", "lr", "earley"] {
        parse_with(&format!("--method {method}"), grammar, "id END").fails(1, "--relaxed");
        let tree = parse_with(&format!("--method {method} --relaxed"), grammar, "id, id END").output();
        assert_eq!(tree, "S\n  \"id\"\n  \",\"\n  \"id\"\n  \"END\"\n");
    }
}

#[test]
fn each_method_takes_more_grammars() {
    let (left_recursive, ambiguous) = ("E → a | E + a", "E → a | E + E");
    parse(left_recursive, "a").fails(1, "left recursion");
    assert_eq!(
        parse_with("--method lr", left_recursive, "a+a").output(),
        "E\n  E\n    \"a\"\n  \"+\"\n  \"a\"\n"
    );
    parse_with("--method lr", ambiguous, "a")
        .fails(1, "g:1:9: error: LR(1) conflict in E (shift/reduce): after the input `a + a`");
    ebnf("table --method lr", ambiguous).fails(1, "LR(1) conflict");
    let both = parse_with("--method earley", ambiguous, "a+a+a");
    assert!(both.errors.contains("in:1:1: warning: the input is ambiguous"), "{}", both.errors);
    assert_eq!(both.output().lines().filter(|&line| line == "E").count(), 2);
}

#[test]
fn a_top_down_trace_shows_each_decision() {
    let expected = r#"   S              a b
P  "a" {T}        a b   produce S = "a" {T}
M  {T}              b   match "a"
P  T {T}            b   produce {T} = T {T}
P  "b" {T}          b   produce T = "b"
M  {T}                  match "b"
P                       produce {T} = ∅
"#;
    let words =
        |text: &str| Vec::from_iter(text.lines().map(|it| Vec::from_iter(it.split_whitespace()).join(" ")));
    let output = parse_with("--trace", r#"S = "a" {T}. T = "b" | "c"."#, "a b").output();
    assert_eq!(words(output.split_once("\n\n").unwrap().0), words(expected));
}

#[test]
fn a_diagram_holds_each_symbol_as_text() {
    let picture = ebnf("diagram", r#"List = Item {"<&" Item}. Item = "a" | ... | "z"."#).output();
    assert!(picture.starts_with("<svg") && picture.contains("&lt;&amp;") && picture.contains("a ... z"));
    assert_eq!(picture.matches("Item").count(), 2, "the list is one loop");
}

#[test]
fn our_grammars_have_just_the_conflicts_that_they_explain() {
    let folder = Folder::copy_of("grammars");
    for name in names(&folder.path("")) {
        let check = folder.risc5(&format!("ebnf check {name} --message-format short"));
        let expected = match &*name {
            "c-minus.ebnf" => vec![r#""else" can both start and follow this option"#],
            "francis.ebnf" => {
                vec![r#""CALL", "GTO", "IF", "INPUT" and "OUTPUT" can both start and follow this option"#]
            }
            "expression.ebnf" => {
                vec!["E can start with E", "T can start with T", "conflict in E", "conflict in T"]
            }
            _ => vec![],
        };
        assert_eq!(check.errors.lines().count(), expected.len(), "{}", check.errors);
        assert!(expected.iter().all(|text| check.errors.contains(text)), "{}", check.errors);
        assert!(folder.risc5(&format!("ebnf parse ebnf.ebnf {name}")).output().starts_with("syntax\n"));
    }
}

#[test]
fn our_grammars_parse_our_programs() {
    let folder = Folder::copy_of("grammars");
    let cases = names(&repository("tests/cases")).into_iter().filter(|case| !case.contains("error"));
    let cases = Vec::from_iter(cases.map(|case| format!("tests/cases/{case}")));
    for (grammar, start, extension) in [
        ("oberon07", "runtime/oberon", ".Mod"),
        ("oberon07", "tests/cases/oberon07", ".Mod"),
        ("oberon0", "tests/cases/oberon0-", ".Mod"),
        ("c-minus", "tests/cases/cminus", ".cm"),
        ("francis", "tests/cases/francis", ".fra"),
        ("straight-line", "tests/cases/slp", ".slp"),
    ] {
        let places =
            cases.iter().map(String::as_str).chain(["runtime/oberon"]).filter(|it| it.starts_with(start));
        let mut count = 0;
        for place in places.map(repository) {
            for name in names(&place).into_iter().filter(|name| name.ends_with(extension)) {
                folder.write(&name, fs::read(place.join(&name)).unwrap());
                let tree = |method| {
                    folder
                        .risc5(&format!("ebnf parse --greedy --method {method} {grammar}.ebnf {name}"))
                        .output()
                };
                let top_down = tree("ll");
                if count < 3 && !tree("earley").contains("ambiguous") {
                    assert_eq!(tree("lr"), top_down, "{name}");
                    assert_eq!(tree("earley"), top_down, "{name}");
                }
                count += 1;
            }
        }
        assert!(count > 0, "{start}");
    }
    folder.write("wrong", "MODULE M; BEGIN IF x THEN END M.");
    folder.risc5("ebnf parse oberon07.ebnf wrong").fails(1, "found `M`");
}

#[test]
fn a_doubtful_reading_is_told_by_every_command_that_uses_it() {
    let (grammar, warning) = ("S → aS | bB", "g:1:11: warning: `B` has no production");
    for action in ["sets", "check", "table", "table --method lr"] {
        ebnf(action, grammar).fails(0, warning);
    }
    parse(grammar, "abB").fails(0, warning);
    parse(grammar, "ab").fails(1, warning);
}

#[test]
fn the_books_expressions_give_their_tree_as_printed() {
    let grammar =
        "E  = T | E \"+\" T. expression\nT  = F | T \"*\" F. term\nF  = id | \"(\" E \")\". factor\n";
    let tree = parse_with("--method lr --relaxed", grammar, "id * (id + id)").output();
    assert!(
        tree.starts_with("E\n  T\n    T\n      F\n        \"id\"\n    \"*\"\n    F\n      \"(\"\n"),
        "{tree}"
    );
    let tree = parse_with("--method lr --relaxed", r#"E = T | E "+" T"#, "T + T").output();
    assert_eq!(tree, "E\n  E\n    \"T\"\n  \"+\"\n  \"T\"\n");
    parse_with("--method lr --greedy", "S = \"(\" C \")\".\nB = A. C = A. A = B | \"a\".", "(a)")
        .fails(1, "g:2:19: error: the grammar has a cycle");
}
