//! Where a program spends its cycles.
