//! A controller for SDRAM of 16 or 32 bits, with four banks and at least 256 words in a row. It counts its times for up to 100 MHz.
//!
//! It takes a word at a time, and each is one burst, with a CAS latency of 2. One row stays open until another is
//! needed or a refresh is due, so successive words follow without a gap. The times are those of the slowest part on
//! any board.
//!
//! ```text
//!  cycle      0     1     2     3     4
//!  here      READ              low   high      with 16 bits; with 32, the word comes in cycle 3
//!  the pins       READ     low   high
//! ```

use crate::cycles::Cycles;
use crate::export::Constants;
use crate::prelude::*;

/// Each of these must pass through exactly one register on its way, in the FPGA's pad. Chip select stays low.
#[derive(LogicInterface, Default)]
#[join = "SdramChipPins"]
pub struct SdramPins {
    pub clock_enable: Signal<Out, Bit>,
    /// RAS, CAS and WE from bit 2 down, each active low.
    pub command: Signal<Out, Bits<3>>,
    pub bank: Signal<Out, Bits<2>>,
    pub address: Signal<Out, Bits<13>>,
    pub mask: Signal<Out, Bits<4>>,
    pub data_out: Signal<Out, Bits<32>>,
    pub drive: Signal<Out, Bit>,
    pub data_in: Signal<In, Bits<32>>,
}

/// The other end, for a test bench.
#[derive(LogicInterface, Default)]
#[join = "SdramPins"]
pub struct SdramChipPins {
    pub clock_enable: Signal<In, Bit>,
    pub command: Signal<In, Bits<3>>,
    pub bank: Signal<In, Bits<2>>,
    pub address: Signal<In, Bits<13>>,
    pub mask: Signal<In, Bits<4>>,
    pub data_out: Signal<In, Bits<32>>,
    pub drive: Signal<In, Bit>,
    pub data_in: Signal<Out, Bits<32>>,
}

#[derive(LogicState, Clone, Copy, Debug, PartialEq)]
enum Command {
    SetMode,
    Refresh,
    Precharge,
    Activate,
    Write,
    Read,
    Nothing,
}

/// 7.4 µs, so that a refresh that must wait still comes within 7.8.
const REFRESH_INTERVAL: Cycles = Cycles::within(135_000).less_one();
/// tRP and tRCD: 20 ns.
const ROW_TIME: Cycles = Cycles::covering(50_000_000).less_one();
/// tRAS: 50 ns, which with tRP also covers tRC.
const OPEN_TIME: Cycles = Cycles::covering(20_000_000).less_one();
/// tRFC: 70 ns.
const REFRESH_TIME: Cycles = Cycles::covering(14_285_714).less_one();

#[derive(LogicBlock, Default)]
pub struct Controller {
    pub clock: Signal<In, Clock>,
    /// Begins the SDRAM's start-up sequence again.
    pub starting: Signal<In, Bit>,
    /// It may change or be withdrawn until it is accepted.
    pub request: Signal<In, Bit>,
    /// Counts words: the row, then two bits of bank and eight of column.
    pub address: Signal<In, Bits<22>>,
    /// The bytes to write. With none, the word is read.
    pub lanes: Signal<In, Bits<4>>,
    pub write_data: Signal<In, Bits<32>>,
    pub accepted: Signal<Out, Bit>,
    /// `read_data` answers the oldest read.
    pub arrives: Signal<Out, Bit>,
    pub read_data: Signal<Out, Bits<32>>,
    pub pins: SdramPins,

    narrow: Parameter<Bit>,
    refresh_interval: Parameter<Bits<10>>,
    row_time: Parameter<Bits<3>>,
    open_time: Parameter<Bits<3>>,
    refresh_time: Parameter<Bits<3>>,

