//! Writes a random program as a series of snippets, each of which sets up one hazard.
//!
//! A program always ends. Branches go forward, except those that close a counted loop; stores stay
//! clear of the code, except those that patch in a harmless instruction; and a register that holds
//! an address or a count is reserved until it has been used.

mod caches;
mod control;
mod data;

use risc5_isa::{Condition, Instruction, Operand, Register};

use super::dice::Dice;
use super::draft::{Draft, Line};
use super::unit::Unit;
use crate::program::END;

/// About how many instructions a program has.
const LENGTH: usize = 1500;
/// How deep snippets lie inside one another. Each level may reserve a few registers.
const DEEPEST: u32 = 3;

type Snippet = fn(&mut Generator);

/// The snippets with their weights.
const SNIPPETS: &[(i32, Snippet)] = &[
    (18, Generator::any_instruction),
    (6, Generator::any_constant),
    (12, Generator::arithmetic),
    (18, Generator::dependent_value),
    (5, Generator::dependent_address),
    (8, Generator::store_then_load),
    (2, Generator::device_access),
    (10, Generator::forward_branch),
    (3, Generator::branch_chain),
    (8, Generator::computed_branch),
    (3, Generator::call),
    (3, Generator::patched_code),
    (2, Generator::counted_loop),
    (2, Generator::set_interrupts),
];

/// These come on top for a machine with caches.
const CACHE_SNIPPETS: &[(i32, Snippet)] = &[
    (12, Generator::competing_accesses),
    (3, Generator::stream_of_stores),
    (5, Generator::loaded_code),
    (4, Generator::patched_vector),
    // Only code that runs again is in the cache from its start.
    (6, Generator::counted_loop),
];

pub(super) fn generate(seed: u64, number: u64, caches: bool) -> Draft {
    let mut generator = Generator::new(Dice::new(seed, number), caches);
    generator.whole_program();
    Draft { lines: generator.lines }
}

struct Generator {
    dice: Dice,
    caches: bool,
    lines: Vec<Line>,
    /// A few registers that most instructions use, so that neighbours depend on one another.
    favourites: [Register; 4],
    /// A bit for each register that nothing may write now.
    reserved: u16,
    /// The one register that the interrupt handler writes, which the rest of the program leaves to it.
    handler_register: Register,
    depth: u32,
    /// The offset that takes a small address, or one in the code, to where stores do no harm.
    data: i32,
    /// The percentages of instructions followed by a code stall, a data stall and an interrupt.
    rates: [i32; 3],
}

impl Generator {
    fn new(mut dice: Dice, caches: bool) -> Self {
        let favourites = [(); 4].map(|()| Register::from_bits(dice.below(16) as u32));
        let data = dice.pick(&[-0x8_0000, 0x3_0000]) + 0x40 * dice.below(0x1000);
        let rates = [dice.pick(&[0, 0, 5, 30]), dice.pick(&[0, 0, 10, 40]), dice.pick(&[0, 2, 10])];
        let handler_register = Register::LINK;
        Self {
            dice,
            caches,
            lines: Vec::new(),
            favourites,
            reserved: 0,
            handler_register,
            depth: 0,
            data,
            rates,
        }
    }

    fn whole_program(&mut self) {
        let start = self.emit(Instruction::branch(Condition::Always, 0));
        self.interrupt_handler();
        self.land(start);
        // A reset disables interrupts, so those that are requested here must wait.
        self.snippets(3);
        self.emit(Instruction::set_interrupts(true));
        while self.lines.len() < LENGTH {
            self.snippet();
        }
        self.lines.push(END.into());
    }

    fn interrupt_handler(&mut self) {
        self.handler_register = Register::from_bits(self.dice.below(12) as u32);
        let own = 1 << self.handler_register.number();
        self.reserved = !own;
        // A handler that requested interrupts itself would never be left.
        let rate = std::mem::take(&mut self.rates[2]);
        // With caches the first instruction gets replaced, so it must not be the return.
        for _ in 0..self.dice.below(4).max(self.caches.into()) {
            self.any_instruction();
        }
        let enable = self.dice.pick(&[None, None, None, None, Some(true), Some(false)]);
        self.emit(Instruction::ReturnFromInterrupt { enable });
        self.rates[2] = rate;
        self.reserved = own;
    }

    fn snippet(&mut self) {
        if self.depth == DEEPEST {
            return self.any_instruction();
        }
        let mut snippets = SNIPPETS.iter().chain(if self.caches { CACHE_SNIPPETS } else { &[] });
        let mut choice = self.dice.below(snippets.clone().map(|&(weight, _)| weight as u32).sum());
        let chosen = snippets.find(|(weight, _)| {
            choice -= weight;
            choice < 0
        });
        self.depth += 1;
        chosen.expect("the choice is below the sum of the weights").1(self);
        self.depth -= 1;
    }

    fn snippets(&mut self, most: u32) {
        for _ in 0..self.dice.below(most + 1) {
            self.snippet();
        }
    }

    /// Up to three short instructions, which set the distance between a producer and its consumer.
    fn gap(&mut self) {
        let keeps_flags = self.dice.percent(40);
        for _ in 0..self.dice.below(4) {
            let destination = self.destination();
            let filler =
                if keeps_flags { Instruction::NOTHING } else { self.producer(Unit::Simple, destination) };
            self.emit(filler);
        }
    }

    /// Appends an instruction, and gives its line.
    fn emit(&mut self, instruction: Instruction) -> usize {
        let noise = if self.dice.percent(10) { self.dice.noise(instruction) } else { 0 };
        let disturbance = self.dice.disturbance(self.rates);
        self.lines.push(Line { instruction, noise, target: None, disturbance });
        self.lines.len() - 1
    }

    /// Makes an earlier line refer to the one that comes next.
    fn land(&mut self, line: usize) {
        self.lines[line].target = Some(self.lines.len());
    }

    fn source(&mut self) -> Register {
        if self.dice.percent(75) {
            self.dice.pick(&self.favourites)
        } else {
            Register::from_bits(self.dice.below(16) as u32)
        }
    }

    fn operand(&mut self) -> Operand {
        if self.dice.percent(60) { self.source().into() } else { self.dice.immediate().into() }
    }

    fn destination(&mut self) -> Register {
        loop {
            let register = self.source();
            if self.is_free(register) {
                return register;
            }
        }
    }

    fn is_free(&self, register: Register) -> bool {
        self.reserved >> register.number() & 1 == 0
    }

    /// Runs `write` with a register that nothing else writes meanwhile.
    fn reserving<T>(&mut self, register: Register, write: impl FnOnce(&mut Self) -> T) -> T {
        let before = self.reserved;
        self.reserved |= 1 << register.number();
        let result = write(self);
        self.reserved = before;
        result
    }
}
