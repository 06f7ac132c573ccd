//! The fast engine against the reference, on what is hardest for it. The cosim crate adds random programs.

use proptest::prelude::*;
use risc5_emulator::fast::Fast;
use risc5_emulator::{BufferedSerial, Cpu, Emulator, Engine, Memory, Reference, Stop};
use risc5_isa::{Condition, Flags, Instruction, Operation, Register, assemble};

/// Both engines with the same program, each with a host of its own.
struct Pair {
    reference: Reference,
    fast: Fast,
    hosts: [BufferedSerial; 2],
}

impl Pair {
    fn new(reference: Reference, warm_up: u8) -> Self {
        Self { fast: Fast::with_warm_up(reference.clone(), warm_up), reference, hosts: Default::default() }
    }

    fn of(text: &str) -> Self {
        Self::new(Reference::new(&words(text)).unwrap(), 2)
    }

    #[track_caller]
    fn run(&mut self, limit: u64) -> Stop {
        let stop = self.reference.run(&mut self.hosts[0], limit).unwrap();
        assert_eq!(self.fast.run(&mut self.hosts[1], limit).unwrap(), stop);
        assert_eq!(self.fast.machine().cpu, self.reference.cpu);
        assert_eq!(self.fast.counts(), self.reference.counts());
        assert_eq!(self.hosts[1].output, self.hosts[0].output);
        stop
    }

    /// Also compares memory, and requires that traces have done at least this share of the work.
    #[track_caller]
    fn finish(self, percent: u64) -> Reference {
        assert!(self.fast.machine().memory.words() == self.reference.memory.words(), "memory differs");
        let (replayed, all) = (self.fast.replayed(), self.fast.counts().instructions);
        assert!(100 * replayed >= percent * all, "traces ran only {replayed} of {all} instructions");
        self.reference
    }

    fn change(&mut self, change: impl Fn(&mut Reference)) {
        change(&mut self.reference);
        change(self.fast.machine_mut());
    }
}

fn words(text: &str) -> Vec<u32> {
    assemble(text).unwrap().words
}

const EDGES: [u32; 11] =
    [0, 1, 2, 0xFFFF, 0x1_0000, 0x7FFF_FFFF, 0x8000_0000, 0x8000_0001, 0xFFFF_0000, 0xFFFF_FFFE, u32::MAX];

/// Runs the code as one trace, with every pair of edges in R1 and R2 and every C and V.
fn at_the_edges(code: &[Instruction]) {
    let padding = [Instruction::NOTHING; 48];
    let image = Vec::from_iter(code.iter().chain(&padding).map(|instruction| instruction.encode()));
    let mut pair = Pair::new(Reference::new(&[image, words("B R0")].concat()).unwrap(), 0);
    for (index, (left, right)) in EDGES.iter().flat_map(|&left| EDGES.map(|right| (left, right))).enumerate()
    {
        pair.change(|machine| {
            machine.cpu.registers[1..3].copy_from_slice(&[left, right]);
            (machine.cpu.address, machine.cpu.flags) = (0, Flags::from_bits(index as u32 % 12));
        });
        pair.run(code.len() as u64 + 49);
    }
    assert!(pair.fast.replayed() > 0);
}

const R: [Register; 5] =
    [Register::new(0), Register::new(1), Register::new(2), Register::new(3), Register::new(4)];

#[test]
fn every_operation_agrees_wherever_its_operands_come_from() {
    for &operation in Operation::ALL {
        for fresh in [R[1], R[2], R[4]] {
            let before = Instruction::copy(fresh, fresh);
            let after = Instruction::MoveFromFlags { destination: R[4] };
            at_the_edges(&[before, Instruction::compute(operation, R[3], R[1], R[2]), after]);
            if !operation.is_float() {
                at_the_edges(&[before, Instruction::compute(operation, R[3], R[1], -3), after]);
            }
        }
    }
}

