//! Random programs must do the same interpreted and compiled, with and without optimization.
//!
//! `docs/testing-the-compiler.md` says how to run more of them, and what to do with a failure.

mod compare;
mod dice;
mod draft;
mod generate;
mod sources;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::{env, thread};

use compare::{End, Failure, MACHINES, Outcome, WAYS, Way, compare};
use draft::Draft;
use generate::{Language, Style, generate, generate_for_books};
use sources::write_sources;

const DEFAULT_COUNT: u64 = 1500;
const COUNT_FOR_BOOKS: u64 = 150;

fn setting(name: &str, default: u64) -> u64 {
    env::var(name).map_or(default, |text| text.parse().unwrap_or_else(|_| panic!("{name} must be a number")))
}

/// Tries the seeds on all cores.
fn campaign(
    count: u64,
    generate: fn(u64) -> Draft,
    ways: &[Way],
) -> BTreeMap<u64, Result<Outcome, Box<Failure>>> {
    let first = setting("RISC5_RANDOM_SEED", 0);
    let (next, results) = (AtomicU64::new(first), Mutex::new(BTreeMap::new()));
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(|| {
                while let seed = next.fetch_add(1, Ordering::Relaxed)
                    && seed < first + count
                {
                    let result = compare(&generate(seed).text(), ways);
                    if let Err(failure) = &result {
                        println!("seed {seed}: {failure}");
                    }
                    results.lock().unwrap().insert(seed, result);
                }
            });
        }
    });
    results.into_inner().unwrap()
}

/// Prints a failing program at its smallest, and leaves it and the original in the target folder.
fn report(seed: u64, mut draft: Draft, mut failure: Box<Failure>) {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("random/{seed}"));
    write_sources(&draft.text(), &folder.join("whole"));
    draft.shrink(|text| match compare(text, &[failure.way]) {
        Err(smaller) if smaller.resembles(&failure) => {
            failure = smaller;
            true
        }
        _ => false,
    });
    let main = write_sources(&draft.text(), &folder);
    println!("\nseed {seed}, shrunk to {}: {failure}\n\n{}", main.display(), draft.text());
}

fn report_all(failures: Vec<(u64, Box<Failure>)>, generate: fn(u64) -> Draft) {
    let seeds = Vec::from_iter(failures.iter().map(|&(seed, _)| seed));
    for (seed, failure) in failures.into_iter().take(setting("RISC5_RANDOM_SHRINK", 1) as usize) {
        report(seed, generate(seed), failure);
    }
    assert!(seeds.is_empty(), "these seeds fail: {seeds:?}");
}

/// How the programs of one style ended, and how many IR instructions each took.
#[derive(Default)]
struct Tally {
    endings: BTreeMap<String, usize>,
    work: Vec<u64>,
}

#[test]
fn all_ways_agree() {
    let count = setting("RISC5_RANDOM_COUNT", DEFAULT_COUNT);
    let (mut tallies, mut failures) = (BTreeMap::<Style, Tally>::new(), Vec::new());
    for (seed, result) in campaign(count, generate, &WAYS) {
        match result {
            Ok(Outcome { end, instructions, .. }) => {
                let tally = tallies.entry(Style::of(seed)).or_default();
                let ending = if let End::Trap { kind, .. } = end { kind } else { "done".into() };
                *tally.endings.entry(ending).or_default() += 1;
                tally.work.push(instructions);
            }
            Err(failure) => failures.push((seed, failure)),
        }
    }
    for (style, Tally { endings, work }) in &mut tallies {
        work.sort();
        let (median, most) = (work[work.len() / 2], work[work.len() - 1]);
        println!(
            "{style:?}: {} end as {endings:?}; IR instructions: median {median}, most {most}",
            work.len()
        );
    }

    report_all(failures, generate);
    if count >= DEFAULT_COUNT {
        for (style, Tally { endings, work }) in &tallies {
            let least = if *style == Style::Broad { 10_000 } else { 300 };
            let do_enough = endings["done"] > work.len() / 2 && work[work.len() / 2] > least;
            assert!(do_enough, "{style:?}: the programs do too little");
        }
        let kinds = BTreeSet::from_iter(tallies.values().flat_map(|it| it.endings.keys()));
        assert!(kinds.len() > 4, "the programs meet too few kinds of trap");
    }
}

#[test]
fn the_books_machines_agree() {
    let count = setting("RISC5_RANDOM_COUNT", COUNT_FOR_BOOKS);
    let (mut done, mut failures) = (0, Vec::new());
    for (seed, result) in campaign(count, generate_for_books, &MACHINES) {
        match result {
            Ok(outcome) => done += u64::from(outcome.end == End::Done),
            Err(failure) => failures.push((seed, failure)),
        }
    }
    println!("{done} of {count} programs run to their end");
    report_all(failures, generate_for_books);
    assert!(count < COUNT_FOR_BOOKS || done > count / 2, "too many programs trap");
}

#[test]
fn a_seed_always_gives_the_same_program() {
    for seed in 200..250 {
        assert_eq!(generate(seed).text(), generate(seed).text());
        assert_ne!(generate(seed).text(), generate(seed + 1).text());
    }
}

/// Addresses are not the same in the interpreter and on the machine, so printing one is a difference.
#[test]
fn a_difference_is_found_and_shrunk() {
    let filler = draft::optional("Out.Int(x, 0);\n").repeat(5);
    let culprit = draft::optional("Out.Int(SYSTEM.ADR(x), 0);\n");
    let module =
        |body: &str| format!("MODULE M;\nIMPORT SYSTEM, Out;\nVAR x: INTEGER;\nBEGIN\n{body}END M.\n");
    assert_eq!(compare(&Draft::new(&module(&filler)).text(), &WAYS).unwrap().output, "00000");

    let mut draft = Draft::new(&module(&format!("{filler}{culprit}{filler}")));
    let failure = compare(&draft.text(), &WAYS).unwrap_err();
    draft.shrink(|text| compare(text, &[failure.way]).is_err_and(|it| it.resembles(&failure)));
    assert_eq!(draft.text(), Draft::new(&module(&culprit)).text());
}

#[test]
fn each_language_is_known_by_its_text() {
    for text in ["void main(void) { output(7); }", "PROGRAM P; VARIABLE INTEGER: X; X = 7; OUTPUT X; ENP;"] {
        assert_eq!(compare(text, &WAYS).unwrap().output, "7\n");
    }
}

#[test]
fn the_alarm_is_a_failure_even_without_a_difference() {
    let text = format!("MODULE M; IMPORT Out; BEGIN Out.Char(\"{}\") END M.", compare::ALARM);
    assert!(compare(&text, &WAYS).unwrap_err().to_string().contains("own check"));
}

#[test]
fn a_tight_program_of_any_language_shrinks_and_still_runs() {
    for language in [Language::Oberon, Language::CMinus, Language::Francis] {
        let seed = (0..).find(|&seed| Style::of(seed) == Style::Tight(language)).unwrap();
        let mut draft = generate(seed);
        let whole = draft.text().len();
        draft.shrink(|text| match compare(text, &[]) {
            Ok(outcome) => outcome.output != "0\n",
            Err(failure) if failure.to_string().contains("Refused") => false,
            Err(failure) => panic!("seed {seed}: {failure}\n{text}"),
        });
        assert!(draft.text().len() < whole / 3, "seed {seed} shrinks only to\n{}", draft.text());
    }
}
