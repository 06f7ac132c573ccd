//! The generated Verilog: that it is current, and that the open tools take it.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use risc5_fpga::{Board, Design};
use risc5_hdl::simulation::{Inputs, Simulator};
use risc5_isa::{Condition, Instruction, Operation, Register, Width};
use tempfile::TempDir;

const MODULES: [&str; 4] = ["risc5_cpu", "risc5_simulation", "risc5_system", "risc5_workstation"];
/// What verilog/ has beside the generated files.
const WRITTEN_BY_HAND: [&str; 2] = ["README.md", "testbench.v"];

fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn committed(module: &str) -> PathBuf {
    repository("verilog").join(module).with_extension("v")
}

/// The paths of the files in a folder and below, relative to it and sorted.
fn files_in(folder: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let name = PathBuf::from(entry.file_name());
        match entry.path().is_dir() {
            true => files.extend(files_in(&entry.path()).into_iter().map(|file| name.join(file))),
            false => files.push(name),
        }
    }
    files.sort();
    files
}

fn generate(arguments: &[&str]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    let mut command = assert_cmd::Command::new(env!("CARGO_BIN_EXE_gen-verilog"));
    command.args(arguments).arg("-o").arg(folder.path()).assert().success();
    folder
}

/// Runs a tool from the Debian package `package`, which must succeed without a warning, and returns its output.
fn run(package: &str, command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| {
        panic!("cannot run {:?} ({error}): install it with `apt install {package}`", command.get_program())
    });
    let (out, errors) = (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
    assert!(output.status.success() && errors.is_empty(), "{command:?} says:\n{out}{errors}");
    out.into_owned()
}

#[test]
fn the_committed_files_are_current() {
    let (fresh, home) = (generate(&[]), repository("verilog"));
    let mut files = files_in(&home);
    files.retain(|file| !WRITTEN_BY_HAND.iter().any(|name| file == Path::new(name)));
    assert_eq!(files, files_in(fresh.path()));
    for file in files {
        let is_current = fs::read(home.join(&file)).unwrap() == fs::read(fresh.path().join(&file)).unwrap();
        assert!(is_current, "verilog/{} is stale: run `cargo run --bin gen-verilog`", file.display());
    }
}

#[test]
fn one_board_gets_only_what_it_needs() {
    let expected =
        ["icebreaker/pins.pcf", "icebreaker/risc5_board.v", "risc5_boot_rom.hex", "risc5_system.v"];
    assert_eq!(files_in(generate(&["--board", "icebreaker"]).path()), expected.map(PathBuf::from));
}

#[test]
fn the_readme_names_every_port() {
    let readme = fs::read_to_string(repository("verilog/README.md")).unwrap();
    for module in MODULES {
        let text = fs::read_to_string(committed(module)).unwrap();
        let ports = text.split_once(&format!("module {module}(")).unwrap().1.split_once(')').unwrap().0;
        for port in ports.split(',') {
            // The fields of the retire port are listed once, for all modules that have it.
            let name = port.trim_start_matches("retire$").trim_start_matches("retire_");
            assert!(readme.contains(&format!("`{name}`")), "verilog/README.md lacks {module}'s {port}");
        }
    }
}

#[test]
fn a_folder_that_cannot_be_made_is_named() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let output = Command::new(env!("CARGO_BIN_EXE_gen-verilog")).arg("-o").arg(file.path()).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains(file.path().to_str().unwrap()));
}

#[test]
fn verilator_finds_no_fault() {
    for module in MODULES {
        run(
            "verilator",
            Command::new("verilator").args(["--lint-only", "--top-module", module]).arg(committed(module)),
        );
    }
    // With little RAM a board may have another clock, and so other settings of its PLL.
    let folder = tempfile::tempdir().unwrap();
    for board in risc5::board::boards() {
        for memory_bytes in [Some(16 << 10), None] {
            let design = Design::new(Board::named(board.name).unwrap(), memory_bytes).unwrap();
            let top = folder.path().join("risc5_board.v");
            fs::write(&top, &design.files()[0].text).unwrap();
            let sources = [committed("risc5_system"), top, repository("fpga/simulation/pll.v")];
            let options = ["--lint-only", "--top-module", "risc5_board"];
            run("verilator", Command::new("verilator").args(options).args(sources));
        }
    }
}

