//! Random grammars, against a plain enumeration of their sentences.

use std::collections::BTreeSet;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use risc5_compiler::{Severity, Source};
use risc5_ebnf::{Analysis, Grammar, Method, Parser, diagram};

const NAMES: [&str; 3] = ["S", "A", "B"];
const LETTERS: [char; 3] = ['a', 'b', 'c'];
const LONGEST_SENTENCE: usize = 4;

type Sentences = BTreeSet<String>;

#[derive(Clone, Debug)]
enum Expression {
    Letter(char),
    Name(usize),
    Sequence(Box<[Expression; 2]>),
    Choice(Box<[Expression; 2]>),
    Option(Box<Expression>),
    Repetition(Box<Expression>),
}

fn expression() -> impl Strategy<Value = Expression> {
    let letter = prop::sample::select(&LETTERS[..]).prop_map(Expression::Letter);
    prop_oneof![4 => letter, 1 => (0..NAMES.len()).prop_map(Expression::Name)].prop_recursive(
        3,
        8,
        2,
        |part| {
            prop_oneof![
                3 => [part.clone(), part.clone()].prop_map(|it| Expression::Sequence(it.into())),
                2 => [part.clone(), part.clone()].prop_map(|it| Expression::Choice(it.into())),
                1 => part.clone().prop_map(|it| Expression::Option(it.into())),
                1 => part.prop_map(|it| Expression::Repetition(it.into())),
            ]
        },
    )
}

fn join(heads: &Sentences, tails: &Sentences) -> Sentences {
    let all = heads.iter().flat_map(|head| tails.iter().map(move |tail| format!("{head}{tail}")));
    all.filter(|it| it.len() <= LONGEST_SENTENCE).collect()
}

fn repeat(parts: &Sentences) -> Sentences {
    (0..LONGEST_SENTENCE).fold([String::new()].into(), |so_far, _| &so_far | &join(&so_far, parts))
}

impl Expression {
    fn text(&self) -> String {
        match self {
            Self::Letter(letter) => format!("\"{letter}\""),
            Self::Name(index) => NAMES[*index].into(),
            Self::Sequence(parts) => format!("{} {}", parts[0].text(), parts[1].text()),
            Self::Choice(parts) => format!("({} | {})", parts[0].text(), parts[1].text()),
            Self::Option(part) => format!("[{}]", part.text()),
            Self::Repetition(part) => format!("{{{}}}", part.text()),
        }
    }

    fn sentences(&self, known: &[Sentences; 3]) -> Sentences {
        match self {
            Self::Letter(letter) => [letter.to_string()].into(),
            Self::Name(index) => known[*index].clone(),
            Self::Sequence(parts) => join(&parts[0].sentences(known), &parts[1].sentences(known)),
            Self::Choice(parts) => &parts[0].sentences(known) | &parts[1].sentences(known),
            Self::Option(part) => &part.sentences(known) | &[String::new()].into(),
            Self::Repetition(part) => repeat(&part.sentences(known)),
        }
    }
}

fn language(productions: &[Expression; 3]) -> Sentences {
    let mut known = Default::default();
    loop {
        let next = productions.each_ref().map(|it| it.sentences(&known));
        if next == std::mem::replace(&mut known, next.clone()) {
            return next[0].clone();
        }
    }
}

fn grammar_text(productions: &[Expression; 3]) -> String {
    NAMES.iter().zip(productions).map(|(name, it)| format!("{name} = {}.\n", it.text())).collect()
}

impl Expression {
    /// The places where it can end in a list of symbols, from any of some starts.
    fn ends(&self, symbols: &[&str], starts: BTreeSet<usize>) -> BTreeSet<usize> {
        match self {
            Self::Letter(_) | Self::Name(_) => starts
                .into_iter()
                .filter(|&at| symbols.get(at) == Some(&&*self.text()))
                .map(|at| at + 1)
                .collect(),
            Self::Sequence(parts) => parts[1].ends(symbols, parts[0].ends(symbols, starts)),
            Self::Choice(parts) => &parts[0].ends(symbols, starts.clone()) | &parts[1].ends(symbols, starts),
            Self::Option(part) => &starts | &part.ends(symbols, starts.clone()),
            Self::Repetition(part) => {
                symbols.iter().fold(starts, |all, _| &all | &part.ends(symbols, all.clone()))
            }
        }
    }
}

/// Whether the leaves of a tree are the input, and the children of each other node fit its production.
fn is_derivation(tree: &str, productions: &[Expression; 3], input: &str) -> bool {
    let lines = Vec::from_iter(tree.lines().map(|it| (it.len() - it.trim_start().len(), it.trim_start())));
    let fits = |(at, &(indent, symbol)): (usize, &(usize, &str))| {
        let below = lines[at + 1..].iter().take_while(|it| it.0 > indent);
        let children = Vec::from_iter(below.filter(|it| it.0 == indent + 2).map(|it| it.1));
        let production = NAMES.iter().position(|&it| it == symbol).map(|it| &productions[it]);
        production.is_none_or(|it| it.ends(&children, [0].into()).contains(&children.len()))
    };
    tree.starts_with("S\n")
        && tree.replace(|it| !LETTERS.contains(&it), "") == input
        && lines.iter().enumerate().all(fits)
}

