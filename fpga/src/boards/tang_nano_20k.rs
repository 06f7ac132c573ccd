use risc5_hdl::system::RamPorts;

use super::Pin::{High, Low};
use super::{Board, Pins, Pll};
use crate::family::Gowin;

pub const BOARD: Board = Board {
    name: "tangnano20k",
    title: "Tang Nano 20K",
    chip: "Gowin GW2AR-18",
    memory_bytes: 80 << 10,
    ram_ports: RamPorts::Dual,
    family: &Gowin,
    device: &["--device", "GW2AR-LV18QN88C8/I7"],
    oscillator_hz: 27_000_000,
    pll: |_| Pll { multiply: 3, divide: 2 },
    pins: Pins {
        oscillator: "4",
        reset: High("88"),
        serial_in: "70",
        serial_out: "69",
        leds: &[Low("15"), Low("16"), Low("17"), Low("18"), Low("19"), Low("20")],
        switches: &[],
        buttons: &[High("87")],
        // The SD card.
        spi_clock: "83",
        spi_mosi: "82",
        spi_miso: "84",
        spi_select: "81",
        held_high: &[],
    },
    programmer: "tangnano20k",
    has_jtag: true,
    programmer_advice: " This board needs openFPGALoader 0.11 or later.",
};
