//! Random programs that aim at what breaks pipelines, run in lockstep.

mod coverage;
mod dice;
mod draft;
mod generate;
mod shrink;
mod unit;

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;
use risc5_emulator::Counts;

use crate::{Error, Model, Program};
pub use coverage::Coverage;
use coverage::Sampler;

/// More instructions than any generated program runs, interrupts included.
const LONGEST_RUN: u64 = 1_000_000;

/// The program with this number. It depends on nothing but the seed and the number.
pub fn program(seed: u64, number: u64) -> Program {
    generate::generate(seed, number).program()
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

    /// Runs the shard's programs on all cores, and calls `passed` with the number of each that passes.
    /// The result does not depend on the number of cores.
    pub fn run(&self, model: &Model, passed: impl Fn(u64) + Sync) -> Result<Report, Failure> {
        // Programs are handed out in order, so all those before a failure have been started when it is seen.
        let next = AtomicU64::new(0);
        let report = Mutex::new(Report::default());
        let work = |_| loop {
            let turn = next.fetch_add(1, Ordering::Relaxed);
            if turn >= self.share() {
                return None;
            }
            let number = self.shard + turn * self.shards;
            let mut sampler = Sampler::default();
            match program(self.seed, number).observe(model, None, LONGEST_RUN, |step| sampler.sample(step)) {
                Ok(counts) => report.lock().expect("no worker panics").add(counts, &sampler.coverage),
                Err(error) => {
                    next.fetch_max(self.share(), Ordering::Relaxed);
                    return Some((number, error));
                }
            }
            passed(number);
        };
        let failures = (0..rayon::current_num_threads()).into_par_iter().filter_map(work);
        match failures.min_by_key(|&(number, _)| number) {
            None => Ok(report.into_inner().expect("no worker panics")),
            Some((number, error)) if error.is_cpu_fault() => {
                let (program, error) = shrink::shrink(model, generate::generate(self.seed, number), error);
                Err(Failure::Fault { number, program, error })
            }
            Some((_, error)) => Err(error.into()),
        }
    }
}

impl Report {
    fn add(&mut self, counts: Counts, coverage: &Coverage) {
        self.programs += 1;
        self.counts.instructions += counts.instructions;
        self.counts.cycles += counts.cycles;
        self.coverage.merge(coverage);
    }
}
