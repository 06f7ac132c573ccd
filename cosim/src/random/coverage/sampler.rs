//! Sorts finished instructions into the bins.

use risc5_isa::memory::RAM_BYTES;
use risc5_isa::{Condition, Direction, Instruction, Operand, Operation, Register, Retired, Target, Width};

use super::{Coverage, Form, Hidden, MEMORY_ROWS, USES, Unit, Use};
use crate::disturbance::Driven;
use crate::lockstep::Step;

/// The greatest distance, in instructions, at which a producer and a consumer still meet in a pipeline.
const REACH: usize = 4;

/// Fills the bins from the instructions of one program after another.
pub(crate) struct Sampler {
    pub coverage: Coverage,
    /// The last instructions, the latest first.
    recent: [Option<(Instruction, Retired)>; REACH],
}

impl Sampler {
    pub fn new(caches: bool) -> Self {
        Self { coverage: Coverage::new(caches), recent: [None; REACH] }
    }

    pub fn start_program(&mut self) {
        self.recent = [None; REACH];
    }

    pub fn sample(&mut self, step: &Step) {
        let instruction = Instruction::decode(step.retired.word);
        self.sample_instruction(instruction, &step.retired);
        self.sample_interrupt(instruction, step);
        self.sample_memory(step);
        if let Some((distance, _)) = self.find(|_, earlier| stores_to(earlier, step.retired.address)) {
            self.coverage.hidden.hit(Hidden::Code as usize, distance);
        }
        self.recent.rotate_right(1);
        self.recent[0] = Some((instruction, step.retired));
    }

    fn sample_instruction(&mut self, instruction: Instruction, retired: &Retired) {
        let form = match instruction {
            Instruction::Compute { operation, left, right, .. } => {
                return self.sample_operation(operation, left, right);
            }
            Instruction::Branch { condition, link, target } => {
                return self.sample_branch(condition, link, target, retired);
            }
            Instruction::Move { source: Operand::Register(source), .. } => {
                self.read(source, Use::Right);
                Form::MoveRegister
            }
            Instruction::Move { .. } => Form::MoveImmediate,
            Instruction::MoveHigh { .. } => Form::MoveHigh,
            Instruction::MoveFromH { .. } => {
                if let Some((distance, unit)) = self.find(|earlier, _| computes(earlier, Operation::sets_h)) {
                    let source = if unit == Unit::Divide { Hidden::Remainder } else { Hidden::Product };
                    self.coverage.hidden.hit(source as usize, distance);
                }
                Form::MoveFromH
            }
            Instruction::MoveFromFlags { .. } => {
                self.depend(Use::Flags, |_| true);
                Form::MoveFromFlags
            }
            Instruction::Load { width, base, .. } => {
                self.read(base, Use::Base);
                let address = retired.access.map_or(0, |access| access.address);
                self.depend_hidden(Hidden::Memory, |_, earlier| stores_to(earlier, address));
                if width == Width::Word { Form::LoadWord } else { Form::LoadByte }
            }
            Instruction::Store { width, source, base, .. } => {
                self.read(base, Use::Base);
                self.read(source, Use::Stored);
                if width == Width::Word { Form::StoreWord } else { Form::StoreByte }
            }
            Instruction::Trap { .. } => Form::Trap,
            Instruction::ReturnFromInterrupt { .. } => Form::Return,
            Instruction::SetInterrupts { target, .. } => [Form::Disable, Form::Enable][target.index() % 2],
        };
        self.coverage.forms.hit(form as usize, 0);
    }

    fn sample_operation(&mut self, operation: Operation, left: Register, right: Operand) {
        self.read(left, Use::Left);
        let column = match right {
            Operand::Register(right) => {
                self.read(right, Use::Right);
                0
            }
            Operand::Immediate(value) => 1 + usize::from(value < 0),
        };
        self.coverage.operations.hit(operation as usize, column);
        if matches!(operation, Operation::AddWithCarry | Operation::SubtractWithBorrow) {
            self.depend_hidden(Hidden::Carry, |earlier, _| computes(earlier, Operation::sets_carry));
        }
    }

