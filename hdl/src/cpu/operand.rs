//! One operand of the executing instruction: its copy of the registers, and the forwarding around it.
//!
//! The register is read as the instruction enters the stage. A write that this read comes too early for is taken
//! from the memory stage, and then kept here. So `value` holds still for as long as the instruction stays.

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
    /// The write of the instruction that leaves the memory stage, and its value.
    pub memory_write: Signal<In, Write>,
    pub memory_value: Signal<In, Bits<32>>,
    pub value: Signal<Out, Bits<32>>,
    /// The instruction just ahead writes this register. If that is a load, `value` is not right yet.
    pub depends: Signal<Out, Bit>,
    registers: RegisterFile,
    from_result: DFF<Bit>,
    from_bypass: DFF<Bit>,
    bypass: DFF<Bits<32>>,
}

impl Logic for Operand {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, from_result, from_bypass, bypass);
        clock!(self, clock, registers);
        self.registers.read.next = self.advance.val();
        self.registers.read_number.next = self.number.val();
        self.registers.write.next = self.memory_write.val().enable;
        self.registers.write_number.next = self.memory_write.val().number;
        self.registers.write_value.next = self.memory_value.val();

        if self.advance.val() || self.from_result.q.val() {
            self.bypass.d.next = self.memory_value.val();
        }
        if self.advance.val() {
            self.from_result.d.next =
                self.execute_write.val().enable && self.execute_write.val().number == self.number.val();
            self.from_bypass.d.next =
                self.memory_write.val().enable && self.memory_write.val().number == self.number.val();
        } else if self.from_result.q.val() && !self.frozen.val() {
            self.from_result.d.next = false;
            self.from_bypass.d.next = true;
        }

        self.depends.next = self.from_result.q.val();
        if self.from_result.q.val() {
            self.value.next = self.execute_result.val();
        } else if self.from_bypass.q.val() {
            self.value.next = self.bypass.q.val();
        } else {
            self.value.next = self.registers.read_value.val();
        }
    }
}
