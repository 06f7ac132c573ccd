use crate::Error;
use crate::memory::{Ram, RamPorts};
use crate::prelude::*;
use crate::sdram::SdramChipPins;

/// An SDRAM behind its pad registers, in whole cycles. It loses a write to a bank that is not open, and spoils such a
/// read, but knows no times: those are checked at the pins of a board.
#[derive(LogicBlock, Default)]
pub struct Sdram {
    pub clock: Signal<In, Clock>,
    pub pins: SdramChipPins,
    /// Writes a word straight into the cells.
    pub load: Signal<In, Bit>,
    pub load_address: Signal<In, Bits<22>>,
    pub load_data: Signal<In, Bits<32>>,
    cells: Ram,
    narrow: Parameter<Bit>,
    /// The pads.
    command: DFF<Bits<3>>,
    bank: DFF<Bits<2>>,
    address: DFF<Bits<13>>,
    mask: DFF<Bits<4>>,
    written: DFF<Bits<32>>,
    answer: DFF<Bits<32>>,
    open: DFF<Bit>,
    /// The open row, and its bank below it.
    row: DFF<Bits<14>>,
    /// The command of the cycle before, if it was a sound read or write, and its word.
    reading: DFF<Bit>,
    writing: DFF<Bit>,
    last_word: DFF<Bits<22>>,
    high_half: DFF<Bits<16>>,
    sound: Signal<Local, Bit>,
    column: Signal<Local, Bits<13>>,
    lanes: Signal<Local, Bits<4>>,
}

impl Sdram {
    pub fn new(bytes: u32, data_bits: u32) -> Result<Self, Error> {
        let cells = Ram::new(bytes, RamPorts::Dual, &[])?;
        Ok(Self { cells, narrow: Parameter::new(data_bits == 16), ..Self::default() })
    }
}

impl Logic for Sdram {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, open, row);
        clock!(self, clock, cells, command, bank, address, mask, written, answer);
        clock!(self, clock, reading, writing, last_word, high_half);
        self.command.d.next = self.pins.command.val();
        self.bank.d.next = self.pins.bank.val();
        self.address.d.next = self.pins.address.val();
        self.mask.d.next = self.pins.mask.val();
        if self.pins.drive.val() {
            self.written.d.next = self.pins.data_out.val();
        } else {
            self.written.d.next = !self.pins.data_out.val();
        }
        self.pins.data_in.next = self.answer.q.val();

        if self.command.q.val() == 0b011 && !self.open.q.val() {
            self.open.d.next = true;
            self.row.d.next =
                (bit_cast::<14, 13>(self.address.q.val()) << 2) | bit_cast::<14, 2>(self.bank.q.val());
        } else if self.command.q.val() == 0b010 && self.address.q.val().get_bit(10) {
            self.open.d.next = false;
        }
        self.sound.next = self.open.q.val() && self.bank.q.val() == self.row.q.val().get_bits::<2>(0);
        self.reading.d.next = self.command.q.val() == 0b101 && self.sound.val();
        self.writing.d.next = self.command.q.val() == 0b100 && self.sound.val();
        self.column.next = self.address.q.val() >> self.narrow.val().to_bits::<1>();
        self.last_word.d.next = (bit_cast::<22, 14>(self.row.q.val()) << 8)
            | bit_cast::<22, 8>(self.column.val().get_bits::<8>(0));

        self.lanes.next = !self.mask.q.val();
        if self.narrow.val() {
            self.lanes.next = self.lanes.val() & 3;
        }
        if self.load.val() {
            self.cells.address.next = self.load_address.val();
            self.cells.write.next = 15.into();
            self.cells.write_data.next = self.load_data.val();
        } else if self.narrow.val() && self.writing.q.val() {
            self.cells.address.next = self.last_word.q.val();
            self.cells.write.next = self.lanes.val() << 2;
            self.cells.write_data.next = self.written.q.val() << 16;
        } else {
            self.cells.address.next = self.last_word.d.val();
            self.cells.write_data.next = self.written.q.val();
            if self.writing.d.val() {
                self.cells.write.next = self.lanes.val();
            } else {
                self.cells.write.next = 0.into();
            }
        }

        self.cells.code_address.next = self.last_word.d.val();
        self.high_half.d.next = self.cells.code_word.val().get_bits::<16>(16);
        if self.reading.q.val() {
            self.answer.d.next = self.cells.code_word.val();
        } else {
            self.answer.d.next = bit_cast::<32, 16>(self.high_half.q.val());
        }
    }
}
