use crate::prelude::*;

/// DVI's TMDS code, for black and white alone.
///
/// Each of the two has a symbol with more zeros than ones, and one with more ones. The second is sent while the
/// line has had more zeros, so that its mean level stays in the middle.
#[derive(LogicBlock, Default)]
pub struct Encoder {
    pub clock: Signal<In, Clock>,
    /// Without it, blue carries the levels of the syncs.
    pub shown: Signal<In, Bit>,
    pub white: Signal<In, Bit>,
    pub horizontal_level: Signal<In, Bit>,
    pub vertical_level: Signal<In, Bit>,
    /// A cycle later.
    pub blue: Signal<Out, Bits<10>>,
    pub red_green: Signal<Out, Bits<10>>,
    blue_symbol: DFF<Bits<10>>,
    other_symbol: DFF<Bits<10>>,
    /// The ones less the zeros since the line began, in two's complement.
    disparity: DFF<Bits<5>>,
    levels: Signal<Local, Bits<2>>,
}

impl Logic for Encoder {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, blue_symbol, other_symbol, disparity);
        self.blue.next = self.blue_symbol.q.val();
        self.red_green.next = self.other_symbol.q.val();
        self.levels.next =
            (self.vertical_level.val().to_bits::<2>() << 1) | self.horizontal_level.val().to_bits::<2>();

        if self.shown.val() {
            if !self.disparity.q.val().get_bit(4) {
                self.disparity.d.next = self.disparity.q.val() - 8;
                if self.white.val() {
                    self.other_symbol.d.next = 0b10_0000_0000.into();
                } else {
                    self.other_symbol.d.next = 0b01_0000_0000.into();
                }
            } else if self.white.val() {
                self.disparity.d.next = self.disparity.q.val() + 6;
                self.other_symbol.d.next = 0b00_1111_1111.into();
            } else {
                self.disparity.d.next = self.disparity.q.val() + 10;
                self.other_symbol.d.next = 0b11_1111_1111.into();
            }
            self.blue_symbol.d.next = self.other_symbol.d.val();
        } else {
            self.disparity.d.next = 0.into();
            self.other_symbol.d.next = 0x354.into();
            match self.levels.val().index() {
                0 => self.blue_symbol.d.next = 0x354.into(),
                1 => self.blue_symbol.d.next = 0x0AB.into(),
                2 => self.blue_symbol.d.next = 0x154.into(),
                _ => self.blue_symbol.d.next = 0x2AB.into(),
            }
        }
    }
}
