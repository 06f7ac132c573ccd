//! Keyboard and mouse, against a device that is written out bit by bit.

use super::*;
use crate::clocking::cycle;

/// A slow clock, at which 40 µs are 20 cycles.
const CYCLES_PER_MILLISECOND: u32 = 500;
const HALF_BIT: u32 = 20;
const STARTED: u32 = 1 << 27;

struct Bench(InputDevices);

fn frame(byte: u8) -> Vec<bool> {
    let bits = (0..8).map(|bit| byte >> bit & 1 == 1);
    [false].into_iter().chain(bits).chain([byte.count_ones().is_multiple_of(2), true]).collect()
}

impl Bench {
    fn new() -> Self {
        let mut devices = InputDevices::default();
        devices.cycles_per_millisecond.next = CYCLES_PER_MILLISECOND.to_bits();
        Self(devices)
    }

    /// Both devices leave their lines at these levels.
    fn hold(&mut self, clock: bool, data: bool, cycles: u32) {
        let Self(devices) = self;
        for _ in 0..cycles {
            (devices.keyboard_clock.next, devices.keyboard_data.next) = (clock, data);
            devices.mouse_pins.clock_line.next = clock && !devices.mouse_pins.clock_low.val();
            devices.mouse_pins.data_line.next = data && !devices.mouse_pins.data_low.val();
            cycle(devices, |devices| &mut devices.clock);
        }
    }

    fn send_bits(&mut self, bits: &[bool]) {
        for &bit in bits {
            self.hold(true, bit, HALF_BIT);
            self.hold(false, bit, HALF_BIT);
        }
        self.hold(true, true, HALF_BIT);
    }

    fn send(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.send_bits(&frame(byte)));
    }

    fn command(&mut self) -> u8 {
        let mut held = 0;
        for waited in 0.. {
            assert!(waited < 100 * CYCLES_PER_MILLISECOND, "the host sends nothing");
            self.hold(true, true, 1);
            match self.0.mouse_pins.clock_low.val() {
                true => held += 1,
                false if held > 0 => break,
                false => {}
            }
        }
        assert!(held >= CYCLES_PER_MILLISECOND / 10);
        let mut bits = Vec::new();
        for _ in 0..11 {
            self.hold(true, true, HALF_BIT);
            bits.push(!self.0.mouse_pins.data_low.val());
            self.hold(false, bits.len() < 11, HALF_BIT);
        }
        self.hold(true, true, HALF_BIT);
        (0..=255).find(|&byte| frame(byte) == bits).expect("the frame is sound")
    }

    fn start_mouse(&mut self, identity: u8) {
        for expected in [0xF5, 0xF3, 200, 0xF3, 100, 0xF3, 80, 0xF2, 0xF4] {
            assert_eq!((self.command(), self.mouse() & STARTED), (expected, 0));
            self.send(&[0xFA, identity][..1 + usize::from(expected == 0xF2)]);
        }
    }

    fn mouse(&self) -> u32 {
        self.0.status.val().to_u32() & !(1 << 28)
    }

    fn codes(&mut self) -> Vec<u32> {
        let mut codes = Vec::new();
        while self.0.status.val().get_bit(28) {
            codes.push(self.0.code.val().to_u32());
            self.0.take_code.next = true;
            self.hold(true, true, 1);
            self.0.take_code.next = false;
        }
        codes
    }
}

#[test]
fn a_damaged_frame_costs_one_code() {
    let mut bench = Bench::new();
    bench.send(&[0xAA, 0x1C]);
    let mut wrong_parity = frame(0x32);
    wrong_parity[9] ^= true;
    bench.send_bits(&wrong_parity);
    bench.send_bits(&frame(0x21)[1..]);
    bench.hold(true, true, CYCLES_PER_MILLISECOND / 4);
    // A glitch.
    bench.hold(false, true, 5);
    bench.send(&[0xF0, 0x1C]);
    assert_eq!(bench.codes(), [0x1C, 0xF0, 0x1C]);
}

#[test]
fn sixteen_codes_wait() {
    let mut bench = Bench::new();
    bench.send(&Vec::from_iter(1..20));
    assert_eq!(bench.codes(), Vec::from_iter(1..=16));
}

#[test]
fn the_mouse_moves_within_the_screen_with_and_without_a_wheel() {
    for (identity, length) in [(0, 3), (3, 4)] {
        let mut bench = Bench::new();
        bench.start_mouse(identity);
        let mut after = |packet: [u8; 4], times| {
            (0..times).for_each(|_| bench.send(&packet[..length]));
            let word = bench.mouse();
            (word & 0xFFF, word >> 12 & 0xFFF, word >> 24)
        };
        assert_eq!(after([0x09, 10, 20, 0], 2), (20, 40, 0b1100));
        assert_eq!(after([0x1A, 251, 1, 0], 1), (15, 41, 0b1001));
        assert_eq!(after([0x3C, 200, 200, 0], 1), (0, 0, 0b1010));
        assert_eq!(after([0x08, 255, 255, 0], 5), (1023, 767, 0b1000));
    }
}

#[test]
fn the_mouse_is_started_again_when_it_is_absent_or_plugged_in() {
    let mut bench = Bench::new();
    assert_eq!([bench.command(), bench.command()], [0xF5; 2]);
    bench.start_mouse(0);
    bench.send(&[0x09, 3, 0]);
    assert_eq!(bench.mouse(), STARTED | 1 << 26 | 3);
    bench.send(&[0xAA, 0]);
    bench.start_mouse(3);
    assert_eq!(bench.mouse(), STARTED | 1 << 26 | 3);
    bench.send(&[0xAA]);
    assert_eq!([bench.command(), bench.command()], [0xF5; 2]);
    assert_eq!(bench.mouse(), 3);
}

/// The three sound bytes that are left of a wheel mouse's packet must not pass for a packet.
#[test]
fn a_damaged_packet_neither_clicks_nor_moves() {
    for (damaged, loses_edge) in [(0, false), (0, true), (1, false), (2, true)] {
        let mut bench = Bench::new();
        bench.start_mouse(3);
        bench.send(&[0x09, 5, 6, 0]);
        for (index, byte) in [0x08, 0x0C, 0x09, 0x01].into_iter().enumerate() {
            let mut bits = frame(byte);
            bits[9] ^= index == damaged;
            bench.send_bits(&bits[usize::from(index == damaged && loses_edge)..]);
            bench.hold(true, true, CYCLES_PER_MILLISECOND / 4);
            assert_eq!(bench.mouse() & !STARTED, 1 << 26 | 6 << 12 | 5);
        }
    }
}
