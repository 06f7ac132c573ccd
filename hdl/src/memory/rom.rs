use risc5_isa::memory::{ADDRESS_MASK, ROM_START, ROM_WORDS};
use risc5_isa::{Condition, Instruction};

use super::{initial_contents, wrapper};
use crate::Error;
use crate::prelude::*;

/// The boot ROM, which takes the place of RAM for instructions in the top 16 KB.
#[derive(LogicBlock, Default)]
pub struct Rom {
    pub clock: Signal<In, Clock>,
    /// Counts words.
    pub address: Signal<In, Bits<22>>,
    /// What RAM holds at the address of the cycle before.
    pub ram_word: Signal<In, Bits<32>>,
    pub word: Signal<Out, Bits<32>>,
    array: RomArray,
    selected: DFF<Bit>,
}

impl Rom {
    /// With no `contents`, the ROM jumps to address 0.
    pub fn new(contents: &[u32]) -> Result<Self, Error> {
        let mut words = contents.to_vec();
        if words.len() > ROM_WORDS {
            return Err(Error::RomTooBig(words.len()));
        }
        if words.is_empty() {
            // Forward, since addresses wrap.
            words
                .push(Instruction::branch(Condition::Always, (ADDRESS_MASK - ROM_START) as i32 / 4).encode());
        }
        words.resize(ROM_WORDS, 0);
        Ok(Self { array: RomArray { _words: words, ..RomArray::default() }, ..Self::default() })
    }

    /// The same ROM, whose Verilog reads its words from a file.
    pub fn kept_in(mut self, file: &'static str) -> Self {
        self.array._file = Some(file);
        self
    }
}

impl Logic for Rom {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, array, selected);
        self.array.address.next = self.address.val().get_bits::<9>(0);
        self.selected.d.next = self.address.val().get_bits::<10>(12).all();
        if self.selected.q.val() {
            self.word.next = self.array.word.val();
        } else {
            self.word.next = self.ram_word.val();
        }
    }
}

#[derive(LogicBlock, Default)]
struct RomArray {
    clock: Signal<In, Clock>,
    address: Signal<In, Bits<9>>,
    word: Signal<Out, Bits<32>>,
    _words: Vec<u32>,
    _file: Option<&'static str>,
}

impl Logic for RomArray {
    fn update(&mut self) {
        if self.clock.pos_edge() {
            self.word.next = self._words[self.address.val().index()].to_bits();
        }
    }

    fn connect(&mut self) {
        self.word.connect();
    }

    fn hdl(&self) -> Verilog {
        let contents = match self._file {
            Some(file) => format!("initial $readmemh(\"{file}\", words);\n"),
            None => initial_contents(&self._words),
        };
        wrapper(format!(
            "\
(* rom_style = \"block\" *) reg [31:0] words [0:511];
reg [31:0] value;
{contents}always @(posedge clock) value <= words[address];
assign word = value;"
        ))
    }
}
