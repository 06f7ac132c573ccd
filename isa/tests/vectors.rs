//! The arithmetic against `vectors.tsv`, which was simulated from the original CPU's Verilog.
//! Rows marked `erratum` hold the corrected result.

use risc5_isa::{Flags, Instruction, Operand, Outcome, float, integer};

#[test]
fn every_vector_holds() {
    let rows: Vec<&str> = include_str!("vectors.tsv").lines().skip(1).collect();
    assert_eq!(rows.len(), 5648);
    for row in rows {
        let fields: Vec<u32> =
            row.split('\t').take(8).map(|field| u32::from_str_radix(field, 16).unwrap()).collect();
        let [word, b, c, mut h, flags] = fields[..5] else { panic!("short row: {row}") };
        let mut flags = Flags::from_bits(flags);
        let read = |operand| match operand {
            Operand::Register(register) => [0, b, c][register.index()],
            Operand::Immediate(value) => value as u32,
        };
        let value = match Instruction::decode(word) {
            Instruction::Move { source, .. } => read(source),
            Instruction::MoveHigh { value, .. } => u32::from(value) << 16,
            Instruction::MoveFromH { .. } => h,
            Instruction::MoveFromFlags { .. } => flags.status_word(),
            Instruction::Compute { operation, right, .. } => {
                let outcome = operation.apply(b, read(right), flags.carry);
                h = outcome.h.unwrap_or(h);
                (flags.carry, flags.overflow) =
                    outcome.carry_overflow.unwrap_or((flags.carry, flags.overflow));
                outcome.value
            }
            other => panic!("{other} is no register instruction"),
        };
        assert_eq!([value, h, flags.after_write(value).bits()], fields[5..], "{row}");
    }
}

/// Cases that the vectors leave out, with the results of the original's Verilog.
#[test]
fn the_original_decides_the_corners() {
    assert_eq!(float::multiply(0x7FCF_51AB, 0x7FFF_FFFF), 0);
    let division = |outcome: Outcome| (outcome.value, outcome.h.unwrap());
    assert_eq!(division(integer::divide(7, 0)), (u32::MAX, 7));
    assert_eq!(division(integer::divide(-7_i32 as u32, 0)), (0, -7_i32 as u32));
}

#[test]
fn a_product_that_rounds_up_to_a_power_of_two_gets_its_exponent() {
    assert_eq!(float::multiply(100.0_f32.to_bits(), 2.56_f32.to_bits()), 256.0_f32.to_bits());
    // Even where that exponent is the first to wrap around.
    assert_eq!(float::multiply(0x7F80_0001, 0xFFFF_FFFE), 0);
}
