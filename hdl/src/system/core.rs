use crate::cpu::{CodePort, DataPort, RestingCpu, RetirePort};
use crate::devices::{DevicePort, Devices};
use crate::memory::Rom;
use crate::prelude::*;

/// What every machine has, on a board or in a test bench: the CPU, the boot ROM and the device registers.
#[derive(LogicBlock, Default)]
pub struct Core {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    /// Besides the timer's.
    pub interrupt_request: Signal<In, Bit>,
    /// Memory is asked for every address. Its answers for the ROM and the devices are not used.
    pub code: CodePort,
    pub data: DataPort,
    pub peripherals: DevicePort,
    /// What -8 reads as. A board tells its boot ROM of its RAM here.
    pub memory_word: Signal<In, Bits<32>>,
    /// Which of the sixteen words from -64 up the access under way is for, if it is a device's.
    pub device_number: Signal<Out, Bits<4>>,
    /// A load from that device ends in this cycle.
    pub device_read: Signal<Out, Bit>,
    /// That load gets `outside_answer`. This is how a machine adds devices.
    pub answered_outside: Signal<In, Bit>,
    pub outside_answer: Signal<In, Bits<32>>,
    pub retire: RetirePort,
    cpu: RestingCpu,
    rom: Rom,
    devices: Devices,
}

impl Core {
    pub fn new(rom: Rom) -> Self {
        Self { rom, ..Self::default() }
    }
}

impl Logic for Core {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, cpu, rom, devices);
        self.cpu.reset.next = self.reset.val();
        self.cpu.interrupt_request.next = self.interrupt_request.val() || self.devices.tick.val();
        RetirePort::link(&mut self.retire, &mut self.cpu.retire);

        self.code.address.next = self.cpu.code.address.val();
        self.rom.address.next = self.cpu.code.address.val();
        self.rom.ram_word.next = self.code.word.val();
        self.cpu.code.word.next = self.rom.word.val();
        self.cpu.code.valid.next = self.code.valid.val();

        self.data.address.next = self.cpu.data.address.val();
        self.data.read.next = self.cpu.data.read.val();
        self.data.write.next = self.cpu.data.write.val();
        self.data.write_data.next = self.cpu.data.write_data.val();
        self.cpu.data.busy.next = self.data.busy.val();
        self.cpu.data.read_data.next = self.devices.read_data.val();

        self.devices.reset.next = self.reset.val();
        self.devices.address.next = self.cpu.data.address.val();
        self.devices.read.next = self.cpu.data.read.val();
        self.devices.write.next = self.cpu.data.write.val().any();
        self.devices.write_data.next = self.cpu.data.write_data.val();
        self.devices.busy.next = self.data.busy.val();
        self.devices.ram_data.next = self.data.read_data.val();
        self.devices.memory_word.next = self.memory_word.val();
        self.devices.answered_outside.next = self.answered_outside.val();
        self.devices.outside_answer.next = self.outside_answer.val();
        self.device_number.next = self.devices.number.val();
        self.device_read.next = self.devices.reading.val();
        DevicePort::link(&mut self.peripherals, &mut self.devices.port);
    }
}
