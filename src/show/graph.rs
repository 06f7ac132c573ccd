//! Syntax trees and control-flow graphs in Graphviz's language, `dot`.

use std::fmt::Write;

use risc5_compiler::diagnostic::harmless;
use risc5_compiler::{Tree, ir};

pub(super) fn tree(root: &Tree) -> String {
    let mut graph = String::from(
        "digraph ast {\n  ordering=out;\n  node [shape=box, style=rounded, fontname=monospace];\n",
    );
    // A chain of operators is as deep as it is long, so this does not recurse.
    let (mut pending, mut number) = (vec![(root, None)], 0);
    while let Some((node, parent)) = pending.pop() {
        _ = writeln!(graph, "  n{number} [label=\"{}\"];", escaped(&node.label));
        if let Some(parent) = parent {
            _ = writeln!(graph, "  n{parent} -> n{number};");
        }
        pending.extend(node.children.iter().rev().map(|child| (child, Some(number))));
        number += 1;
    }
    graph + "}\n"
}

/// A frame for each function, and a box for each block.
pub(super) fn control_flow(module: &ir::Module) -> String {
    let mut graph = String::from("digraph ir {\n  fontname=monospace;\n  labeljust=l;\n");
    graph += "  node [shape=box, fontname=monospace];\n  edge [fontname=monospace];\n";
    let lines = |lines: &[ir::Line], indent: &str| -> String {
        lines.iter().map(|line| format!("{indent}{}\\l", escaped(&line.text))).collect()
    };
    for (function, listing) in module.listings().iter().enumerate() {
        _ = writeln!(
            graph,
            "  subgraph cluster{function} {{\n    label=\"{}\";",
            lines(&listing.heading, "")
        );
        for (index, block) in listing.blocks.iter().enumerate() {
            let (label, body) = (escaped(&block.label), lines(&block.lines, "  "));
            _ = writeln!(graph, "    f{function}b{index} [label=\"{label}:\\l{body}\"];");
            for (position, target) in block.targets.iter().enumerate() {
                let label = match block.targets.len() {
                    1 => String::new(),
                    2 => format!(" [label={}]", ["yes", "no"][position]),
                    _ => format!(" [label={position}]"),
                };
                _ = writeln!(graph, "    f{function}b{index} -> f{function}b{target}{label};");
            }
        }
        graph += "  }\n";
    }
    graph + "}\n"
}

/// For the inside of a quoted label, where Graphviz reads backslashes and HTML's entities.
fn escaped(text: &str) -> String {
    /// Graphviz refuses a very long string.
    const LONGEST: usize = 400;
    let mut escaped = String::new();
    for character in text.chars().take(LONGEST) {
        match character {
            '"' | '\\' => escaped.extend(['\\', character]),
            '&' => escaped += "&amp;",
            '\t' => escaped.push(char::REPLACEMENT_CHARACTER),
            _ => escaped.push(harmless::character(character)),
        }
    }
    if text.chars().nth(LONGEST).is_some() { escaped + "…" } else { escaped }
}
