//! Follows each instruction through the memory stage, and reports what it did.
//!
//! Nothing in the CPU reads this module, so synthesis drops it unless the port is used.

use super::operand::Write;
use super::ports::RetirePort;
use crate::prelude::*;

/// What is known of an instruction when it executes.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct Executed {
    pub valid: Bit,
    pub pc: Bits<22>,
    pub load: Bit,
    pub store: Bit,
    pub address: Bits<24>,
}

#[derive(LogicBlock, Default)]
pub struct Retire {
    pub clock: Signal<In, Clock>,
    pub frozen: Signal<In, Bit>,
    pub enters_interrupt: Signal<In, Bit>,
    /// These three come from the execute stage.
    pub executed: Signal<In, Executed>,
    pub word: Signal<In, Bits<32>>,
    pub write_data: Signal<In, Bits<32>>,
    /// These four hold while the instruction is in the memory stage.
    pub write: Signal<In, Write>,
    pub value: Signal<In, Bits<32>>,
    pub flags: Signal<In, Bits<4>>,
    pub h: Signal<In, Bits<32>>,
    pub port: RetirePort,
    memory: DFF<Executed>,
    memory_word: DFF<Bits<32>>,
    memory_data: DFF<Bits<32>>,
    /// No instruction has executed since an interrupt was taken.
    entered: DFF<Bit>,
    memory_interrupt: DFF<Bit>,
    done: DFF<Executed>,
    done_word: DFF<Bits<32>>,
    done_data: DFF<Bits<32>>,
    done_interrupt: DFF<Bit>,
    done_write: DFF<Write>,
    done_value: DFF<Bits<32>>,
    done_flags: DFF<Bits<4>>,
    done_h: DFF<Bits<32>>,
}

impl Logic for Retire {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, memory, memory_word, memory_data, entered, memory_interrupt);
        clock!(self, clock, done, done_word, done_data, done_interrupt);
        clock!(self, clock, done_write, done_value, done_flags, done_h);

        self.entered.d.next =
            self.enters_interrupt.val() || (self.entered.q.val() && !self.executed.val().valid);
        if !self.frozen.val() {
            self.memory.d.next = self.executed.val();
            self.memory_word.d.next = self.word.val();
            self.memory_data.d.next = self.write_data.val();
            self.memory_interrupt.d.next = self.entered.q.val();
        }

        self.done.d.next = self.memory.q.val();
        self.done.d.next.valid = self.memory.q.val().valid && !self.frozen.val();
        self.done_word.d.next = self.memory_word.q.val();
        self.done_data.d.next = self.memory_data.q.val();
        self.done_interrupt.d.next = self.memory_interrupt.q.val();
        self.done_write.d.next = self.write.val();
        self.done_value.d.next = self.value.val();
        self.done_flags.d.next = self.flags.val();
        self.done_h.d.next = self.h.val();

        self.port.valid.next = self.done.q.val().valid;
        self.port.interrupt.next = self.done_interrupt.q.val();
        self.port.pc.next = bit_cast::<24, 22>(self.done.q.val().pc) << 2;
        self.port.word.next = self.done_word.q.val();
        self.port.writes.next = self.done_write.q.val().enable;
        self.port.destination.next = self.done_write.q.val().number;
        self.port.value.next = self.done_value.q.val();
        self.port.h.next = self.done_h.q.val();
        self.port.load.next = self.done.q.val().load;
        self.port.store.next = self.done.q.val().store;
        self.port.address.next = self.done.q.val().address;

        if self.done.q.val().load {
            // The flags module has N and Z of a load only later, when the next instruction may have replaced them.
            self.port.flags.next = (self.done_value.q.val().get_bit(31).to_bits::<4>() << 3)
                | ((self.done_value.q.val() == 0).to_bits::<4>() << 2)
                | (self.done_flags.q.val() & 3);
            self.port.data.next = self.done_value.q.val();
        } else {
            self.port.flags.next = self.done_flags.q.val();
            if self.done_word.q.val().get_bit(28) {
                self.port.data.next = self.done_data.q.val() >> ((self.done.q.val().address & 3) << 3);
            } else {
                self.port.data.next = self.done_data.q.val();
            }
        }
    }
}
