//! Random choices that depend on a seed alone, so that a seed means the same program everywhere.

use std::cell::Cell;

pub struct Dice {
    seed: u64,
    rolls: Cell<u64>,
}

/// The finalizer of SplitMix64.
fn scramble(mut bits: u64) -> u64 {
    bits = (bits ^ bits >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    bits = (bits ^ bits >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    bits ^ bits >> 31
}

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self { seed: scramble(seed), rolls: Cell::new(0) }
    }

    pub fn bits(&self) -> u32 {
        self.rolls.update(|rolls| rolls.wrapping_add(0x9E37_79B9_7F4A_7C15));
        scramble(self.seed.wrapping_add(self.rolls.get())) as u32
    }

    pub fn below(&self, count: usize) -> usize {
        self.bits() as usize % count
    }

    /// Both ends are included.
    pub fn between(&self, low: i32, high: i32) -> i32 {
        low + self.below((high - low + 1) as usize) as i32
    }

    pub fn percent(&self, chance: usize) -> bool {
        self.below(100) < chance
    }

    /// An integer that is small, or near a place where arithmetic or an encoding changes.
    pub fn constant(&self) -> i32 {
        let near = |value: i32| value.wrapping_add(self.between(-2, 2));
        self.weighted(&[
            (12, self.between(-2, 10)),
            (3, self.between(-300, 300)),
            (2, near(1 << self.between(2, 30))),
            (1, near(-1 << self.between(2, 30))),
            (2, near(self.pick(&[255, 65535, -65536]))),
            (2, near(i32::MAX)),
            (1, self.bits() as i32),
        ])
    }

    pub fn pick<T: Clone>(&self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    pub fn any<T>(&self, items: impl IntoIterator<Item = T>) -> Option<T> {
        let mut items = Vec::from_iter(items);
        (!items.is_empty()).then(|| items.swap_remove(self.below(items.len())))
    }

    /// Picks by weight. Each seed shuns some entries of a table and favours others, since a program
    /// that uses everything evenly never has, say, a loop without calls. The first entry always stays.
    pub fn weighted<T: Clone>(&self, table: &[(usize, T)]) -> T {
        let name = table.iter().fold(self.seed, |name, (weight, _)| scramble(name ^ *weight as u64));
        let weight = |index: usize| {
            let taste = [0, 0, 1, 1, 1, 4][scramble(name.wrapping_add(index as u64)) as usize % 6];
            table[index].0 * if index == 0 { taste.max(1) } else { taste }
        };
        let mut roll = self.below((0..table.len()).map(weight).sum());
        let mut index = 0;
        while roll >= weight(index) {
            roll -= weight(index);
            index += 1;
        }
        table[index].1.clone()
    }
}
