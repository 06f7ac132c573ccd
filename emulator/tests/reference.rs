//! The reference interpreter on small programs whose results are worked out from the original's Verilog.

use risc5_emulator::{BufferedSerial, Counts, Engine, Reference, Serial, Stop};
use risc5_isa::{Flags, assemble};

fn machine(text: &str) -> Reference {
    Reference::new(&assemble(text).unwrap().words).unwrap()
}

fn after(instructions: u64, text: &str) -> Reference {
    let mut machine = machine(text);
    assert_eq!(machine.run(&mut BufferedSerial::default(), instructions).unwrap(), Stop::Limit);
    machine
}

#[test]
fn every_vector_holds() {
    let mut machine = machine("");
    for row in include_str!("../../isa/tests/vectors.tsv").lines().skip(1) {
        let fields: Vec<u32> =
            row.split('\t').take(8).map(|field| u32::from_str_radix(field, 16).unwrap()).collect();
        *machine.memory.word_mut(0) = fields[0];
        machine.cpu.address = 0;
        machine.cpu.registers[..3].copy_from_slice(&[0, fields[1], fields[2]]);
        (machine.cpu.h, machine.cpu.flags) = (fields[3], Flags::from_bits(fields[4]));
        machine.run(&mut BufferedSerial::default(), 1).unwrap();
        assert_eq!([machine.cpu.registers[0], machine.cpu.h, machine.cpu.flags.bits()], fields[5..], "{row}");
    }
}

#[test]
fn bytes_are_little_endian_and_words_ignore_low_address_bits() {
    let text = "MOV R1, -2\n STB R1, [R0+data]\n MOV R2, data\n LDB R3, [R2+3]\n LDW R4, [R2+3]\n data: .word 0x81223344";
    let cpu = after(5, text).cpu;
    assert_eq!(cpu.registers[3..5], [0x81, 0x8122_33FE]);
    assert!(cpu.flags.negative);
}

#[test]
fn ram_repeats_and_unused_devices_read_zero() {
    let text = "MHI R1, 0xAB30\n STW R1, [R1+64]\n LDW R2, [R0+64]\n STW R1, [R0-4]\n LDW R3, [R0-4]";
    assert_eq!(after(5, text).cpu.registers[2..4], [0xAB30_0000, 0]);
}

#[test]
fn a_link_is_written_only_when_taken_and_sets_the_flags() {
    let cpu = after(2, "MOV R1, 0\n BLNE +5").cpu;
    assert_eq!((cpu.address, cpu.registers[15], cpu.flags.zero), (8, 0, true));
    let cpu = after(3, "MOV R15, 43\n MOV R1, 0\n BLEQ R15").cpu;
    assert_eq!((cpu.address, cpu.registers[15], cpu.flags.zero), (40, 12, false));
    let cpu = after(2, "MOV R12, 32\n TRAP index, 7").cpu;
    assert_eq!((cpu.address, cpu.registers[15]), (32, 8));
}

#[test]
fn cycles_are_the_originals() {
    let text = "MOV R1, 1\n LDW R2, [R0]\n STB R2, [R0+99]\n MUL R2, R1, 3\n DIV R2, R1, 3\n\
                FSB R2, R1, R1\n FML R2, R1, R1\n FDV R2, R1, R1\n B +0";
    let cycles = 1 + 2 + 2 + 34 + 34 + 4 + 26 + 27 + 1;
    assert_eq!(after(9, text).counts(), Counts { instructions: 9, cycles });
}

#[test]
fn the_timer_counts_milliseconds_of_25000_cycles() {
    let text = "wait: LDW R1, [R0-64]\n BEQ wait\n B -1";
    // A turn takes 3 cycles, so the load of turn 8334 is the first at or after cycle 25,000.
    assert_eq!(after(2 * 8334, text).cpu.registers[1], 0);
    assert_eq!(after(2 * 8334 + 1, text).cpu.registers[1], 1);
}

