use risc5_isa::CYCLES_PER_MILLISECOND;
use risc5_isa::memory::{DEVICES, RAM_BYTES};

use crate::Error;
use crate::cpu::RetirePort;
use crate::memory::{BlockMemory, RamPorts, Rom};
use crate::prelude::*;
use crate::system::Core;

/// The ports are described with [`super::Inputs`] and [`super::Outputs`].
#[derive(LogicBlock, Default)]
pub struct Top {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub load_enable: Signal<In, Bit>,
    pub load_address: Signal<In, Bits<18>>,
    pub load_data: Signal<In, Bits<32>>,
    pub switches: Signal<In, Bits<12>>,
    pub serial_in_valid: Signal<In, Bit>,
    pub serial_in_data: Signal<In, Bits<8>>,
    pub stall_code: Signal<In, Bit>,
    pub stall_data: Signal<In, Bit>,
    pub interrupt_request: Signal<In, Bit>,
    pub bench_devices: Signal<In, Bit>,
    pub device_answer: Signal<In, Bits<32>>,
    pub device_read: Signal<Out, Bit>,
    pub device_write: Signal<Out, Bit>,
    pub device_number: Signal<Out, Bits<4>>,
    pub device_value: Signal<Out, Bits<32>>,
    pub leds: Signal<Out, Bits<8>>,
    pub serial_in_taken: Signal<Out, Bit>,
    pub serial_out_valid: Signal<Out, Bit>,
    pub serial_out_data: Signal<Out, Bits<8>>,
    pub retire: RetirePort,
    core: Core,
    memory: BlockMemory,
    cycles_per_millisecond: Parameter<Bits<20>>,
    refused: DFF<Bit>,
    stalled: DFF<Bit>,
    /// Memory has ended the access under way, which is still stalled. Its answer is in `kept`.
    delayed: DFF<Bit>,
    kept: DFF<Bits<32>>,
    taken: DFF<Bit>,
    sent: DFF<Bit>,
    sent_data: DFF<Bits<8>>,
    asked: DFF<Bit>,
    told: DFF<Bit>,
    number: DFF<Bits<4>>,
    /// If the load under way is a device's, it gets `device_answer`.
    from_bench: DFF<Bit>,
    answer: Signal<Local, Bits<32>>,
    busy: Signal<Local, Bit>,
    is_device: Signal<Local, Bit>,
}

impl Top {
    pub fn new(image: &[u32], boot_rom: &[u32]) -> Result<Self, Error> {
        Ok(Self {
            core: Core::new(Rom::new(boot_rom)?),
            memory: BlockMemory::new(RAM_BYTES, RamPorts::Dual, DEVICES, image)?,
            cycles_per_millisecond: Parameter::new((CYCLES_PER_MILLISECOND as u32).to_bits()),
            ..Self::default()
        })
    }
}

impl Logic for Top {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, from_bench);
        clock!(self, clock, core, memory, refused, stalled, delayed, kept);
        clock!(self, clock, taken, sent, sent_data, asked, told, number);
        self.core.reset.next = self.reset.val();
        self.core.interrupt_request.next = self.interrupt_request.val();
        RetirePort::link(&mut self.retire, &mut self.core.retire);

        // A stalled port delivers wrong data, so that a CPU that uses it is found out.
        self.memory.code.address.next = self.core.code.address.val();
        self.refused.d.next = self.stall_code.val();
        self.core.code.valid.next = self.memory.code.valid.val() && !self.refused.q.val();
        if self.refused.q.val() {
            self.core.code.word.next = !self.memory.code.word.val();
        } else {
            self.core.code.word.next = self.memory.code.word.val();
        }

        self.memory.data.read.next = self.core.data.read.val();
        if self.load_enable.val() {
            self.memory.data.address.next = bit_cast::<24, 18>(self.load_address.val()) << 2;
            self.memory.data.write.next = 15.into();
            self.memory.data.write_data.next = self.load_data.val();
        } else {
            self.memory.data.address.next = self.core.data.address.val();
            self.memory.data.write.next = self.core.data.write.val();
            self.memory.data.write_data.next = self.core.data.write_data.val();
        }
        self.busy.next = self.stalled.q.val() || self.memory.data.busy.val();
        self.stalled.d.next = self.stall_data.val()
            && (self.busy.val() || self.core.data.read.val() || self.core.data.write.val().any());
        self.delayed.d.next = self.stalled.q.val() && !self.memory.data.busy.val();
        if self.delayed.q.val() {
            self.answer.next = self.kept.q.val();
        } else {
            self.answer.next = self.memory.data.read_data.val();
        }
        self.kept.d.next = self.answer.val();
        self.core.data.busy.next = self.busy.val();
        if self.busy.val() {
            self.core.data.read_data.next = !self.answer.val();
            self.core.outside_answer.next = !self.device_answer.val();
        } else {
            self.core.data.read_data.next = self.answer.val();
            self.core.outside_answer.next = self.device_answer.val();
            self.from_bench.d.next = self.bench_devices.val();
        }
        self.core.answered_outside.next = self.from_bench.q.val();

        self.is_device.next = self.core.data.address.val().get_bits::<18>(6).all();
        self.asked.d.next = self.is_device.val() && self.core.data.read.val();
        self.told.d.next = self.is_device.val() && self.core.data.write.val().any();
        self.number.d.next = self.core.data.address.val().get_bits::<4>(2);
        self.device_read.next = self.asked.q.val();
        self.device_write.next = self.told.q.val();
        self.device_number.next = self.number.q.val();
        self.device_value.next = self.core.peripherals.value.val();

        self.core.memory_word.next = 0.into();
        self.core.peripherals.cycles_per_millisecond.next = self.cycles_per_millisecond.val();
        self.core.peripherals.switches.next = self.switches.val();
        self.leds.next = self.core.peripherals.leds.val();
        self.core.peripherals.received_valid.next = self.serial_in_valid.val();
        self.core.peripherals.received.next = self.serial_in_data.val();
        self.core.peripherals.can_send.next = true;
        // An SPI bus with nothing on it.
        self.core.peripherals.spi_ready.next = true;
        self.core.peripherals.spi_received.next = 255.into();

        self.taken.d.next = self.core.peripherals.take.val();
        self.sent.d.next = self.core.peripherals.send.val();
        self.sent_data.d.next = self.core.peripherals.value.val().get_bits::<8>(0);
        self.serial_in_taken.next = self.taken.q.val();
        self.serial_out_valid.next = self.sent.q.val();
        self.serial_out_data.next = self.sent_data.q.val();
    }
}
