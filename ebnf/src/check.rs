//! The faults of a grammar.

use std::collections::HashMap;

use risc5_compiler::{Diagnostic, Severity, Span};

use crate::analysis::ByNode;
use crate::grammar::{Kind, NodeId, Production, Terminal};
use crate::set::{Set, list};
use crate::{Analysis, limits};

/// A longer way back to a left-recursive symbol is cut short.
const LONGEST_CYCLE: usize = 10;

/// Sorts faults by their place, and leaves out those past the limit.
pub(crate) fn in_order(mut faults: Vec<Diagnostic>) -> Vec<Diagnostic> {
    if faults.len() > limits::FAULTS {
        let limit = limits::FAULTS;
        faults.truncate(limit);
        faults.sort_by_key(|fault| fault.span.start);
        let message = format!("there are more faults than these {limit}");
        faults.push(Diagnostic::warning(faults[limit - 1].span, message));
    }
    faults.sort_by_key(|fault| (fault.span.start, fault.severity == Severity::Warning));
    faults
}

impl Analysis<'_> {
    /// Every fault, in the order of the text. Only an unreachable symbol is a mere warning.
    pub fn check(&self) -> Vec<Diagnostic> {
        let mut faults = self.obstacles();
        faults.extend(self.conflicts());
        faults.extend(self.unreachable());
        in_order(faults)
    }

    /// The symbols that stand for no input: undefined and non-terminating ones.
    pub(crate) fn gaps(&self) -> Vec<Diagnostic> {
        self.undefined().into_iter().chain(self.endless()).take(limits::FAULTS + 1).collect()
    }

    /// The faults that no top-down parser can get past.
    pub fn obstacles(&self) -> Vec<Diagnostic> {
        let mut faults = self.gaps();
        faults.extend(self.left_recursion());
        faults.truncate(limits::FAULTS + 1);
        faults
    }

    /// An error at the first use of each name without a production.
    pub fn undefined(&self) -> Vec<Diagnostic> {
        let (mut seen, mut faults) = (Set::default(), Vec::new());
        for (node, data) in &self.grammar.nodes {
            if let [terminal] = *self.grammar.terminals_at(node)
                && let Terminal::Undefined(name) = &self.grammar.terminals[terminal]
                && seen.insert(terminal)
            {
                let advice = format!("give it a production, or write \"{name}\" if it is a terminal symbol");
                faults.push(
                    Diagnostic::error(
                        data.span,
                        format!("{name} is undefined; --relaxed takes it for a terminal symbol"),
                    )
                    .with_note(advice),
                );
            }
        }
        faults
    }

    fn endless(&self) -> impl Iterator<Item = Diagnostic> {
        self.grammar.productions.values().filter(|it| !self.terminates[it.body]).map(|it| {
            let cause = "it derives no sequence of terminal symbols";
            Diagnostic::error(it.span, format!("{} is non-terminating: {cause}", it.name))
        })
    }

    fn unreachable(&self) -> impl Iterator<Item = Diagnostic> {
        let mut is_used = self.reachable.clone();
        let mut pending =
            Vec::from_iter(self.comment.iter().map(|it| self.grammar.productions[it.production].body));
        pending.extend(&self.grammar.in_exceptions);
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut is_used[node], true) {
                pending.extend(self.grammar.parts(node));
            }
        }
        let start = &self.grammar.productions[self.grammar.start].name;
        let unused = self.grammar.productions.values().filter(move |it| !is_used[it.body]);
        unused.map(move |it| Diagnostic::warning(it.span, format!("{} is unreachable from {start}", it.name)))
    }

    /// A depth-first search along the leading parts, for edges that lead back into its path.
    fn left_recursion(&self) -> Vec<Diagnostic> {
        let mut faults = Vec::new();
        let (mut seen, mut place) = (ByNode::<bool>::new(), ByNode::<Option<usize>>::new());
        for production in self.grammar.productions.values() {
            let mut path: Vec<(NodeId, &[NodeId])> = Vec::new();
            let mut next = Some(production.body);
            while faults.len() <= limits::FAULTS {
                match next {
                    Some(node) if let Some(start) = place[node] => faults.push(self.cycle(&path[start..])),
                    Some(node) if !std::mem::replace(&mut seen[node], true) => {
                        place[node] = Some(path.len());
                        path.push((node, self.leading_parts(node)));
                    }
                    Some(_) => {}
                    None => path.pop().into_iter().for_each(|(node, _)| place[node] = None),
                }
                let Some((_, parts)) = path.last_mut() else { break };
                next = parts.split_off_first().copied();
            }
        }
        faults
    }

    /// The path runs from a right side to a use of its own symbol.
    fn cycle(&self, path: &[(NodeId, &[NodeId])]) -> Diagnostic {
        let uses = path.iter().filter_map(|&(node, _)| match self.grammar.nodes[node].kind {
            Kind::Nonterminal(id) => {
                Some((&*self.grammar.productions[id].name, self.grammar.nodes[node].span))
            }
            _ => None,
        });
        let (mut names, spans): (Vec<_>, Vec<_>) = uses.unzip();
        let name = names[names.len() - 1];
        if names.len() > LONGEST_CYCLE {
            names.splice(LONGEST_CYCLE - 1..names.len() - 1, ["..."]);
        }
        let chain = names.join(", which can start with ");
        Diagnostic::error(spans[0], format!("left recursion: {name} can start with {chain}"))
            .with_note(r#"a repetition can take its place: A = A "x" | "y" becomes A = "y" {"x"}"#)
    }

    /// The places where one symbol of lookahead does not tell the parser which way to go.
    fn conflicts(&self) -> Vec<Diagnostic> {
        // A word goes on as long as it can, whatever may follow it.
        let follow = self.follow_sets(|id| !self.is_word[id]);
        let comment = self.comment.as_ref().map(|it| it.production);
        let mut faults = Vec::new();
        for (_, production) in self.grammar.productions.iter().filter(|&(id, _)| Some(id) != comment) {
            let mut conflicts = Conflicts { analysis: self, production, faults: &mut faults };
            for node in production.nodes() {
                match &self.grammar.nodes[node].kind {
                    Kind::Choice(alternatives) => conflicts.choice(alternatives, &follow[node]),
                    Kind::Option(part) => conflicts.bracket("option", node, *part, &follow[node]),
                    Kind::Repetition(part) => conflicts.bracket("repetition", node, *part, &follow[node]),
                    _ => {}
                }
            }
        }
        faults
    }
}

