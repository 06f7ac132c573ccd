//! Cuts a failing program down until every instruction and every disturbed cycle is needed.

use risc5_emulator::{Cpu, Memory};
use risc5_isa::memory::RAM_BYTES;
use risc5_isa::{Instruction, Operand};

use super::draft::{Draft, Line};
use crate::bench::NoDevices;
use crate::lockstep::Step;
use crate::program::END;
use crate::{Disturbance, Error, Model, Program};

/// A short program that still fails, and how it does.
pub(super) fn shrink(model: &Model, draft: Draft, error: Error) -> (Program, Error) {
    let mut shrinker = Shrinker { model, draft, error, progressed: true };
    shrinker.simplify_all(|line| line.noise = 0);
    shrinker.simplify_all(|line| line.disturbance.interrupt = 0);
    shrinker.simplify_all(|line| line.disturbance.code = 0);
    shrinker.simplify_all(|line| line.disturbance.data = 0);
    while std::mem::take(&mut shrinker.progressed) {
        shrinker.remove_lines();
        shrinker.simplify_lines();
        shrinker.shorten_delays();
    }
    (shrinker.draft.program(), shrinker.error)
}

struct Shrinker<'a> {
    model: &'a Model,
    draft: Draft,
    error: Error,
    progressed: bool,
}

impl Shrinker<'_> {
    /// Tries to remove ever shorter runs of lines, from the back. The last line, the end, stays.
    fn remove_lines(&mut self) {
        let mut length = self.draft.lines.len() / 2;
        while length > 0 {
            // Lines that can only go together must be tried at every place, once that is cheap.
            let thorough = self.draft.lines.len() <= 32;
            let mut end = self.draft.lines.len() - 1;
            while end > 0 {
                let start = end.saturating_sub(length);
                let removed = self.attempt(self.draft.without(start..end));
                end = if removed || !thorough { start } else { end - 1 };
            }
            length = if thorough { length.min(self.draft.lines.len()) - 1 } else { length / 2 };
        }
    }

    fn simplify_all(&mut self, simplify: fn(&mut Line)) {
        let mut candidate = self.draft.clone();
        candidate.lines.iter_mut().for_each(simplify);
        self.attempt(candidate);
    }

    fn simplify_lines(&mut self) {
        for index in 0..self.draft.lines.len() - 1 {
            while simpler(self.draft.lines[index]).into_iter().any(|line| {
                let mut candidate = self.draft.clone();
                candidate.lines[index] = line;
                self.attempt(candidate)
            }) {}
        }
    }

    /// Ties each disturbed cycle to the instruction that finishes last before it. The instructions that
    /// only let its delay pass can then be removed.
    fn shorten_delays(&mut self) {
        let program = self.draft.program();
        let mut trace = Vec::new();
        let record = |step: &Step| trace.push((line_at(step.retired.address), step.cycle));
        program.observe(self.model, None, limit(&program), record).ok();
        trace.retain(|&(line, _)| line < program.image.len());
        for &(line, cycle) in &trace {
            for (kind, delay) in self.draft.lines[line].disturbance.cycles() {
                let (nearer, later) = trace[trace.partition_point(|&(_, other)| other <= cycle + delay) - 1];
                if later > cycle {
                    let mut candidate = self.draft.clone();
                    *candidate.lines[line].disturbance.masks()[kind] &= !(1 << delay);
                    *candidate.lines[nearer].disturbance.masks()[kind] |= 1 << (cycle + delay - later);
                    self.attempt(candidate);
                }
            }
        }
    }

    /// Keeps the candidate if it is another program that fails, and would end on a sound CPU.
    fn attempt(&mut self, candidate: Draft) -> bool {
        let program = candidate.program();
        if candidate.lines == self.draft.lines || !ends(&program, false) || !ends(&program, true) {
            return false;
        }
        match program.check(self.model, None, limit(&program)) {
            Err(error) if error.is_cpu_fault() => {
                (self.draft, self.error, self.progressed) = (candidate, error, true);
                true
            }
            _ => false,
        }
    }
}

/// Lines that could stand in for this one. Each is strictly simpler, so that shrinking ends.
fn simpler(line: Line) -> Vec<Line> {
    let mut lines = vec![Line { noise: 0, ..line }, Line { disturbance: Disturbance::default(), ..line }];
    for (kind, delay) in line.disturbance.cycles() {
        let mut fewer = line;
        *fewer.disturbance.masks()[kind] &= !(1 << delay);
        lines.push(fewer);
    }
    // A constant in place of a computation frees the lines that fed it.
    if let Instruction::Compute { destination, .. }
    | Instruction::Load { destination, .. }
    | Instruction::MoveFromH { destination }
    | Instruction::Move { destination, source: Operand::Register(_) } = line.instruction
    {
        let constant =
            |value| Line { disturbance: line.disturbance, ..Instruction::copy(destination, value).into() };
        lines.extend([1, -1].map(constant));
    }
    lines.retain(|other| *other != line);
    lines
}

/// Whether the reference reaches the end within the program's own words, with its interrupts or without.
fn ends(program: &Program, with_interrupts: bool) -> bool {
    let Ok(mut memory) = Memory::new(&program.image, &[]) else { return false };
    let (mut cpu, mut pending) = (Cpu::default(), false);
    for _ in 0..limit(program) {
        let retired = cpu.step(&mut memory, &mut NoDevices, pending);
        let Some(disturbance) = program.disturbances.get(line_at(retired.address)) else {
            return false;
        };
        if retired.word == END.encode() {
            return true;
        }
        pending = pending && !retired.interrupted || with_interrupts && disturbance.interrupt != 0;
    }
    false
}

/// The instructions after which a candidate counts as endless.
fn limit(program: &Program) -> u64 {
    50 * program.image.len() as u64
}

fn line_at(address: u32) -> usize {
    (address % RAM_BYTES / 4) as usize
}
