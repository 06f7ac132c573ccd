//! The memory map.
//!
//! Addresses have 24 bits. RAM repeats through all of them, with two exceptions: instructions at
//! [`ROM_WINDOW`] and above come from the boot ROM, and data at [`DEVICES`] and above are devices.

/// The bits of an address that the CPU drives.
pub const ADDRESS_MASK: u32 = 0xFF_FFFF;
/// The size of RAM in bytes.
pub const RAM_BYTES: u32 = 1 << 20;
/// Where an interrupt goes.
pub const INTERRUPT_VECTOR: u32 = 4;
/// The first byte of the screen, which is stored bottom line first.
pub const FRAMEBUFFER: u32 = 0xE_7F00;
/// From here up, instructions come from the boot ROM, which repeats. Loads do not see it.
pub const ROM_WINDOW: u32 = 0xFF_C000;
/// Where a reset goes: the first word of the boot ROM.
pub const ROM_START: u32 = 0xFF_E000;
/// The size of the boot ROM in words.
pub const ROM_WORDS: usize = 512;
/// The first of the sixteen device words, which programs write as -64 to -4.
pub const DEVICES: u32 = 0xFF_FFC0;

/// -64. Read: milliseconds since power-up.
pub const TIMER: u32 = DEVICES;
/// -60. Read: switches and buttons.
pub const SWITCHES: u32 = DEVICES + 4;
/// -60. Write: the LEDs.
pub const LEDS: u32 = DEVICES + 4;
/// -56. Read: takes the received byte. Write: sends a byte.
pub const SERIAL_DATA: u32 = DEVICES + 8;
/// -52. Read: [`SERIAL_RECEIVED`] and [`SERIAL_READY`]. Write: the bit rate.
pub const SERIAL_STATUS: u32 = DEVICES + 12;
/// -48. Read and write: SPI data.
pub const SPI_DATA: u32 = DEVICES + 16;
/// -44. Read: SPI status. Write: SPI control.
pub const SPI_CONTROL: u32 = DEVICES + 20;
/// -40. Read: the mouse, and whether a key code waits.
pub const MOUSE: u32 = DEVICES + 24;
/// -36. Read: takes the PS/2 key code.
pub const KEYBOARD: u32 = DEVICES + 28;
/// -32. Read and write: the general-purpose pins.
pub const GPIO_DATA: u32 = DEVICES + 32;
/// -28. Read and write: which of those pins are outputs.
pub const GPIO_DIRECTION: u32 = DEVICES + 36;

/// The bit of [`SERIAL_STATUS`] that says that a received byte waits.
pub const SERIAL_RECEIVED: u32 = 1;
/// The bit of [`SERIAL_STATUS`] that says that a byte may be sent.
pub const SERIAL_READY: u32 = 2;

/// Whether a load or store at this address reaches a device.
pub const fn is_device(address: u32) -> bool {
    address & ADDRESS_MASK >= DEVICES
}
