//! Tokens, syntax trees and symbol tables as JSON. The manual gives their shapes, and scripts rely on them.
//!
//! The text is written piece by piece: a `serde_json::Value` of a long file would be huge, and of a long
//! expression too deep to print.

use std::fmt::Write;

use risc5_compiler::diagnostic::harmless;
use risc5_compiler::symbols::{Home, Scope, Symbol, Table};
use risc5_compiler::{Language, Lexeme, Source, Span, Tree};
use serde_json::{Value, json};

pub(super) fn tokens(source: &Source, language: Language, lexemes: &[Lexeme]) -> String {
    let token = |Lexeme { kind, class, span, pair }: &Lexeme| {
        let own =
            [("kind", json!(kind)), ("class", json!(class)), ("text", json!(source.text()[span.range()]))];
        let pair = (language == Language::Francis).then(|| ("pair", json!(pair)));
        format!("{{{}}}", members(own.into_iter().chain(place(source, *span)).chain(pair)))
    };
    document(language, "tokens", list(lexemes.iter().map(token), ""))
}

pub(super) fn tree(language: Language, root: &Tree) -> String {
    // `None` ends a list of children.
    let (mut text, mut pending) = (String::new(), vec![Some(root)]);
    while let Some(next) = pending.pop() {
        let Some(node) = next else {
            text += "]}";
            continue;
        };
        let comma = if text.ends_with('}') { ", " } else { "" };
        _ = write!(text, "{comma}{{{}, \"children\": [", members([("label", json!(node.label))]));
        pending.push(None);
        pending.extend(node.children.iter().rev().map(Some));
    }
    document(language, "tree", text)
}

pub(super) fn symbols(source: &Source, language: Language, table: &Table) -> String {
    let scope = |Scope { kind, name, span, parent, level, symbols, .. }: &Scope| {
        let own = [
            ("kind", json!(kind)),
            ("name", json!(name)),
            ("level", json!(level)),
            ("parent", json!(parent)),
        ];
        let symbols = list(symbols.iter().map(|it| symbol(source, it)), "  ");
        format!("{{{}, \"symbols\": {symbols}}}", members(own.into_iter().chain(place(source, *span))))
    };
    document(language, "scopes", list(table.scopes.iter().map(scope), ""))
}

fn symbol(source: &Source, symbol: &Symbol) -> String {
    let (base, offset) = match symbol.home {
        Some(Home::Data(offset)) => (Some("data"), Some(offset)),
        Some(Home::Frame(offset)) => (Some("frame"), Some(offset)),
        Some(Home::Record(offset)) => (Some("record"), Some(offset)),
        Some(Home::Registers) => (Some("registers"), None),
        None => (None, None),
    };
    let own = [
        ("name", json!(symbol.name)),
        ("class", json!(symbol.class.name())),
        ("type", json!(symbol.type_)),
        ("size", json!(symbol.size)),
        ("base", json!(base)),
        ("offset", json!(offset)),
        ("sequential", json!(symbol.sequential)),
        ("value", json!(symbol.value)),
        ("exported", json!(symbol.exported)),
        ("scope", json!(symbol.scope)),
    ];
    format!("{{{}}}", members(own.into_iter().chain(place(source, symbol.span))))
}

fn place(source: &Source, span: Span) -> [(&'static str, Value); 2] {
    let position = source.position(span.start);
    [("line", json!(position.line)), ("column", json!(position.column))]
}

fn document(language: Language, key: &str, value: String) -> String {
    format!("{{\"language\": \"{language}\", \"{key}\": {value}}}\n")
}

/// The inside of an object.
fn members(members: impl IntoIterator<Item = (&'static str, Value)>) -> String {
    let member = |(key, value)| format!("\"{key}\": {}", harmless::json(value));
    Vec::from_iter(members.into_iter().map(member)).join(", ")
}

/// An array with one item a line.
fn list(items: impl Iterator<Item = String>, indent: &str) -> String {
    let mut text = String::from("[");
    for (index, item) in items.enumerate() {
        _ = write!(text, "{}\n{indent}  {item}", if index == 0 { "" } else { "," });
    }
    if text == "[" { "[]".into() } else { text + "\n" + indent + "]" }
}
