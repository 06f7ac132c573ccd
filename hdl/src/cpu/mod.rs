//! The CPU: four stages, with all decisions made in the third.
//!
//! ```text
//!   fetch          decode              execute                   memory
//!
//!  address ──► word ──► decoder ─┬─► operands ─► arithmetic ─┬─► load data ─► registers
//!     ▲            register read ┘     ▲    └──► request     │       │
//!     │                                └───── forwarding ────┴───────┘
//!     └──────────── branch target ◄── flags
//! ```
//!
//! A branch decides early in its execute cycle and fetches its target in the same cycle. So it costs nothing
//! when it is not taken and one cycle when it is, and there is nothing to predict.

mod arithmetic;
mod decoder;
mod fetch;
mod flags;
mod interrupts;
mod memory_stage;
mod operand;
mod ports;
mod request;
mod resting;
mod retire;

use self::arithmetic::Arithmetic;
use self::decoder::{Control, Decoder};
use self::fetch::Fetch;
use self::flags::Flags;
use self::interrupts::Interrupts;
use self::memory_stage::MemoryStage;
use self::operand::{Operand, Write};
pub(crate) use self::ports::{CodePort, CodeResponder, DataPort, DataResponder, RetirePort};
use self::request::Request;
pub(crate) use self::resting::RestingCpu;
use self::retire::Retire;
use crate::prelude::*;

/// The CPU alone, as the Verilog module `risc5_cpu`.
pub fn verilog() -> String {
    crate::export::verilog(Cpu::default(), "risc5_cpu")
}

#[derive(LogicBlock, Default)]
pub(crate) struct Cpu {
    pub clock: Signal<In, Clock>,
    /// Synchronous. It leaves the registers, H and the flags alone. Power-up needs none.
    pub reset: Signal<In, Bit>,
    /// A pulse is enough.
    pub interrupt_request: Signal<In, Bit>,
    pub code: CodePort,
    pub data: DataPort,
    pub retire: RetirePort,

    fetch: Fetch,
    decoder: Decoder,
    left: Operand,
    right: Operand,
    arithmetic: Arithmetic,
    request: Request,
    flags: Flags,
    interrupts: Interrupts,
    memory: MemoryStage,
    tracer: Retire,

    running: DFF<Bit>,
    /// The execute stage holds an instruction, which the next three describe.
    valid: DFF<Bit>,
    pc: DFF<Bits<22>>,
    word: DFF<Bits<32>>,
    control: DFF<Control>,
    /// A store may have changed the instruction at `pc`, or the next, after they were fetched.
    stale: DFF<Bit>,

    awaits_load: Signal<Local, Bit>,
    /// The instruction has all that it needs.
    ready: Signal<Local, Bit>,
    /// This is its last cycle in the stage.
    executes: Signal<Local, Bit>,
    taken: Signal<Local, Bit>,
    links: Signal<Local, Bit>,
    returns: Signal<Local, Bit>,
    /// The stage is free for the next cycle.
    vacant: Signal<Local, Bit>,
    advance: Signal<Local, Bit>,
    write: Signal<Local, Write>,
}