    timer: DFF<Bits<10>>,
    /// Counts refresh intervals from the start: 32 of rest, which is over 200 µs, then 8 with a refresh.
    age: DFF<Bits<6>>,
    refresh_due: DFF<Bit>,
    /// The mode has been set.
    ready: DFF<Bit>,
    /// No row is open. At the start that is not known, so the first command is a precharge.
    closed: DFF<Bit>,
    open_row: DFF<Bits<14>>,
    /// The cycles until the next command, and until the row may be closed.
    pause: DFF<Bits<3>>,
    stay_open: DFF<Bits<3>>,
    /// Bit n: the command n + 1 cycles ago was a read, or a write. The data lines must turn around after a read,
    /// and the row needs two cycles after the last data of a write.
    reads: DFF<Bits<4>>,
    writes: DFF<Bits<2>>,
    /// With 16 bits, the half of a word that waits for the other.
    low_half: DFF<Bits<16>>,
    high_half: DFF<Bits<16>>,
    high_mask: DFF<Bits<2>>,

    must_close: Signal<Local, Bit>,
    command: Signal<Local, Command>,
    writes_high_half: Signal<Local, Bit>,
    unwritten: Signal<Local, Bits<4>>,
}

impl Controller {
    pub fn new(clock_hz: u32, data_bits: u32) -> Self {
        Self {
            narrow: Parameter::new(data_bits == 16),
            refresh_interval: REFRESH_INTERVAL.at(clock_hz),
            row_time: ROW_TIME.at(clock_hz),
            open_time: OPEN_TIME.at(clock_hz),
            refresh_time: REFRESH_TIME.at(clock_hz),
            ..Self::default()
        }
    }

    /// For a test bench: refreshes, and so starts, with so many cycles for an interval.
    pub fn hurried(self, interval: u32) -> Self {
        Self { refresh_interval: Parameter::new((interval - 1).to_bits()), ..self }
    }

    /// The constants, in terms of the Verilog's `CLOCK_HZ` and `SDRAM_BITS`.
    pub fn constants() -> Constants {
        vec![
            ("narrow", "SDRAM_BITS == 16".into()),
            ("refresh_interval", REFRESH_INTERVAL.verilog()),
            ("row_time", ROW_TIME.verilog()),
            ("open_time", OPEN_TIME.verilog()),
            ("refresh_time", REFRESH_TIME.verilog()),
        ]
    }
}

