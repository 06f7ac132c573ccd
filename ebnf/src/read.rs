//! From a grammar's text to its graph, by recursive descent.

use std::collections::HashMap;

use cranelift_entity::{EntityRef, PrimaryMap};
use risc5_compiler::{Diagnostic, Source, Span};

use crate::classes::{self, Exceptions, Stretches};
use crate::grammar::{Grammar, Kind, Node, NodeId, Production, ProductionId, Terminal, TerminalId, quoted};
use crate::limits;
use crate::notation::{self, Notation, Token};

type Parsed<T> = Result<T, Diagnostic>;

struct Reader<'a> {
    tokens: &'a [(Token<'a>, Span)],
    notation: Notation,
    next: usize,
    /// The names that have a production, each with its first one.
    names: HashMap<&'a str, (ProductionId, Span)>,
    terminals: HashMap<Terminal, TerminalId>,
    stretches: Stretches,
    exceptions: Exceptions,
    /// What counts as nodes without being any: the characters of ranges, and the copies in `x+` and `3 * x`.
    implied: usize,
    depth: usize,
    grammar: Grammar,
}

impl Grammar {
    /// Reads `syntax = production {production}`. After an error it goes on with the next production.
    pub fn read(source: &Source) -> Result<Grammar, Vec<Diagnostic>> {
        let mut doubts = Vec::new();
        let (notation, tokens) = notation::tokens(source.text(), &mut doubts).map_err(|error| vec![error])?;
        let mut reader = Reader::new(&tokens, notation);
        reader.grammar.doubts = crate::check::in_order(doubts);
        let mut errors = Vec::new();
        loop {
            if let Err(error) = reader.production() {
                errors.push(error);
                while reader.peek() != Token::End && !reader.at_production() {
                    reader.next += 1;
                }
            }
            if reader.peek() == Token::End || errors.len() == limits::FAULTS || reader.excess().is_some() {
                return if errors.is_empty() {
                    reader.finish().map_err(|error| vec![error])
                } else {
                    Err(errors)
                };
            }
        }
    }
}

