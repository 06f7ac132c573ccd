//! The last stage: takes the answer to a load, and writes every result to its register.

use super::operand::Write;
use crate::prelude::*;

#[derive(LogicBlock, Default)]
pub struct MemoryStage {
    pub clock: Signal<In, Clock>,
    /// These five come from the execute stage.
    pub next_write: Signal<In, Write>,
    pub next_result: Signal<In, Bits<32>>,
    pub next_load: Signal<In, Bit>,
    pub next_narrow: Signal<In, Bit>,
    pub next_lane: Signal<In, Bits<2>>,
    pub read_data: Signal<In, Bits<32>>,
    pub busy: Signal<In, Bit>,
    /// The stage holds a load.
    pub loading: Signal<Out, Bit>,
    /// What the execute stage computed, which for a load is nothing of use.
    pub computed: Signal<Out, Bits<32>>,
    /// The register write at the end of this cycle.
    pub write: Signal<Out, Write>,
    pub value: Signal<Out, Bits<32>>,
    target: DFF<Write>,
    result: DFF<Bits<32>>,
    load: DFF<Bit>,
    /// The load takes the byte `lane` of the word.
    narrow: DFF<Bit>,
    lane: DFF<Bits<2>>,
}

impl Logic for MemoryStage {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, target, result, load, narrow, lane);
        self.loading.next = self.load.q.val();
        self.computed.next = self.result.q.val();
        self.write.next.enable = self.target.q.val().enable && !self.busy.val();
        self.write.next.number = self.target.q.val().number;

        if !self.load.q.val() {
            self.value.next = self.result.q.val();
        } else if self.narrow.q.val() {
            match self.lane.q.val().index() {
                0 => self.value.next = bit_cast::<32, 8>(self.read_data.val().get_bits::<8>(0)),
                1 => self.value.next = bit_cast::<32, 8>(self.read_data.val().get_bits::<8>(8)),
                2 => self.value.next = bit_cast::<32, 8>(self.read_data.val().get_bits::<8>(16)),
                _ => self.value.next = bit_cast::<32, 8>(self.read_data.val().get_bits::<8>(24)),
            }
        } else {
            self.value.next = self.read_data.val();
        }

        if !self.busy.val() {
            self.target.d.next = self.next_write.val();
            self.result.d.next = self.next_result.val();
            self.load.d.next = self.next_load.val();
            self.narrow.d.next = self.next_narrow.val();
            self.lane.d.next = self.next_lane.val();
        }
    }
}