/// Collects the conflicts of one production.
struct Conflicts<'a> {
    analysis: &'a Analysis<'a>,
    production: &'a Production,
    faults: &'a mut Vec<Diagnostic>,
}

impl Conflicts<'_> {
    fn choice(&mut self, alternatives: &[NodeId], follow: &Set) {
        let Analysis { first, nullable, .. } = self.analysis;
        let empty = alternatives.iter().copied().find(|&it| nullable[it]);
        let mut owners = HashMap::new();
        for &alternative in alternatives {
            let mut rivals =
                Vec::from_iter(first[alternative].iter().map(|it| *owners.entry(it).or_insert(alternative)));
            rivals.sort();
            rivals.dedup();
            for rival in rivals.into_iter().filter(|&rival| rival != alternative) {
                let text = |symbols| format!("two alternatives can start with {symbols}");
                self.overlap(alternative, &first[rival], text, Some((rival, "the other one")));
            }
            let Some(empty) = empty.filter(|&empty| empty != alternative) else { continue };
            let label = Some((empty, "this alternative can be empty"));
            if nullable[alternative] {
                self.report(self.span(alternative), "two alternatives can be empty".into(), label);
            }
            let text = |symbols| format!("{symbols} can both start this alternative and follow an empty one");
            self.overlap(alternative, follow, text, label);
        }
    }

    fn bracket(&mut self, what: &str, node: NodeId, part: NodeId, follow: &Set) {
        if self.analysis.nullable[part] {
            self.report(self.span(node), format!("what this {what} holds can be empty itself"), None);
        }
        self.overlap(
            node,
            follow,
            |symbols| format!("{symbols} can both start and follow this {what}"),
            None,
        );
    }

    /// Reports the symbols that can start a node and are in another set too.
    fn overlap(
        &mut self,
        node: NodeId,
        other: &Set,
        text: impl Fn(String) -> String,
        label: Option<(NodeId, &str)>,
    ) {
        if self.faults.len() <= limits::FAULTS
            && let Some(shared) = self.analysis.first[node].shared(other)
        {
            self.report(self.span(node), text(list(&shared.names(self.analysis.grammar), "and")), label);
        }
    }

    fn report(&mut self, span: Span, text: String, label: Option<(NodeId, &str)>) {
        let fault = Diagnostic::error(span, format!("LL(1) conflict in {}: {text}", self.production.name));
        self.faults
            .push(label.into_iter().fold(fault, |it, (node, text)| it.with_label(self.span(node), text)));
    }

    fn span(&self, node: NodeId) -> Span {
        self.analysis.grammar.nodes[node].span
    }
}
