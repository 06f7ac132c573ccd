//! Campaigns of random programs.

use std::fmt::{self, Display, Formatter};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use risc5_cosim::Program;
use risc5_cosim::random::{Campaign, Failure, Report};

use super::{Cosimulator, LONGEST_REPLAY, engine};
use crate::files::{claim, write_streamed};
use crate::{Error, write_files};

/// A series of random programs.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct RandomCheck {
    /// How many programs there are, in all shards together.
    pub programs: u64,
    /// Decides all the programs.
    pub seed: u64,
    /// `(I, K)`: run only the programs whose number equals `I` modulo `K`.
    pub shard: (u64, u64),
}

/// What a [`RandomCheck`] has found. It prints as the coverage tables and a summary, or as the fault.
#[derive(Debug)]
pub struct RandomReport {
    pub(super) campaign: Campaign,
    pub(super) outcome: Result<Report, Fault>,
    pub(super) time: Duration,
}

/// The first random program that fails, cut down to what makes it fail.
#[derive(Debug)]
pub struct Fault {
    seed: u64,
    pub(super) number: u64,
    program: Program,
    pub(super) error: risc5_cosim::Error,
}

impl RandomCheck {
    /// A whole series, with seed 0.
    pub fn new(programs: u64) -> RandomCheck {
        RandomCheck { programs, seed: 0, shard: (0, 1) }
    }

    /// How many of the programs belong to the shard.
    pub fn share(&self) -> u64 {
        self.campaign().share()
    }

    pub(super) fn campaign(&self) -> Campaign {
        let shards = self.shard.1.max(1);
        Campaign { shard: self.shard.0 % shards, shards, ..Campaign::new(self.seed, self.programs) }
    }
}

impl Cosimulator {
    /// Runs the programs on all cores, up to the first that fails. `passed` is called after each other one.
    pub fn check(&self, check: &RandomCheck, passed: impl Fn() + Sync) -> Result<RandomReport, Error> {
        let (campaign, start) = (check.campaign(), Instant::now());
        let outcome = match campaign.run(&self.model, |_| passed()) {
            Ok(report) => Ok(report),
            Err(Failure::Fault { number, program, error }) => {
                Err(Fault { seed: check.seed, number, program, error })
            }
            Err(Failure::Simulation(error)) => return Err(engine(error)),
        };
        Ok(RandomReport { campaign, outcome, time: start.elapsed() })
    }

    /// Writes a fault's program, which [`Cosimulator::replay`] reads, and its waveform. Gives their paths.
    pub fn save(&self, fault: &Fault, folder: &Path) -> Result<[PathBuf; 2], Error> {
        let Fault { seed, number, program, error } = fault;
        let [source, waveform] =
            ["s", "vcd"].map(|kind| folder.join(format!("failure-{seed}-{number}.{kind}")));
        claim(&source)?;
        claim(&waveform)?;
        let comment: String = error.to_string().lines().map(|line| format!("; {line}\n")).collect();
        let text = format!("; Cut down from random program {number} of seed {seed}.\n{program}\n{comment}");
        write_files(&[(source.clone(), text.into_bytes())])?;
        write_streamed(Some(&waveform), |path| match program.check(&self.model, path, LONGEST_REPLAY) {
            Err(error) if !error.is_cpu_fault() => Err(engine(error)),
            _ => Ok(()),
        })?;
        Ok([source, waveform])
    }
}

impl RandomReport {
    /// The fault, unless all programs have passed.
    pub fn fault(&self) -> Option<&Fault> {
        self.outcome.as_ref().err()
    }
}

impl Display for RandomReport {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match &self.outcome {
            Ok(Report { programs: 0, .. }) => write!(out, "nothing was checked: no random program was run"),
            Ok(Report { programs, counts, coverage }) => write!(
                out,
                "{coverage}\nCPU and emulator agree on {programs} random programs, with {} instructions in {} cycles",
                counts.instructions, counts.cycles
            ),
            Err(fault) => fault.fmt(out),
        }
    }
}

impl Display for Fault {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let Fault { seed, number, program, error } = self;
        write!(
            out,
            "random program {number} of seed {seed} fails, and so does this part of it:\n\n{program}\n{error}"
        )
    }
}