#[test]
fn every_condition_agrees_after_every_comparison() {
    let constants = [0, 1, -1, 0xFFFF, -0x1_0000];
    let mut comparisons =
        Vec::from(constants.map(|it| Instruction::compute(Operation::Subtract, R[3], R[1], it)));
    comparisons.extend(
        [Operation::Subtract, Operation::Add, Operation::Xor]
            .map(|it| Instruction::compute(it, R[3], R[1], R[2])),
    );
    for condition in Condition::ALL {
        let branch = Instruction::branch(condition, 1);
        let count = Instruction::compute(Operation::Add, R[4], R[4], 1);
        for &comparison in &comparisons {
            at_the_edges(&[comparison, branch, count]);
        }
        // A write between the two changes N and Z, but not C and V.
        at_the_edges(&[comparisons[1], Instruction::copy(R[3], R[2]), branch, count]);
    }
}

#[test]
fn a_run_stops_at_any_instruction() {
    let mut pair = Pair::of(
        "MOV R14, 4096
         again: ADD R1, R1, 7\n BL work\n AND R2, R1, 12\n BLEQ work\n B again
         work: STW R15, [R14]\n MUL R3, R1, R1\n STB R3, [R14+5]\n LDW R15, [R14]\n B R15",
    );
    (0..700).for_each(|limit| _ = pair.run(limit));
    pair.finish(50);
}

#[test]
fn interrupts_and_the_timer_keep_their_cycle() {
    // The handler sums up how far the loop had come, so an interrupt that is one instruction late shows.
    let mut pair = Pair::of(
        "B start\n ADD R5, R5, R1\n ROR R5, R5, 1\n ADD R6, R6, 1\n RTI
         start: STI
         again: ADD R1, R1, 1\n DIV R2, R1, 7\n ADD R1, R1, 1\n AND R2, R1, 0x7E\n BNE again
         LDW R3, [R0-64]\n ADD R4, R4, R3\n B again",
    );
    (0..50).for_each(|_| _ = pair.run(20_011));
    let machine = pair.finish(90);
    assert_eq!(u64::from(machine.cpu.registers[6]), machine.counts().cycles / 25_000);
}

#[test]
fn an_access_that_was_plain_may_reach_a_device_or_a_repetition_of_ram() {
    let mut pair = Pair::of("again: ADD R1, R1, 1\n STB R1, [R2]\n LDW R3, [R2]\n B again");
    for address in [4096, 0x10_1001, -56, 4096, 0xAB00_2000_u32 as i32] {
        pair.change(|machine| machine.cpu.registers[2] = address as u32);
        pair.run(400);
    }
    assert_eq!(pair.hosts[1].output.len(), 100);
    pair.change(|machine| machine.cpu.registers[2] = -56_i32 as u32);
    pair.hosts.iter_mut().for_each(|host| host.last_byte = Some(3));
    assert_eq!(pair.run(10_000), Stop::Finished);
    pair.finish(10);
}

#[test]
fn overwritten_code_is_noticed() {
    // Every 256th round raises the constant of an instruction in the same loop, before or behind the store.
    for (store, base) in [("STW", "MOV R9, 0"), ("STB", "MOV R9, 0"), ("STW", "MHI R9, 0x30")] {
        for target in ["before", "behind"] {
            let mut pair = Pair::of(&format!(
                "{base}
                 before: ADD R1, R1, 1\n ADD R2, R2, 1\n AND R3, R2, 255\n BNE behind
                 LDW R4, [R0+{target}]\n ADD R4, R4, 1\n {store} R4, [R9+{target}]
                 behind: ADD R5, R5, 1\n B before"
            ));
            pair.run(50_000);
            let registers = pair.finish(50).cpu.registers;
            assert!(registers[1].max(registers[5]) > 10 * registers[2]);
        }
    }
}

