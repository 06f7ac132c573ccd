//! Words, instructions and text, each turned into the others.

use risc5_isa::{Condition, Flags, Instruction, assemble, disassemble};

#[test]
fn known_words_have_known_text() {
    let known = [
        (0x0100_0002, "MOV R1, R2"),
        (0x5100_FFFF, "MOV R1, -1"),
        (0x5100_0000, "MOV R1, -65536"),
        (0x6100_4B00, "MHI R1, 0x4B00"),
        (0x2100_0000, "MOV R1, H"),
        (0x3100_0000, "MOV R1, NZCV"),
        (0x2128_0003, "ADC R1, R2, R3"),
        (0x612A_0007, "UMUL R1, R2, 7"),
        (0x212C_0003, "FLT R1, R2, R3"),
        (0x112C_0003, "FLOOR R1, R2, R3"),
        (0x8FE0_0000, "LDW R15, [R14+0]"),
        (0xB01F_FFC8, "STB R0, [R1-56]"),
        (0xC700_000F, "B R15"),
        (0xE5FF_FFFD, "BLT -3"),
        (0xF600_0002, "BLLE +2"),
        (0xDA01_2C1C, "TRAPCC index, 300"),
        (0xC700_0010, "RTI"),
        (0xCF00_0021, "STI"),
        (0xCF00_0020, "CLI"),
        (0xC100_0023, "STI BEQ R3"),
        (0x0110_0002, ".word 0x01100002 ; MOV R1, R2"),
    ];
    for (word, text) in known {
        assert_eq!(disassemble(word), text);
        assert_eq!(assemble(text).unwrap().words, [word]);
    }
}

#[test]
fn every_form_survives_printing_and_assembling() {
    let middles = [0, 1, 0x7F, 0x80, 0xFF].into_iter().chain(0x12..0x22);
    for middle in middles {
        for (top, low) in
            (0..256).flat_map(|top| [0, 1, 0x1C, 0x23, 0x31, 0xFC, 0xFFFF].map(|low| (top, low)))
        {
            survives(top << 24 | middle << 16 | low);
        }
    }
}

fn survives(word: u32) {
    let instruction = Instruction::decode(word);
    // Without its spare bits, a linking branch to R12 is the trap with number 0.
    if !instruction.to_string().starts_with("BL") || word & 15 != 12 {
        assert_eq!(Instruction::decode(instruction.encode()), instruction);
    }
    assert_eq!(assemble(&disassemble(word)).unwrap().words, [word]);
    assert_eq!(assemble(&instruction.to_string()).unwrap().words, [instruction.encode()]);
}

proptest::proptest! {
    #[test]
    fn any_word_survives(word: u32) {
        survives(word);
    }

    #[test]
    fn damaged_text_is_refused_or_means_one_word(word: u32, place in 0..24_usize, damage in "[^\n]") {
        let mut text = disassemble(word);
        text.insert_str(place.min(text.len()), &damage);
        match assemble(&text) {
            Ok(assembly) => assert!(assembly.words.len() <= 1),
            Err(error) => assert!(error.line == 1 && error.column <= text.chars().count() + 1),
        }
    }
}

#[test]
fn labels_stand_for_addresses() {
    let text = "start: mov r0, table ; comment\n\nagain:\n BNE again\n BL end\n LDW R1, [R0+table]\n\
                table: .word start\nend: .word -2";
    let assembly = assemble(text).unwrap();
    assert_eq!(assembly.words, [0x4000_0010, 0xE9FF_FFFF, 0xF700_0002, 0x8100_0010, 0, 0xFFFF_FFFE]);
    assert_eq!(assembly.lines, [1, 4, 5, 6, 7, 8]);
}

#[test]
fn faults_are_named_and_placed() {
    let faults = [
        ("\n  JMP R1", "2:3: `JMP` is no instruction"),
        ("ADD R1, R16, 1", "1:9: expected a register, found `R16`"),
        ("ADD R1, R2", "1:11: expected `,`, found the end of the line"),
        ("MOV R1, 65536", "1:9: 65536 is outside the range -65536 to 65535"),
        ("LDW R1, [R2+524288]", "1:13: 524288 is outside the range -524288 to 524287"),
        ("FAD R1, R2, 3", "1:13: FAD takes a register, not a constant"),
        ("B nowhere", "1:3: there is no label `nowhere`"),
        ("B 8", "1:3: a branch offset needs a sign: it counts words from the next instruction"),
        ("a: RTI\na: RTI", "2:1: the label `a` is already defined"),
        ("R1: RTI", "1:1: `R1` cannot be a label"),
        ("RTI RTI", "1:5: expected the end of the line, found `RTI`"),
        (".word 0x100000000", "1:7: expected a number of 32 bits or a label, found `0x100000000`"),
    ];
    for (text, message) in faults {
        assert_eq!(assemble(text).unwrap_err().to_string(), message);
    }
}

#[test]
fn every_faulty_line_is_named_once() {
    let text = "MOVE R1, 2\nn = later\nMOV R1, n\n.space -1\nB away\nlater: .string \"open\n.byte 256\nMOV R0, 'ab'\n.space 0x7000000";
    let errors = Vec::from_iter(risc5_isa::assemble_all(text).unwrap_err().iter().map(ToString::to_string));
    let expected = [
        "1:1: `MOVE` is no instruction",
        "2:5: `later` must be defined before this line",
        "4:9: -1 is no number of bytes",
        "5:3: there is no label `away`",
        "6:16: the closing quote is missing",
        "7:7: 256 is outside the range -128 to 255",
        "8:9: single quotes hold one ASCII character",
        "9:8: the program is larger than the limit of 16 MB",
    ];
    assert_eq!(errors, expected);
}

#[test]
fn names_and_data_mean_what_their_plain_forms_do() {
    let words = |text: &str| assemble(text).unwrap().words;
    for (text, plain) in [
        ("n = 3\n.equ m, n + 1\nMOV R0, m - n + late\nlate = 8", "MOV R0, 9"),
        ("MOV R0, ';' ; a comment\nMOV R1, '\\''\nMOV R2, 'a' - 'A'", "MOV R0, 59\nMOV R1, 39\nMOV R2, 32"),
        (
            "SUB sp, SP, 4\nSTW LNK, [SP]\nLDW SB, [MT-8+4]\nB LNK",
            "SUB R14, R14, 4\nSTW R15, [R14]\nLDW R13, [R12-4]\nB R15",
        ),
        (".string \"a;:\\n\"\n.ascii \"\\\"é\"", ".word 0x0A3A3B61\n.word 0\n.word 0xA9C322"),
        (
            "a: .space 5\nb: .byte 1, -1, b - a\n.space 0\n.word b",
            ".word 0\n.word 0\n.word 0x08FF01\n.word 8",
        ),
        ("B LNK\nMOV R0, SP\nSP: LNK: MOV sp, 1", "B +1\nMOV R0, 8\nMOV R14, 1"),
    ] {
        assert_eq!(words(text), words(plain), "{text}");
    }
}

#[test]
fn a_negated_condition_holds_when_the_condition_does_not() {
    for condition in Condition::ALL {
        for flags in (0..16).map(Flags::from_bits) {
            assert_ne!(condition.holds(flags), (!condition).holds(flags));
        }
    }
}
