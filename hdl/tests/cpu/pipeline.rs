use std::io::{self, Write};

use risc5_hdl::Error;
use risc5_hdl::simulation::{Inputs, Outputs, Simulator};
use risc5_isa::{Condition, Instruction, Operation, Register, Target, Width};

use crate::{noise, quiet, r, run};

/// Stays zero, as a base for addresses.
const ZERO: Register = Register::new(13);
const DATA: i32 = 0x1000;

fn load(destination: u8, offset: i32) -> Instruction {
    Instruction::Load { width: Width::Word, destination: r(destination), base: ZERO, offset }
}

fn store(source: u8, offset: i32) -> Instruction {
    Instruction::Store { width: Width::Word, source: r(source), base: ZERO, offset }
}

fn add(register: u8, amount: i32) -> Instruction {
    Instruction::compute(Operation::Add, r(register), r(register), amount)
}

/// The cycles that the instructions take in the midst of others that have nothing to do with them.
fn cycles(instructions: &[Instruction]) -> u64 {
    let trace = run(&[&[Instruction::NOTHING], instructions, &[Instruction::NOTHING]].concat(), quiet);
    trace[trace.len() - 1].0 - trace[0].0 - 1
}

#[test]
fn instructions_take_the_cycles_of_the_manual() {
    use Operation::*;
    let alone = |operation| cycles(&[Instruction::compute(operation, r(0), r(1), r(2))]);
    let operations = [Add, RotateRight, Multiply, Divide, FloatAdd, Floor, FloatMultiply, FloatDivide];
    assert_eq!(operations.map(alone), [1, 1, 2, 19, 4, 4, 3, 16]);

    assert_eq!(cycles(&[add(0, 1), add(0, 1), store(0, DATA), load(1, DATA)]), 4);
    assert_eq!(cycles(&[load(0, DATA), add(1, 1), add(0, 1)]), 3);
    assert_eq!(cycles(&[load(0, DATA), add(0, 1)]), 3);
    assert_eq!(cycles(&[load(0, DATA), Instruction::copy(r(0), 0)]), 2);
    assert_eq!(cycles(&[load(0, DATA), Instruction::branch(Condition::Minus, 0)]), 3);
    assert_eq!(cycles(&[add(0, 1), Instruction::branch(Condition::Equal, 0)]), 2);
    assert_eq!(cycles(&[add(0, 1), Instruction::branch(Condition::NotEqual, 0)]), 3);
    assert_eq!(cycles(&[Instruction::copy(r(15), 12), Instruction::RETURN]), 3);
    assert_eq!(cycles(&[store(0, 0x4008)]), 4);
}

#[test]
fn a_store_changes_even_the_next_instruction() {
    let patch = Instruction::copy(r(1), 7).encode();
    for distance in 0..4 {
        let mut program: Vec<_> = Instruction::constant(r(0), patch as i32).collect();
        let patched = program.len() + 1 + distance;
        program.push(store(0, 4 * patched as i32));
        program.extend([Instruction::NOTHING; 4]);
        let trace = run(&program, quiet);
        assert_eq!((trace.len(), trace[patched].1.retire_word), (program.len(), patch));
    }
}

/// A loop full of dependences, behind an interrupt handler that spoils the flags.
fn busy_program() -> Vec<Instruction> {
    let byte = |offset| Instruction::Load { width: Width::Byte, destination: r(2), base: ZERO, offset };
    let body = [
        load(1, DATA),
        Instruction::branch(Condition::Equal, 1),
        Instruction::compute(Operation::Multiply, r(1), r(1), r(0)),
        Instruction::MoveFromH { destination: r(3) },
        add(1, 0x1234),
        store(1, DATA),
        byte(DATA + 1),
        Instruction::MoveFromFlags { destination: r(3) },
        Instruction::Store { width: Width::Byte, source: r(2), base: ZERO, offset: DATA + 3 },
        Instruction::call(Target::Offset(0)),
        Instruction::compute(Operation::Divide, r(4), r(15), r(0)),
        add(0, -1),
    ];
    let handler = [Instruction::branch(Condition::Always, 2), add(9, -1), Instruction::RETURN_FROM_INTERRUPT];
    let start = [Instruction::set_interrupts(true), Instruction::copy(r(0), 60)];
    let repeat = Instruction::branch(Condition::NotEqual, -1 - body.len() as i32);
    [&handler[..], &start, &body, &[repeat]].concat()
}

/// What the main program did, without the fields that mean nothing.
fn effects(trace: &[(u64, Outputs)]) -> Vec<impl PartialEq + std::fmt::Debug + use<>> {
    let main = trace.iter().map(|(_, retired)| retired).filter(|retired| retired.retire_pc >= 12);
    main.map(|retired| {
        let write = retired.retire_writes.then_some((retired.retire_destination, retired.retire_value));
        let accesses = retired.retire_load || retired.retire_store;
        let access = accesses.then_some((retired.retire_address, retired.retire_data));
        (retired.retire_pc, write, access, retired.retire_flags, retired.retire_h)
    })
    .collect()
}