#[test]
fn a_trace_may_overwrite_itself() {
    // The pointer sweeps down over data and then into the loop, whose last words it turns into MOV R0, R0.
    let mut pair = Pair::of("MOV R1, 4000\n again: SUB R1, R1, 4\n STW R0, [R1]\n ADD R2, R2, 1\n B again");
    pair.run(5000);
    assert_eq!(pair.finish(50).cpu.registers[1..3], [16, 996]);

    let mut pair = Pair::of(
        "again: LDW R1, [R0+next]\n ADD R1, R1, 1\n STW R1, [R0+next]\n next: ADD R2, R2, 0\n B again",
    );
    pair.run(5000);
    assert_eq!(pair.finish(0).cpu.registers[2], 500_500);
}

#[test]
fn data_right_beside_code_leaves_the_traces_alone() {
    let mut pair = Pair::of(
        "B again\n low: .word 0\n again: ADD R1, R1, 1\n STW R1, [R0+low]\n STB R1, [R0+high]\n B again\n high: .word 0",
    );
    pair.run(100_000);
    pair.finish(99);
}

#[test]
fn the_host_may_change_code_and_flags_between_runs() {
    let mut pair = Pair::of("again: BEQ +1\n ADD R1, R1, 1\n B again");
    pair.run(3000);
    pair.change(|machine| *machine.memory.word_mut(4) = words("ADD R1, R1, 1000")[0]);
    pair.run(3000);
    pair.change(|machine| machine.cpu.flags = Flags::from_bits(15));
    pair.run(3000);
    assert_eq!(pair.finish(50).cpu.registers[1], 1_001_000);
}

#[test]
fn a_store_by_the_host_reaches_code_in_a_larger_memory() {
    let mut pair =
        Pair::new(Reference::start(Cpu::default(), Memory::with_size(16 << 20, &[], &[]).unwrap()), 2);
    // The two loops share a slot of the cache. They read a device, which hides the last words of this RAM.
    for (address, step) in [(0, 1), (0x50_0000, 10), (0x50_0000, 100), (0, 1000)] {
        let code = words(&format!("again: ADD R1, R1, {step}\n LDW R2, [R3]\n B again"));
        for emulator in [&mut pair.reference as &mut dyn Emulator, &mut pair.fast] {
            code.iter().zip(0..).for_each(|(&word, index)| emulator.store(address + 4 * index, word));
            emulator.store(0xFF_FFFC, 7);
            let mut cpu = emulator.cpu();
            (cpu.address, cpu.registers[3]) = (address, if step == 100 { 0xFF_FFFC } else { 0 });
            emulator.set_cpu(cpu);
        }
        pair.run(3000);
        pair.change(|machine| machine.cpu.registers[3] = 0xFF_FFFC);
        pair.run(3000);
    }
    assert_eq!(pair.finish(50).cpu.registers[1..3], [2_222_000, 0]);
}

#[test]
fn code_in_the_boot_rom_is_not_the_ram_beneath_it() {
    let rom = words("MHI R2, 0xFF\n IOR R2, R2, 0xE008\n again: ADD R1, R1, 1\n STW R1, [R3+0x7E008]\n B R2");
    let mut pair = Pair::new(Reference::with_rom(&[], &rom).unwrap(), 2);
    pair.change(|machine| machine.cpu.registers[3] = 0x8_0000);
    pair.run(30_002);
    assert_eq!(pair.finish(95).memory.word(0xF_E008), 10_000);
}

/// Any word, but with few registers and short offsets, so that the code loops and overwrites itself.
fn tame_word() -> impl Strategy<Value = u32> {
    (any::<u32>(), -12..12_i32).prop_map(|(word, offset)| match word >> 29 {
        0..=3 => word & 0xF33F_FFF3,
        4 | 5 => word & 0xF3F0_00FF,
        6 => word,
        _ => word & 0xFF00_0000 | offset as u32 & 0xFF_FFFF,
    })
}

proptest! {
    #![proptest_config(ProptestConfig { failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn arbitrary_words_agree(mut image in prop::collection::vec(tame_word(), 8..80), warm_up in 0..3_u8) {
        image.extend(words("B R11").repeat(12));
        let mut pair = Pair::new(Reference::new(&image).unwrap(), warm_up);
        (0..20).for_each(|_| _ = pair.run(997));
        pair.finish(0);
    }
}
