//! The host's end of the serial line, joined to two streams.

use std::collections::VecDeque;
use std::io::{self, BufRead, Read, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use risc5_emulator::Serial;
use risc5_runtime::protocol::{self, Decoder, Message};

pub(crate) struct Host<'a> {
    /// `None` after its end.
    input: Option<&'a mut dyn BufRead>,
    output: &'a mut dyn Write,
    interrupt: &'a AtomicBool,
    /// Encoded input that the program has not asked for yet.
    to_machine: VecDeque<u8>,
    decoder: Decoder,
    decoded: Vec<u8>,
    /// The first failure of a stream, which ends the run.
    failure: Option<io::Error>,
    /// What the machine has received, if that is wanted.
    pub received: Option<Vec<u8>>,
}

impl<'a> Host<'a> {
    pub fn new(input: &'a mut dyn BufRead, output: &'a mut dyn Write, interrupt: &'a AtomicBool) -> Self {
        let (to_machine, decoder, decoded) = Default::default();
        Self {
            input: Some(input),
            output,
            interrupt,
            to_machine,
            decoder,
            decoded,
            failure: None,
            received: None,
        }
    }

    /// The program's last message, once it has come.
    pub fn message(&self) -> Option<&Message> {
        self.decoder.message()
    }

    pub fn flush(&mut self) {
        let result = self.output.flush();
        self.note(result);
    }

    pub fn close(mut self) -> io::Result<()> {
        self.flush();
        self.failure.map_or(Ok(()), Err)
    }

    fn note<T>(&mut self, result: io::Result<T>) -> Option<T> {
        result.map_err(|error| _ = self.failure.get_or_insert(error)).ok()
    }

    fn read_input(&mut self) {
        if self.input.is_some() {
            self.flush(); // a prompt must show before the wait
        }
        let Some(input) = self.input.take() else { return };
        match self.note(input.bytes().next().transpose()).flatten() {
            Some(byte) => {
                self.to_machine.extend(protocol::encode(byte));
                self.input = Some(input);
            }
            None => self.to_machine.extend(protocol::END_OF_INPUT),
        }
    }
}

impl Serial for Host<'_> {
    fn transmit(&mut self, byte: u8) {
        self.decoder.push(byte, &mut self.decoded);
        let result = self.output.write_all(&self.decoded);
        self.decoded.clear();
        self.note(result);
    }

    fn receive(&mut self) -> Option<u8> {
        if self.to_machine.is_empty() {
            self.read_input();
        }
        self.to_machine.pop_front().inspect(|&byte| self.received.iter_mut().for_each(|all| all.push(byte)))
    }

    fn finished(&self) -> bool {
        self.message().is_some() || self.failure.is_some() || self.interrupt.load(Ordering::Relaxed)
    }
}
