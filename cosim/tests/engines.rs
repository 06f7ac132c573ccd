//! The simulated CPU on both models, alone and in lockstep. These tests need Verilator.

use std::sync::LazyLock;

use risc5_cosim::{Error, Field, Hardware, Lockstep, Model, Options, Program};
use risc5_emulator::{BufferedSerial, DeviceBus, Engine, Reference, Serial, Stop};
use risc5_isa::assemble;

static MODELS: LazyLock<[Model; 2]> = LazyLock::new(|| [Model::Native, Model::verilator().unwrap()]);

/// Sends each byte back in upper case.
const ECHO: &str = "
receive: LDW R1, [R0-52]
         AND R1, R1, 1
         BEQ receive
         LDW R2, [R0-56]
         ANN R2, R2, 32
send:    LDW R1, [R0-52]
         AND R1, R1, 2
         BEQ send
         STW R2, [R0-56]
         B receive";

const SUM: &str = "
      MOV R1, 100
next: LDW R3, [R0+step]
      ADD R2, R2, R3
      SUB R1, R1, 1
      BNE next
      B -1
step: .word 3";

fn image(text: &str) -> Vec<u32> {
    assemble(text).unwrap().words
}

fn engines(text: &str) -> Vec<Box<dyn Engine>> {
    let (image, options) = (image(text), Options::default());
    let both = |model| -> [Box<dyn Engine>; 2] {
        [
            Box::new(Hardware::new(model, &image, &options).unwrap()),
            Box::new(Lockstep::new(model, &image, &options).unwrap()),
        ]
    };
    MODELS.iter().flat_map(both).collect()
}

#[test]
fn all_engines_talk_to_the_host_alike() {
    let mut counts = Vec::new();
    for mut engine in engines(ECHO) {
        let mut host =
            BufferedSerial { input: b"echozrest".to_vec().into(), last_byte: Some(b'Z'), output: vec![] };
        assert_eq!(engine.run(&mut host, 10_000).unwrap(), Stop::Finished);
        assert_eq!((&host.output[..], host.input.len()), (&b"ECHOZ"[..], 4));
        counts.push(engine.counts());
    }
    assert_eq!(counts, [counts[0]; 4]);
}

#[test]
fn instructions_are_counted_as_on_the_emulator() {
    let text = SUM.replace("B -1", "STW R2, [R0-56]");
    let mut engines = engines(&text);
    engines.push(Box::new(Reference::new(&image(&text)).unwrap()));
    for mut engine in engines {
        let mut host = BufferedSerial { last_byte: Some(44), ..BufferedSerial::default() };
        for (limit, total) in [(0, 0), (1, 1), (150, 151)] {
            assert_eq!(engine.run(&mut host, limit).unwrap(), Stop::Limit);
            assert_eq!(engine.counts().instructions, total);
        }
        assert_eq!(engine.run(&mut host, u64::MAX).unwrap(), Stop::Finished);
        assert_eq!(engine.counts().instructions, 402);
    }
}

#[test]
fn the_timer_and_its_interrupts_are_replayed() {
    // The handler sends the time. The run is long enough to need the bridge's heartbeat.
    let text = "B main\n LDW R1, [R0-64]\n STW R1, [R0-56]\n RTI\n main: STI\n DIV R2, R2, 3\n B -2";
    for mut engine in engines(text).into_iter().skip(2) {
        let mut host = BufferedSerial { last_byte: Some(9), ..BufferedSerial::default() };
        assert_eq!(engine.run(&mut host, 1_000_000).unwrap(), Stop::Finished);
        assert_eq!(host.output, [1, 2, 3, 4, 5, 6, 7, 8, 9]);
        assert_eq!(engine.counts().cycles / 25_000, 9);
    }
}

