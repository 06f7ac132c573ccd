use crate::prelude::*;

/// Whom a burst is for.
#[derive(LogicState, Clone, Copy, Debug, PartialEq)]
pub enum Reader {
    Nobody,
    Screen,
    DataCache,
    CodeCache,
}

/// Reads eight successive words from the SDRAM, for one reader at a time.
#[derive(LogicBlock, Default)]
pub struct Bursts {
    pub clock: Signal<In, Clock>,
    /// Who is next, and from which word. These count only while `reader` is nobody.
    pub wanted_by: Signal<In, Reader>,
    pub first: Signal<In, Bits<22>>,
    /// Stays until the last word has arrived.
    pub reader: Signal<Out, Reader>,
    /// These four go to the SDRAM's controller, and come from it.
    pub request: Signal<Out, Bit>,
    pub address: Signal<Out, Bits<22>>,
    pub accepted: Signal<In, Bit>,
    pub arrives: Signal<In, Bit>,
    /// The address of the word that arrives next.
    pub arriving: Signal<Out, Bits<22>>,
    owner: DFF<Reader>,
    next_asked: DFF<Bits<22>>,
    next_answered: DFF<Bits<22>>,
    asked: DFF<Bits<4>>,
    answered: DFF<Bits<3>>,
}

impl Logic for Bursts {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, owner, next_asked, next_answered, asked, answered);
        self.reader.next = self.owner.q.val();
        self.request.next = self.owner.q.val() != Reader::Nobody && !self.asked.q.val().get_bit(3);
        self.address.next = self.next_asked.q.val();
        self.arriving.next = self.next_answered.q.val();

        if self.owner.q.val() == Reader::Nobody {
            self.owner.d.next = self.wanted_by.val();
            self.next_asked.d.next = self.first.val();
            self.next_answered.d.next = self.first.val();
            self.asked.d.next = 0.into();
            self.answered.d.next = 0.into();
        } else {
            if self.request.val() && self.accepted.val() {
                self.next_asked.d.next = self.next_asked.q.val() + 1;
                self.asked.d.next = self.asked.q.val() + 1;
            }
            if self.arrives.val() {
                self.next_answered.d.next = self.next_answered.q.val() + 1;
                self.answered.d.next = self.answered.q.val() + 1;
                if self.answered.q.val().all() {
                    self.owner.d.next = Reader::Nobody;
                }
            }
        }
    }
}