    fn sample_branch(&mut self, condition: Condition, link: bool, target: Target, retired: &Retired) {
        // A link changes the flags that the branch has tested, but is only written if it was taken.
        let taken = if link { retired.write.is_some() } else { condition.holds(retired.flags) };
        let to_register = matches!(target, Target::Register(_));
        let column = 4 * usize::from(link) + 2 * usize::from(to_register) + usize::from(!taken);
        self.coverage.branches.hit(condition as usize, column);
        if let (Target::Register(register), true) = (target, taken) {
            self.read(register, Use::Target);
        }
        if !matches!(condition, Condition::Always | Condition::Never) {
            self.depend(Use::Condition, |_| true);
        }
        self.depend_hidden(Hidden::Branches, |earlier, then| {
            matches!(earlier, Instruction::Branch { condition, link: false, .. } if condition.holds(then.flags))
        });
    }

    /// A request counts for the instruction that finishes next: it is the one that the CPU was waiting for.
    fn sample_interrupt(&mut self, instruction: Instruction, step: &Step) {
        for (column, stall) in [0, Driven::CODE, Driven::DATA].into_iter().enumerate() {
            if step.interruptible
                && !step.retired.interrupted
                && step.driven.includes(Driven::INTERRUPT | stall)
            {
                self.coverage.interrupts.hit(Unit::of(instruction) as usize, column);
            }
        }
        if let (true, Some((last, _))) = (step.retired.interrupted, self.recent[0]) {
            self.coverage.interrupts.hit(Unit::of(last) as usize, 3);
        }
    }

    /// Two things have met if both happened between the same two instructions.
    fn sample_memory(&mut self, step: &Step) {
        let Some(table) = &mut self.coverage.memory else { return };
        let happened = |bit: usize| step.memory_activity >> bit & 1 != 0;
        let met =
            [true, happened(MEMORY_ROWS), happened(MEMORY_ROWS + 1), step.driven.includes(Driven::INTERRUPT)];
        for row in (0..MEMORY_ROWS).filter(|&row| happened(row)) {
            (0..met.len()).filter(|&column| met[column]).for_each(|column| table.hit(row, column));
        }
    }

    fn read(&mut self, register: Register, used: Use) {
        self.depend(used, |written| written == register);
    }

    fn depend(&mut self, used: Use, matters: impl Fn(Register) -> bool) {
        if let Some((distance, unit)) =
            self.find(|_, earlier| earlier.write.is_some_and(|(written, _)| matters(written)))
        {
            self.coverage.dependencies.hit(unit as usize * USES.len() + used as usize, distance);
        }
    }

    fn depend_hidden(&mut self, state: Hidden, produces: impl Fn(Instruction, &Retired) -> bool) {
        if let Some((distance, _)) = self.find(produces) {
            self.coverage.hidden.hit(state as usize, distance);
        }
    }

    /// The latest instruction within reach that fits: how many lie between, and its unit.
    fn find(&self, fits: impl Fn(Instruction, &Retired) -> bool) -> Option<(usize, Unit)> {
        let mut recent = self.recent.iter().flatten().enumerate();
        recent
            .find(|(_, (instruction, retired))| fits(*instruction, retired))
            .map(|(between, &(instruction, _))| (between, Unit::of(instruction)))
    }
}

fn computes(instruction: Instruction, property: fn(Operation) -> bool) -> bool {
    matches!(instruction, Instruction::Compute { operation, .. } if property(operation))
}

/// Whether the instruction has written the word of RAM at this address.
fn stores_to(retired: &Retired, address: u32) -> bool {
    retired.access.is_some_and(|access| {
        access.direction == Direction::Store && (access.address ^ address) % RAM_BYTES < 4
    })
}
