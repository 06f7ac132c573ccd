//! A hardware/software codesign toolchain for Wirth's RISC5 computer.
