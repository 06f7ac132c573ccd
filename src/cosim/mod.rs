//! Checking the CPU against the emulator on random programs.

use risc5_cosim::random::Campaign;

use crate::{Engine, Error};

/// A series of random programs to run in lockstep.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct RandomCheck {
    /// One of the two CPUs.
    pub engine: Engine,
    /// How many programs there are, in all shards together.
    pub programs: u64,
    /// Decides all the programs.
    pub seed: u64,
    /// `(I, K)`: run only the programs whose number equals `I` modulo `K`.
    pub shard: (u64, u64),
}

/// What a [`RandomCheck`] that has passed has done.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RandomReport {
    /// The programs of this shard.
    pub programs: u64,
    /// Their instructions together.
    pub instructions: u64,
    /// Tables of the situations that they reached, as text.
    pub coverage: String,
}

impl RandomCheck {
    /// A whole series, with seed 0.
    pub fn new(engine: Engine, programs: u64) -> RandomCheck {
        RandomCheck { engine, programs, seed: 0, shard: (0, 1) }
    }

    /// Runs it on all cores. The error for a difference shows the program, cut down to what causes it.
    pub fn run(&self) -> Result<RandomReport, Error> {
        let shards = self.shard.1.max(1);
        let campaign =
            Campaign { shard: self.shard.0 % shards, shards, ..Campaign::new(self.seed, self.programs) };
        let model = self.engine.model().map_err(Error::Engine)?;
        let report = campaign.run(&model, |_| {}).map_err(|failure| Error::Engine(failure.into()))?;
        let (programs, instructions) = (report.programs, report.counts.instructions);
        Ok(RandomReport { programs, instructions, coverage: report.coverage.to_string() })
    }
}
