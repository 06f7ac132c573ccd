//! `risc5 boot`

use risc5::Error;

use crate::console::{Console, Status};

#[derive(clap::Args)]
pub struct Arguments {}

impl Arguments {
    pub fn execute(self, _console: &Console) -> Result<Status, Error> {
        Ok(Status::Done)
    }
}
