//! Random grammars, against a plain enumeration of their sentences.

use std::collections::BTreeSet;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use risc5_compiler::{Severity, Source};
use risc5_ebnf::{Analysis, Grammar, diagram};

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
        let text: String = NAMES.iter().zip(&productions).map(|(name, it)| format!("{name} = {}.\n", it.text())).collect();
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
