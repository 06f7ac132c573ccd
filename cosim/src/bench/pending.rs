//! The signatures of the CPU's driver, until the design has one.

use risc5_hdl::simulation::{Inputs, Outputs};

pub enum Simulator {}

impl Simulator {
    pub fn new(_: &[u32], _: &[u32]) -> Result<Self, &'static str> {
        Err("the design has no driver yet")
    }
    pub fn record(&mut self, _: impl std::io::Write) {}
    pub fn tick(&mut self, _: Inputs) -> Outputs {
        match *self {}
    }
}

pub fn verilog(_: &[u32]) -> Result<String, &'static str> {
    Err("the design has no export yet")
}
