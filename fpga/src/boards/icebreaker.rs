use risc5_hdl::system::RamPorts;

use super::Pin::{High, Low};
use super::{Board, Pins, Pll};
use crate::family::Ice40;

pub const BOARD: Board = Board {
    name: "icebreaker",
    title: "iCEBreaker",
    chip: "iCE40 UP5K",
    memory_bytes: 128 << 10,
    ram_ports: RamPorts::Single,
    family: &Ice40,
    device: &["--up5k", "--package", "sg48"],
    oscillator_hz: 12_000_000,
    pll: |_| Pll { multiply: 3, divide: 2 },
    pins: Pins {
        oscillator: "35",
        reset: Low("10"),
        serial_in: "6",
        serial_out: "9",
        // Green and red. The other LEDs and the buttons are on the part that snaps off.
        leds: &[Low("37"), Low("11"), High("26"), High("27"), High("25"), High("23"), High("21")],
        switches: &[],
        buttons: &[High("20"), High("19"), High("18")],
        // Pins 1 to 4 of PMOD 1A.
        spi_select: "4",
        spi_mosi: "2",
        spi_miso: "47",
        spi_clock: "45",
        held_high: &[],
    },
    programmer: "ice40_generic",
    has_jtag: false,
    programmer_advice: "",
};
