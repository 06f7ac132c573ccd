//! The serial boot protocol.
