use crate::memory::Array;
use crate::prelude::*;

/// Which word of memory each of a cache's 4,096 places holds. A word's place is the low 12 bits of its address.
#[derive(LogicBlock, Default)]
pub struct Tags {
    pub clock: Signal<In, Clock>,
    /// Counts words. The four outputs answer it in the next cycle.
    pub address: Signal<In, Bits<22>>,
    pub held: Signal<Out, Bits<22>>,
    pub hit: Signal<Out, Bit>,
    /// Its place was written while it was read, so it is neither a hit nor a miss. Ask again.
    pub unsure: Signal<Out, Bit>,
    /// Its place holds some word.
    pub occupied: Signal<Out, Bit>,
    /// Gives `write_address` its place.
    pub write: Signal<In, Bit>,
    pub write_address: Signal<In, Bits<22>>,
    /// The top ten bits of an address, and above them a bit that is 0 until the place is first used.
    tags: Array<Bits<11>, 12, true>,
    asked: DFF<Bits<22>>,
    written: DFF<Bit>,
    written_place: DFF<Bits<12>>,
    wanted: Signal<Local, Bits<11>>,
}

impl Logic for Tags {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, tags, asked, written, written_place);
        self.tags.read_address.next = self.address.val().get_bits::<12>(0);
        self.asked.d.next = self.address.val();

        self.tags.write.next = self.write.val();
        self.tags.write_address.next = self.write_address.val().get_bits::<12>(0);
        self.tags.write_data.next = bit_cast::<11, 10>(self.write_address.val().get_bits::<10>(12)) | 0x400;
        self.written.d.next = self.write.val();
        self.written_place.d.next = self.write_address.val().get_bits::<12>(0);

        self.held.next = self.asked.q.val();
        self.wanted.next = bit_cast::<11, 10>(self.asked.q.val().get_bits::<10>(12)) | 0x400;
        self.unsure.next =
            self.written.q.val() && self.written_place.q.val() == self.asked.q.val().get_bits::<12>(0);
        self.occupied.next = self.tags.read_data.val().get_bit(10);
        self.hit.next = self.tags.read_data.val() == self.wanted.val() && !self.unsure.val();
    }
}
