//! Project Oberon disk images.
