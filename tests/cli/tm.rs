//! Louden's Tiny Machine.

use crate::support::{Folder, Outcome};

fn run(text: impl AsRef<[u8]>, flags: &str, input: &str) -> Outcome {
    let folder = Folder::new();
    folder.write("a.tm", text);
    folder.feed(&format!("run a.tm {flags}"), input)
}

#[test]
fn locations_come_in_any_order_and_the_later_line_counts() {
    let text = "* a sum\n0: IN 1,0,0 read\n2: SUB 2,2,1\n3: LDA 7,-4(7)\n4: OUT 2,0,0\n1: JEQ 1,1+1,7\n2:\tadd 2,2,1";
    let wide = Vec::from_iter(format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes));
    for saved in [text.into(), text.replace('\n', "\r\n").into_bytes(), wide] {
        assert_eq!(run(saved, "", "5 -2\n40 0").output(), "43\n");
    }
}

#[test]
fn division_truncates_and_each_jump_has_its_relation() {
    let text =
        "0: LDC 1,-7(0)\n1: LDC 2,2(0)\n2: DIV 3,1,2\n3: MUL 3,3,2\n4: ST 3,3(2)\n5: LD 4,5(0)\n6: OUT 4,4,4";
    assert_eq!(run(text, "", "").output(), "-6\n");
    let jumps = [("JLT", "0 1"), ("JLE", "1"), ("JGT", "-1 0"), ("JGE", "-1"), ("JEQ", "-1 1"), ("JNE", "0")];
    for (jump, passed) in jumps {
        let text = format!("0: IN 1,0,0\n1: {jump} 1,1(7)\n2: OUT 1,0,0");
        let output = ["-1", "0", "1"].map(|input| run(&text, "", input).output()).concat();
        assert_eq!(output.trim().replace('\n', " "), passed, "{jump}");
    }
}

#[test]
fn word_zero_holds_the_top_address() {
    let text = "0: LD 1,0(0)\n1: ST 1,0(1)\n2: OUT 1,0,0";
    assert_eq!(run(text, "", "").output(), "1023\n");
    assert_eq!(run(text, "--memory 16K", "").output(), "4095\n");
    run(text, "--memory 3", "").fails(1, "at least one word");
    run("1024: HALT 0,0,0", "", "").fails(1, "the last location is 1023; --memory gives more");
    run("1024: HALT 0,0,0", "--memory 8K", "").output();
}

#[test]
fn faults_and_stops_name_their_line() {
    for (instruction, status, words) in [
        ("DIV 1,1,0", 3, "trap[division]"),
        ("LD 1,1024(0)", 3, "trap[index]: data memory fault: address 1024"),
        ("ST 1,-1(0)", 3, "trap[index]: data memory fault: address -1"),
        ("LDC 7,-5(0)", 3, "trap[index]: instruction memory fault: location -5"),
        ("IN 1,0,0", 3, "trap[assert]: expected an integer"),
        ("LDA 7,-1(7)", 1, "error: the program was stopped after 99 instructions"),
    ] {
        run(format!("* first\n1: {instruction}\n0: LDC 1,1(0)"), "--max-instructions 99", "")
            .fails(status, &format!("a.tm:2:4: {words}"));
    }
}

#[test]
fn every_bad_line_is_reported() {
    let text = "0: MOV 1,2,3\n1: ADD 1,8,0\n2 HALT\nhello\n4: LD 1,(0)\n5: LDC 1,4294967296(0)\n-1: HALT 0,0,0\n6: LD 1,−1(0)";
    let errors = run(text, "--message-format short", "")
        .fails(1, "a.tm:1:4: error: the Tiny Machine has no opcode MOV");
    let causes =
        ["opcode", "0 to 7", "`:`", "a location", "a displacement", "32 bits", "is 0", "typographic minus"];
    assert_eq!(errors.lines().count(), causes.len());
    assert!(errors.lines().zip(causes).all(|(error, cause)| error.contains(cause)), "{errors}");
    run("* nothing", "", "").fails(1, "holds no instruction");
}

