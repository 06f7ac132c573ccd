//! The CPU's three ports, and memory's ends of two of them.
//!
//! A fetch must see a store if its address is presented in the cycle in which the store ends, or later. The CPU
//! itself fetches again what it has asked for earlier. So memory may perform a store as late as its last busy cycle.

use crate::prelude::*;

/// Instruction fetch. The CPU presents an address in every cycle; the answer comes in the next.
#[derive(LogicInterface, Default)]
#[join = "CodeResponder"]
pub struct CodePort {
    /// Counts words.
    pub address: Signal<Out, Bits<22>>,
    pub word: Signal<In, Bits<32>>,
    /// `word` answers the address of the cycle before. If not, the CPU asks again, unless it has jumped since.
    pub valid: Signal<In, Bit>,
}

/// Loads and stores. A request lasts one cycle, and ends in the first later cycle without `busy`.
#[derive(LogicInterface, Default)]
#[join = "DataResponder"]
pub struct DataPort {
    /// Counts bytes.
    pub address: Signal<Out, Bits<24>>,
    pub read: Signal<Out, Bit>,
    /// The bytes of the word to write; none unless this is a store.
    pub write: Signal<Out, Bits<4>>,
    pub write_data: Signal<Out, Bits<32>>,
    /// The whole word, in the cycle in which the load ends.
    pub read_data: Signal<In, Bits<32>>,
    /// The last request has not ended. The CPU makes no other meanwhile.
    pub busy: Signal<In, Bit>,
}

#[derive(LogicInterface, Default)]
#[join = "CodePort"]
pub struct CodeResponder {
    pub address: Signal<In, Bits<22>>,
    pub word: Signal<Out, Bits<32>>,
    pub valid: Signal<Out, Bit>,
}

#[derive(LogicInterface, Default)]
#[join = "DataPort"]
pub struct DataResponder {
    pub address: Signal<In, Bits<24>>,
    pub read: Signal<In, Bit>,
    pub write: Signal<In, Bits<4>>,
    pub write_data: Signal<In, Bits<32>>,
    pub read_data: Signal<Out, Bits<32>>,
    pub busy: Signal<Out, Bit>,
}

/// What each instruction did, for one cycle after it has finished. See [`crate::simulation::Outputs`].
#[derive(LogicInterface, Default)]
pub struct RetirePort {
    pub valid: Signal<Out, Bit>,
    pub interrupt: Signal<Out, Bit>,
    pub pc: Signal<Out, Bits<24>>,
    pub word: Signal<Out, Bits<32>>,
    pub writes: Signal<Out, Bit>,
    pub destination: Signal<Out, Bits<4>>,
    pub value: Signal<Out, Bits<32>>,
    pub flags: Signal<Out, Bits<4>>,
    pub h: Signal<Out, Bits<32>>,
    pub load: Signal<Out, Bit>,
    pub store: Signal<Out, Bit>,
    pub address: Signal<Out, Bits<24>>,
    pub data: Signal<Out, Bits<32>>,
}
