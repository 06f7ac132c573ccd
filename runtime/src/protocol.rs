//! The host's end of the serial protocol. `oberon/Serial.Mod` is the machine's.

/// ASCII's data link escape. What may follow it is never part of UTF-8, and any other pair passes as it
/// is, so that programs which write to the port themselves need not know the protocol.
const ESCAPE: u8 = 0x10;
const LITERAL: u8 = 0xF5;
const END: u8 = 0xF6;
const TRAP: u8 = 0xF7;
const DAMAGED: u8 = 0xF8;

/// What to send after the last byte of a program's input.
pub const END_OF_INPUT: [u8; 2] = [ESCAPE, END];

/// Another way to send the byte 03H as input.
pub const CONTROL_C: [u8; 2] = [ESCAPE, 0xFA];

/// What to send for a byte of a program's input.
pub fn encode(byte: u8) -> impl Iterator<Item = u8> {
    std::iter::once(byte).chain((byte == ESCAPE).then_some(LITERAL))
}

/// The last thing that a program says.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Message {
    /// It has run to its end.
    Exit,
    /// It has trapped.
    Trap(Snapshot),
    /// Its image does not match the checksum.
    Damaged,
}

/// What the host needs of a trapped machine to find the chain of calls.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Snapshot {
    /// R15: the address after the trap instruction.
    pub link: u32,
    /// The stack pointer.
    pub stack: u32,
    /// R13, where a procedure without a frame keeps its return address.
    pub register13: u32,
    /// The address and value of each word of the stack that may be a return address, from SP upwards.
    /// Of a deep stack, only the first are here.
    pub return_addresses: Vec<(u32, u32)>,
}

/// Separates a program's output from its last message.
#[derive(Clone, Debug, Default)]
pub struct Decoder(State);

#[derive(Clone, Debug, Default)]
enum State {
    #[default]
    Output,
    Escaped,
    InTrap(Vec<u8>),
    Done(Message),
}

impl Decoder {
    /// Takes a byte from the machine, and appends any output that it completes.
    pub fn push(&mut self, byte: u8, output: &mut Vec<u8>) {
        match (&mut self.0, byte) {
            (State::Output, ESCAPE) => self.0 = State::Escaped,
            (State::Output, _) => output.push(byte),
            (State::Escaped, END) => self.0 = State::Done(Message::Exit),
            (State::Escaped, DAMAGED) => self.0 = State::Done(Message::Damaged),
            (State::Escaped, TRAP) => self.0 = State::InTrap(Vec::new()),
            (State::Escaped, _) => {
                output.push(ESCAPE);
                self.0 = State::Output;
                if byte != LITERAL {
                    self.push(byte, output);
                }
            }
            (State::InTrap(bytes), _) => {
                bytes.push(byte);
                if let Some(snapshot) = Snapshot::parse(bytes) {
                    self.0 = State::Done(Message::Trap(snapshot));
                }
            }
            (State::Done(_), _) => {}
        }
    }

    /// The program's last message, once it is complete.
    pub fn message(&self) -> Option<&Message> {
        match &self.0 {
            State::Done(message) => Some(message),
            _ => None,
        }
    }
}

impl Snapshot {
    /// Three registers, pairs of address and value, and a zero word. `None` while more is to come.
    fn parse(bytes: &[u8]) -> Option<Snapshot> {
        let ([link, stack, register13, pairs @ .., [0, 0, 0, 0]], []) = bytes.as_chunks() else {
            return None;
        };
        let (pairs, []) = pairs.as_chunks() else { return None };
        let word = |bytes: &[u8; 4]| u32::from_le_bytes(*bytes);
        Some(Snapshot {
            link: word(link),
            stack: word(stack),
            register13: word(register13),
            return_addresses: pairs.iter().map(|[address, value]| (word(address), word(value))).collect(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decode(bytes: impl IntoIterator<Item = u8>) -> (Vec<u8>, Option<Message>) {
        let (mut decoder, mut output) = (Decoder::default(), Vec::new());
        bytes.into_iter().for_each(|byte| decoder.push(byte, &mut output));
        (output, decoder.message().cloned())
    }

    #[test]
    fn every_pair_of_bytes_survives_encoding() {
        let bytes: Vec<u8> = (0..=u16::MAX).flat_map(u16::to_le_bytes).collect();
        let line = bytes.iter().copied().flat_map(encode).chain([ESCAPE, END]);
        assert_eq!(decode(line), (bytes, Some(Message::Exit)));
    }

    #[test]
    fn an_escape_that_begins_no_message_is_output() {
        let line = [ESCAPE, b'a', ESCAPE, ESCAPE, END];
        assert_eq!(decode(line), (vec![ESCAPE, b'a', ESCAPE], Some(Message::Exit)));
    }

    #[test]
    fn a_trap_is_complete_only_with_its_last_word() {
        let words = [0x104u32, 0xF000, 0, 0xF004, 0, 0].into_iter().flat_map(u32::to_le_bytes);
        let line: Vec<u8> = [ESCAPE, TRAP].into_iter().chain(words).collect();
        assert_eq!(decode(line[..line.len() - 1].to_vec()).1, None);
        let snapshot =
            Snapshot { link: 0x104, stack: 0xF000, register13: 0, return_addresses: vec![(0xF004, 0)] };
        assert_eq!(decode(line).1, Some(Message::Trap(snapshot)));
    }
}
