use super::wrapper;
use crate::prelude::*;

/// Entries of any type at `N` bits of address, with one port to write and one to read. All start as zero.
///
/// With `REGISTERED`, the entry comes in the cycle after its address, as block RAM needs it, and is undefined if it
/// was written meanwhile. Without, it comes at once, from LUT RAM.
#[derive(LogicBlock)]
pub struct Array<T: Synth, const N: usize, const REGISTERED: bool> {
    pub clock: Signal<In, Clock>,
    pub read_address: Signal<In, Bits<N>>,
    pub read_data: Signal<Out, T>,
    pub write: Signal<In, Bit>,
    pub write_address: Signal<In, Bits<N>>,
    pub write_data: Signal<In, T>,
    _entries: Vec<T>,
}

impl<T: Synth, const N: usize, const REGISTERED: bool> Default for Array<T, N, REGISTERED> {
    fn default() -> Self {
        let (clock, read_address, read_data, write, write_address, write_data) = Default::default();
        let _entries = vec![T::default(); 1 << N];
        Self { clock, read_address, read_data, write, write_address, write_data, _entries }
    }
}

impl<T: Synth, const N: usize, const REGISTERED: bool> Logic for Array<T, N, REGISTERED> {
    fn update(&mut self) {
        let before = self._entries[self.read_address.val().index()];
        if self.clock.pos_edge() && self.write.val() {
            self._entries[self.write_address.val().index()] = self.write_data.val();
        }
        if !REGISTERED {
            self.read_data.next = self._entries[self.read_address.val().index()];
        } else if self.clock.pos_edge() {
            self.read_data.next = before;
        }
    }

    fn connect(&mut self) {
        self.read_data.connect();
    }

    fn hdl(&self) -> Verilog {
        let (top_bit, length) = (T::BITS - 1, 1 << N);
        let reading = if REGISTERED {
            format!(
                "reg [{top_bit}:0] value;\nalways @(posedge clock) value <= entries[read_address];\nassign read_data = value;"
            )
        } else {
            "assign read_data = entries[read_address];".into()
        };
        wrapper(format!(
            "\
(* no_rw_check *) reg [{top_bit}:0] entries [0:{length} - 1];
integer index;
initial for (index = 0; index < {length}; index = index + 1) entries[index] = 0;
always @(posedge clock) if (write) entries[write_address] <= write_data;
{reading}"
        ))
    }
}
