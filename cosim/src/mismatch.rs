//! The report of a difference between the CPU and the reference.

use std::collections::VecDeque;
use std::fmt::{self, Display, Formatter};

use risc5_emulator::Counts;
use risc5_isa::{Access, Direction, Register, Retired};

/// The first instruction on which the two sides disagree.
#[derive(Clone, Debug, thiserror::Error)]
pub struct Mismatch {
    /// What differs.
    pub field: Field,
    /// What the CPU did.
    pub(crate) actual: Retired,
    /// What the reference did.
    pub(crate) expected: Retired,
    /// The CPU's counts, with this instruction.
    pub(crate) counts: Counts,
    /// The instructions before it.
    pub(crate) history: History,
}

/// A part of an instruction's effects.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Field {
    /// Whether an interrupt came first: the CPU took one that it must not, or ignored one for too long.
    Interrupt,
    /// The instruction's address.
    Address,
    /// The instruction itself.
    Word,
    /// The load or store.
    Access,
    /// The register write.
    Write,
    /// H.
    H,
    /// The flags.
    Flags,
    /// The byte that left the serial port, which [`Retired`] does not hold.
    SerialOutput { actual: Option<u8>, expected: Option<u8> },
}

impl Field {
    /// Causes come before their effects: a wrong address explains a wrong word, a wrong value wrong flags.
    pub(crate) fn first_difference(actual: &Retired, expected: &Retired) -> Option<Self> {
        let differences = [
            (Self::Interrupt, actual.interrupted != expected.interrupted),
            (Self::Address, actual.address != expected.address),
            (Self::Word, actual.word != expected.word),
            (Self::Access, actual.access != expected.access),
            (Self::Write, actual.write != expected.write),
            (Self::H, actual.h != expected.h),
            (Self::Flags, actual.flags != expected.flags),
        ];
        differences.into_iter().find_map(|(field, differs)| differs.then_some(field))
    }
}

impl Display for Mismatch {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let both = |show: fn(&Retired) -> String| [show(&self.actual), show(&self.expected)];
        let (name, [actual, expected]) = match self.field {
            Field::Interrupt => {
                ("interrupt", both(|side| if side.interrupted { "taken" } else { "none" }.into()))
            }
            Field::Address => ("instruction address", both(|side| format!("{:06X}", side.address))),
            Field::Word => ("instruction word", both(|side| format!("{:08X}", side.word))),
            Field::Access => ("memory access", both(|side| or_none(side.access, show_access))),
            Field::Write => ("register write", both(|side| or_none(side.write, show_write))),
            Field::H => ("H", both(|side| format!("{:08X}", side.h))),
            Field::Flags => ("flags", both(|side| side.flags.to_string())),
            Field::SerialOutput { actual, expected } => {
                ("serial output", [actual, expected].map(|sent| or_none(sent, |byte| format!("{byte:02X}"))))
            }
        };
        let Counts { instructions, cycles } = self.counts;
        writeln!(out, "the CPU and the emulator differ at instruction {instructions}, cycle {cycles}")?;
        writeln!(out, "{name}: the CPU has {actual}, the emulator {expected}{}", self.history)?;
        writeln!(out, "CPU       {}", self.actual)?;
        write!(out, "emulator  {}", self.expected)
    }
}

fn or_none<T>(value: Option<T>, show: impl FnOnce(T) -> String) -> String {
    value.map_or_else(|| "none".to_owned(), show)
}

fn show_write((register, value): (Register, u32)) -> String {
    format!("{register} = {value:08X}")
}

fn show_access(Access { direction, address, value, .. }: Access) -> String {
    match direction {
        Direction::Load => format!("a load of {value:08X} from {address:06X}"),
        Direction::Store => format!("a store of {value:08X} to {address:06X}"),
    }
}

/// The last instructions on which both sides agreed. Each is shown after a line break.
#[derive(Clone, Debug, Default)]
pub struct History(VecDeque<Retired>);

impl History {
    const LENGTH: usize = 12;

    pub(crate) fn push(&mut self, retired: Retired) {
        if self.0.len() == Self::LENGTH {
            self.0.pop_front();
        }
        self.0.push_back(retired);
    }
}

impl Display for History {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        self.0.iter().try_for_each(|retired| write!(out, "\n          {retired}"))
    }
}
