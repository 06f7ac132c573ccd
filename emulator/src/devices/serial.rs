//! A serial port that takes no time, and the host at its far end.

use std::collections::VecDeque;

use risc5_isa::memory::{SERIAL_READY, SERIAL_RECEIVED};

use crate::DeviceBus;

/// The host's end of the serial line.
pub trait Serial {
    /// Takes a byte that the program has sent.
    fn transmit(&mut self, byte: u8);

    /// The next byte for the program, if there is one. It is asked for only when the program is
    /// waiting for input (see [`SerialPort::poll`]), so it may block.
    fn receive(&mut self) -> Option<u8>;

    /// Whether the program has ended. RISC5 has no halt, so only the host can know. Engines ask after
    /// each of the calls above.
    fn finished(&self) -> bool;

    /// Devices of the host's own, such as a workstation's, as they are in this cycle. If there are any
    /// they answer every device access, and engines ask [`Serial::finished`] after each.
    fn devices(&mut self, _cycle: u64) -> Option<&mut dyn DeviceBus> {
        None
    }
}

/// The machine's end of the serial line.
#[derive(Clone, Debug, Default)]
pub struct SerialPort {
    received: Option<u8>,
    polled: bool,
}

impl SerialPort {
    /// Reads the status word.
    ///
    /// A program also reads it once before each byte that it sends, which must not wait for the
    /// keyboard. So the host is asked for input only from the second read in a row that finds none,
    /// and the read after that shows the byte.
    pub fn poll(&mut self, host: &mut dyn Serial) -> u32 {
        if self.received.is_some() {
            return SERIAL_READY | SERIAL_RECEIVED;
        }
        if std::mem::replace(&mut self.polled, true) {
            self.received = host.receive();
        }
        SERIAL_READY
    }

    /// Takes the byte that was received, or gives 0.
    pub fn take(&mut self) -> u8 {
        self.polled = false;
        self.received.take().unwrap_or(0)
    }

    /// Sends a byte.
    pub fn send(&mut self, host: &mut dyn Serial, byte: u8) {
        self.polled = false;
        host.transmit(byte);
    }
}

/// A host that keeps input and output in memory.
#[derive(Clone, Debug, Default)]
pub struct BufferedSerial {
    /// The bytes that the program has yet to receive.
    pub input: VecDeque<u8>,
    /// The bytes that it has sent.
    pub output: Vec<u8>,
    /// The byte with which it says that it has ended, if any.
    pub last_byte: Option<u8>,
}

impl Serial for BufferedSerial {
    fn transmit(&mut self, byte: u8) {
        self.output.push(byte);
    }

    fn receive(&mut self) -> Option<u8> {
        self.input.pop_front()
    }

    fn finished(&self) -> bool {
        self.last_byte.is_some_and(|last| self.output.last() == Some(&last))
    }
}
