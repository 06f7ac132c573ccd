//! The screen: 1024 x 768 black and white pixels at 60 Hz, over DVI. Its three parts have a clock each.
//!
//! ```text
//!            the CPU's clock           65 MHz               325 MHz
//!  SDRAM ──►   Scanout    ── word ──►  Video ── symbols ──► Serializer ──► pins
//!                         ◄── next ──
//! ```

mod scanout;
mod serializer;
mod signal;
#[cfg(test)]
mod tests;
mod tmds;

pub use scanout::{Scanout, ScreenPort, ScreenResponder};
pub use serializer::Serializer;
pub use signal::Video;
