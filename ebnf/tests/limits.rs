//! A small grammar cannot take much memory.

use risc5_compiler::{Diagnostic, Source};
use risc5_ebnf::{Analysis, Grammar, Method, Parser, diagram};

fn read(text: &str) -> Result<Grammar, Vec<Diagnostic>> {
    Grammar::read(&Source::decode("grammar", text.as_bytes()))
}

#[test]
fn each_character_of_a_range_counts_as_a_symbol() {
    let ranges = |count| read(&format!("S = {}.", "(\"\u{100}\" | ... | \"\u{4E7}\") ".repeat(count)));
    assert!(ranges(49).is_ok());
    assert!(ranges(51).is_err_and(|errors| errors[0].message.contains("at most 50000 symbols")));
}

#[test]
fn the_listing_of_sets_is_cut_short() {
    let chain: String = (0..400).map(|index| format!("A{index} = A{}.\n", index + 1)).collect();
    let symbols = Vec::from_iter((0..1000).map(|index| format!("\"{index:0100}\""))).join(" | ");
    let sets = Analysis::new(&read(&format!("{chain} A400 = {symbols}.")).unwrap()).sets();
    assert!(sets.len() < 33 << 20);
    assert_eq!(sets.lines().last(), Some("the rest is left out: the limit is 32 MB"));
}

#[test]
fn the_deepest_brackets_can_be_drawn() {
    let grammar = read(&format!("S = {}\"z\"{}.", "\"a\" | \"b\" {".repeat(100), "}".repeat(100))).unwrap();
    assert_eq!(diagram(&grammar).matches("class=\"terminal\"").count(), 201);
}

#[test]
fn copies_and_exceptions_are_counted() {
    for (grammar, limit) in [
        ("S = 1000 * (1000 * 'a');".into(), "at most 50000 symbols"),
        ("S = 99999999999999999999999 * 'a';".into(), "at most 50000 symbols"),
        (format!("S ::= {}'a'{}", "(".repeat(30), ")+".repeat(30)), "at most 50000 symbols"),
        (format!("S ::= {}", "[ab] - 'a' ".repeat(201)), "at most 200 exceptions"),
        (format!("S → {}", "a ".repeat(250_001)), "at most 250000 names"),
    ] {
        assert!(read(&grammar).is_err_and(|errors| errors[0].message.contains(limit)), "{limit}");
    }
}

/// The steps and the tree, or else the first message.
fn parse(grammar: &str, method: Method, input: &str, traces: bool) -> Result<String, String> {
    let grammar = read(grammar).unwrap();
    let analysis = Analysis::new(&grammar);
    let parser = Parser::new(&analysis, method, true).map_err(|faults| faults[0].message.clone())?;
    let parsed = parser.parse(&Source::decode("input", input.as_bytes()), traces);
    parsed.tree.map(|tree| parsed.trace + &tree).map_err(|error| error.message)
}

#[test]
fn long_lists_take_neither_the_stack_nor_quadratic_time() {
    for method in [Method::Lr, Method::Earley] {
        for grammar in ["S → a S | ε", "S → S a | ε"] {
            let tree = parse(grammar, method, &"a".repeat(100_000), false).unwrap();
            assert!(tree.contains("[100000] S\n"), "{grammar}");
        }
    }
}

#[test]
fn a_trace_is_cut_short() {
    let text = parse(r#"S = {"a"}."#, Method::Lr, &"a".repeat(100_000), true).unwrap();
    assert_eq!(text.lines().nth(100_000), Some("the rest is left out: the limit is 100000 steps"));
}

#[test]
fn parsers_that_would_explode_are_refused() {
    let late_letter = format!(r#"S = {{"a" | "b"}} "a" {}."#, r#"("a" | "b") "#.repeat(40));
    assert!(
        parse(&late_letter, Method::Earley, "", false).unwrap_err().contains("more than 200000000 steps")
    );
    let contexts = Vec::from_iter((0..300).map(|index| format!("x{index} A x{index}"))).join(" | ");
    let many_states = format!("S → {contexts}\nA → {}", "a ".repeat(200));
    assert!(parse(&many_states, Method::Lr, "", false).unwrap_err().contains("more than 50000 states"));
    let cubic = parse("S → S S | a", Method::Earley, &"a".repeat(5000), false);
    assert!(cubic.unwrap_err().contains("more than 200000000 steps"));
}