impl Logic for Cpu {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, running, valid, pc, word, control, stale);
        clock!(self, clock, fetch, left, right, arithmetic, flags, interrupts, memory, tracer);
        self.running.d.next = !self.reset.val();

        // When the executing instruction moves on.
        self.awaits_load.next = self.memory.loading.val()
            && ((self.control.q.val().reads_left && self.left.depends.val())
                || (self.control.q.val().reads_right && self.right.depends.val())
                || self.control.q.val().reads_flags);
        self.ready.next = self.valid.q.val() && !self.awaits_load.val() && !self.data.busy.val();
        self.executes.next =
            self.ready.val() && (!self.control.q.val().takes_steps || self.arithmetic.done.val());
        self.taken.next = self.ready.val() && self.control.q.val().branch && self.flags.holds.val();
        self.links.next = self.taken.val() && self.word.q.val().get_bit(28);
        self.returns.next = self.ready.val() && self.control.q.val().returns;
        self.vacant.next = self.executes.val() || (!self.valid.q.val() && !self.data.busy.val());
        self.advance.next = self.vacant.val()
            && self.fetch.requested.val()
            && self.code.valid.val()
            && !self.interrupts.wanted.val()
            && !self.stale.q.val();

        // Fetch.
        self.code.address.next = self.fetch.address.val();
        self.fetch.advance.next = self.advance.val();
        self.fetch.branch.next = self.taken.val();
        self.fetch.branch_word.next = self.word.q.val();
        self.fetch.branch_register.next = self.right.value.val();
        self.fetch.restart.next =
            !self.running.q.val() || self.stale.q.val() || self.interrupts.enter.val() || self.returns.val();
        if !self.running.q.val() {
            // The boot ROM, at byte address FFE000.
            self.fetch.restart_address.next = 0x3F_F800.into();
        } else if self.stale.q.val() {
            self.fetch.restart_address.next = self.pc.q.val();
        } else if self.valid.q.val() {
            self.fetch.restart_address.next = self.interrupts.saved_pc.val();
        } else {
            // The interrupt vector, at byte address 4.
            self.fetch.restart_address.next = 1.into();
        }

        // Decode.
        self.decoder.word.next = self.code.word.val();
        if self.vacant.val() {
            self.valid.d.next = self.advance.val()
                && !self.taken.val()
                && !self.returns.val()
                && !self.request.overwrites_code.val();
            self.stale.d.next = self.request.overwrites_code.val();
            self.pc.d.next = self.fetch.pc.val();
            self.word.d.next = self.code.word.val();
            self.control.d.next = self.decoder.control.val();
        }
        if !self.running.q.val() {
            self.valid.d.next = false;
            self.stale.d.next = false;
        }

        // Operands. A link is left out of `execute_write`, since no instruction follows it at once.
        self.write.next.enable =
            self.executes.val() && (self.control.q.val().computes || self.control.q.val().load);
        self.write.next.number = self.word.q.val().get_bits::<4>(24);
        self.left.number.next = self.decoder.left_number.val();
        self.left.frozen.next = self.data.busy.val();
        self.left.advance.next = self.vacant.val();
        self.left.execute_write.next = self.write.val();
        self.left.execute_result.next = self.memory.computed.val();
        self.left.memory_write.next = self.memory.write.val();
        self.left.memory_value.next = self.memory.value.val();
        self.right.number.next = self.decoder.right_number.val();
        self.right.frozen.next = self.data.busy.val();
        self.right.advance.next = self.vacant.val();
        self.right.execute_write.next = self.write.val();
        self.right.execute_result.next = self.memory.computed.val();
        self.right.memory_write.next = self.memory.write.val();
        self.right.memory_value.next = self.memory.value.val();

        // Execute.
        self.arithmetic.run.next = self.ready.val() && self.control.q.val().takes_steps;
        self.arithmetic.word.next = self.word.q.val();
        self.arithmetic.immediate.next = self.control.q.val().immediate;
        self.arithmetic.left.next = self.left.value.val();
        self.arithmetic.right_register.next = self.right.value.val();
        self.arithmetic.flags.next = self.flags.value.val();

        self.request.word.next = self.word.q.val();
        self.request.base.next = self.left.value.val();
        self.request.value.next = self.right.value.val();
        self.request.store.next = self.ready.val() && self.control.q.val().store;
        self.request.pc.next = self.fetch.pc.val();
        self.request.following_pc.next = self.fetch.following_pc.val();
        self.data.address.next = self.request.address.val();
        self.data.read.next = self.ready.val() && self.control.q.val().load;
        self.data.write.next = self.request.write.val();
        self.data.write_data.next = self.request.write_data.val();

        self.flags.computes.next = (self.executes.val() && self.control.q.val().computes) || self.links.val();
        self.flags.result.next = self.memory.computed.val();
        self.flags.loads.next = self.memory.loading.val() && !self.data.busy.val();
        self.flags.loaded.next = self.memory.value.val();
        self.flags.set_carry.next = self.ready.val() && self.control.q.val().sets_carry;
        self.flags.carry_overflow.next = self.arithmetic.carry_overflow.val();
        self.flags.restore.next = self.returns.val();
        self.flags.saved.next = self.interrupts.saved_flags.val();
        self.flags.condition.next = self.word.q.val().get_bits::<4>(24);

        self.interrupts.reset.next = !self.running.q.val();
        self.interrupts.request.next = self.interrupt_request.val();
        self.interrupts.executes.next = self.executes.val();
        self.interrupts.returns.next = self.control.q.val().returns;
        self.interrupts.sets.next = self.control.q.val().sets_interrupts;
        self.interrupts.setting.next = self.word.q.val().get_bit(0);
        self.interrupts.drained.next =
            !(self.valid.q.val() || self.stale.q.val() || self.memory.loading.val() || self.data.busy.val());
        self.interrupts.pc.next = self.fetch.pc.val();
        self.interrupts.flags.next = self.flags.value.val();

        // Memory.
        if self.control.q.val().branch {
            self.memory.next_write.next.enable = self.links.val();
            self.memory.next_write.next.number = 15.into();
            self.memory.next_result.next = bit_cast::<32, 22>(self.fetch.pc.val()) << 2;
        } else {
            self.memory.next_write.next = self.write.val();
            self.memory.next_result.next = self.arithmetic.result.val();
        }
        self.memory.next_load.next = self.data.read.val();
        self.memory.next_narrow.next = self.word.q.val().get_bit(28);
        self.memory.next_lane.next = self.request.address.val().get_bits::<2>(0);
        self.memory.read_data.next = self.data.read_data.val();
        self.memory.busy.next = self.data.busy.val();

        // Retire.
        self.tracer.frozen.next = self.data.busy.val();
        self.tracer.enters_interrupt.next = self.interrupts.enter.val();
        self.tracer.executed.next.valid = self.executes.val();
        self.tracer.executed.next.pc = self.pc.q.val();
        self.tracer.executed.next.load = self.data.read.val();
        self.tracer.executed.next.store = self.request.write.val().any();
        self.tracer.executed.next.address = self.request.address.val();
        self.tracer.word.next = self.word.q.val();
        self.tracer.write_data.next = self.request.write_data.val();
        self.tracer.write.next = self.memory.write.val();
        self.tracer.value.next = self.memory.value.val();
        self.tracer.flags.next = self.flags.value.val();
        self.tracer.h.next = self.arithmetic.h.val();
        RetirePort::link(&mut self.retire, &mut self.tracer.port);
    }
}
