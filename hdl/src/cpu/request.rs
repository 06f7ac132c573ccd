//! Turns the executing load or store into a request to memory.

use crate::prelude::*;

#[derive(LogicBlock, Default)]
pub struct Request {
    pub word: Signal<In, Bits<32>>,
    pub base: Signal<In, Bits<32>>,
    pub value: Signal<In, Bits<32>>,
    pub store: Signal<In, Bit>,
    /// The word addresses of the two instructions that are fetched before a store takes effect.
    pub pc: Signal<In, Bits<22>>,
    pub following_pc: Signal<In, Bits<22>>,
    pub address: Signal<Out, Bits<24>>,
    pub write: Signal<Out, Bits<4>>,
    pub write_data: Signal<Out, Bits<32>>,
    /// The store may change one of those two. Addresses are compared modulo 16 KB, since RAM repeats.
    pub overwrites_code: Signal<Out, Bit>,
    offset: Signal<Local, Bits<24>>,
    lanes: Signal<Local, Bits<4>>,
}

impl Logic for Request {
    #[hdl_gen]
    fn update(&mut self) {
        self.offset.next = bit_cast::<24, 20>(self.word.val().get_bits::<20>(0));
        if self.word.val().get_bit(19) {
            self.offset.next = self.offset.val() | 0xF0_0000;
        }
        self.address.next = self.base.val().get_bits::<24>(0) + self.offset.val();

        if self.word.val().get_bit(28) {
            self.lanes.next = 1_u8.to_bits::<4>() << self.address.val().get_bits::<2>(0);
            self.write_data.next =
                (self.value.val() & 255) << (bit_cast::<5, 2>(self.address.val().get_bits::<2>(0)) << 3);
        } else {
            self.lanes.next = 15.into();
            self.write_data.next = self.value.val();
        }
        if self.store.val() {
            self.write.next = self.lanes.val();
        } else {
            self.write.next = 0.into();
        }

        self.overwrites_code.next = self.store.val()
            && (self.address.val().get_bits::<12>(2) == self.pc.val().get_bits::<12>(0)
                || self.address.val().get_bits::<12>(2) == self.following_pc.val().get_bits::<12>(0));
    }
}
