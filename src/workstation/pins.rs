//! A board's simulation, with an Oberon disk in its socket.

use risc5_emulator::{Counts, Memory};
use risc5_fpga::Design;
use risc5_fpga::simulation::{self, Options, Simulation};
use risc5_workstation::board::{Computer, Status, Stop};
use risc5_workstation::{Card, Error, Image, Mouse};

pub(super) struct Pins {
    simulation: Simulation,
    socket: Socket,
    clock_hz: u32,
    /// Where the mouse has been moved to. It tells the board only how far it moves.
    mouse: Mouse,
}

impl Pins {
    /// Builds the simulator if need be, and switches the board on.
    pub fn start(design: &Design, image: Image) -> Result<Pins, Error> {
        let (disk_rom, serial_rom) = crate::board::boot_roms();
        Ok(Pins {
            simulation: Simulation::start(design, &disk_rom, &serial_rom, &Options::default())
                .map_err(failure)?,
            socket: Socket(Card::new(image)),
            clock_hz: (design.clock_mhz() * 1e6).round() as u32,
            mouse: Mouse::default(),
        })
    }
}

impl Computer for Pins {
    fn clock_hz(&self) -> u32 {
        self.clock_hz
    }

    fn run(&mut self, cycles: u64, breakpoints: &[u32]) -> Result<Status, Error> {
        self.simulation.set_breakpoints(breakpoints);
        let status = self.simulation.run_until_idle(cycles, &mut self.socket).map_err(failure)?;
        let simulation::Counts { instructions, cycles, card_cycles } = status.counts;
        Ok(Status {
            stop: match status.stop {
                simulation::Stop::Limit => Stop::Limit,
                simulation::Stop::Breakpoint(address) => Stop::Breakpoint(address),
                simulation::Stop::Idle => Stop::Idle,
                simulation::Stop::Halted => Stop::Halted,
            },
            counts: Counts { instructions, cycles },
            card_cycles,
            address: status.pc,
            registers: status.registers,
            leds: status.leds,
        })
    }

    fn memory(&mut self) -> Result<Memory, Error> {
        Ok(Memory::new(&self.simulation.memory().map_err(failure)?, &[]).expect("it is the usual megabyte"))
    }

    fn picture(&mut self) -> Result<Vec<u32>, Error> {
        self.simulation.screen(&mut self.socket).map_err(failure)
    }

    fn send_codes(&mut self, codes: &[u8]) {
        self.simulation.send_codes(codes);
    }

    fn move_mouse(&mut self, mouse: Mouse) {
        let old = std::mem::replace(&mut self.mouse, mouse);
        if mouse != old {
            let (right, up) = (mouse.x as i32 - old.x as i32, mouse.y as i32 - old.y as i32);
            self.simulation.move_mouse(right, up, mouse.buttons as u8);
        }
    }

    fn reset(&mut self) {
        self.simulation.press_reset();
    }

    fn card(&mut self) -> &mut Card {
        &mut self.socket.0
    }
}

struct Socket(Card);

impl simulation::Card for Socket {
    fn answer(&self) -> u8 {
        self.0.answer()
    }

    fn receive(&mut self, byte: u8) {
        self.0.exchange(byte);
    }

    fn deselect(&mut self) {
        self.0.deselect();
    }

    fn is_started(&self) -> bool {
        self.0.is_started()
    }
}

fn failure(cause: impl std::error::Error + Send + Sync + 'static) -> Error {
    Error::Engine(cause.into())
}
