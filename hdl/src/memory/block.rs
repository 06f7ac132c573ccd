use super::{Ram, RamPorts};
use crate::Error;
use crate::cpu::{CodeResponder, DataResponder};
use crate::prelude::*;

/// The memory of a small system: RAM on the chip, which answers in the next cycle.
#[derive(LogicBlock, Default)]
pub struct BlockMemory {
    pub clock: Signal<In, Clock>,
    pub code: CodeResponder,
    pub data: DataResponder,
    ram: Ram,
    single_ported: Parameter<Bit>,
    /// A store to a byte address that has all these bits is a device's, and stays out of RAM.
    device_bits: Parameter<Bits<24>>,
    /// The fetch of the last cycle lost the single port to a load or store.
    refused: DFF<Bit>,
    accesses: Signal<Local, Bit>,
}

impl BlockMemory {
    pub fn new(bytes: u32, ports: RamPorts, device_bits: u32, image: &[u32]) -> Result<Self, Error> {
        Ok(Self {
            ram: Ram::new(bytes, ports, image)?,
            single_ported: Parameter::new(ports == RamPorts::Single),
            device_bits: Parameter::new(device_bits.to_bits()),
            ..Self::default()
        })
    }
}

impl Logic for BlockMemory {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, ram, refused);
        // With a single port, a load or store goes first, since it is the older instruction.
        self.accesses.next = self.data.read.val() || self.data.write.val().any();
        self.refused.d.next = self.single_ported.val() && self.accesses.val();
        if self.single_ported.val() && !self.accesses.val() {
            self.ram.address.next = self.code.address.val();
        } else {
            self.ram.address.next = self.data.address.val().get_bits::<22>(2);
        }
        if (self.data.address.val() & self.device_bits.val()) == self.device_bits.val() {
            self.ram.write.next = 0.into();
        } else {
            self.ram.write.next = self.data.write.val();
        }
        self.ram.write_data.next = self.data.write_data.val();
        self.ram.code_address.next = self.code.address.val();
        self.code.word.next = self.ram.code_word.val();
        self.code.valid.next = !self.refused.q.val();
        self.data.read_data.next = self.ram.read_data.val();
        self.data.busy.next = false;
    }
}