#[test]
fn each_tick_interrupts_once_and_the_flags_come_back() {
    let text = |setting| {
        format!("B main\n ADD R1, R1, 1\n RTI\n main: {setting}\n MOV R2, 0\n BEQ -1\n MOV R2, 1\n B -1")
    };
    assert_eq!(after(80_000, &text("STI")).cpu.registers[1..3], [3, 0]);
    assert_eq!(after(80_000, &text("CLI")).cpu.registers[1..3], [0, 0]);
}

#[test]
fn ticks_wait_while_interrupts_are_disabled_but_do_not_queue() {
    let text = "B main\n ADD R1, R1, 1\n RTI\n main: MOV R2, 30000\n SUB R2, R2, 1\n BNE -2\n STI\n B -1";
    assert_eq!(after(60_000, text).cpu.registers[1], 0);
    assert_eq!(after(61_000, text).cpu.registers[1], 1);
}

#[test]
fn a_handler_is_not_interrupted() {
    assert_eq!(after(80_000, "B main\n ADD R1, R1, 1\n B -1\n main: STI\n B -1").cpu.registers[1], 1);
}

#[test]
fn switches_and_leds() {
    let mut machine = machine("LDW R1, [R0-60]\n STW R1, [R0-60]\n LDB R2, [R0-59]");
    machine.devices.switches = 0x3A5;
    machine.run(&mut BufferedSerial::default(), 3).unwrap();
    assert_eq!((machine.devices.leds, machine.cpu.registers[2]), (0xA5, 3));
}

#[test]
fn the_host_ends_the_run() {
    let mut machine = machine(
        "wait: LDW R1, [R0-52]\n AND R1, R1, 1\n BEQ wait\n LDW R1, [R0-56]\n STW R1, [R0-56]\n B wait",
    );
    let mut host =
        BufferedSerial { input: b"echo.rest".to_vec().into(), last_byte: Some(b'.'), output: vec![] };
    assert_eq!(machine.run(&mut host, 1000).unwrap(), Stop::Finished);
    assert_eq!((&host.output[..], host.input.len(), machine.address()), (&b"echo."[..], 4, 20));
}

#[test]
fn sending_never_waits_for_input() {
    struct Keyboard(usize);
    impl Serial for Keyboard {
        fn transmit(&mut self, _: u8) {
            self.0 += 1;
        }
        fn receive(&mut self) -> Option<u8> {
            panic!("this would block");
        }
        fn finished(&self) -> bool {
            self.0 == 5
        }
    }
    let mut machine = machine("wait: LDW R1, [R0-52]\n AND R1, R1, 2\n BEQ wait\n STW R1, [R0-56]\n B wait");
    assert_eq!(machine.run(&mut Keyboard(0), 1000).unwrap(), Stop::Finished);
}

#[test]
fn the_rom_is_fetched_from_but_not_loaded_from() {
    let rom = assemble("BL +0\n LDW R1, [R15-4]\n B R0").unwrap().words;
    let mut machine = Reference::with_rom(&[0x4200_0007], &rom).unwrap();
    machine.run(&mut BufferedSerial::default(), 4).unwrap();
    let registers = machine.cpu.registers;
    assert_eq!((registers[15], registers[1], registers[2]), (0xFF_E004, 0, 7));
}

#[test]
fn an_image_that_is_too_large_is_refused() {
    let error = Reference::new(&vec![0; (1 << 18) + 1]).err().unwrap();
    assert_eq!(error.to_string(), "an image of 1048580 bytes does not fit the 1048576 bytes of RAM");
    assert!(Reference::with_rom(&[], &[0; 513]).is_err());
}

proptest::proptest! {
    #[test]
    fn any_words_run(image: Vec<u32>, rom: Vec<u32>, registers: [u32; 16]) {
        let mut machine = Reference::with_rom(&image, &rom).unwrap();
        machine.cpu.registers = registers;
        machine.run(&mut BufferedSerial::default(), 1000).unwrap();
        assert_eq!((machine.counts().instructions, machine.address() & !0xFF_FFFC), (1000, 0));
    }
}
