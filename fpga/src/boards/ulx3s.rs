use risc5_hdl::system::RamPorts;

use super::Pin::{High, Low};
use super::{Board, Pins, Pll};
use crate::family::Ecp5;

/// The 12F is the 25F's die, and nextpnr offers all of its block RAM.
pub const F12: Board =
    Board { name: "ulx3s-12f", title: "ULX3S 12F", chip: "ECP5 12F", device: &["--12k"], ..F25 };

pub const F25: Board = Board {
    name: "ulx3s-25f",
    title: "ULX3S 25F",
    chip: "ECP5 25F",
    device: &["--25k"],
    memory_bytes: 96 << 10,
    ..F85
};

pub const F45: Board = Board {
    name: "ulx3s-45f",
    title: "ULX3S 45F",
    chip: "ECP5 45F",
    device: &["--45k"],
    memory_bytes: 192 << 10,
    ..F85
};

pub const F85: Board = Board {
    name: "ulx3s-85f",
    title: "ULX3S 85F",
    chip: "ECP5 85F",
    device: &["--85k"],
    memory_bytes: 384 << 10,
    ram_ports: RamPorts::Dual,
    family: &Ecp5,
    oscillator_hz: 25_000_000,
    // Above 64 KB, a multiplexer follows the block RAMs, on the critical path.
    pll: |memory_bytes| match memory_bytes >> 10 {
        ..=64 => Pll { multiply: 14, divide: 5 },
        _ => Pll { multiply: 2, divide: 1 },
    },
    pins: Pins {
        oscillator: "G2",
        reset: Low("D6"),
        serial_in: "M1",
        serial_out: "L4",
        leds: &[
            High("B2"),
            High("C2"),
            High("C1"),
            High("D2"),
            High("D1"),
            High("E2"),
            High("E1"),
            High("H3"),
        ],
        switches: &[High("E8"), High("D8"), High("D7"), High("E7")],
        // Fire 1, fire 2, up, down.
        buttons: &[High("R1"), High("T1"), High("R18"), High("V1")],
        // The SD card.
        spi_clock: "H2",
        spi_mosi: "J1",
        spi_miso: "J3",
        spi_select: "K2",
        // The ESP32 resets the board unless its GPIO0 is high. That is L2 up to v3.0, and F1 from v3.1.6.
        held_high: &["L2", "F1"],
    },
    programmer: "ulx3s",
    has_jtag: true,
    programmer_advice: " The size of a ULX3S is printed on its FPGA.",
};
