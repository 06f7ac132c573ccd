//! Stalls and interrupts that a test bench forces on the CPU.

/// What happens to the CPU in the cycles after an instruction has finished. Bit n of each mask
/// stands for cycle n, and the masks of successive instructions overlap.
///
/// Because it is tied to an instruction and not to the clock, a disturbance keeps its effect when
/// other parts of the program are cut away.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Disturbance {
    /// The cycles in which memory refuses to fetch an instruction.
    pub code: u64,
    /// The cycles in which it delays a load or store.
    pub data: u64,
    /// The cycles in which an interrupt is requested.
    pub interrupt: u64,
}

impl Disturbance {
    /// The names of the masks, in the order of [`Disturbance::masks`].
    pub(crate) const NAMES: [&str; 3] = ["code", "data", "interrupt"];

    pub(crate) fn masks(&mut self) -> [&mut u64; 3] {
        [&mut self.code, &mut self.data, &mut self.interrupt]
    }

    /// Each disturbed cycle, as the index of its mask and its delay.
    pub(crate) fn cycles(self) -> impl Iterator<Item = (usize, u64)> {
        let masks = [self.code, self.data, self.interrupt];
        let all = (0..3).flat_map(|kind| (0..64).map(move |delay| (kind, delay)));
        all.filter(move |&(kind, delay)| masks[kind] >> delay & 1 != 0)
    }

    /// Adds another disturbance that starts now.
    pub(crate) fn overlay(&mut self, other: Self) {
        self.code |= other.code;
        self.data |= other.data;
        self.interrupt |= other.interrupt;
    }

    /// Removes the first cycle, and gives it as [`Driven::CODE`], [`Driven::DATA`] and [`Driven::INTERRUPT`].
    pub(crate) fn take_cycle(&mut self) -> u8 {
        let cycle = self.code & 1 | (self.data & 1) << 1 | (self.interrupt & 1) << 2;
        *self = Self { code: self.code >> 1, data: self.data >> 1, interrupt: self.interrupt >> 1 };
        cycle as u8
    }
}

/// Which of the eight combinations of disturbances were driven in a span of cycles, a bit for each.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Driven(pub u8);

impl Driven {
    pub const CODE: u8 = 1;
    pub const DATA: u8 = 2;
    pub const INTERRUPT: u8 = 4;

    /// Whether some cycle had all of these disturbances.
    pub fn includes(self, wanted: u8) -> bool {
        (0..8).any(|cycle| cycle & wanted == wanted && self.0 >> cycle & 1 != 0)
    }
}