#[test]
fn the_text_can_only_be_run_and_only_there() {
    let folder = Folder::with(&["MODULE M; END M."]);
    folder.write("a.tm", "0: HALT 0,0,0");
    for command in ["link a.tm -o a.elf", "cosim a.tm", "run --on ir a.tm", "run --memory 8K M.Mod"] {
        folder.risc5(command).fails(1, "--target tm");
    }
    folder.risc5("run --target risc2005 a.tm").fails(1, "this file is for --target tm");
    folder.risc5("show asm a.tm").fails(1, "can only be run");
    folder.risc5("profile a.tm").fails(1, "only code for the target risc5");
    folder.risc5("run a.tm A.B").fails(1, "no commands");
}

#[test]
fn a_compiled_program_keeps_its_lines_and_its_text_has_one_number_a_line() {
    let folder = Folder::with(&["MODULE M; VAR x: INTEGER;
        BEGIN Read(x); Write(x); Write(-x); WriteLn; WriteLn; IF x > 0 THEN Write(1) END; WriteLn END M."]);
    assert_eq!(folder.feed("run --target tm M.Mod", "-4").output(), "-4 4\n\n\n");
    folder.risc5("show asm --target tm M.Mod -o m.tm").output();
    assert_eq!(folder.feed("run m.tm", "4").output(), "4\n-4\n1\n");
}

#[test]
fn a_listing_keeps_to_the_limits_of_loudens_simulator() {
    let folder = Folder::new();
    let program = |count| {
        format!("/* {} */ void main(void) {{\t{} }}", "é".repeat(99), "output(input());".repeat(count))
    };
    folder.write("a.cm", program(1));
    let listing = folder.risc5("show asm --target tm a.cm").output();
    let is_plain = |line: &str| line.len() <= 117 && line.bytes().all(|it| (b' '..=b'~').contains(&it));
    assert!(listing.lines().all(is_plain) && listing.contains("/* ???"), "{listing}");

    folder.write("a.cm", program(600));
    folder.risc5("show asm --target tm a.cm").fails(1, "the machine holds 1024; --memory gives more");
    folder.risc5("show asm --target tm --memory 16K a.cm").output();
}

#[test]
fn division_in_c_minus_is_the_machines_own() {
    let folder = Folder::new();
    folder.write(
        "a.cm",
        "void main(void) { int a; a = input(); output(a / input()); output(a / 10); output(a / 4); }",
    );
    for level in ["-O0", "-O1"] {
        let listing = folder.risc5(&format!("show asm --target tm {level} a.cm")).output();
        assert!(listing.contains("DIV") && !listing.contains("MUL"), "{listing}");
    }
}

#[test]
fn a_lack_of_memory_names_the_option_that_cures_it() {
    let folder = Folder::new();
    folder.write("a.cm", "int a[2000];\nvoid main(void) { a[input()] = 3; output(a[1999]); }");
    folder
        .feed("run --target tm a.cm", "1999")
        .fails(1, "the machine has 1024 words of data, and --memory gives more");
    assert_eq!(folder.feed("run --target tm --memory 8K a.cm", "1999").output(), "3\n");

    folder
        .write("b.cm", "void down(int n) { if (n) down(n - 1); output(n); }\nvoid main(void) { down(900); }");
    let errors =
        folder.risc5("run --target tm b.cm").fails(3, "trap[stack]: the stack is full; --memory gives more");
    assert!(errors.contains("called from b.main at b.cm:2:"), "{errors}");
    assert_eq!(folder.risc5("run --target tm --memory 64K b.cm").output().lines().count(), 901);
}

#[test]
fn hexadecimal_output_is_refused() {
    Folder::with(&["MODULE M; BEGIN WriteHex(1) END M."])
        .risc5("run --target tm M.Mod")
        .fails(1, "WriteHex is not available on tm");
}
