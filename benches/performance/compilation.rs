//! How the compiler's time and memory grow with its input.

use std::fmt::Write;
use std::fs;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

pub fn report() {
    println!("| Input | `-O0` | Optimized | Memory |\n|---|--:|--:|--:|");
    for lines in [10_000, 100_000] {
        row(&format!("{lines} lines"), &module(lines / 20, 16));
    }
    for statements in [2_000, 20_000] {
        row(&format!("one procedure of {statements} statements"), &module(1, statements));
    }
}

/// A module with so many procedures of so many statements, one a line.
fn module(procedures: usize, statements: usize) -> String {
    let mut text = String::from("MODULE Large;\nVAR total*: INTEGER; table: ARRAY 100 OF INTEGER;\n");
    for procedure in 0..procedures {
        writeln!(text, "PROCEDURE P{procedure}(x: INTEGER; VAR y: INTEGER);\n  VAR i: INTEGER;\nBEGIN")
            .unwrap();
        for n in (0..statements).map(|statement| statement + procedure) {
            match n % 4 {
                0 => writeln!(text, "  x := x * 3 + y - {n};"),
                1 => writeln!(text, "  IF x > {n} THEN y := y + x ELSE DEC(total) END;"),
                2 => writeln!(text, "  table[x MOD 100] := y;"),
                _ => writeln!(text, "  FOR i := 0 TO {} DO INC(x, table[i]) END;", n % 90 + 9),
            }
            .unwrap();
        }
        writeln!(text, "END P{procedure};").unwrap();
    }
    text += "BEGIN\n";
    (0..2 * procedures)
        .for_each(|call| writeln!(text, "  P{}(total, table[{}]);", call / 2, call % 100).unwrap());
    text + "END Large.\n"
}

fn row(input: &str, source: &str) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("Large.Mod"), source).unwrap();
    let [(plain, _), (optimized, memory)] = [&["-O0"][..], &[]].map(|flags| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_risc5"));
        command.args(["build", "Large.Mod"]).args(flags).current_dir(&folder).stdin(Stdio::null());
        (0..3).map(|_| measure(&mut command)).min().unwrap()
    });
    let memory = memory.map_or("?".into(), |kilobytes| format!("{} MB", kilobytes / 1024));
    println!("| {input} | {} ms | {} ms | {memory} |", plain.as_millis(), optimized.as_millis());
}

/// The time that a command takes and, where Linux tells it, the most kilobytes that it held.
fn measure(command: &mut Command) -> (Duration, Option<u64>) {
    let (start, mut peak) = (Instant::now(), None);
    let mut child = command.spawn().unwrap();
    while child.try_wait().unwrap().is_none() {
        let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
        peak = peak.max(line.and_then(|line| line.split_whitespace().next()?.parse().ok()));
        std::thread::sleep(Duration::from_millis(1));
    }
    assert!(child.wait().unwrap().success());
    (start.elapsed(), peak)
}
