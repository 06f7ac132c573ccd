//! The whole Project Oberon workstation, for boards with SDRAM: the core and the peripherals of the small system,
//! with cached memory, a screen, a keyboard and a mouse.

mod files;

pub use self::files::{BOOT_ROM_FILE, FILE, files};
use crate::Error;
use crate::cache::CachedMemory;
use crate::cpu::{CodePort, DataPort, RetirePort};
use crate::devices::DevicePort;
use crate::memory::Rom;
use crate::prelude::*;
use crate::ps2::InputDevices;
use crate::sdram::{Controller, SdramPins};
use crate::system::{BoardPins, Core, Peripherals};
use crate::video::{Scanout, ScreenPort};

#[derive(LogicBlock, Default)]
struct Workstation {
    pub clock: Signal<In, Clock>,
    /// High until the clock is steady. It is a reset that also starts the SDRAM anew.
    pub starting: Signal<In, Bit>,
    /// Active high. It need not be synchronous, and memory outlasts it.
    pub reset: Signal<In, Bit>,
    pub board: BoardPins,
    pub keyboard_clock: Signal<In, Bit>,
    pub keyboard_data: Signal<In, Bit>,
    pub mouse_clock: Signal<In, Bit>,
    pub mouse_data: Signal<In, Bit>,
    pub mouse_clock_low: Signal<Out, Bit>,
    pub mouse_data_low: Signal<Out, Bit>,
    pub sdram: SdramPins,
    /// These three go to `risc5_video`.
    pub video_word: Signal<Out, Bits<32>>,
    pub video_next: Signal<In, Bit>,
    pub video_restart: Signal<In, Bit>,
    pub retire: RetirePort,
    core: Core,
    memory: CachedMemory,
    peripherals: Peripherals,
    scanout: Scanout,
    inputs: InputDevices,
    ram_bytes: Parameter<Bits<32>>,
    /// The last reset was a break, or had switch 0 on: the boot ROM is to listen to the serial line.
    serial_boot: DFF<Bit>,
}

impl Workstation {
    fn new(clock_hz: u32, ram_bytes: u32, sdram_bits: u32) -> Result<Self, Error> {
        Ok(Self {
            core: Core::new(Rom::new(&[])?.kept_in(BOOT_ROM_FILE)),
            memory: CachedMemory::new(ram_bytes, Controller::new(clock_hz, sdram_bits)),
            peripherals: Peripherals::new(clock_hz),
            scanout: Scanout::new(),
            ram_bytes: Parameter::new(ram_bytes.to_bits()),
            ..Self::default()
        })
    }
}

impl Logic for Workstation {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, serial_boot);
        clock!(self, clock, core, memory, peripherals, scanout, inputs);
        BoardPins::link(&mut self.board, &mut self.peripherals.board);
        SdramPins::link(&mut self.sdram, &mut self.memory.sdram);
        RetirePort::link(&mut self.retire, &mut self.core.retire);
        DevicePort::join(&mut self.core.peripherals, &mut self.peripherals.devices);
        CodePort::join(&mut self.core.code, &mut self.memory.code);
        DataPort::join(&mut self.core.data, &mut self.memory.data);
        ScreenPort::join(&mut self.scanout.memory, &mut self.memory.screen);

        self.memory.starting.next = self.starting.val();
        self.peripherals.reset_request.next = self.reset.val() || self.starting.val();
        self.core.reset.next = self.peripherals.reset.val();
        self.core.interrupt_request.next = false;
        if self.peripherals.reset.val() {
            self.serial_boot.d.next =
                self.peripherals.reset_by_break.val() || self.peripherals.devices.switches.val().get_bit(0);
        }
        self.core.memory_word.next = self.ram_bytes.val() | (self.serial_boot.q.val().to_bits::<32>() << 1);

        self.scanout.invert.next = self.peripherals.devices.switches.val().get_bit(7);
        self.scanout.taken.next = self.video_next.val();
        self.scanout.restart.next = self.video_restart.val();
        self.video_word.next = self.scanout.word.val();

        self.inputs.reset.next = self.peripherals.reset.val();
        self.inputs.cycles_per_millisecond.next = self.peripherals.devices.cycles_per_millisecond.val();
        self.inputs.keyboard_clock.next = self.keyboard_clock.val();
        self.inputs.keyboard_data.next = self.keyboard_data.val();
        self.inputs.mouse_pins.clock_line.next = self.mouse_clock.val();
        self.inputs.mouse_pins.data_line.next = self.mouse_data.val();
        self.mouse_clock_low.next = self.inputs.mouse_pins.clock_low.val();
        self.mouse_data_low.next = self.inputs.mouse_pins.data_low.val();

        // The device words -40 and -36.
        self.core.answered_outside.next =
            self.core.device_number.val() == 6 || self.core.device_number.val() == 7;
        self.inputs.take_code.next = self.core.device_read.val() && self.core.device_number.val() == 7;
        if self.core.device_number.val() == 6 {
            self.core.outside_answer.next = self.inputs.status.val();
        } else {
            self.core.outside_answer.next = bit_cast::<32, 8>(self.inputs.code.val());
        }
    }
}
