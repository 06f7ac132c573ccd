//! A program's text, with marks on the parts that it can do without.
//!
//! The generator leaves unmarked whatever keeps a program defined and finite: a variable's first
//! value, a loop's step. So the shrinker needs to know nothing of the language.

use std::collections::{HashMap, HashSet};
use std::str::Chars;

/// Text that can go.
pub fn optional(text: impl AsRef<str>) -> String {
    replaceable(text, "")
}

/// Text that can give way to something simpler.
pub fn replaceable(text: impl AsRef<str>, simpler: &str) -> String {
    format!("«¦{simpler}¦{}»", text.as_ref())
}

/// Text that can go, but only with all other text of the same key.
pub fn tied(key: &str, text: impl AsRef<str>) -> String {
    format!("«{key}¦¦{}»", text.as_ref())
}

enum Piece {
    Text(String),
    Part { id: usize, simpler: String, pieces: Vec<Piece> },
}

pub struct Draft {
    pieces: Vec<Piece>,
    dropped: HashSet<usize>,
}

impl Draft {
    pub fn new(marked: &str) -> Self {
        Self { pieces: parse(&mut marked.chars(), &mut HashMap::new()), dropped: HashSet::new() }
    }

    /// The source, or the modules one after the other.
    pub fn text(&self) -> String {
        let mut text = String::new();
        self.write(&self.pieces, &mut text);
        indent(&text)
    }

    /// Drops parts for as long as the text still fails: large ones first, and uses before declarations.
    pub fn shrink(&mut self, mut fails: impl FnMut(&str) -> bool) {
        loop {
            let before = self.dropped.len();
            for depth in 0.. {
                let mut parts = Vec::new();
                self.parts_at(depth, &self.pieces, &mut parts);
                if parts.is_empty() {
                    break;
                }
                for id in parts.into_iter().rev() {
                    if self.dropped.insert(id) && !fails(&self.text()) {
                        self.dropped.remove(&id);
                    }
                }
            }
            if self.dropped.len() == before {
                return;
            }
        }
    }

    fn parts_at(&self, depth: usize, pieces: &[Piece], found: &mut Vec<usize>) {
        for piece in pieces {
            match piece {
                Piece::Part { id, pieces, .. } if !self.dropped.contains(id) => match depth {
                    0 => found.push(*id),
                    _ => self.parts_at(depth - 1, pieces, found),
                },
                _ => {}
            }
        }
    }

    fn write(&self, pieces: &[Piece], text: &mut String) {
        for piece in pieces {
            match piece {
                Piece::Text(plain) => *text += plain,
                Piece::Part { id, simpler, .. } if self.dropped.contains(id) => *text += simpler,
                Piece::Part { pieces, .. } => self.write(pieces, text),
            }
        }
    }
}

fn parse(marked: &mut Chars, ids: &mut HashMap<String, usize>) -> Vec<Piece> {
    let mut pieces = Vec::new();
    while let Some(character) = marked.next().filter(|&it| it != '»') {
        if character == '«' {
            let [key, simpler] = [(); 2].map(|()| String::from_iter(marked.take_while(|&it| it != '¦')));
            let fresh = ids.len();
            let id = *ids.entry(if key.is_empty() { fresh.to_string() } else { key }).or_insert(fresh);
            pieces.push(Piece::Part { id, simpler, pieces: parse(marked, ids) });
        } else if let Some(Piece::Text(text)) = pieces.last_mut() {
            text.push(character);
        } else {
            pieces.push(Piece::Text(character.into()));
        }
    }
    pieces
}

fn indent(text: &str) -> String {
    let (mut indented, mut depth) = (String::new(), 0);
    for line in text.lines() {
        let starts = |words: &[&str]| words.iter().any(|word| line.starts_with(word));
        let closes = starts(&["END", "UNTIL", "}"]);
        let divides = starts(&["BEGIN", "ELS", "|"]);
        let opens = starts(&["MODULE", "PROCEDURE"])
            || starts(&["IF", "WHILE", "FOR", "REPEAT", "CASE"]) && !line.ends_with(';')
            || line.ends_with('{');
        depth -= usize::from(closes);
        indented += &format!("{}{line}\n", "  ".repeat(depth - usize::from(divides)));
        depth += usize::from(opens);
    }
    indented
}
