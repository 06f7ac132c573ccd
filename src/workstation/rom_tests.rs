//! The boot ROM with cards that the workstation does not have.

use std::collections::VecDeque;

use risc5_emulator::{Cpu, DeviceBus, Memory};
use risc5_isa::memory::{LEDS, ROM_START, SPI_CONTROL, SPI_DATA};

use crate::{Options, Program};

const CORE_BYTES: u32 = 1500;
const CORE_POSITION: u32 = 0x8_0004 * 512;

/// A card of the first version, or none: it counts bytes, is slow to start, and answers late.
#[derive(Default)]
struct OldCard {
    is_missing: bool,
    leds: u32,
    control: u32,
    received: u32,
    unselected_clocks: u32,
    starts: u32,
    command: Vec<u8>,
    response: VecDeque<u8>,
}

/// Each word of the core holds its address, but for the one with the length.
fn core_word(address: u32) -> u32 {
    if address == 16 { CORE_BYTES } else { address }
}

impl OldCard {
    fn exchange(&mut self, byte: u8) -> u8 {
        if self.control & 1 == 0 || self.is_missing {
            self.unselected_clocks += 8;
            return 0xFF;
        }
        let answer = self.response.pop_front().unwrap_or(0xFF);
        if byte != 0xFF || !self.command.is_empty() {
            self.command.push(byte);
        }
        if let [first, a, b, c, d, checksum] = self.command[..] {
            assert!(self.unselected_clocks >= 74 && self.response.is_empty());
            self.command.clear();
            self.response.extend([0xFF; 8]);
            let idle = u8::from(self.starts < 20);
            match (first - 0x40, u32::from_be_bytes([a, b, c, d])) {
                (0, 0) if checksum == 0x95 => self.response.push_back(1),
                (8, _) => self.response.push_back(5),
                (55, 0) | (16, 512) => self.response.push_back(idle),
                (41, 0) => {
                    self.starts += 1;
                    self.response.push_back(u8::from(self.starts < 20));
                }
                (58, 0) => self.response.extend([idle, 0x80, 0xFF, 0x80, 0]),
                (17, position) if idle == 0 => {
                    let words = (0..128).map(|index| core_word(position - CORE_POSITION + 4 * index));
                    self.response.extend([0].into_iter().chain([0xFF; 100]).chain([0xFE]));
                    self.response.extend(words.flat_map(u32::to_le_bytes).chain([0, 0]));
                }
                other => panic!("the card does not take {other:?}"),
            }
        }
        answer
    }
}

impl DeviceBus for OldCard {
    fn read(&mut self, address: u32) -> u32 {
        if address == SPI_DATA { self.received } else { 1 }
    }

    fn write(&mut self, address: u32, value: u32) {
        match address {
            LEDS => self.leds = value,
            SPI_CONTROL => self.control = value,
            _ if self.control & 4 == 0 => self.received = self.exchange(value as u8).into(),
            _ => self.received = u32::from_le_bytes(value.to_le_bytes().map(|byte| self.exchange(byte))),
        }
    }
}

fn run_rom(cpu: &mut Cpu, memory: &mut Memory, card: &mut OldCard) {
    cpu.address = ROM_START;
    for _ in 0..100_000 {
        if cpu.address >= ROM_START {
            cpu.step(memory, card, false);
        }
    }
}

#[test]
fn an_old_card_is_read_by_bytes_and_a_reset_loads_nothing() {
    let mut memory = Memory::new(&[], &super::boot_rom()).unwrap();
    let (mut cpu, mut card) = (Cpu::default(), OldCard::default());
    run_rom(&mut cpu, &mut memory, &mut card);
    assert_eq!((cpu.address, cpu.registers[12], cpu.registers[14], card.leds), (0, 0x20, 0x8_0000, 0x84));
    assert_eq!((memory.word(12), memory.word(24)), (0xE_7EF0, 0x8_0000));
    assert!((28..CORE_BYTES).step_by(4).all(|address| memory.word(address) == address));

    card.is_missing = true;
    cpu.registers = [0x1234; 16];
    cpu.registers[12] = 0x20;
    run_rom(&mut cpu, &mut memory, &mut card);
    assert_eq!((cpu.address, &cpu.registers[14..]), (0, &[0x8_0000, 0x1234][..]));
}

/// What SDRAM may hold at power-up.
fn garbage() -> Memory {
    let words = Vec::from_iter((1..=1_u32 << 18).map(|index| index.wrapping_mul(0x9E37_79B9)));
    Memory::new(&words, &super::boot_rom()).unwrap()
}

/// Resets the machine with a fresh card in it, and tells whether the ROM has loaded the core.
fn loads(cpu: &mut Cpu, memory: &mut Memory) -> bool {
    let mut card = OldCard::default();
    run_rom(cpu, memory, &mut card);
    assert_eq!((cpu.address, memory.word(16), card.leds), (0, CORE_BYTES, 0x84));
    card.starts > 0
}

#[test]
fn the_leds_show_that_there_is_no_card_and_a_reset_tries_again() {
    let (mut cpu, mut memory) = (Cpu::default(), garbage());
    for _ in 0..2 {
        let mut card = OldCard { is_missing: true, ..OldCard::default() };
        run_rom(&mut cpu, &mut memory, &mut card);
        assert!(card.leds == 0x88 && cpu.address >= ROM_START);
    }
    assert!(loads(&mut cpu, &mut memory));
    assert!(!loads(&mut cpu, &mut memory));
}

#[test]
fn the_core_is_loaded_afresh_after_a_power_up_or_another_program() {
    let (mut cpu, mut memory) = (Cpu::default(), garbage());
    assert!(loads(&mut cpu, &mut memory));
    assert!(loads(&mut Cpu::default(), &mut memory), "memory has outlasted the power");

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("Other.Mod");
    std::fs::write(&path, "MODULE Other; END Other.").unwrap();
    // Linked for the original's memory, it leaves R12 and the word at 12 as Oberon does.
    let image = Program::load(&path, None, &Options::default()).unwrap().image(0xE_7EF0).unwrap();
    (0..).step_by(4).zip(image.words).for_each(|(address, word)| *memory.word_mut(address) = word);
    assert!(loads(&mut cpu, &mut memory));
}

#[test]
fn both_roms_fit_into_one_block_of_memory() {
    let serial = crate::build::rom::compile(risc5_runtime::SERIAL_BOOT);
    assert!(super::boot_rom().len() + serial.len() < 500, "{} and {}", super::boot_rom().len(), serial.len());
}

#[test]
fn the_leds_show_a_data_line_of_memory_that_is_stuck() {
    for (bit, level) in (0..32).flat_map(|bit| [(bit, 0), (bit, 1)]) {
        let (mut cpu, mut memory, mut card) = (Cpu::starting_at(ROM_START), garbage(), OldCard::default());
        for _ in 0..5000 {
            cpu.step(&mut memory, &mut card, false);
            for address in (0..0x8_0000).step_by(0x8000).flat_map(|run| (run..run + 32).step_by(4)) {
                *memory.word_mut(address) = memory.word(address) & !(1 << bit) | level << bit;
            }
        }
        assert_eq!(card.leds, 0x8B, "bit {bit} is {level}");
    }
}
