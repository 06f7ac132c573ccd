//! Reads the framebuffer ahead of the beam, and hands it to the pixel clock a word at a time.
//!
//! `taken` changes when the other side has taken `word`. The following word is there a few cycles later, and has
//! long been steady when it is taken after 32 pixels. So only `taken` and `restart` need synchronizing.

use risc5_isa::memory::FRAMEBUFFER;

use crate::memory::Fifo;
use crate::prelude::*;

/// How the screen reads memory: in bursts of eight words.
#[derive(LogicInterface, Default)]
#[join = "ScreenResponder"]
pub struct ScreenPort {
    /// Looked at only between bursts.
    pub wanted: Signal<Out, Bit>,
    pub address: Signal<Out, Bits<22>>,
    pub arrives: Signal<In, Bit>,
    pub word: Signal<In, Bits<32>>,
}

/// Memory's end of a [`ScreenPort`].
#[derive(LogicInterface, Default)]
#[join = "ScreenPort"]
pub struct ScreenResponder {
    pub wanted: Signal<In, Bit>,
    pub address: Signal<In, Bits<22>>,
    pub arrives: Signal<Out, Bit>,
    pub word: Signal<Out, Bits<32>>,
}

#[derive(LogicBlock, Default)]
pub struct Scanout {
    pub clock: Signal<In, Clock>,
    pub memory: ScreenPort,
    pub invert: Signal<In, Bit>,
    pub word: Signal<Out, Bits<32>>,
    pub taken: Signal<In, Bit>,
    /// Goes back to the top left. It must last longer than a burst.
    pub restart: Signal<In, Bit>,
    words: Fifo<Bits<32>>,
    /// The word address of the top line, which is the last in memory.
    top_line: Parameter<Bits<22>>,
    /// Of the word that arrives next.
    address: DFF<Bits<22>>,
    offered: DFF<Bits<32>>,
    /// The last levels of the two inputs. The newest, in bit 0, may be metastable.
    takings: DFF<Bits<3>>,
    restarts: DFF<Bits<2>>,
}

impl Scanout {
    pub fn new() -> Self {
        Self { top_line: Parameter::new((FRAMEBUFFER / 4 + 767 * 32).to_bits()), ..Self::default() }
    }
}

impl Logic for Scanout {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, address, offered, takings, restarts);
        clock!(self, clock, words);
        self.takings.d.next = (self.takings.q.val() << 1) | self.taken.val().to_bits::<3>();
        self.restarts.d.next = (self.restarts.q.val() << 1) | self.restart.val().to_bits::<2>();

        self.memory.wanted.next = self.words.half_empty.val() && !self.restarts.q.val().get_bit(1);
        self.memory.address.next = self.address.q.val();
        self.words.clear.next = self.restarts.q.val().get_bit(1);
        self.words.put.next = self.memory.arrives.val();
        self.words.newest.next = self.memory.word.val();
        if self.restarts.q.val().get_bit(1) {
            self.address.d.next = self.top_line.val();
        } else if self.memory.arrives.val() {
            if self.address.q.val().get_bits::<5>(0).all() {
                // From the last of a line's 32 words to the first of the line below.
                self.address.d.next = self.address.q.val() - 63;
            } else {
                self.address.d.next = self.address.q.val() + 1;
            }
        }

        self.words.take.next = self.takings.q.val().get_bit(2) != self.takings.q.val().get_bit(1);
        self.word.next = self.offered.q.val();
        if self.invert.val() {
            self.offered.d.next = !self.words.oldest.val();
        } else {
            self.offered.d.next = self.words.oldest.val();
        }
    }
}