impl<'a> Reader<'a> {
    fn new(tokens: &'a [(Token<'a>, Span)], notation: Notation) -> Self {
        let mut names = HashMap::new();
        for pair in tokens.windows(2) {
            if let [(Token::Name(name), span), (Token::Mark('='), _)] = *pair {
                let id = ProductionId::new(names.len());
                names.entry(name).or_insert((id, span));
            }
        }
        let grammar = Grammar {
            productions: PrimaryMap::new(),
            nodes: PrimaryMap::new(),
            terminals: PrimaryMap::from_iter([Terminal::End]),
            start: ProductionId::new(0),
            in_exceptions: Vec::new(),
            doubts: Vec::new(),
        };
        let (terminals, stretches, exceptions) = (HashMap::new(), Stretches::new(tokens), Exceptions::new());
        Reader {
            tokens,
            notation,
            next: 0,
            names,
            terminals,
            stretches,
            exceptions,
            implied: 0,
            depth: 0,
            grammar,
        }
    }

    fn finish(mut self) -> Parsed<Grammar> {
        for node in self.grammar.nodes.keys() {
            classes::resolve(&mut self.grammar, &mut self.exceptions, node)?;
        }
        Ok(self.grammar)
    }

    /// production = name "=" expression ".".
    fn production(&mut self) -> Parsed<()> {
        let (Token::Name(name), span) = self.tokens[self.next] else {
            return Err(self.expected("the name of a production"));
        };
        self.next += 1;
        self.expect('=')?;
        let (_, earlier) = self.names[name];
        if earlier != span {
            return Err(Diagnostic::error(span, format!("{name} has a production already"))
                .with_label(earlier, "the first one")
                .with_note("join the two with |"));
        }
        let first_node = self.grammar.nodes.len();
        self.depth = 0;
        let body = self.expression()?;
        self.expect('.')?;
        let node_indices = first_node..self.grammar.nodes.len();
        self.grammar.productions.push(Production { name: name.into(), span, body, node_indices });
        Ok(())
    }

    /// expression = term {"|" (term | "..." ["|" string])}.
    fn expression(&mut self) -> Parsed<NodeId> {
        let start = self.span();
        let mut terms = vec![self.term()?];
        while self.accept('|') {
            let last = terms[terms.len() - 1];
            match self.peek() {
                // The book's exercises leave alternatives out in this way.
                Token::Mark('…')
                    if self.tokens[self.next + 1].0 == Token::Mark('.')
                        && self.last_character(last).is_none() =>
                {
                    self.next += 1
                }
                Token::Mark('…') => self.range(last, true)?,
                _ => terms.push(self.term()?),
            }
        }
        if let [only] = terms[..] { Ok(only) } else { self.add(Kind::Choice(terms), start) }
    }

    fn last_character(&self, node: NodeId) -> Option<char> {
        self.grammar.terminals_at(node).last().and_then(|&it| self.grammar.terminals[it].character())
    }

    /// Adds to the string before an ellipsis the characters up to the one after it.
    fn range(&mut self, before: NodeId, has_bars: bool) -> Parsed<()> {
        let ellipsis = self.span();
        let mut terminals = self.grammar.terminals_at(before).to_vec();
        let low = self.last_character(before);
        self.next += 1;
        let high = match (!has_bars || self.accept('|'), self.peek()) {
            (true, Token::Text(text)) => text.parse::<char>().ok(),
            _ => None,
        };
        let Some((low, high)) = low.zip(high).filter(|(low, high)| low < high) else {
            let message = r#"an ellipsis stands between two characters in rising order: "a" | ... | "z""#;
            return Err(Diagnostic::error(ellipsis, message));
        };
        for character in (low..=high).skip(1).take(limits::TERMINALS + 1) {
            terminals.push(self.terminal(Terminal::Text(character.into())));
            self.implied += 1;
        }
        let span = self.grammar.nodes[before].span.to(self.span());
        self.grammar.nodes[before] = Node { kind: Kind::Terminals(terminals), span };
        self.next += 1;
        self.excess().map_or(Ok(()), |message| Err(Diagnostic::error(span, message)))
    }

    /// term = {exception}.
    fn term(&mut self) -> Parsed<NodeId> {
        let (start, mut factors) = (self.span(), Vec::new());
        while let Some(factor) = self.exception()? {
            factors.push(factor);
        }
        if let [only] = factors[..] { Ok(only) } else { self.add(Kind::Sequence(factors), start) }
    }

    /// exception = repeated ["-" [repeated]].
    fn exception(&mut self) -> Parsed<Option<NodeId>> {
        let (start, size) = (self.span(), self.size());
        let Some(left) = self.repeated()? else { return Ok(None) };
        if !self.accept('-') {
            return Ok(Some(left));
        }
        match (self.repeated()?, &self.grammar.nodes[left].kind) {
            // `{x}-` excepts the empty sequence.
            (None, &Kind::Repetition(part)) => {
                self.implied += self.size() - size;
                self.add(Kind::Sequence(vec![part, left]), start).map(Some)
            }
            (None, _) => Err(self.expected("what is to be excepted")),
            (Some(right), _) => {
                let node = self.grammar.nodes.next_key();
                self.exceptions.insert(node, [left, right]);
                self.add(Kind::Sequence(Vec::new()), start).map(Some)
            }
        }
    }

    /// repeated = number "*" factor | factor ["?" | "*" | "+"].
    fn repeated(&mut self) -> Parsed<Option<NodeId>> {
        let (start, size) = (self.span(), self.size());
        if let Token::Times(count) = self.peek() {
            self.next += 1;
            let part = self.factor()?.ok_or_else(|| self.expected("what is to be repeated"))?;
            let count = count.min(limits::NODES + 1);
            self.implied += (self.size() - size) * count.saturating_sub(1);
            return self.add(Kind::Sequence(vec![part; count]), start).map(Some);
        }
        let Some(part) = self.factor()? else { return Ok(None) };
        let kind = if self.accept('?') {
            Kind::Option(part)
        } else if self.accept('*') {
            Kind::Repetition(part)
        } else if self.accept('+') {
            self.implied += self.size() - size;
            Kind::Sequence(vec![part, self.add(Kind::Repetition(part), start)?])
        } else {
            return Ok(Some(part));
        };
        self.add(kind, start).map(Some)
    }

    /// factor = name | string ["..." string] | class | "∅" | "(" expression ")" | "[" expression "]" | "{" expression "}".
    fn factor(&mut self) -> Parsed<Option<NodeId>> {
        let start = self.span();
        let kind = match self.peek() {
            Token::Mark('(') => return self.bracketed(')').map(Some),
            Token::Mark('[') => Kind::Option(self.bracketed(']')?),
            Token::Mark('{') => Kind::Repetition(self.bracketed('}')?),
            token => {
                let kind = match token {
                    _ if self.at_production() => return Ok(None),
                    Token::Name(name) => match self.names.get(name) {
                        Some(&(id, _)) => Kind::Nonterminal(id),
                        None if matches!(name, "ε" | "ϵ") => Kind::Sequence(Vec::new()),
                        None => Kind::Terminals(vec![self.terminal(Terminal::Undefined(name.into()))]),
                    },
                    Token::Text(text) => Kind::Terminals(vec![self.terminal(Terminal::Text(text.into()))]),
                    Token::Class(class) => {
                        let terminals =
                            self.stretches.of_class(class).map_err(|it| Diagnostic::error(start, it))?;
                        self.implied += terminals.len() - 1;
                        Kind::Terminals(terminals.into_iter().map(|it| self.terminal(it)).collect())
                    }
                    Token::Mark('∅') => Kind::Sequence(Vec::new()),
                    _ => return Ok(None),
                };
                self.next += 1;
                kind
            }
        };
        let node = self.add(kind, start)?;
        if self.peek() == Token::Mark('…') {
            self.range(node, false)?;
        }
        Ok(Some(node))
    }

    fn bracketed(&mut self, closer: char) -> Parsed<NodeId> {
        let opener = self.span();
        if self.depth == limits::NESTING_DEPTH {
            return Err(Diagnostic::error(opener, format!("brackets may nest at most {} deep", self.depth)));
        }
        self.next += 1;
        self.depth += 1;
        let inside = self.expression()?;
        self.depth -= 1;
        self.expect(closer).map_err(|error| error.with_label(opener, "to close this"))?;
        Ok(inside)
    }

    fn add(&mut self, kind: Kind, start: Span) -> Parsed<NodeId> {
        let span = start.to(self.tokens[self.next - 1].1);
        let node = self.grammar.nodes.push(Node { kind, span });
        self.excess().map_or(Ok(node), |message| Err(Diagnostic::error(span, message)))
    }

    fn terminal(&mut self, terminal: Terminal) -> TerminalId {
        *self.terminals.entry(terminal).or_insert_with_key(|it| self.grammar.terminals.push(it.clone()))
    }

    fn size(&self) -> usize {
        self.grammar.nodes.len() + self.implied
    }

    /// The limit that the grammar has passed.
    fn excess(&self) -> Option<String> {
        let (limit, what) = match (self.size(), self.terminals.len()) {
            (nodes, _) if nodes > limits::NODES => (limits::NODES, "symbols, sequences and brackets"),
            (_, count) if count > limits::TERMINALS => (limits::TERMINALS, "different terminal symbols"),
            _ if self.exceptions.len() > limits::EXCEPTIONS => (limits::EXCEPTIONS, "exceptions"),
            _ => return None,
        };
        Some(format!("a grammar may have at most {limit} {what}"))
    }

    fn peek(&self) -> Token<'a> {
        self.tokens[self.next].0
    }

    fn span(&self) -> Span {
        self.tokens[self.next].1
    }

    fn at_production(&self) -> bool {
        matches!(self.tokens[self.next..], [(Token::Name(_), _), (Token::Mark('='), _), ..])
    }

    fn accept(&mut self, mark: char) -> bool {
        let found = self.peek() == Token::Mark(mark);
        self.next += usize::from(found);
        found
    }

    fn expect(&mut self, mark: char) -> Parsed<()> {
        if self.accept(mark) { Ok(()) } else { Err(self.expected(&self.spelling(mark))) }
    }

    /// A mark as the grammar's own notation has it.
    fn spelling(&self, mark: char) -> String {
        match (mark, self.notation) {
            ('.', Notation::Iso) => "`;`".into(),
            ('.', Notation::W3c | Notation::Bnf | Notation::Blackboard) => "the end of the production".into(),
            ('=', Notation::W3c) => "`::=`".into(),
            _ => format!("`{mark}`"),
        }
    }

    fn expected(&self, wanted: &str) -> Diagnostic {
        let found = match self.peek() {
            Token::Name(name) if self.at_production() && self.next > 0 => {
                let end = self.tokens[self.next - 1].1.end;
                let message = format!("expected {wanted} before the production of {name}");
                return Diagnostic::error(Span { start: end, end }, message);
            }
            Token::Name(name) => name.into(),
            Token::Text(text) => quoted(text),
            Token::Class(_) => "a class of characters".into(),
            Token::Times(count) => format!("`{count} *`"),
            Token::Mark(mark) => self.spelling(mark),
            Token::End => "the end of the file".into(),
        };
        Diagnostic::error(self.span(), format!("expected {wanted}, found {found}"))
    }
}
