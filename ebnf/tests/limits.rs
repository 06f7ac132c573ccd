//! A small grammar cannot take much memory.

use risc5_compiler::{Diagnostic, Source};
use risc5_ebnf::{Analysis, Grammar, diagram};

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
