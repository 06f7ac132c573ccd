//! A reset of a CPU that is running.

use risc5_hdl::simulation::{Inputs, Outputs, Simulator};
use risc5_isa::memory::ROM_START;
use risc5_isa::{Instruction, Operation, assemble};

use crate::noise;

/// Sets all that it reads, so that no run depends on the one before. Its loop waits for a load, divides, and
/// stores into code that has been fetched.
const BUSY: &str = "
       B start
       ADD R9, R9, 1
       STW R9, [R0+4100]
       RTI
start: MOV R1, 1000
       MUL R9, R0, R0
       STI
again: STW R1, [R0+4096]
       LDW R2, [R0+4096]
       DIV R3, R2, 7
       LDW R4, [R0+next]
       STW R4, [R0+next]
next:  ADD R1, R1, R3
       B again";

/// A reset is tried in each of so many cycles, and what follows it is compared for as many.
const CYCLES: u64 = 110;

fn machine(text: &str) -> Simulator {
    Simulator::new(&assemble(text).unwrap().words, &[]).unwrap()
}

/// Stalls of both kinds, and from the cycle `first_request` on frequent interrupts.
fn disturbed(cycle: u64, first_request: u64) -> Inputs {
    Inputs {
        stall_code: noise(cycle) & 3 == 0,
        stall_data: noise(cycle) & 4 == 0,
        interrupt_request: cycle >= first_request && (cycle - first_request).is_multiple_of(24),
        ..Inputs::default()
    }
}

/// The instructions that finish from the boot ROM's jump on, each with its cycle.
fn trace(simulator: &mut Simulator, inputs: impl Fn(u64) -> Inputs) -> Vec<(u64, Outputs)> {
    let cycles = (0..CYCLES).map(|cycle| (cycle, simulator.tick(inputs(cycle))));
    let mut retired = Vec::from_iter(cycles.filter(|(_, outputs)| outputs.retire_valid));
    // Instructions from before a reset may still finish, and that jump may be one of them.
    retired.split_off(retired.iter().rposition(|(_, outputs)| outputs.retire_pc == ROM_START).unwrap())
}

/// When and where each instruction ran, and what it wrote.
fn effects(trace: &[(u64, Outputs)]) -> Vec<impl PartialEq + std::fmt::Debug + use<>> {
    let effect = |&(cycle, retired): &(u64, Outputs)| {
        let write = retired.retire_writes.then_some((retired.retire_destination, retired.retire_value));
        let store = retired.retire_store.then_some((retired.retire_address, retired.retire_data));
        // If a reset cuts off the entry into a handler, the port reports that interrupt with the boot ROM's jump.
        let interrupted = retired.retire_interrupt && retired.retire_pc != ROM_START;
        (cycle, retired.retire_pc, interrupted, write, store)
    };
    trace.iter().map(effect).collect()
}

/// A machine that has run for `cycles`, and then been held in reset for `length` more.
fn reset_after(text: &str, cycles: u64, length: u64) -> Simulator {
    let mut simulator = machine(text);
    for cycle in 0..cycles + length {
        simulator.top.reset.next = cycle >= cycles;
        simulator.tick(disturbed(cycle, 0));
    }
    simulator.top.reset.next = false;
    simulator
}

#[test]
fn after_a_reset_in_any_cycle_the_cpu_runs_as_a_fresh_one() {
    // The resets fall into a division and into a handler, among all else.
    let before = trace(&mut machine(BUSY), |cycle| disturbed(cycle, 0));
    let divides =
        |word| matches!(Instruction::decode(word), Instruction::Compute { operation: Operation::Divide, .. });
    assert!(before.iter().any(|(_, retired)| divides(retired.retire_word)));
    assert!(before.iter().filter(|(_, retired)| retired.retire_interrupt).count() >= 2);

    // An early request shows interrupts that have stayed enabled, and a late one a request that was kept.
    for first_request in [1, 50] {
        // Memory ends its last access first, which would otherwise delay the start.
        let inputs = |cycle| {
            let inputs = disturbed(cycle, first_request);
            Inputs { stall_data: inputs.stall_data && cycle >= 2, ..inputs }
        };
        let fresh = trace(&mut machine(BUSY), inputs);
        assert!(fresh.iter().any(|(_, retired)| retired.retire_interrupt));
        for (cycles, length) in (0..CYCLES).flat_map(|cycles| [(cycles, 1), (cycles, 3)]) {
            let again = trace(&mut reset_after(BUSY, cycles, length), inputs);
            assert_eq!(effects(&again), effects(&fresh), "a reset of {length} after {cycles} cycles");
        }
    }
}

#[test]
fn an_access_that_outlasts_a_reset_only_delays_the_start() {
    let path = |trace: Vec<(u64, Outputs)>| {
        let first = trace[..10].iter().map(|(_, retired)| retired);
        Vec::from_iter(first.map(|it| (it.retire_pc, it.retire_writes.then_some(it.retire_value))))
    };
    let inputs = |cycle| Inputs { stall_data: cycle < 10, ..Inputs::default() };
    let fresh = trace(&mut machine(BUSY), inputs);
    let mut delayed = 0;
    for cycles in 0..CYCLES {
        let again = trace(&mut reset_after(BUSY, cycles, 1), inputs);
        delayed += u32::from(again[0].0 > fresh[0].0);
        assert_eq!(path(again), path(fresh.clone()), "a reset after {cycles} cycles");
    }
    assert!(delayed > 0);
}

#[test]
fn a_reset_leaves_the_registers_h_and_the_flags_alone() {
    let text = "MOV R2, NZCV\n MOV R2, H\n MOV R2, R1\n MOV R1, -1\n UMUL R2, R1, 7\n ADD R1, R1, R1\n B -1";
    let first_values = |mut simulator| {
        let trace = trace(&mut simulator, |_| Inputs::default());
        [1, 2, 3].map(|index| trace[index].1.retire_value)
    };
    assert_eq!(first_values(machine(text)), [0x53, 0, 0]);
    assert_eq!(first_values(reset_after(text, 40, 2)), [0xA000_0053, 6, 0xFFFF_FFFE]);
}
