use super::{initial_contents, wrapper};
use crate::Error;
use crate::prelude::*;

/// How many accesses a RAM serves in a cycle.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum RamPorts {
    /// One, so that a load or store delays the fetch. The SPRAM of the iCE40 is of this kind.
    Single,
    /// A fetch, and a load or store.
    #[default]
    Dual,
}

/// Synchronous RAM. It repeats at the next power of two of its size; what lies between is undefined, and so is
/// a word fetched in the cycle in which it is written.
#[derive(LogicBlock, Default)]
pub struct Ram {
    pub clock: Signal<In, Clock>,
    /// Counts words.
    pub address: Signal<In, Bits<22>>,
    /// The bytes to write. With none, the word is read.
    pub write: Signal<In, Bits<4>>,
    pub write_data: Signal<In, Bits<32>>,
    pub read_data: Signal<Out, Bits<32>>,
    /// The second port. With a single one this address is ignored, and `code_word` is `read_data`.
    pub code_address: Signal<In, Bits<22>>,
    pub code_word: Signal<Out, Bits<32>>,
    _ports: RamPorts,
    _size: usize,
    _words: Vec<u32>,
    /// How many words the Verilog must initialize.
    _image_words: usize,
}

impl Ram {
    pub fn new(bytes: u32, ports: RamPorts, image: &[u32]) -> Result<Self, Error> {
        let size = bytes as usize / 4;
        if image.len() > size {
            return Err(Error::ImageTooBig { image_bytes: 4 * image.len(), ram_bytes: 4 * size });
        }
        let mut words = vec![0; size.next_power_of_two()];
        words[..image.len()].copy_from_slice(image);
        Ok(Self { _ports: ports, _size: size, _words: words, _image_words: image.len(), ..Self::default() })
    }

    fn index(&self, address: Bits<22>) -> usize {
        address.index() & (self._words.len() - 1)
    }
}

impl Logic for Ram {
    fn update(&mut self) {
        if !self.clock.pos_edge() {
            return;
        }
        let index = self.index(self.address.val());
        if self._ports == RamPorts::Dual || !self.write.val().any() {
            self.read_data.next = self._words[index].to_bits();
        }
        self.code_word.next = match self._ports {
            RamPorts::Single => self.read_data.val(),
            RamPorts::Dual => self._words[self.index(self.code_address.val())].to_bits(),
        };
        let mask: u32 =
            (0..4).filter(|&lane| self.write.val().get_bit(lane)).map(|lane| 255 << (8 * lane)).sum();
        self._words[index] = self._words[index] & !mask | self.write_data.val().to_u32() & mask;
    }

    fn connect(&mut self) {
        self.read_data.connect();
        self.code_word.connect();
    }

    fn hdl(&self) -> Verilog {
        let (bytes, single_port) = (4 * self._size, u8::from(self._ports == RamPorts::Single));
        let contents = initial_contents(&self._words[..self._image_words]);
        let first_blank = self._image_words;
        // With two ports, reading during a write too keeps the write enable away from the clock enable.
        wrapper(format!(
            "\
parameter RAM_BYTES = {bytes}, SINGLE_PORT = {single_port}, IMAGE = \"\";
localparam TOP_BIT = $clog2(RAM_BYTES / 4) - 1;
(* no_rw_check *) reg [31:0] words [0:RAM_BYTES / 4 - 1];
reg [31:0] value, code_value;
wire [TOP_BIT:0] index = address[TOP_BIT:0];
{contents}integer blank;
initial begin
`ifndef SYNTHESIS
    for (blank = {first_blank}; blank < RAM_BYTES / 4; blank = blank + 1) words[blank] = 0;
`endif
    if (IMAGE != \"\") $readmemh(IMAGE, words);
end
always @(posedge clock) begin
    if (write[0]) words[index][7:0] <= write_data[7:0];
    if (write[1]) words[index][15:8] <= write_data[15:8];
    if (write[2]) words[index][23:16] <= write_data[23:16];
    if (write[3]) words[index][31:24] <= write_data[31:24];
end
always @(posedge clock) if (!SINGLE_PORT || write == 0) value <= words[index];
always @(posedge clock) code_value <= words[code_address[TOP_BIT:0]];
assign read_data = value;
assign code_word = SINGLE_PORT ? value : code_value;"
        ))
    }
}
