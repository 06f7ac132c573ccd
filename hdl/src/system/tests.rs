//! The system for boards, seen from its pins.

use risc5_isa::{Condition, Instruction, Operation, Register, Width};

use super::peripherals::{FAST_BAUD, SLOW_BAUD};
use super::*;
use crate::clocking::cycle;

/// Slow, so that a bit on the serial line takes few cycles.
const CLOCK_HZ: u32 = 10 * FAST_BAUD;
const BOARD: Configuration =
    Configuration { clock_hz: CLOCK_HZ, ram_bytes: 16 << 10, ram_ports: RamPorts::Dual, image: &[] };
const VALUE: Register = Register::new(0);
const STATUS: Register = Register::new(1);
const ZERO: Register = Register::new(2);

fn load(destination: Register, offset: i32) -> Instruction {
    Instruction::Load { width: Width::Word, destination, base: ZERO, offset }
}

fn store(offset: i32) -> Instruction {
    Instruction::Store { width: Width::Word, source: VALUE, base: ZERO, offset }
}

fn put(value: i32, offset: i32) -> Vec<Instruction> {
    Instruction::constant(VALUE, value).chain([store(offset)]).collect()
}

fn wait_for(offset: i32, mask: i32) -> Vec<Instruction> {
    let test = Instruction::compute(Operation::And, STATUS, STATUS, mask);
    vec![load(STATUS, offset), test, Instruction::branch(Condition::Equal, -3)]
}

fn system(ram_ports: RamPorts, parts: &[Vec<Instruction>]) -> System {
    let halt = Instruction::branch(Condition::Always, -1);
    let image: Vec<_> = parts.concat().into_iter().chain([halt]).map(Instruction::encode).collect();
    let mut system = System::new(Configuration { ram_ports, image: &image, ..BOARD }).unwrap();
    system.board.serial_in.next = true;
    system
}

fn tick(system: &mut System) {
    cycle(system, |system| &mut system.clock);
}

/// The level of the line in each cycle.
fn frames(bytes: &[u8], bit_cycles: usize) -> Vec<bool> {
    let bits =
        bytes.iter().flat_map(|&byte| (0..10).map(move |bit| (0x200 | u32::from(byte) << 1) >> bit & 1 != 0));
    bits.flat_map(|level| vec![level; bit_cycles]).collect()
}

/// The bytes on a line that has this level in each cycle.
fn decode(mut line: &[bool], bit_cycles: usize) -> Vec<u8> {
    let mut bytes = Vec::new();
    while let Some(start) = line.iter().position(|&level| !level) {
        let byte = (0..8).map(|bit| u8::from(line[start + (bit + 1) * bit_cycles]) << bit).sum();
        let (frame, rest) = line[start..].split_at(10 * bit_cycles);
        assert_eq!(frame, frames(&[byte], bit_cycles));
        bytes.push(byte);
        line = rest;
    }
    bytes
}

#[test]
fn bytes_come_back_through_ram_at_both_rates_and_with_both_kinds_of_ram() {
    for (ports, fast, bit_cycles) in
        [(RamPorts::Single, 1, 10), (RamPorts::Dual, 1, 10), (RamPorts::Dual, 0, 60)]
    {
        // RAM's last words lie under the devices, and must not see their stores.
        let through_ram = vec![load(VALUE, -56), store(0x3FC4), Instruction::copy(VALUE, 0), store(-60)];
        let send = vec![load(VALUE, 0x3FC4), store(-56), Instruction::branch(Condition::Always, -13)];
        let mut system =
            system(ports, &[put(fast, -52), wait_for(-52, 1), through_ram, wait_for(-52, 2), send]);
        let glitch = [vec![true; 20], vec![false; 2], vec![true; bit_cycles]].concat();
        let input = [glitch, frames(b"\x00Hi\xFF", bit_cycles), vec![true; 20 * bit_cycles]].concat();
        let output = input.into_iter().map(|level| {
            system.board.serial_in.next = level;
            tick(&mut system);
            system.board.serial_out.val()
        });
        assert_eq!(decode(&output.collect::<Vec<_>>(), bit_cycles), b"\x00Hi\xFF");
    }
}

