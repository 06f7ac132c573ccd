//! Functional coverage: how often each situation that matters has come up at the retire port.

mod sampler;
mod table;

use std::fmt::{self, Display, Formatter};

use risc5_hdl::simulation::ACTIVITIES;
use risc5_isa::{Condition, Operation};

use super::unit::Unit;
pub(super) use sampler::Sampler;
use table::Table;

/// The instructions that are neither operations nor plain branches.
#[derive(Clone, Copy)]
enum Form {
    MoveRegister,
    MoveImmediate,
    MoveHigh,
    MoveFromH,
    MoveFromFlags,
    LoadWord,
    LoadByte,
    StoreWord,
    StoreByte,
    Trap,
    Return,
    Enable,
    Disable,
}

const FORMS: [&str; 13] = [
    "MOV register",
    "MOV constant",
    "MHI",
    "MOV H",
    "MOV NZCV",
    "LDW",
    "LDB",
    "STW",
    "STB",
    "TRAP",
    "RTI",
    "STI",
    "CLI",
];

/// What a register write, or the flags that it sets, can be used for.
#[derive(Clone, Copy)]
enum Use {
    Left,
    Right,
    Base,
    Stored,
    Target,
    Condition,
    Flags,
}

const USES: [&str; 7] =
    ["left operand", "right operand", "base", "stored value", "branch target", "condition", "MOV NZCV"];

/// The dependencies that pass through no register.
#[derive(Clone, Copy)]
enum Hidden {
    Carry,
    Product,
    Remainder,
    Memory,
    Code,
    Branches,
}

const HIDDEN: [&str; 6] = [
    "ADD, SUB -> ADC, SBC",
    "MUL -> MOV H",
    "DIV -> MOV H",
    "store -> load",
    "store -> fetch",
    "taken branch -> branch",
];

/// The memory's last two activities, the screen's burst and the refresh, are what the others meet.
const MEMORY_ROWS: usize = ACTIVITIES.len() - 2;

/// Counts for every bin, in tables. Printing it gives those tables.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Coverage {
    operations: Table,
    forms: Table,
    branches: Table,
    dependencies: Table,
    hidden: Table,
    interrupts: Table,
    /// Only a machine with caches has it.
    memory: Option<Table>,
}

impl Default for Coverage {
    fn default() -> Self {
        Self::new(false)
    }
}

impl Coverage {
    pub(super) fn new(caches: bool) -> Self {
        let distances = &["1", "2", "3", "4"];
        let pairs = Unit::PRODUCERS
            .iter()
            .flat_map(|&unit| USES.map(|used| format!("{} -> {used}", Unit::NAMES[unit as usize])));
        let conditions = Condition::ALL.map(|condition| format!("B{}", condition.suffix()));
        let outcomes = &["offset", "not", "register", "not", "link", "not", "link reg", "not"];
        let can_happen =
            |row, column: usize| Condition::ALL[row] != [Condition::Never, Condition::Always][column % 2];
        Self {
            operations: Table::new(
                "Operation",
                Operation::ALL.iter().map(|each| each.mnemonic()),
                &["register", "constant", "negative"],
            )
            .only(|row, column| column == 0 || !Operation::ALL[row].is_float()),
            forms: Table::new("Other instruction", FORMS, &["count"]),
            branches: Table::new("Branch, taken and not", conditions, outcomes).only(can_happen),
            dependencies: Table::new("Register, by distance", pairs, distances),
            hidden: Table::new("Other state, by distance", HIDDEN, distances),
            interrupts: Table::new(
                "Interrupt",
                Unit::NAMES,
                &["during", "code stall", "data stall", "after"],
            ),
            memory: caches.then(|| {
                let rows = ACTIVITIES[..MEMORY_ROWS].iter().copied();
                Table::new("Memory, and what it met", rows, &["count", "screen", "refresh", "interrupt"])
            }),
        }
    }

    /// The number of bins.
    fn bins(&self) -> usize {
        self.tables().map(|table| table.counts.iter().flatten().count()).sum()
    }

    /// The names of the bins that nothing has hit.
    pub fn missed(&self) -> Vec<String> {
        self.tables().flat_map(Table::missed).collect()
    }

    pub(super) fn merge(&mut self, other: &Self) {
        let Self { operations, forms, branches, dependencies, hidden, interrupts, memory } = self;
        let tables =
            [operations, forms, branches, dependencies, hidden, interrupts].into_iter().chain(memory);
        for (ours, theirs) in tables.zip(other.tables()) {
            for (ours, theirs) in ours.counts.iter_mut().flatten().zip(theirs.counts.iter().flatten()) {
                *ours += theirs;
            }
        }
    }

    fn tables(&self) -> impl Iterator<Item = &Table> {
        let Self { operations, forms, branches, dependencies, hidden, interrupts, memory } = self;
        [operations, forms, branches, dependencies, hidden, interrupts].into_iter().chain(memory)
    }
}

impl Display for Coverage {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        self.tables().try_for_each(|table| writeln!(out, "{table}"))?;
        write!(out, "{} of {} bins hit", self.bins() - self.missed().len(), self.bins())
    }
}