fn source(text: &str) -> Source {
    Source::decode("text", text.as_bytes())
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    /// A conflict that `check` missed, or a wrong set, would make the parser lose a sentence.
    #[test]
    fn a_grammar_that_passes_the_check_parses_just_its_language(productions in [expression(), expression(), expression()]) {
        let text = grammar_text(&productions);
        let grammar = Grammar::read(&source(&text)).unwrap();
        let analysis = Analysis::new(&grammar);
        if analysis.obstacles().is_empty() {
            let is_ll1 = analysis.check().iter().all(|fault| fault.severity == Severity::Warning);
            let language = language(&productions);
            for input in repeat(&LETTERS.map(String::from).into()) {
                match analysis.parse(&source(&input)) {
                    Ok(tree) => {
                        prop_assert!(language.contains(&input), "{text} takes {input:?}");
                        prop_assert_eq!(tree.replace(|it| !LETTERS.contains(&it), ""), input);
                    }
                    Err(_) => prop_assert!(!is_ll1 || !language.contains(&input), "{text} refuses {input:?}"),
                }
            }
        }
    }

    /// Earley's method is held against the enumeration, and the other two against it.
    #[test]
    fn the_three_methods_agree(productions in [expression(), expression(), expression()]) {
        let text = grammar_text(&productions);
        let grammar = Grammar::read(&source(&text)).unwrap();
        let (analysis, language) = (Analysis::new(&grammar), language(&productions));
        let [ll, lr, earley] = [Method::Ll, Method::Lr, Method::Earley].map(|it| Parser::new(&analysis, it, false).ok());
        prop_assert!(ll.is_none() || lr.is_some(), "{text} is LL(1) but not LR(1)");
        let (earley, greedy) = (earley.unwrap(), Parser::new(&analysis, Method::Lr, true).ok());
        for input in repeat(&LETTERS.map(String::from).into()) {
            let parsed = earley.parse(&source(&input), false);
            prop_assert_eq!(parsed.tree.is_ok(), language.contains(&input), "{} on {:?}", text, input);
            prop_assert!(parsed.tree.iter().all(|it| is_derivation(it, &productions, &input)), "{text} on {input:?}");
            if let Some((other, _)) = &parsed.ambiguity {
                prop_assert!(lr.is_none() && Ok(other) != parsed.tree.as_ref(), "{text} on {input:?}");
                prop_assert!(is_derivation(other, &productions, &input), "{text} on {input:?}");
            }
            for parser in ll.iter().chain(&lr) {
                prop_assert_eq!(&parser.parse(&source(&input), false).tree, &parsed.tree, "{} on {:?}", text, input);
            }
            // A tree that differs from Earley's proves an ambiguity, which must then have been found.
            if let Some(Ok(tree)) = greedy.as_ref().filter(|_| parsed.tree.is_ok() && parsed.ambiguity.is_none()).map(|it| it.parse(&source(&input), false).tree) {
                prop_assert_eq!(Ok(tree), parsed.tree, "{} on {:?}", text, input);
            }
        }
    }

    #[test]
    fn no_other_notation_causes_a_panic(
        head in prop::sample::select(&["S = A,", "S ::= 'a'", "S ::=", "<S> ::=", "S →", ""][..]),
        pieces in prop::collection::vec(prop::sample::select(&[
            "S", "A", "aSé", "S'", "<S>", "<", "\nA →", "; A =", "\nA ::=", "\n<A> ::=", "|", "(", ")", "[", "]", "{", "}",
            "*", "+", "?", "-", ",", ";", ".", "...", "'a'", "'z'", "''", "\"", "ε", "[^a]", "[é-ü]", "#x41", "#", "2 *",
            "0 *", "/*", "//", "\n", " ", " ", " ", "[1]", "::=", "→",
        ][..]), 0..9),
        input in "[azéA ]{0,3}",
    ) {
        let text = source(&format!("{head} {}", pieces.concat()));
        let faults = Grammar::read(&text).map_or_else(|errors| errors, |mut grammar| {
            grammar.relax();
            let analysis = Analysis::new(&grammar);
            assert!(diagram(&grammar).starts_with("<svg"));
            for parser in [Method::Ll, Method::Lr, Method::Earley].into_iter().flat_map(|it| Parser::new(&analysis, it, false)) {
                assert!(parser.parse(&source(&input), true).tree.err().is_none_or(|it| input.get(it.span.range()).is_some()));
            }
            [analysis.ll_table().1, analysis.lr_table().1].concat()
        });
        prop_assert!(faults.iter().all(|fault| text.text().get(fault.span.range()).is_some()), "{}", text.text());
    }

    #[test]
    fn no_text_causes_a_panic(
        pieces in prop::collection::vec(prop::sample::select(&[
            "S", "A", "comment", "=", ". A =", ". comment =", "|", "(", ")", "[", "]", "{", "}", "(*", "*)", "∅", "\"",
            "\"é\"", "\"ab\"", "\"\"\"", "'<'", "| ... |", "\"0\" | ... | \"9\"", "{\"a\" | ... | \"z\"}", "\n", "“",
        ][..]), 0..8),
        input in "[abé0<\" ]{0,6}",
    ) {
        let text = source(&format!("S = {}.", pieces.join(" ")));
        let faults = Grammar::read(&text).map_or_else(|errors| errors, |grammar| {
            let analysis = Analysis::new(&grammar);
            assert!(analysis.sets().starts_with("first(S)") && diagram(&grammar).starts_with("<svg"));
            if analysis.obstacles().is_empty() && let Err(error) = analysis.parse(&source(&input)) {
                assert!(input.get(error.span.range()).is_some());
            }
            analysis.check()
        });
        prop_assert!(faults.iter().all(|fault| text.text().get(fault.span.range()).is_some()));
    }
}
