use risc5_isa::{Flags, Instruction, Operation};

use crate::{HALT, noise, quiet, r, run, run_words};

const VECTORS: &str = include_str!("../../../isa/tests/vectors.tsv");

/// Leaves C and V as given, and N and Z clear.
fn set_carry_and_overflow(flags: Flags) -> Vec<Instruction> {
    let (left, right) = match (flags.carry, flags.overflow) {
        (false, false) => (0, 1),
        (false, true) => (i32::MAX, 1),
        (true, false) => (-1, 2),
        (true, true) => (i32::MIN, -1),
    };
    let add = Instruction::compute(Operation::Add, r(3), r(3), right);
    Instruction::constant(r(3), left).chain([add]).collect()
}

#[test]
fn the_original_hardware_s_vectors_hold() {
    let (mut words, mut expected) = (Vec::new(), Vec::new());
    for line in VECTORS.lines().filter(|line| line.starts_with(|first: char| first.is_ascii_hexdigit())) {
        let fields: Vec<u32> =
            line.split('\t').take(8).map(|x| u32::from_str_radix(x, 16).unwrap()).collect();
        let [word, b, c, h, flags, value, h_out, flags_out] = fields[..] else { panic!("bad row: {line}") };
        let flags = Flags::from_bits(flags);
        // Only MOV reads N and Z, and no program can set both.
        if flags.negative
            && flags.zero
            && matches!(Instruction::decode(word), Instruction::MoveFromFlags { .. })
        {
            continue;
        }
        let mut setup: Vec<_> = Instruction::constant(r(1), b as i32).collect();
        setup.extend(Instruction::constant(r(2), c as i32));
        // H is the high word of (h + 1) * (2^32 - 1), except for the greatest h.
        let (factor, multiply) =
            if h == u32::MAX { (1, Operation::Multiply) } else { (h + 1, Operation::MultiplyUnsigned) };
        setup.extend(Instruction::constant(r(3), factor as i32));
        setup.push(Instruction::compute(multiply, r(3), r(3), -1));
        setup.extend(set_carry_and_overflow(flags));
        setup.push(Instruction::copy(r(3), if flags.negative { -1 } else { i32::from(!flags.zero) }));
        words.extend(setup.iter().map(|instruction| instruction.encode()));
        expected.push((words.len(), line, (value, h_out, flags_out)));
        words.push(word);
    }
    words.push(HALT.encode());
    assert!(expected.len() > 5000);

    let trace = run_words(&words, quiet);
    for (index, line, wanted) in expected {
        let (_, retired) = trace[index];
        assert_eq!((retired.retire_value, retired.retire_h, retired.retire_flags.into()), wanted, "{line}");
    }
}

/// Covers what the vectors leave out: divisors of zero or with the top bit set, and the corners of floating point.
#[test]
fn corner_cases_equal_the_instruction_set_s() {
    let corners =
        [0, 1, 0x007F_FFFF, 0x0080_0000, 0x3F7F_FFFF, 0x3F80_0001, 0x4B00_0000, 0x7F7F_FFFF, 0x7FFF_FFFF];
    let mut values: Vec<u32> = corners.iter().flat_map(|&value| [value, value | 1 << 31]).collect();
    values.extend((0..3).map(noise));
    let (mut program, mut expected) = (Vec::new(), Vec::new());
    for (&left, &right) in values.iter().flat_map(|left| values.iter().map(move |right| (left, right))) {
        program.extend(
            Instruction::constant(r(1), left as i32).chain(Instruction::constant(r(2), right as i32)),
        );
        for &operation in Operation::ALL.iter().filter(|operation| operation.sets_h() || operation.is_float())
        {
            expected.push((program.len(), operation, left, right));
            program.push(Instruction::compute(operation, r(0), r(1), r(2)));
        }
    }

    let trace = run(&program, quiet);
    for (index, operation, left, right) in expected {
        let (outcome, (_, before), (_, after)) =
            (operation.apply(left, right, false), trace[index - 1], trace[index]);
        let wanted = (outcome.value, outcome.h.unwrap_or(before.retire_h));
        assert_eq!((after.retire_value, after.retire_h), wanted, "{operation:?} {left:08x} {right:08x}");
    }
}
