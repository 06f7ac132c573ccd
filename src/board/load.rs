//! Sending a program to a board's boot ROM.

use std::io::{Read, Write};
use std::path::PathBuf;
use std::thread::sleep;
use std::time::{Duration, Instant};

use risc5_isa::{Instruction, Operand};
use risc5_loader::Image;
use risc5_loader::serial_boot::{self as boot, Parcel, Rom};
use risc5_runtime::protocol::{CONTROL_C, Message};

use super::line::Line;
use super::terminal::{self, Abilities};
use crate::build::RUNTIME_PREFIX;
use crate::run::report::Reason;
use crate::run::unwind;
use crate::{Ending, Error, Program};

/// What the original's ROM reports as its memory: all up to the screen.
const ORIGINAL_MEMORY_BYTES: u32 = 0xE_7EF0;
/// Time for a few bytes to get through a USB bridge, before its bit rate changes.
const SETTLING: Duration = Duration::from_millis(100);

/// How to reach a board.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LoadOptions {
    /// Its serial port.
    pub port: PathBuf,
    /// The memory to link for. By default our boards are asked, and others are taken to have the original's.
    pub memory_bytes: Option<u32>,
    /// How long the board may be silent during the transfer.
    pub timeout: Duration,
}

impl LoadOptions {
    /// The defaults for a port.
    pub fn new(port: impl Into<PathBuf>) -> Self {
        Self { port: port.into(), memory_bytes: None, timeout: Duration::from_secs(5) }
    }
}

impl Program {
    /// Sends the program to a board, and joins the two streams to its serial port until it ends.
    /// `progress` is told how many bytes have arrived, and of how many. `input` is read by a thread of its own,
    /// which may outlast the call.
    pub fn run_on_board(
        &self,
        options: &LoadOptions,
        input: impl Read + Send + 'static,
        output: &mut dyn Write,
        progress: &mut dyn FnMut(usize, usize),
    ) -> Result<Ending, Error> {
        let line = Line::open(&options.port, boot::SLOW_BAUD, options.timeout)?;
        let mut loader = Loader { line, timeout: options.timeout };
        let rom = loader.find_rom()?;
        let rom = loader.ask_for_size(rom)?;
        let memory_bytes = match (rom, options.memory_bytes) {
            (Rom::Ours { memory_bytes }, Some(wanted)) if wanted > memory_bytes => {
                return Err(loader
                    .line
                    .error(format!("the board has only {}K of memory", memory_bytes >> 10)));
            }
            (_, Some(memory_bytes)) | (Rom::Ours { memory_bytes }, None) => memory_bytes,
            (Rom::Original, None) => ORIGINAL_MEMORY_BYTES,
        };
        let image = self.image(memory_bytes)?;
        loader.transfer(
            rom,
            &Parcel::new(&image.words, rom, memory_bytes),
            4 * image.words.len(),
            progress,
        )?;

        let abilities =
            Abilities { has_receipts: rom != Rom::Original, takes_control_c: takes_control_c(&image) };
        match terminal::run(&mut loader.line, abilities, input, output)? {
            Message::Exit => Ok(Ending::Done),
            Message::Trap(snapshot) => {
                let (kind, chain) = unwind::trap(&image, &snapshot);
                Ok(self.ending(Reason::Trap(kind), chain))
            }
            Message::Damaged => Err(loader.line.error(
                "the program in the board's memory does not match its checksum: \
                 the transfer was corrupted, or the board has less memory than it was linked for",
            )),
        }
    }
}

/// A stand-alone program has no runtime, and an image from version 0.1.0 has one that lacks this pair. The code is
/// all that tells: a new export would change the key by which older objects import the module.
fn takes_control_c(image: &Image) -> bool {
    let serial =
        image.modules.iter().filter(|module| module.name.strip_prefix(RUNTIME_PREFIX) == Some("Serial"));
    let mut code =
        serial.flat_map(|module| module.code.clone().step_by(4)).filter_map(|address| image.word(address));
    let second = Operand::Immediate(CONTROL_C[1].into());
    code.any(|word| match Instruction::decode(word) {
        Instruction::Compute { right: operand, .. } | Instruction::Move { source: operand, .. } => {
            operand == second
        }
        _ => false,
    })
}

