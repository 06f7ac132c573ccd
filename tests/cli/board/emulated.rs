//! `risc5 load` against today's ROM and the released one, on the emulator. Memory starts as garbage, as SDRAM does.

use std::fs;
use std::io::{Read, Write};
use std::thread;
use std::time::Duration;

use risc5_emulator::{Cpu, DeviceBus, Memory};
use risc5_isa::memory::{ROM_START, SERIAL_DATA, SERIAL_READY, SERIAL_STATUS};
use serialport::{SerialPort, TTYPort};

use crate::support::{Folder, Outcome, repository};

const TODAY: &str = "verilog/risc5_boot_rom.hex";
const RELEASED: &str = "tests/release/0.1.0/risc5_boot_rom.hex";
const MEGABYTE: u32 = 1 << 20;
const BRIDGE_ESCAPE: [u8; 2] = [0x18, 0x03];

struct Port {
    line: TTYPort,
    /// What the device word -8 reads.
    size_word: u32,
    from_host: Vec<u8>,
    taken: usize,
    is_closed: bool,
}

impl DeviceBus for Port {
    fn read(&mut self, address: u32) -> u32 {
        match address {
            SERIAL_STATUS => {
                if self.taken == self.from_host.len() && self.line.bytes_to_read().unwrap() > 0 {
                    let mut bytes = [0; 4096];
                    let count = self.line.read(&mut bytes).unwrap();
                    self.from_host.extend(&bytes[..count]);
                }
                SERIAL_READY | u32::from(self.taken < self.from_host.len())
            }
            SERIAL_DATA => {
                self.taken += 1;
                self.from_host[self.taken - 1].into()
            }
            _ => self.size_word,
        }
    }

    fn write(&mut self, address: u32, value: u32) {
        if address == SERIAL_DATA {
            self.is_closed |= self.line.write_all(&[value as u8]).is_err();
        }
    }
}

/// Gives the outcome, and all that the host has sent.
fn load(folder: &Folder, arguments: &str, input: &[u8], rom: &str, size_word: u32) -> (Outcome, Vec<u8>) {
    let words = fs::read_to_string(repository(rom)).unwrap();
    let rom = Vec::from_iter(words.lines().map(|word| u32::from_str_radix(word, 16).unwrap()));
    let garbage = Vec::from_iter((1..=size_word / 4).map(|index| index.wrapping_mul(0x9E37_79B9)));
    let mut memory = Memory::with_size(size_word & !3, &garbage, &rom).unwrap();
    let (mut line, port) = TTYPort::pair().unwrap();
    line.set_timeout(Duration::from_secs(120)).unwrap();
    let command = format!("load {arguments} --port {} --timeout 120", port.name().unwrap());
    let mut port = Port { line, size_word, from_host: Vec::new(), taken: 0, is_closed: false };
    thread::scope(|scope| {
        let host = scope.spawn(|| folder.feed(&command, input.to_vec()));
        let mut cpu = Cpu::starting_at(ROM_START);
        while !host.is_finished() && !port.is_closed {
            (0..1000).for_each(|_| _ = cpu.step(&mut memory, &mut port, false));
        }
        (host.join().unwrap(), port.from_host)
    })
}

fn holds_escape(bytes: &[u8]) -> bool {
    bytes.windows(2).any(|two| two == BRIDGE_ESCAPE)
}

const SIZE: &str = "MODULE Size; IMPORT SYSTEM, Out; VAR size: INTEGER;
BEGIN SYSTEM.GET(12, size); Out.Int(size DIV 1024, 0) END Size.";

#[test]
fn a_program_gets_all_the_memory_that_the_rom_can_tell_of() {
    let folder = Folder::with(&[SIZE]);
    for (rom, size_word, kilobytes) in [
        (TODAY, 15 * MEGABYTE + 2, "15360"),
        (TODAY, 8 * MEGABYTE + 2, "8192"),
        (TODAY, MEGABYTE, "1024"),
        (TODAY, 48 << 10, "48"),
        (RELEASED, MEGABYTE, "1024"),
        (RELEASED, 128 << 10, "128"),
    ] {
        assert_eq!(load(&folder, "Size.Mod", b"", rom, size_word).0.output(), kilobytes);
    }
    assert_eq!(load(&folder, "Size.Mod --memory 12M", b"", TODAY, 15 * MEGABYTE + 2).0.output(), "12288");
    load(&folder, "Size.Mod --memory 12M", b"", TODAY, 8 * MEGABYTE + 2).0.fails(1, "only 8192K");
}

/// Keeps 9 MB on the heap while it throws more away, and has 2 MB of variables that must start as zero.
const LARGE: &str = "MODULE Large; IMPORT Out;
  TYPE List = POINTER TO RECORD next: List; data: ARRAY 16000 OF INTEGER END;
  VAR list, node: List; i, sum: INTEGER; table: ARRAY 500000 OF INTEGER;
BEGIN
  FOR i := 1 TO 288 DO
    NEW(node); INC(sum, node.data[i * 50]); node.data[15999] := i;
    IF ODD(i) THEN node.next := list; list := node END
  END;
  FOR i := 0 TO LEN(table) - 1 DO INC(sum, table[i]) END;
  WHILE list # NIL DO INC(sum, list.data[15999]); list := list.next END;
  Out.Int(sum, 0)
END Large.";

#[test]
fn heap_and_variables_take_megabytes_and_zeros_are_not_sent() {
    let (outcome, sent) = load(&Folder::with(&[LARGE]), "Large.Mod", b"", TODAY, 15 * MEGABYTE + 2);
    assert_eq!(outcome.output(), (144 * 144).to_string());
    assert!(sent.len() < 20_000, "{}", sent.len());
}

/// Its string has the escape at each place in a word, and across two words.
const ECHO: &str = "MODULE Echo; IMPORT In, Out; VAR text: ARRAY 16 OF CHAR; ch: CHAR;
BEGIN text := $18 03 41 18 03 42 18 03 43 18 03 18 18 03 03 00$; Out.String(text);
  In.Char(ch); WHILE In.Done DO Out.Char(ch); In.Char(ch) END
END Echo.";

#[test]
fn the_escape_of_the_tang_nanos_bridge_is_never_sent() {
    let folder = Folder::with(&[ECHO]);
    let input = b"\x03\x18\x03\x18\x18\x03\x03\x10\x18\x10\x03\x18";
    let expected = folder.feed("run Echo.Mod", input.to_vec()).output();
    assert!(expected.starts_with("\x18\x03A") && expected.as_bytes().ends_with(input));
    folder.risc5("link Echo.Mod --memory 64K -o echo.elf").output();
    for (program, rom) in [("Echo.Mod", TODAY), ("Echo.Mod", RELEASED), ("echo.elf", TODAY)] {
        let (outcome, sent) = load(&folder, program, input, rom, 64 << 10);
        assert_eq!(outcome.output(), expected);
        assert!(!holds_escape(&sent));
    }
}

#[test]
fn a_program_that_reads_the_port_itself_gets_its_input_unchanged() {
    let folder = Folder::with(&["MODULE* Raw; IMPORT SYSTEM;
      PROCEDURE Copy; VAR byte: INTEGER;
      BEGIN REPEAT REPEAT UNTIL SYSTEM.BIT(-52, 0); SYSTEM.GET(-56, byte); SYSTEM.PUT(-56, byte) UNTIL FALSE
      END Copy;
    BEGIN Copy END Raw."]);
    assert_eq!(load(&folder, "Raw.Mod", &BRIDGE_ESCAPE, TODAY, MEGABYTE).0.output(), "\x18\x03");
}
