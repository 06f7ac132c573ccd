//! One operand of the executing instruction: its copy of the registers, and the forwarding around it.
//!
//! The register is read in every cycle, for the instruction that executes in the next. So an instruction that
//! waits sees fresh values, and one that takes several cycles sees steady ones.

use crate::memory::RegisterFile;
use crate::prelude::*;

/// A register write on its way down the pipeline.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct Write {
    pub enable: Bit,
    pub number: Bits<4>,
}

#[derive(LogicBlock, Default)]
pub struct Operand {
    pub clock: Signal<In, Clock>,
    /// The whole pipeline waits for memory.
    pub frozen: Signal<In, Bit>,
    /// The instruction being decoded, which names `number`, moves on to execution.
    pub advance: Signal<In, Bit>,
    pub number: Signal<In, Bits<4>>,
    /// The write of the instruction that leaves the execute stage, and a cycle later its value.
    pub execute_write: Signal<In, Write>,
    pub execute_result: Signal<In, Bits<32>>,
    /// The write of the instruction that leaves the memory stage, with its value now and a cycle later.
    pub memory_write: Signal<In, Write>,
    pub memory_value: Signal<In, Bits<32>>,
    pub written_value: Signal<In, Bits<32>>,
    pub value: Signal<Out, Bits<32>>,
    /// The instruction just ahead writes this register. If that is a load, `value` is not right yet.
    pub depends: Signal<Out, Bit>,
    registers: RegisterFile,
    held_number: DFF<Bits<4>>,
    from_result: DFF<Bit>,
    from_written: DFF<Bit>,
    next_number: Signal<Local, Bits<4>>,
}

impl Logic for Operand {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, held_number, from_result, from_written);
        clock!(self, clock, registers);

        if self.advance.val() {
            self.next_number.next = self.number.val();
        } else {
            self.next_number.next = self.held_number.q.val();
        }
        self.held_number.d.next = self.next_number.val();
        self.registers.read_number.next = self.next_number.val();
        self.registers.write.next = self.memory_write.val().enable;
        self.registers.write_number.next = self.memory_write.val().number;
        self.registers.write_value.next = self.memory_value.val();

        if !self.frozen.val() {
            self.from_result.d.next =
                self.execute_write.val().enable && self.execute_write.val().number == self.number.val();
            self.from_written.d.next =
                self.memory_write.val().enable && self.memory_write.val().number == self.next_number.val();
        }

        self.depends.next = self.from_result.q.val();
        if self.from_result.q.val() {
            self.value.next = self.execute_result.val();
        } else if self.from_written.q.val() {
            self.value.next = self.written_value.val();
        } else {
            self.value.next = self.registers.read_value.val();
        }
    }
}
