use super::{initial_contents, wrapper};
use crate::prelude::*;

/// Sixteen registers, with one synchronous read port: LUT RAM on the ECP5, block RAM on the iCE40.
///
/// Reading a register in the cycle in which it is written gives no defined value.
#[derive(LogicBlock, Default)]
pub struct RegisterFile {
    pub clock: Signal<In, Clock>,
    /// Without it, `read_value` stays.
    pub read: Signal<In, Bit>,
    pub read_number: Signal<In, Bits<4>>,
    pub read_value: Signal<Out, Bits<32>>,
    pub write: Signal<In, Bit>,
    pub write_number: Signal<In, Bits<4>>,
    pub write_value: Signal<In, Bits<32>>,
    _words: [Bits<32>; 16],
}

impl Logic for RegisterFile {
    fn update(&mut self) {
        if self.clock.pos_edge() {
            if self.read.val() {
                self.read_value.next = self._words[self.read_number.val().index()];
            }
            if self.write.val() {
                self._words[self.write_number.val().index()] = self.write_value.val();
            }
        }
    }

    fn connect(&mut self) {
        self.read_value.connect();
    }

    fn hdl(&self) -> Verilog {
        wrapper(format!(
            "\
(* no_rw_check *) reg [31:0] words [0:15];
reg [31:0] value;
{}always @(posedge clock) begin
    if (read) value <= words[read_number];
    if (write) words[write_number] <= write_value;
end
assign read_value = value;",
            initial_contents(&[0; 16])
        ))
    }
}
