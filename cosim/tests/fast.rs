//! The emulator's fast engine against its reference, on the random programs that test the CPU.

use risc5_cosim::random;
use risc5_emulator::fast::Fast;
use risc5_emulator::{BufferedSerial, Emulator, Engine, Reference};
use risc5_isa::{Condition, Instruction};

#[test]
fn random_programs_agree() {
    let end = Instruction::branch(Condition::Always, -1).encode();
    let (mut replayed, mut all) = (0, 0);
    for number in 0..300 {
        let mut reference = Reference::new(&random::program(1, number).image).unwrap();
        let mut fast = Fast::with_warm_up(reference.clone(), 0);
        let (mut expected, mut found) = (BufferedSerial::default(), BufferedSerial::default());
        while reference.memory.fetch(reference.address()) != end && reference.counts().instructions < 20_000 {
            // The programs hardly loop, so each stretch is run several times: once to be recorded, and
            // then to be replayed, with whatever the earlier rounds have left in memory.
            let start = reference.cpu();
            for _ in 0..6 {
                reference.set_cpu(start.clone());
                fast.set_cpu(start.clone());
                let length = 100 + number;
                reference.run(&mut expected, length).unwrap();
                fast.run(&mut found, length).unwrap();
                assert_eq!(
                    (fast.cpu(), fast.counts()),
                    (reference.cpu(), reference.counts()),
                    "program {number}"
                );
            }
        }
        assert!(fast.memory().words() == reference.memory.words(), "program {number}: memory differs");
        assert_eq!(found.output, expected.output, "program {number}");
        replayed += fast.replayed();
        all += fast.counts().instructions;
    }
    // Patched code, devices and repetitions of RAM keep much of these programs with the reference.
    assert!(replayed > all / 10, "traces ran only {replayed} of {all} instructions");
}