struct Loader {
    line: Line,
    timeout: Duration,
}

impl Loader {
    /// The first attempt has no break, which the original's receiver would take for the first byte of a block.
    fn find_rom(&mut self) -> Result<Rom, Error> {
        let glance = (self.timeout / 10).clamp(2 * SETTLING, Duration::from_secs(2));
        for (attempt, patience) in (0..).zip([glance, self.timeout / 2, self.timeout / 2]) {
            if attempt > 0 {
                self.line.set_baud(boot::BREAK_BAUD)?;
                self.line.send(&[0])?;
                sleep(SETTLING);
                self.line.set_baud(boot::SLOW_BAUD)?;
            }
            self.line.send(&boot::greeting(attempt))?;
            if let Some(rom) = self.wait(patience, |received| Rom::from_answer(received, attempt))? {
                return Ok(rom);
            }
        }
        Err(self.line.error(
            "no boot ROM answers. Is this the board's port, and has `risc5 fpga flash` been run? \
             A board with the original's ROM must be reset, with switch 0 on",
        ))
    }

    fn ask_for_size(&mut self, rom: Rom) -> Result<Rom, Error> {
        let Some(question) = rom.size_question() else { return Ok(rom) };
        self.line.send(&question)?;
        let answer = self.wait(self.timeout, |received| received.first().copied())?;
        let silence = || self.line.error("the board has stopped answering. Check the cable, and load again");
        answer.map(|answer| rom.with_size(answer)).ok_or_else(silence)
    }

    /// Other makers' boards stay at the slow rate, since they may not have the fast one.
    fn transfer(
        &mut self,
        rom: Rom,
        parcel: &Parcel,
        total: usize,
        progress: &mut dyn FnMut(usize, usize),
    ) -> Result<(), Error> {
        progress(0, total);
        if rom != Rom::Original {
            self.exchange(&boot::set_control(boot::FAST), 0, total)?;
            sleep(SETTLING);
            self.line.set_baud(boot::FAST_BAUD)?;
        }
        for (address, words) in parcel.blocks() {
            let done = total.min(address as usize);
            if 0 < done && done < total {
                progress(done, total);
            }
            self.exchange(&rom.store(address, words), done, total)?;
        }
        progress(total, total);
        if rom != Rom::Original {
            self.exchange(&boot::set_control(boot::FAST | boot::RECEIPTS), total, total)?;
        }
        self.line.send(&boot::START)
    }

    /// Sends bytes that the ROM must acknowledge.
    fn exchange(&mut self, bytes: &[u8], done: usize, total: usize) -> Result<(), Error> {
        self.line.send(bytes)?;
        let fault = match self.wait(self.timeout, |received| received.first().copied())? {
            Some(boot::ACKNOWLEDGE) => return Ok(()),
            Some(_) => "was corrupted",
            None => "has stalled",
        };
        Err(self.line.error(format!(
            "the transfer {fault} after {done} of {total} bytes. Check the cable, and load again"
        )))
    }

    /// Receives bytes until `understand` makes something of them, or the time is up.
    fn wait<T>(
        &mut self,
        patience: Duration,
        understand: impl Fn(&[u8]) -> Option<T>,
    ) -> Result<Option<T>, Error> {
        let (start, mut received) = (Instant::now(), Vec::new());
        while let Some(left) = patience.checked_sub(start.elapsed()) {
            received.extend_from_slice(self.line.receive(&mut [0], left)?);
            if let Some(answer) = understand(&received) {
                return Ok(Some(answer));
            }
        }
        Ok(None)
    }
}