impl Logic for Controller {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, timer, age, refresh_due, ready, closed, open_row, pause, stay_open);
        clock!(self, clock, reads, writes, low_half, high_half, high_mask);

        // Which command comes now.
        self.must_close.next = self.refresh_due.q.val()
            || !self.ready.q.val()
            || (self.request.val() && self.address.val().get_bits::<14>(8) != self.open_row.q.val());
        self.command.next = Command::Nothing;
        if self.age.q.val().get_bit(5) && self.pause.q.val() == 0 {
            if !self.closed.q.val() && self.must_close.val() {
                if self.stay_open.q.val() == 0 && self.writes.q.val() == 0 {
                    self.command.next = Command::Precharge;
                }
            } else if self.refresh_due.q.val() {
                self.command.next = Command::Refresh;
            } else if !self.ready.q.val() {
                if self.age.q.val() == 40 {
                    self.command.next = Command::SetMode;
                }
            } else if self.request.val() {
                if self.closed.q.val() {
                    self.command.next = Command::Activate;
                } else if self.lanes.val() == 0 {
                    self.command.next = Command::Read;
                } else if self.reads.q.val() == 0 {
                    self.command.next = Command::Write;
                }
            }
        }
        self.accepted.next = self.command.val() == Command::Read || self.command.val() == Command::Write;

        // Its code, and what it leaves behind.
        if self.pause.q.val().any() {
            self.pause.d.next = self.pause.q.val() - 1;
        }
        if self.stay_open.q.val().any() {
            self.stay_open.d.next = self.stay_open.q.val() - 1;
        }
        match self.command.val() {
            Command::SetMode => {
                self.pins.command.next = 0b000.into();
                self.pause.d.next = self.refresh_time.val();
                self.ready.d.next = true;
            }
            Command::Refresh => {
                self.pins.command.next = 0b001.into();
                self.pause.d.next = self.refresh_time.val();
                self.refresh_due.d.next = false;
            }
            Command::Precharge => {
                self.pins.command.next = 0b010.into();
                self.pause.d.next = self.row_time.val();
                self.closed.d.next = true;
            }
            Command::Activate => {
                self.pins.command.next = 0b011.into();
                self.pause.d.next = self.row_time.val();
                self.stay_open.d.next = self.open_time.val();
                self.closed.d.next = false;
                self.open_row.d.next = self.address.val().get_bits::<14>(8);
            }
            Command::Write => {
                self.pins.command.next = 0b100.into();
                self.pause.d.next = self.narrow.val().to_bits::<3>();
            }
            Command::Read => {
                self.pins.command.next = 0b101.into();
                self.pause.d.next = self.narrow.val().to_bits::<3>();
            }
            _ => self.pins.command.next = 0b111.into(),
        }

        // The address lines. Bit 10 makes a precharge close all banks.
        self.pins.clock_enable.next = !self.starting.val();
        if self.ready.q.val() {
            self.pins.bank.next = self.address.val().get_bits::<2>(8);
        } else {
            self.pins.bank.next = 0.into();
        }
        if self.closed.q.val() && self.ready.q.val() {
            self.pins.address.next = bit_cast::<13, 12>(self.address.val().get_bits::<12>(10));
        } else if self.closed.q.val() {
            // The mode: a CAS latency of 2, and bursts of one word.
            self.pins.address.next = self.narrow.val().to_bits::<13>() | 0x20;
        } else {
            self.pins.address.next = (self.must_close.val().to_bits::<13>() << 10)
                | (bit_cast::<13, 8>(self.address.val().get_bits::<8>(0))
                    << self.narrow.val().to_bits::<1>());
        }

        // The data lines.
        self.reads.d.next = (self.reads.q.val() << 1) | (self.command.val() == Command::Read).to_bits::<4>();
        self.writes.d.next =
            (self.writes.q.val() << 1) | (self.command.val() == Command::Write).to_bits::<2>();
        self.unwritten.next = !self.lanes.val();
        self.high_half.d.next = self.write_data.val().get_bits::<16>(16);
        self.high_mask.d.next = self.unwritten.val().get_bits::<2>(2);
        self.writes_high_half.next = self.narrow.val() && self.writes.q.val().get_bit(0);
        self.pins.drive.next = self.command.val() == Command::Write || self.writes_high_half.val();
        if self.writes_high_half.val() {
            self.pins.data_out.next = bit_cast::<32, 16>(self.high_half.q.val());
            self.pins.mask.next = bit_cast::<4, 2>(self.high_mask.q.val());
        } else {
            self.pins.data_out.next = self.write_data.val();
            if self.command.val() == Command::Write {
                self.pins.mask.next = self.unwritten.val();
            } else if self.ready.q.val() {
                self.pins.mask.next = 0.into();
            } else {
                self.pins.mask.next = 15.into();
            }
        }
        self.low_half.d.next = self.pins.data_in.val().get_bits::<16>(0);
        if self.narrow.val() {
            self.arrives.next = self.reads.q.val().get_bit(3);
            self.read_data.next = (self.pins.data_in.val() << 16) | bit_cast::<32, 16>(self.low_half.q.val());
        } else {
            self.arrives.next = self.reads.q.val().get_bit(2);
            self.read_data.next = self.pins.data_in.val();
        }

        self.timer.d.next = self.timer.q.val() + 1;
        if self.timer.q.val() == self.refresh_interval.val() {
            self.timer.d.next = 0.into();
            self.refresh_due.d.next = self.age.q.val().get_bit(5);
            if self.age.q.val() != 40 {
                self.age.d.next = self.age.q.val() + 1;
            }
        }
        if self.starting.val() {
            self.timer.d.next = 0.into();
            self.age.d.next = 0.into();
            self.refresh_due.d.next = false;
            self.ready.d.next = false;
            self.closed.d.next = false;
        }
    }
}
