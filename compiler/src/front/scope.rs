//! Nested scopes of names, and suggestions for a misspelt one.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Report;
use super::tokens::{Name, TokenKind};
use crate::{Diagnostic, Span};

/// A declared name and what it stands for.
pub struct Binding<'a, Meaning> {
    pub name: &'a str,
    pub span: Span,
    pub meaning: Meaning,
    /// How many scopes were open at the declaration.
    pub depth: usize,
    pub used: bool,
    /// The binding of the same name in an outer scope.
    hidden: Option<usize>,
}

/// A stack of scopes in which a lookup costs one hash, however deep the stack is.
pub struct Scopes<'a, Meaning> {
    bindings: Vec<Binding<'a, Meaning>>,
    visible: FxHashMap<&'a str, usize>,
    /// Where each open scope starts in `bindings`.
    starts: Vec<usize>,
    /// The names that have been reported as not declared.
    missed: FxHashSet<&'a str>,
}

impl<'a, Meaning> Scopes<'a, Meaning> {
    /// Starts in the scope of the predeclared names, at depth 0.
    pub fn new() -> Self {
        Scopes {
            bindings: vec![],
            visible: FxHashMap::default(),
            starts: vec![],
            missed: FxHashSet::default(),
        }
    }

    pub fn depth(&self) -> usize {
        self.starts.len()
    }

    pub fn open(&mut self) {
        self.starts.push(self.bindings.len());
    }

    /// Ends the innermost scope, and gives its bindings in the order of their declaration.
    pub fn close(&mut self) -> Vec<Binding<'a, Meaning>> {
        let closed = self.bindings.split_off(self.starts.pop().unwrap_or(0));
        for binding in &closed {
            match binding.hidden {
                Some(outer) => self.visible.insert(binding.name, outer),
                None => self.visible.remove(binding.name),
            };
        }
        closed
    }

    /// Declares a name in the innermost scope. If it is there already, the first declaration stays.
    pub fn declare(&mut self, name: &'a str, span: Span, meaning: Meaning) -> Result<(), Diagnostic> {
        let depth = self.depth();
        let hidden = self.visible.get(name).copied();
        if let Some(earlier) = hidden.map(|index| &self.bindings[index]).filter(|other| other.depth == depth)
        {
            return Err(duplicate(name, span, earlier.span));
        }
        self.visible.insert(name, self.bindings.len());
        self.bindings.push(Binding { name, span, meaning, depth, used: false, hidden });
        Ok(())
    }

    /// Finds the innermost declaration of a name, and marks it as used.
    pub fn look_up(&mut self, name: &str) -> Option<&Binding<'a, Meaning>> {
        let binding = &mut self.bindings[*self.visible.get(name)?];
        binding.used = true;
        Some(binding)
    }

    /// What the innermost declaration of a name stands for, to be changed.
    pub fn meaning_mut(&mut self, name: &str) -> Option<&mut Meaning> {
        Some(&mut self.bindings[*self.visible.get(name)?].meaning)
    }

    /// Declares a name unless the parser found none, and reports a duplicate. Says whether it is declared.
    pub fn introduce(&mut self, name: Name<'a>, meaning: Meaning, report: &mut Report) -> bool {
        !name.text.is_empty()
            && self.declare(name.text, name.span, meaning).map_err(|it| report.add(it)).is_ok()
    }

    /// The error for a name that is not declared, unless it has been given before or may follow from a syntax error.
    pub fn undeclared<Kind: TokenKind>(&mut self, name: Name<'a>, report: &Report) -> Option<Diagnostic> {
        let Name { text, span } = name;
        let is_doubtful = text.is_empty() || report.is_silent(span) || report.skipped_names.contains(text);
        if is_doubtful || !self.missed.insert(text) {
            return None;
        }
        let advice = match Kind::keyword_in_other_case(text) {
            Some((_, spelling, case)) => format!("; keywords are {case} case: did you mean `{spelling}`?"),
            None => suggestion(text, self.names()),
        };
        Some(Diagnostic::error(span, format!("`{text}` is not declared{advice}")))
    }

    /// Lets [`Scopes::undeclared`] tell of each name once more.
    pub fn forget_undeclared(&mut self) {
        self.missed.clear();
    }

    /// Every name in sight, the innermost first.
    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.bindings.iter().rev().map(|binding| binding.name)
    }
}

/// The error for a name that is declared at `earlier` and again at `span`.
pub fn duplicate(name: &str, span: Span, earlier: Span) -> Diagnostic {
    Diagnostic::error(span, format!("`{name}` is declared twice")).with_label(earlier, "first declared here")
}

/// "; did you mean `x`?" for the first of the candidates closest to `name`, or nothing if none is close.
pub fn suggestion<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> String {
    // The distance costs the product of the lengths, and nobody types longer names.
    const LONGEST: usize = 64;
    const MOST_CANDIDATES: usize = 20_000;
    let tolerance = (name.len() / 3).min(3);
    let lower_case = name.to_ascii_lowercase();
    candidates
        .into_iter()
        .take(MOST_CANDIDATES)
        .filter(|other| other.len() <= LONGEST && other.len().abs_diff(name.len()) <= tolerance)
        .map(|other| (strsim::osa_distance(&lower_case, &other.to_ascii_lowercase()), other))
        .filter(|&(distance, _)| distance <= tolerance)
        .min_by_key(|&(distance, _)| distance)
        .map_or(String::new(), |(_, other)| format!("; did you mean `{other}`?"))
}
