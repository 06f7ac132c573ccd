//! A board's top level under Verilator, behind a pseudo-terminal.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};

use crate::support::{Folder, repository};

pub struct Board {
    process: Child,
    pub port: String,
}

/// Runs a tool from the Debian package of the same name.
pub fn run(command: &mut Command) {
    let tool = command.get_program().display().to_string();
    let output = command.output().unwrap_or_else(|error| panic!("{error}: `apt install {tool}`"));
    assert!(output.status.success(), "{command:?} says:\n{}", String::from_utf8_lossy(&output.stderr));
}

impl Board {
    /// Compiles `risc5_board` from sources in a folder, which has its .hex files too, and runs it.
    /// Its reset button must be active low.
    pub fn start(folder: &Folder, sources: [&str; 2], clock_hz: u32) -> Board {
        let mut verilator = Command::new("verilator");
        verilator
            .args(["--cc", "--exe", "--build", "-j", "0", "--top-module", "risc5_board", "-O3"])
            .args(["--x-assign", "0", "--x-initial", "0", "--output-split", "0", "-Wno-fatal"])
            .args(["-MAKEFLAGS", "OPT_FAST=-O1 OPT_GLOBAL=-O0"])
            .args(["pll.v", "board.cpp"].map(|name| repository("fpga/simulation").join(name)));
        run(verilator.args(sources).current_dir(folder.path("")));

        let mut command = Command::new(folder.path("obj_dir/Vrisc5_board"));
        command.args([clock_hz, 1].map(|number| number.to_string())).current_dir(folder.path(""));
        let mut process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let port = BufReader::new(process.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        Board { process, port }
    }

    /// Flips a bit in the byte from the host that has this number, from now on.
    pub fn corrupt(&mut self, byte: usize) {
        writeln!(self.process.stdin.as_ref().unwrap(), "{byte}").unwrap();
    }
}

impl Drop for Board {
    /// It ends with its input, which `wait` closes.
    fn drop(&mut self) {
        self.process.wait().unwrap();
    }
}