#[test]
fn stalls_and_interrupts_change_nothing() {
    let calm = run(&busy_program(), quiet);
    let disturbed = run(&busy_program(), |cycle| Inputs {
        stall_code: noise(cycle) & 3 == 0,
        stall_data: noise(cycle) & 4 == 0,
        interrupt_request: noise(cycle) & 0xF0 == 0,
        ..Inputs::default()
    });
    assert_eq!(effects(&disturbed), effects(&calm));
    assert!(disturbed.iter().all(|(_, retired)| retired.retire_interrupt == (retired.retire_pc == 4)));
    assert!(disturbed.iter().filter(|(_, retired)| retired.retire_interrupt).count() > 100);
}

#[test]
fn a_program_gets_on_under_constant_interrupts_until_it_disables_them() {
    let program = [
        Instruction::branch(Condition::Always, 1),
        Instruction::RETURN_FROM_INTERRUPT,
        Instruction::set_interrupts(true),
        add(0, 1),
        add(0, 1),
        add(0, 1),
        add(0, 1),
        add(0, 1),
        Instruction::set_interrupts(false),
        add(0, 1),
    ];
    let trace = run(&program, |_| Inputs { interrupt_request: true, ..Inputs::default() });
    let path: Vec<_> = trace.iter().map(|(_, retired)| retired.retire_pc / 4).collect();
    assert_eq!(path, [0, 2, 3, 4, 1, 5, 6, 1, 7, 8, 9]);
}

#[test]
fn devices_are_accessed_once_however_long_memory_stalls() {
    let program = [load(0, -52), load(0, -56), store(0, -56), load(0, -60), store(0, -60), load(0, -4)];
    let words = program.map(Instruction::encode);
    let mut simulator = Simulator::new(&words, &[]).unwrap();
    let inputs = Inputs { switches: 0x9A5, serial_in_valid: true, serial_in_data: b'x', ..Inputs::default() };
    let trace: Vec<_> =
        (0..40).map(|cycle| simulator.tick(Inputs { stall_data: cycle % 4 != 0, ..inputs })).collect();

    let loaded = trace.iter().filter(|cycle| cycle.retire_valid && cycle.retire_load);
    assert_eq!(loaded.map(|cycle| cycle.retire_value).collect::<Vec<_>>(), [3, b'x'.into(), 0x9A5, 0]);
    assert_eq!(trace.iter().filter(|cycle| cycle.serial_in_taken).count(), 1);
    let sent = trace.iter().filter(|cycle| cycle.serial_out_valid);
    assert_eq!(sent.map(|cycle| cycle.serial_out_data).collect::<Vec<_>>(), b"x");
    assert_eq!(trace[39].leds, 0xA5);
}

#[test]
fn the_timer_interrupts_after_a_millisecond() {
    let program = [
        Instruction::branch(Condition::Always, 2),
        load(0, -64),
        crate::HALT,
        Instruction::set_interrupts(true),
        Instruction::NOTHING,
        Instruction::branch(Condition::Always, -2),
    ];
    let (cycle, retired) = *run(&program, quiet).last().unwrap();
    assert!((25_000..25_010).contains(&cycle), "{cycle}");
    assert_eq!((retired.retire_interrupt, retired.retire_value), (true, 1));
}

#[test]
fn what_does_not_fit_is_refused() {
    let error = Simulator::new(&vec![0; (1 << 18) + 1], &[]).err();
    assert_eq!(error, Some(Error::ImageTooBig { image_bytes: (1 << 20) + 4, ram_bytes: 1 << 20 }));
    assert_eq!(Simulator::new(&[], &[0; 513]).err(), Some(Error::RomTooBig(513)));
}

#[test]
fn a_waveform_is_written_or_its_error_reported() {
    let record = |output: Box<dyn Write>| {
        let mut simulator = Simulator::new(&[], &[]).unwrap();
        simulator.record(output);
        simulator.tick(Inputs::default());
        simulator.finish_recording().map_err(|error| error.kind())
    };
    let (mut reader, writer) = io::pipe().unwrap();
    let reading = std::thread::spawn(move || io::read_to_string(&mut reader).unwrap());
    assert_eq!(record(Box::new(writer)), Ok(()));
    let text = reading.join().unwrap();
    assert!(text.contains("$scope module cpu $end") && text.contains("#20000"));
    assert_eq!(record(Box::new(io::Cursor::new([0; 100]))), Err(io::ErrorKind::WriteZero));
}
