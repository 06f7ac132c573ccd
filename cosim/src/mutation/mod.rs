//! Tests the tests: how many mechanical faults in the CPU's Verilog does a campaign catch?
//!
//! All mutants are built into one simulator, and chosen by an argument when it starts.

mod mutant;
mod proof;

use fastrand::Rng;

pub use self::mutant::Mutant;
use crate::bench::Verilated;
use crate::random::{Campaign, Failure};
use crate::{Error, Model};

/// What became of a mutant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    /// The campaign fails, first on the program with this number.
    Caught { program: u64 },
    /// Its ports are proved to equal the sound CPU's in every cycle.
    Equivalent,
    /// The campaign passes, but in another number of cycles.
    Timing,
    /// The campaign passes as on the sound CPU, and no proof was found.
    Survived,
}

/// The outcome of [`run`].
#[derive(Clone, Debug)]
pub struct Report {
    /// How many mutants there were to choose from.
    pub possible: usize,
    /// Those that were chosen, in the order of their lines.
    pub mutants: Vec<(Mutant, Fate)>,
}

/// Draws up to `count` mutants by the campaign's seed, and runs the campaign on each.
/// It must pass without any. `judged` is called after each mutant.
pub fn run(campaign: &Campaign, count: usize, judged: impl Fn() + Sync) -> Result<Report, Failure> {
    let verilog = Model::verilog()?;
    let mut mutants = Mutant::all(&verilog);
    let possible = mutants.len();
    Rng::with_seed(campaign.seed).shuffle(&mut mutants);
    mutants.truncate(count);
    mutants.sort_by_key(|mutant| mutant.line);

    let simulator = Verilated::new(mutant::selectable(&verilog, &mutants));
    let selecting = |number| Model::Verilator(simulator.with_argument(format!("+mutant={number}")));
    let sound = campaign.run(&selecting(0), |_| {})?.counts;
    let judge = |index: usize| -> Result<Fate, Error> {
        Ok(match campaign.search(&selecting(index + 1), |_| {}) {
            Err((program, error)) if error.is_cpu_fault() => Fate::Caught { program },
            Err((_, error)) => return Err(error),
            Ok(report) if report.counts != sound => Fate::Timing,
            Ok(_) => Fate::Survived,
        })
    };
    let fates = (0..mutants.len()).map(|index| judge(index).inspect(|_| judged()));
    let fates: Vec<Fate> = fates.collect::<Result<_, _>>()?;
    let mut mutants: Vec<_> = mutants.into_iter().zip(fates).collect();

    let survivors = mutants.iter_mut().filter(|(_, fate)| *fate == Fate::Survived);
    let (survivors, fates): (Vec<_>, Vec<_>) = survivors.map(|(mutant, fate)| (mutant.clone(), fate)).unzip();
    for (fate, proved) in fates.into_iter().zip(proof::change_nothing(&verilog, &survivors)?) {
        *fate = if proved { Fate::Equivalent } else { Fate::Survived };
    }
    Ok(Report { possible, mutants })
}