#[test]
fn yosys_finds_no_latch_loop_or_open_wire() {
    for (module, memories) in MODULES.into_iter().zip([2, 4, 5, 12]) {
        let script = format!(
            "hierarchy -check -top {module}; proc; flatten; memory_collect; check -assert; \
             select -assert-none t:$dlatch; select -assert-count {memories} t:$mem_v2"
        );
        run(
            "yosys",
            Command::new("yosys")
                .current_dir(repository("verilog"))
                .args(["-q", "-p", &script])
                .arg(committed(module)),
        );
    }
}

const CYCLES: usize = 1500;

/// Loads `program.hex`, then prints what retires, with stalls in a fixed pattern.
const TEST_BENCH: &str = r#"
module bench;
    reg clock = 0, reset = 1;
    reg [31:0] program_words [0:`WORDS - 1];
    integer cycle = 0;
    risc5_simulation machine(
        .clock(clock), .reset(reset), .load_enable(reset), .load_address(cycle[17:0]),
        .load_data(program_words[cycle]), .switches(12'b0), .serial_in_valid(1'b0), .serial_in_data(8'b0),
        .stall_code(!reset && cycle % 7 == 0), .stall_data(!reset && cycle % 3 == 0), .interrupt_request(1'b0));
    task tick; begin #1 clock = 1; #1 clock = 0; end endtask
    initial begin
        $readmemh("program.hex", program_words);
        for (cycle = 0; cycle < `WORDS; cycle = cycle + 1) tick;
        reset = 0;
        for (cycle = 0; cycle < `CYCLES; cycle = cycle + 1) begin
            tick;
            if (machine.retire_valid && machine.retire_writes)
                $display("%0d %h %h %h", cycle, machine.retire_value, machine.retire_flags, machine.retire_h);
        end
    end
endmodule
"#;

/// Icarus has four-valued logic and runs on events, so it finds undefined bits, races and hangs.
#[test]
fn icarus_runs_like_the_native_simulator() {
    let [seed, other, result, zero] = [0, 1, 2, 3].map(Register::new);
    let mut program: Vec<_> = Instruction::constant(seed, 0x4049_0FDB).collect();
    program.extend([
        Instruction::Store { width: Width::Word, source: seed, base: zero, offset: 0x400 },
        Instruction::Load { width: Width::Byte, destination: other, base: zero, offset: 0x401 },
        Instruction::compute(Operation::RotateRight, other, seed, other),
    ]);
    program
        .extend(Operation::ALL.iter().map(|&operation| Instruction::compute(operation, result, seed, other)));
    program.push(Instruction::compute(Operation::Multiply, seed, seed, 25_173));
    program.push(Instruction::branch(Condition::Always, 1 - program.len() as i32));
    let words: Vec<u32> = program.into_iter().map(Instruction::encode).collect();

    let mut simulator = Simulator::new(&words, &[]).unwrap();
    let native: Vec<String> = (0..CYCLES)
        .filter_map(|cycle| {
            let out = simulator.tick(Inputs {
                stall_code: cycle % 7 == 0,
                stall_data: cycle % 3 == 0,
                ..Inputs::default()
            });
            (out.retire_valid && out.retire_writes).then(|| {
                format!("{cycle} {:08x} {:x} {:08x}", out.retire_value, out.retire_flags, out.retire_h)
            })
        })
        .collect();
    assert!(native.len() > 10 * Operation::ALL.len());

    let folder = tempfile::tempdir().unwrap();
    let hex: String = words.iter().map(|word| format!("{word:08x}\n")).collect();
    fs::write(folder.path().join("program.hex"), hex).unwrap();
    fs::write(folder.path().join("bench.v"), TEST_BENCH).unwrap();
    let defines = [format!("-DWORDS={}", words.len()), format!("-DCYCLES={CYCLES}")];
    let sources = [PathBuf::from("bench.v"), committed("risc5_simulation")];
    run("iverilog", Command::new("iverilog").current_dir(&folder).args(defines).args(sources));
    let printed = run("iverilog", Command::new("timeout").current_dir(&folder).args(["120", "vvp", "a.out"]));
    assert_eq!(printed.lines().collect::<Vec<_>>(), native);
}

/// An undefined bit anywhere on the way would keep the boot ROM from lighting its first LEDs.
#[test]
fn icarus_starts_both_systems_for_boards() {
    let workstation = ".starting(starting), .keyboard_clock(1'b1), .keyboard_data(1'b1), .mouse_clock(1'b1),
        .mouse_data(1'b1), .sdram_data_in(32'b0), .video_next(1'b0), .video_restart(1'b0),";
    for (module, ports) in [("risc5_system", ""), ("risc5_workstation", workstation)] {
        let bench = format!(
            "module bench; reg clock = 0, starting = 1; wire [7:0] leds;
            {module} #(.CLOCK_HZ(25000000)) system({ports} .clock(clock), .reset(1'b0), .switches(12'b1),
                .serial_in(1'b1), .spi_miso(1'b1), .leds(leds));
            initial begin
                repeat (9000) if (leds !== 1) begin #1 clock = 1; #1 clock = 0; starting = 0; end
                $display(\"%b\", leds);
            end endmodule"
        );
        let folder = tempfile::tempdir().unwrap();
        let [source, compiled] = ["bench.v", "bench"].map(|name| folder.path().join(name));
        fs::write(&source, bench).unwrap();
        run("iverilog", Command::new("iverilog").arg("-o").args([&compiled, &source, &committed(module)]));
        let mut simulator = Command::new("timeout");
        simulator.current_dir(repository("verilog")).args(["300", "vvp"]).arg(compiled);
        assert_eq!(run("iverilog", &mut simulator), "00000001\n", "{module}");
    }
}

#[test]
fn the_test_bench_runs_a_hex_file() {
    let folder = tempfile::tempdir().unwrap();
    let source = "MODULE Echo; IMPORT In, Out; VAR ch: CHAR;
        BEGIN In.Char(ch); WHILE In.Done DO ASSERT(ch # \"!\"); Out.Char(ch); In.Char(ch) END; Out.Int(6 * 7, 3) END Echo.";
    for (name, text) in [("Echo.Mod", source), ("good", "a\x10\x10b"), ("bad", "a!")] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let mut link = assert_cmd::Command::new(env!("CARGO_BIN_EXE_risc5"));
    link.current_dir(&folder).args(["link", "Echo.Mod", "-o", "echo.hex"]).assert().success();
    run(
        "iverilog",
        Command::new("iverilog").current_dir(&folder).args(["testbench", "risc5_simulation"].map(committed)),
    );

    for (arguments, succeeds, words) in [
        ("+program=echo.hex +input=good", true, "a\x10\x10b 42"),
        ("+program=echo.hex +input=bad", false, "the program has trapped"),
        ("+program=echo.hex +cycles=9", false, "has not ended after 9 cycles"),
        ("+program=Echo.Mod", false, "Echo.Mod is not a .hex file"),
    ] {
        let mut command = Command::new("timeout");
        command.current_dir(&folder).args(["120", "vvp", "-n", "a.out"]).args(arguments.split(' '));
        let output = command.output().unwrap();
        let printed = String::from_utf8_lossy(&output.stdout);
        assert_eq!(output.status.success(), succeeds, "{arguments}: {printed}");
        assert!(if succeeds { printed == words } else { printed.contains(words) }, "{arguments}: {printed}");
    }
}
