//! Measuring a campaign by the faults that it catches.

use std::fmt::{self, Display, Formatter};

use risc5_cosim::mutation::{self, Fate, Report};

use super::{RandomCheck, engine};
use crate::Error;

/// What became of mutants of the CPU's Verilog. It prints as those that were not caught, and the counts.
#[derive(Debug)]
pub struct MutantReport(Report);

impl RandomCheck {
    /// Runs the programs on `count` mutants, which the seed draws from all. `judged` is called after each.
    /// It needs Verilator, and Yosys for the proofs.
    pub fn try_mutants(&self, count: usize, judged: impl Fn() + Sync) -> Result<MutantReport, Error> {
        mutation::run(&self.campaign(), count, judged).map(MutantReport).map_err(engine)
    }
}

impl MutantReport {
    /// Whether at least 95% of the mutants were caught or proved to change nothing.
    pub fn is_good(&self) -> bool {
        100 * self.settled() >= 95 * self.0.mutants.len()
    }

    fn settled(&self) -> usize {
        self.count(|fate| matches!(fate, Fate::Caught { .. } | Fate::Equivalent))
    }

    fn count(&self, wanted: impl Fn(Fate) -> bool) -> usize {
        self.0.mutants.iter().filter(|(_, fate)| wanted(*fate)).count()
    }
}

impl Display for MutantReport {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let Report { possible, mutants } = &self.0;
        if mutants.is_empty() {
            return write!(out, "nothing was checked: none of the {possible} possible mutants was tried");
        }
        let classes = [
            (Fate::Equivalent, "proved to change nothing"),
            (Fate::Timing, "changed only the timing"),
            (Fate::Survived, "survived"),
        ];
        for (class, name) in classes {
            for (mutant, _) in mutants.iter().filter(|(_, fate)| *fate == class) {
                writeln!(out, "{name}: {mutant}")?;
            }
        }
        writeln!(out, "\n{:5} mutants, of {possible} possible", mutants.len())?;
        write!(out, "{:5} caught", self.count(|fate| matches!(fate, Fate::Caught { .. })))?;
        let catches = mutants.iter().filter_map(|(_, fate)| match fate {
            Fate::Caught { program } => Some(program),
            _ => None,
        });
        if let Some(program) = catches.max() {
            write!(out, ", the last by program {program}")?;
        }
        for (class, name) in classes {
            write!(out, "\n{:5} {name}", self.count(|fate| fate == class))?;
        }
        let percent = 100.0 * self.settled() as f64 / mutants.len() as f64;
        write!(out, "\n{percent:.1}% were caught or proved to change nothing")
    }
}
