//! `risc5 load`

use std::fs;
use std::io::{Read, Write};
use std::process::Command;
use std::thread::{self, JoinHandle};
use std::time::Duration;

use serialport::{SerialPort, TTYPort};

use super::simulated::{Board, run};
use crate::support::{Folder, repository};

/// A tenth of the board's, at which a bit on the line takes 16 cycles. The transfers would take minutes otherwise.
const CLOCK_HZ: u32 = 1_843_200;

/// Takes much longer over a byte than the line does, and so needs the queue and its receipts.
const SLOW: &str = "MODULE Slow; IMPORT In, Out;
  VAR ch: CHAR; count, sum, i: INTEGER;
BEGIN In.Char(ch);
  WHILE In.Done DO
    FOR i := 1 TO 20 DO sum := sum DIV 7 + sum * 3 + ORD(ch) END;
    INC(count); IF ORD(ch) = 10H THEN Out.Char(ch) END; In.Char(ch)
  END;
  Out.Int(count, 0); Out.Int(sum, 12)
END Slow.";

const TRAPS: &str = "MODULE Traps; IMPORT SYSTEM, In, Out;
  VAR table: ARRAY 4 OF INTEGER; memory, index: INTEGER; x: REAL;
  PROCEDURE Fill(index: INTEGER);
  BEGIN IF index > 0 THEN Fill(index - 1); table[index] := 1 END
  END Fill;
BEGIN SYSTEM.GET(12, memory); In.Int(index); x := FLT(index) * 2.5 / 0.5 + 1.0;
  Out.Int(memory DIV 1024, 0); Out.Int(FLOOR(x) * index, 4); Fill(index)
END Traps.";

/// The iCEBreaker's files, with the slower clock.
fn icebreaker() -> Folder {
    let folder = Folder::copy_of("verilog");
    let top = fs::read_to_string(repository("verilog/icebreaker/risc5_board.v")).unwrap();
    folder.write("risc5_board.v", top.replace("CLOCK_HZ(18000000)", &format!("CLOCK_HZ({CLOCK_HZ})")));
    folder
}

/// The ROM boots, a program loads and runs, and then a second one does.
fn load_two_programs(board: &Board, timeout: u32) -> Folder {
    let folder = Folder::with(&[SLOW, TRAPS]);
    folder.write("Words.Mod", fs::read(repository("examples/Words.Mod")).unwrap());
    let options = format!("--port {} --timeout {timeout}", board.port);
    let words = folder.feed(&format!("load Words.Mod {options}"), "to be or not to be").output();
    assert_eq!(words, "   2 BE\n   1 NOT\n   1 OR\n   2 TO\n");

    let trapped = folder.feed(&format!("load Traps.Mod {options}"), "5");
    assert_eq!(trapped.text, "128 130");
    let message = folder.feed("run Traps.Mod", "5").fails(3, "Traps.Mod:4:");
    trapped.fails(3, &message);
    folder
}

#[test]
fn a_simulated_board_runs_one_program_after_another() {
    let home = icebreaker();
    let mut board = Board::start(&home, ["risc5_system.v", "risc5_board.v"], CLOCK_HZ);
    let folder = load_two_programs(&board, 60);
    let load = format!("load Slow.Mod --port {} --timeout 60", board.port);

    board.corrupt(700);
    folder.risc5(&load).fails(1, "the transfer was corrupted after 0 of");
    // Now the ROM is in the middle of a transfer, at the fast rate.
    let input: Vec<u8> = (0..=255).cycle().take(1100).collect();
    assert_eq!(folder.feed(&load, input.clone()).output(), folder.feed("run Slow.Mod", input).output());
    folder.risc5(&format!("{load} --memory 256K")).fails(1, "the board has only 128K");
}

#[test]
#[ignore = "takes a minute or more"]
fn so_does_the_netlist_after_synthesis() {
    let folder = icebreaker();
    // As `fpga build` synthesizes it. Yosys's models stand for the cells.
    let script = "read_verilog risc5_system.v risc5_board.v; synth_ice40 -dsp -spram -top risc5_board; \
        splitnets; opt_clean -purge; write_verilog -noattr netlist.v; write_file cells.v +/ice40/cells_sim.v";
    run(Command::new("yosys").args(["-q", "-p", script]).current_dir(folder.path("")));
    let cells =
        String::from_utf8(folder.read("cells.v")).unwrap().replace("module SB_PLL40_PAD", "module unused");
    folder.write(
        "cells.v",
        format!("`define NO_ICE40_DEFAULT_ASSIGNMENTS\n{cells}").replace("`timescale", "//"),
    );
    let board = Board::start(&folder, ["cells.v", "netlist.v"], CLOCK_HZ);
    load_two_programs(&board, 600);
}

/// A board that knows the original's protocol and no more. It goes deaf after `limit` words.
/// If the program starts, it prints "ran" and ends. The thread gives the contents of its memory.
fn original_board(limit: usize) -> (TTYPort, JoinHandle<(TTYPort, Vec<u8>)>) {
    let (mut line, port) = TTYPort::pair().unwrap();
    line.set_timeout(Duration::from_secs(120)).unwrap();
    let word = |line: &mut TTYPort| {
        let mut bytes = [0; 4];
        line.read_exact(&mut bytes).unwrap();
        i32::from_le_bytes(bytes)
    };
    let board = thread::spawn(move || {
        let mut memory = Vec::new();
        while let length @ 1.. = word(&mut line) {
            for address in (word(&mut line)..).step_by(4).take(length as usize / 4) {
                match (address, word(&mut line)) {
                    (-56, byte) => line.write_all(&[byte as u8]).unwrap(),
                    (..0, _) => {}
                    _ if memory.len() == 4 * limit => return (line, memory),
                    (_, value) => {
                        assert_eq!(address as usize, memory.len());
                        memory.extend(value.to_le_bytes());
                    }
                }
            }
        }
        line.write_all(b"ran\x10\xF6").unwrap();
        (line, memory)
    });
    (port, board)
}

#[test]
fn a_board_with_the_original_rom_gets_the_image() {
    let folder = Folder::with(&[TRAPS]);
    let (port, board) = original_board(1 << 20);
    let load = format!("load Traps.Mod --port {} --memory 64K --timeout 60", port.name().unwrap());
    assert_eq!(folder.risc5(&load).output(), "ran");
    folder.risc5("link Traps.Mod --memory 64K -o image.bin").output();
    assert_eq!(board.join().unwrap().1, folder.read("image.bin"));
}

#[test]
fn a_stalled_transfer_is_an_error() {
    let (port, _board) = original_board(300);
    let load = format!("load Traps.Mod --port {}", port.name().unwrap());
    Folder::with(&[TRAPS]).risc5(&load).fails(1, "the transfer has stalled after 1024 of");
}

#[test]
fn a_port_without_a_board_says_what_to_do() {
    let folder = Folder::with(&[TRAPS]);
    let (_line, port) = TTYPort::pair().unwrap();
    folder
        .risc5(&format!("load Traps.Mod --port {} --timeout 1", port.name().unwrap()))
        .fails(1, "risc5 fpga flash");
    folder.risc5("load Traps.Mod --port ./absent").fails(1, "Is the board plugged in?");
    folder.risc5("load Traps.Mod --port Traps.Mod").fails(1, "It must be a serial port");
}