#[test]
fn spi_exchanges_slow_bytes_and_fast_words() {
    for (control, sent, answer) in [(1, &[0x78][..], 0x87), (6, &[0x78, 0x56, 0x34, 0x12], !0x1234_5678)] {
        let check = Instruction::constant(STATUS, answer).chain([
            load(VALUE, -48),
            Instruction::compute(Operation::Subtract, VALUE, VALUE, STATUS),
            Instruction::branch(Condition::NotEqual, -1),
        ]);
        let program =
            [put(control, -44), put(0x1234_5678, -48), wait_for(-44, 1), check.collect(), put(1, -60)];
        let mut system = system(RamPorts::Dual, &program);
        let mut bits = Vec::new();
        for _ in 0..150 {
            let was_low = !system.board.spi_clock.val();
            tick(&mut system);
            system.board.spi_miso.next = !system.board.spi_mosi.val();
            if was_low && system.board.spi_clock.val() {
                bits.push(u8::from(system.board.spi_mosi.val()));
            }
        }
        let bytes: Vec<u8> =
            bits.chunks(8).map(|bits| bits.iter().fold(0, |byte, bit| byte << 1 | bit)).collect();
        assert_eq!(bytes, sent);
        assert_eq!(
            (system.board.leds.val().to_u32(), system.board.spi_select.val().to_u32()),
            (1, !control as u32 & 3)
        );
    }
}

#[test]
fn reset_starts_the_program_again() {
    let mut system = system(RamPorts::Single, &[vec![load(VALUE, -60), store(-60)]]);
    let mut leds_after = |switches: u32, reset| {
        (system.board.switches.next, system.reset.next) = (switches.to_bits(), reset);
        (0..20).for_each(|_| tick(&mut system));
        system.board.leds.val().to_u32()
    };
    let leds = [leds_after(5, false), leds_after(9, false), leds_after(9, true), leds_after(9, false)];
    assert_eq!(leds, [5, 5, 0, 9]);
}

#[test]
fn a_break_resets_but_the_slowest_byte_does_not() {
    let count = vec![Instruction::compute(Operation::Add, VALUE, VALUE, 1), store(-60)];
    let mut system = system(RamPorts::Dual, &[count]);
    let mut starts_after = |low_cycles: u32| {
        for cycle in 0..low_cycles + 30 {
            system.board.serial_in.next = cycle >= low_cycles;
            tick(&mut system);
        }
        system.board.leds.val().to_u32()
    };
    assert_eq!([0, 9 * CLOCK_HZ / SLOW_BAUD, CLOCK_HZ / 900].map(&mut starts_after), [1, 1, 2]);
}

#[test]
fn input_waits_for_a_busy_program_and_is_receipted() {
    // It reads nothing until a switch is on. It sends without looking again whether the port is still ready.
    let echo = vec![load(VALUE, -56), store(-56), Instruction::branch(Condition::Always, -9)];
    let program = [put(3, -52), wait_for(-60, 1), wait_for(-52, 2), wait_for(-52, 1), echo];
    let mut system = system(RamPorts::Dual, &program);
    let bytes: Vec<u8> = (100..230).collect();
    for level in [vec![true; 20], frames(&bytes, 10)].concat() {
        system.board.serial_in.next = level;
        tick(&mut system);
    }
    system.board.switches.next = 1_u32.to_bits();
    let line = (0..135 * 101).map(|_| {
        tick(&mut system);
        system.board.serial_out.val()
    });
    let expected = [&bytes[..128], &[0x10, 0xF9], &bytes[128..]].concat();
    assert_eq!(decode(&line.collect::<Vec<_>>(), 10), expected);
}