#[test]
fn lockstep_fails_when_the_two_sides_are_made_to_differ() {
    type Tamper = fn(&mut Lockstep);
    let cases: [(Tamper, Field, &str); 6] = [
        (
            |both| both.reference_mut().0.registers[2] = 0,
            Field::Write,
            "R2 = 00000012, the emulator R2 = 00000003",
        ),
        (|both| both.reference_mut().0.h = 5, Field::H, "H: the CPU has 00000000, the emulator 00000005"),
        (
            |both| both.reference_mut().0.flags.carry = true,
            Field::Flags,
            "the CPU has ----, the emulator --C-",
        ),
        (
            |both| both.reference_mut().0.address = 8,
            Field::Address,
            "the CPU has 000004, the emulator 000008",
        ),
        (|both| *both.reference_mut().1.word_mut(8) = 0, Field::Word, "has 02280003, the emulator 00000000"),
        (
            |both| *both.reference_mut().1.word_mut(24) = 4,
            Field::Access,
            "emulator a load of 00000004 from 000018",
        ),
    ];
    for model in MODELS.iter() {
        for (tamper, field, message) in cases {
            let mut lockstep = Lockstep::new(model, &image(SUM), &Options::default()).unwrap();
            lockstep.run(&mut BufferedSerial::default(), 21).unwrap();
            tamper(&mut lockstep);
            let error = lockstep.run(&mut BufferedSerial::default(), 100).unwrap_err();
            let Some(Error::Mismatch(mismatch)) = error.downcast_ref() else { panic!("{error}") };
            assert_eq!(mismatch.field, field);
            let report = error.to_string();
            assert!(report.contains(message) && report.contains("SUB R1, R1, 1"), "{report}");
        }
    }
}

/// Devices that answer with a count, and note every access.
#[derive(Default)]
struct Log(Vec<(u32, Option<u32>)>);

impl DeviceBus for Log {
    fn read(&mut self, address: u32) -> u32 {
        self.0.push((address, None));
        0x101 * self.0.len() as u32
    }

    fn write(&mut self, address: u32, value: u32) {
        self.0.push((address, Some(value)));
    }
}

impl Serial for Log {
    fn transmit(&mut self, _byte: u8) {}

    fn receive(&mut self) -> Option<u8> {
        None
    }

    fn finished(&self) -> bool {
        false
    }

    fn devices(&mut self, _cycle: u64) -> Option<&mut dyn DeviceBus> {
        Some(self)
    }
}

#[test]
fn a_boot_rom_runs_with_the_callers_devices() {
    let rom = "STW R0, [R0-44]\n LDW R1, [R0-40]\n LDB R2, [R0-63]\n STW R1, [R0-48]\n STW R2, [R0+8]\n B -1";
    for model in MODELS.iter() {
        let (mut boot, mut log) =
            (Lockstep::booting(model, &image(rom), &Options::default()).unwrap(), Log::default());
        for instructions in [1, 1, 0, 1000] {
            boot.run(&mut log, instructions).unwrap();
        }
        let accesses = [(0xFF_FFD4, Some(0)), (0xFF_FFD8, None), (0xFF_FFC0, None), (0xFF_FFD0, Some(0x202))];
        assert_eq!(log.0, accesses);
        assert_eq!((boot.reference_mut().1.word(8), boot.counts().instructions), (3, 1002));
    }
}

#[test]
fn a_cpu_that_stops_is_a_failure() {
    let model = Model::from_verilog(include_str!("stopped.v").to_owned());
    let error = SUM.parse::<Program>().unwrap().check(&model, None, 1000).unwrap_err();
    assert_eq!(error.to_string(), "the CPU finished no instruction in the 10000 cycles up to cycle 10001");
}

#[test]
fn verilog_that_does_not_compile_is_reported() {
    let model = Model::from_verilog("module risc5_simulation(;".to_owned());
    let error = Hardware::new(&model, &[], &Options::default()).err().unwrap();
    assert!(error.to_string().contains("machine.v:1"), "{error}");
}

#[test]
fn both_models_write_waveforms() {
    let folder = tempfile::tempdir().unwrap();
    let program: Program = SUM.parse().unwrap();
    for (index, model) in MODELS.iter().enumerate() {
        let path = folder.path().join(format!("{index}.vcd"));
        program.check(model, Some(&path), 1000).unwrap();
        let waveform = std::fs::read_to_string(&path).unwrap();
        // The last sum, 300, shows that the file is complete.
        assert!(waveform.contains("$enddefinitions") && waveform.contains("100101100 "));

        let error = program.check(model, Some(&folder.path().join("missing/x.vcd")), 1000).unwrap_err();
        assert!(error.to_string().starts_with("cannot write") && error.to_string().contains("x.vcd"));
    }
}

#[test]
fn a_program_that_does_not_end_is_stopped() {
    let error = "B +0\n B -2".parse::<Program>().unwrap().check(&Model::Native, None, 50).unwrap_err();
    assert!(matches!(error, Error::Endless { instructions: 50 }));
}
