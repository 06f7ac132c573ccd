//! Railroad diagrams.

use railroad::{
    Choice, Comment, Diagram, Empty, Node, NonTerminal, Optional, Repeat, Sequence, SimpleEnd, SimpleStart,
    Stack, VerticalGrid,
};
use risc5_compiler::diagnostic::harmless;

use crate::Grammar;
use crate::grammar::{Kind, NodeId, Terminal};

/// A wider sequence goes on in a new row.
const ROW_PIXELS: i64 = 800;

const STYLE: &str = "
svg.railroad { background-color: white }
svg.railroad rect.railroad_canvas { stroke-width: 0; fill: white }
svg.railroad path { stroke-width: 2px; stroke: #333; fill: none }
svg.railroad text { font: 14px monospace; text-anchor: middle }
svg.railroad text.comment { font: bold 13px monospace }
svg.railroad rect, svg.railroad circle { stroke-width: 2px; stroke: #333; fill: #e3eefa }
svg.railroad g.terminal rect { fill: #fdf3cf }
";

type Track = Box<dyn Node>;

/// An SVG picture with a diagram for each production: terminal symbols round, nonterminal ones square.
pub fn diagram(grammar: &Grammar) -> String {
    let mut rows: Vec<Track> = Vec::new();
    for production in grammar.productions.values() {
        let line: Vec<Track> =
            vec![Box::new(SimpleStart), track(grammar, production.body), Box::new(SimpleEnd)];
        rows.push(Box::new(Comment::new(harmless::line(&production.name))));
        rows.push(Box::new(Sequence::new(line)));
    }
    let mut diagram = Diagram::new(VerticalGrid::new(rows));
    diagram.add_css(STYLE);
    diagram.to_string()
}

fn track(grammar: &Grammar, node: NodeId) -> Track {
    match &grammar.nodes[node].kind {
        Kind::Terminals(terminals) => {
            any_of(Vec::from_iter(terminals.iter().map(|&id| &grammar.terminals[id])))
        }
        Kind::Nonterminal(id) => Box::new(NonTerminal::new(harmless::line(&grammar.productions[*id].name))),
        Kind::Sequence(parts) => sequence(grammar, parts),
        Kind::Choice(parts) => Box::new(Choice::new(parts.iter().map(|&it| track(grammar, it)).collect())),
        Kind::Option(part) => Box::new(Optional::new(track(grammar, *part))),
        Kind::Repetition(part) => Box::new(Optional::new(Repeat::new(track(grammar, *part), Empty))),
    }
}

/// One box for a string, a range or a class.
fn any_of(mut terminals: Vec<&Terminal>) -> Track {
    if let [Terminal::Undefined(name)] = terminals[..] {
        return Box::new(NonTerminal::new(harmless::line(name)));
    }
    let codes = |terminal: &Terminal| match *terminal {
        Terminal::Range(low, high) => Some((low, high)),
        _ => terminal.character().map(|it| (it, it)),
    };
    terminals.sort_by_key(|it| codes(it));
    let follows = |a: &&Terminal, b: &&Terminal| {
        codes(a).zip(codes(b)).is_some_and(|(a, b)| (a.1..=b.0).nth(1) == Some(b.0))
    };
    let label = |run: &[&Terminal]| match (run[0], codes(run[0]).zip(codes(run[run.len() - 1]))) {
        (_, Some(((low, _), (_, high)))) if low < high => {
            format!("{} ... {}", visible(&low.to_string()), visible(&high.to_string()))
        }
        (Terminal::Text(text), _) => visible(text),
        (other, _) => visible(&other.to_string()),
    };
    Box::new(railroad::Terminal::new(Vec::from_iter(terminals.chunk_by(follows).map(label)).join(" | ")))
}

/// A blank would not show, and XML cannot hold control characters.
fn visible(text: &str) -> String {
    let shown = |character: char| match character {
        ' ' => "␣".into(),
        _ if character.is_control() || character == char::MAX || harmless::is_harmful(character) => {
            character.escape_default().to_string()
        }
        _ => character.to_string(),
    };
    text.chars().map(shown).collect()
}

fn sequence(grammar: &Grammar, mut parts: &[NodeId]) -> Track {
    let (mut rows, mut width): (Vec<Sequence<Track>>, _) = (Vec::new(), 0);
    while let Some(&part) = parts.split_off_first() {
        let mut next = track(grammar, part);
        if let Some(separator) = parts.first().and_then(|&after| separator(grammar, part, after)) {
            next = Box::new(Repeat::new(next, separator));
            parts = &parts[1..];
        }
        // `width` measures a stack's rows repeatedly, which doubles the time with each level of brackets.
        let more = next.compute_geometry().width;
        match rows.last_mut() {
            Some(row) if width + more <= ROW_PIXELS => {
                row.push(next);
                width += more;
            }
            _ => {
                rows.push(Sequence::new(vec![next]));
                width = more;
            }
        }
    }
    match rows.len() {
        0 => Box::new(Empty),
        1 => Box::new(rows.remove(0)),
        _ => Box::new(Stack::new(rows)),
    }
}

/// `x {x}` and `x {s x}` are drawn as one loop through x. This is what lies on its way back.
fn separator(grammar: &Grammar, item: NodeId, after: NodeId) -> Option<Track> {
    let Kind::Repetition(repeated) = grammar.nodes[after].kind else { return None };
    let is_item = |node: NodeId| grammar.nodes[node].kind == grammar.nodes[item].kind;
    // The way back runs from right to left, so only single symbols read well on it.
    let is_symbol =
        |node: &NodeId| matches!(grammar.nodes[*node].kind, Kind::Terminals(_) | Kind::Nonterminal(_));
    let is_symbols = |node: NodeId| match &grammar.nodes[node].kind {
        Kind::Choice(parts) => parts.iter().all(is_symbol),
        _ => is_symbol(&node),
    };
    match &grammar.nodes[repeated].kind {
        _ if is_item(repeated) => Some(Box::new(Empty)),
        Kind::Sequence(parts) if let [between, last] = parts[..] => {
            (is_item(last) && is_symbols(between)).then(|| track(grammar, between))
        }
        _ => None,
    }
}
