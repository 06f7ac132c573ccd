//! A simulated CPU shows no registers and no memory. To learn how it came to where it was stopped,
//! the emulator runs as many instructions on the same input.

use risc5_emulator::fast::Fast;
use risc5_emulator::{Engine, Reference, Serial};
use risc5_loader::Image;

use super::report::Chain;
use super::unwind;

/// The chain of calls of a machine that has been stopped, after it has received these bytes.
pub(super) fn chain(image: &Image, machine: &dyn Engine, received: &[u8]) -> Chain {
    let of = |machine: &dyn Engine| machine.state().map(|(cpu, memory)| unwind::stopped(image, &cpu, memory));
    let replayed = || {
        let mut emulator = Fast::new(Reference::new(&image.words).ok()?);
        // The CPU's address is that of its last instruction.
        emulator.run(&mut Tape(received.iter()), machine.counts().instructions.checked_sub(1)?).ok()?;
        // A program that reads the clock may have gone another way.
        of(&emulator).filter(|_| emulator.address() == machine.address())
    };
    of(machine).or_else(replayed).unwrap_or_else(|| unwind::at(image, machine.address()))
}

struct Tape<'a>(std::slice::Iter<'a, u8>);

impl Serial for Tape<'_> {
    fn transmit(&mut self, _: u8) {}

    fn receive(&mut self) -> Option<u8> {
        self.0.next().copied()
    }

    fn finished(&self) -> bool {
        false
    }
}
