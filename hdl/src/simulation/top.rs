use risc5_isa::CYCLES_PER_MILLISECOND;
use risc5_isa::memory::RAM_BYTES;

use crate::Error;
use crate::cpu::{Cpu, RetirePort};
use crate::devices::Devices;
use crate::memory::{Ram, RamPorts, Rom};
use crate::prelude::*;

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
    cpu: Cpu,
    ram: Ram,
    rom: Rom,
    devices: Devices,
    cycles_per_millisecond: Parameter<Bits<20>>,
    refused: DFF<Bit>,
    busy: DFF<Bit>,
    /// The access under way has been stalled, so that RAM's answer is in `kept`.
    delayed: DFF<Bit>,
    kept: DFF<Bits<32>>,
    taken: DFF<Bit>,
    sent: DFF<Bit>,
    sent_data: DFF<Bits<8>>,
    asked: DFF<Bit>,
    told: DFF<Bit>,
    number: DFF<Bits<4>>,
    /// The load under way gets `device_answer`.
    from_bench: DFF<Bit>,
    answer: Signal<Local, Bits<32>>,
    loaded: Signal<Local, Bits<32>>,
    is_device: Signal<Local, Bit>,
}

impl Top {
    pub fn new(image: &[u32], boot_rom: &[u32]) -> Result<Self, Error> {
        Ok(Self {
            ram: Ram::new(RAM_BYTES, RamPorts::Dual, image)?,
            rom: Rom::new(boot_rom)?,
            cycles_per_millisecond: Parameter::new((CYCLES_PER_MILLISECOND as u32).to_bits()),
            ..Self::default()
        })
    }
}

impl Logic for Top {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, cpu, ram, rom, devices, refused, busy, delayed, kept, taken, sent, sent_data);
        clock!(self, clock, asked, told, number, from_bench);
        self.cpu.reset.next = self.reset.val();
        self.cpu.interrupt_request.next = self.interrupt_request.val() || self.devices.tick.val();
        RetirePort::link(&mut self.retire, &mut self.cpu.retire);

        // A stalled port delivers wrong data, so that a CPU that uses it is found out.
        self.ram.code_address.next = self.cpu.code.address.val();
        self.rom.address.next = self.cpu.code.address.val();
        self.rom.ram_word.next = self.ram.code_word.val();
        self.refused.d.next = self.stall_code.val();
        self.cpu.code.valid.next = !self.refused.q.val();
        if self.refused.q.val() {
            self.cpu.code.word.next = !self.rom.word.val();
        } else {
            self.cpu.code.word.next = self.rom.word.val();
        }

        self.busy.d.next = self.stall_data.val()
            && (self.busy.q.val() || self.cpu.data.read.val() || self.cpu.data.write.val().any());
        self.delayed.d.next = self.busy.q.val();
        if self.delayed.q.val() {
            self.answer.next = self.kept.q.val();
        } else {
            self.answer.next = self.ram.read_data.val();
        }
        self.kept.d.next = self.answer.val();
        self.devices.ram_data.next = self.answer.val();
        self.cpu.data.busy.next = self.busy.q.val();
        if self.from_bench.q.val() {
            self.loaded.next = self.device_answer.val();
        } else {
            self.loaded.next = self.devices.read_data.val();
        }
        if self.busy.q.val() {
            self.cpu.data.read_data.next = !self.loaded.val();
        } else {
            self.cpu.data.read_data.next = self.loaded.val();
        }

        self.is_device.next = self.cpu.data.address.val().get_bits::<18>(6).all();
        self.asked.d.next = self.is_device.val() && self.cpu.data.read.val();
        self.told.d.next = self.is_device.val() && self.cpu.data.write.val().any();
        self.number.d.next = self.cpu.data.address.val().get_bits::<4>(2);
        if self.busy.q.val() {
            self.from_bench.d.next = self.from_bench.q.val();
        } else if self.bench_devices.val() {
            self.from_bench.d.next = self.is_device.val();
        } else {
            self.from_bench.d.next = false;
        }
        self.device_read.next = self.asked.q.val();
        self.device_write.next = self.told.q.val();
        self.device_number.next = self.number.q.val();
        self.device_value.next = self.devices.value.val();

        if self.load_enable.val() {
            self.ram.address.next = bit_cast::<22, 18>(self.load_address.val());
            self.ram.write.next = 15.into();
            self.ram.write_data.next = self.load_data.val();
        } else {
            self.ram.address.next = self.cpu.data.address.val().get_bits::<22>(2);
            if self.is_device.val() {
                self.ram.write.next = 0.into();
            } else {
                self.ram.write.next = self.cpu.data.write.val();
            }
            self.ram.write_data.next = self.cpu.data.write_data.val();
        }

        self.devices.reset.next = self.reset.val();
        self.devices.cycles_per_millisecond.next = self.cycles_per_millisecond.val();
        self.devices.address.next = self.cpu.data.address.val();
        self.devices.read.next = self.cpu.data.read.val();
        self.devices.write.next = self.cpu.data.write.val().any();
        self.devices.write_data.next = self.cpu.data.write_data.val();
        self.devices.busy.next = self.busy.q.val();
        self.devices.switches.next = self.switches.val();
        self.leds.next = self.devices.leds.val();
        self.devices.received_valid.next = self.serial_in_valid.val();
        self.devices.received.next = self.serial_in_data.val();
        self.devices.can_send.next = true;
        // An SPI bus with nothing on it.
        self.devices.spi_ready.next = true;
        self.devices.spi_received.next = 255.into();

        self.taken.d.next = self.devices.take.val();
        self.sent.d.next = self.devices.send.val();
        self.sent_data.d.next = self.devices.value.val().get_bits::<8>(0);
        self.serial_in_taken.next = self.taken.q.val();
        self.serial_out_valid.next = self.sent.q.val();
        self.serial_out_data.next = self.sent_data.q.val();
    }
}
