//! All three shifts, as one rotation to the right and a mask.

use crate::prelude::*;

#[derive(LogicBlock, Default)]
pub struct Shifter {
    pub value: Signal<In, Bits<32>>,
    pub count: Signal<In, Bits<5>>,
    /// LSL. With neither this nor `rotate`, ASR.
    pub leftward: Signal<In, Bit>,
    pub rotate: Signal<In, Bit>,
    pub result: Signal<Out, Bits<32>>,
    distance: Signal<Local, Bits<5>>,
    rotated: Signal<Local, Bits<32>>,
    /// The bits of `rotated` that did not come round the end.
    kept: Signal<Local, Bits<32>>,
}

impl Logic for Shifter {
    #[hdl_gen]
    fn update(&mut self) {
        // A turn to the left by n is one to the right by 1 and then by 31 - n, which needs no subtraction.
        if self.leftward.val() {
            self.rotated.next = (self.value.val() >> 1) | (self.value.val() << 31);
            self.distance.next = !self.count.val();
            self.kept.next = 0xFFFF_FFFF_u32.to_bits::<32>() << self.count.val();
        } else {
            self.rotated.next = self.value.val();
            self.distance.next = self.count.val();
            self.kept.next = 0xFFFF_FFFF_u32.to_bits::<32>() >> self.count.val();
        }
        for stage in 0..5 {
            if self.distance.val().get_bit(stage) {
                self.rotated.next =
                    (self.rotated.val() >> (1 << stage)) | (self.rotated.val() << (32 - (1 << stage)));
            }
        }

        if self.rotate.val() {
            self.result.next = self.rotated.val();
        } else if !self.leftward.val() && self.value.val().get_bit(31) {
            self.result.next = self.rotated.val() | !self.kept.val();
        } else {
            self.result.next = self.rotated.val() & self.kept.val();
        }
    }
}
