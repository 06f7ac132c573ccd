//! Building for an FPGA board, and loading programs into one.
