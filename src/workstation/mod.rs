//! Booting Project Oberon.
