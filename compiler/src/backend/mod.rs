//! The RISC5 back end.
