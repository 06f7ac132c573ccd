//! Random programs that aim at what breaks pipelines, run in lockstep.

#[cfg(test)]
mod cache_tests;
mod coverage;
mod dice;
mod draft;
mod generate;
mod shrink;
mod unit;

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use rayon::prelude::*;
use risc5_emulator::Counts;

use crate::{Error, Model, Program};
pub use coverage::Coverage;
use coverage::Sampler;

/// More instructions than any generated program runs, interrupts included.
const LONGEST_RUN: u64 = 1_000_000;

/// The program with this number for a machine without caches. It depends on nothing but the seed and the number.
pub fn program(seed: u64, number: u64) -> Program {
    generate::generate(seed, number, false).program()
}

/// A series of random programs.
#[derive(Clone, Copy, Debug)]
pub struct Campaign {
    /// Decides all the programs.
    pub seed: u64,
    /// How many there are, in all shards together.
    pub programs: u64,
    /// The part to run, counted from 0: the programs whose number leaves this remainder.
    pub shard: u64,
    /// The number of parts, which must be above `shard`.
    pub shards: u64,
}

/// What the programs that passed have done.
#[derive(Clone, Debug, Default)]
pub struct Report {
    /// How many they were.
    pub programs: u64,
    /// Their instructions and cycles together.
    pub counts: Counts,
    /// The situations that they reached.
    pub coverage: Coverage,
}

/// Why a campaign did not pass.
#[derive(Debug, thiserror::Error)]
pub enum Failure {
    /// A program shows a fault of the CPU.
    #[error("random program {number} fails, and so does this part of it:\n\n{program}\n{error}")]
    Fault {
        /// The lowest number of a program that fails.
        number: u64,
        /// That program, cut down to what shows the fault.
        program: Program,
        /// How the short program fails.
        error: Error,
    },
    /// The simulation itself did not work.
    #[error(transparent)]
    Simulation(#[from] Error),
}

impl Campaign {
    /// A whole campaign.
    pub fn new(seed: u64, programs: u64) -> Self {
        Self { seed, programs, shard: 0, shards: 1 }
    }

    /// How many of the programs belong to this shard.
    pub fn share(&self) -> u64 {
        self.programs.saturating_sub(self.shard).div_ceil(self.shards)
    }

    /// The numbers of the shard's programs, in order.
    pub fn numbers(self) -> impl Iterator<Item = u64> {
        (0..self.share()).map(move |turn| self.shard + turn * self.shards)
    }

    /// Runs the shard's programs on all cores, and calls `passed` with the number of each that passes.
    /// The result does not depend on the number of cores.
    pub fn run(&self, model: &Model, passed: impl Fn(u64) + Sync) -> Result<Report, Failure> {
        self.search(model, passed).map_err(|(number, error)| {
            if !error.is_cpu_fault() {
                return error.into();
            }
            let draft = generate::generate(self.seed, number, model.has_caches());
            let (program, error) = shrink::shrink(model, draft, error);
            Failure::Fault { number, program, error }
        })
    }

    /// The same without shrinking: a failure is the lowest number of a program that fails, and its error.
    pub(crate) fn search(&self, model: &Model, passed: impl Fn(u64) + Sync) -> Result<Report, (u64, Error)> {
        // Programs are handed out in order, so all those before a failure have been started when it is seen.
        let (numbers, failed) = (Mutex::new(self.numbers()), AtomicBool::new(false));
        let next = || numbers.lock().expect("no worker panics").next();
        let caches = model.has_caches();
        let work = |_| {
            let (mut report, mut sampler) = (Report::default(), Sampler::new(caches));
            while !failed.load(Ordering::Relaxed)
                && let Some(number) = next()
            {
                sampler.start_program();
                let program = generate::generate(self.seed, number, caches).program();
                let run = program.observe(model, None, LONGEST_RUN, |step| sampler.sample(step));
                let counts = run
                    .inspect_err(|_| failed.store(true, Ordering::Relaxed))
                    .map_err(|error| (number, error))?;
                report.add(1, counts);
                passed(number);
            }
            Ok(Report { coverage: sampler.coverage, ..report })
        };
        let mut parts: Vec<Result<Report, (u64, Error)>> =
            (0..rayon::current_num_threads()).into_par_iter().map(work).collect();
        parts.sort_by_key(|part| part.as_ref().err().map(|&(number, _)| number));
        let mut whole = Report { coverage: Coverage::new(caches), ..Report::default() };
        for part in parts {
            let part = part?;
            whole.add(part.programs, part.counts);
            whole.coverage.merge(&part.coverage);
        }
        Ok(whole)
    }
}

impl Report {
    fn add(&mut self, programs: u64, counts: Counts) {
        self.programs += programs;
        self.counts.instructions += counts.instructions;
        self.counts.cycles += counts.cycles;
    }
}
