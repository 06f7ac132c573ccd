//! `risc5 load` against the workstation, simulated at its pins.

use std::fs;
use std::thread;

use risc5_fpga::simulation::{NoCard, Options, Simulation, Sources};
use risc5_fpga::{Board, Design};

use crate::support::{Folder, repository};

/// It has 2 MB of variables, which must start as zeros, and marks each megabyte above them.
const LARGE: &str = "MODULE Large; IMPORT SYSTEM, In, Out;
  CONST Megabyte = 100000H;
  VAR table: ARRAY 80000H OF INTEGER; memory, seed, sum, word, i: INTEGER;
BEGIN SYSTEM.GET(12, memory); In.Int(seed);
  FOR i := 0 TO 511 DO INC(table[i * 1021], seed + i) END;
  FOR i := 3 TO 14 DO SYSTEM.PUT(i * Megabyte + 1000H, seed * i) END;
  FOR i := 0 TO 511 DO INC(sum, table[i * 1021]) END;
  FOR i := 3 TO 14 DO SYSTEM.GET(i * Megabyte + 1000H, word); INC(sum, word) END;
  Out.Int(memory DIV Megabyte, 0); Out.Int(sum, 8)
END Large.";

#[test]
fn a_break_takes_it_from_its_disk_rom_and_a_program_gets_megabytes() {
    let design = Design::workstation(Board::named("ulx3s").unwrap()).unwrap();
    let mut sources = Sources::new(&design, &[], &[]).unwrap();
    sources.rom.text = fs::read_to_string(repository("verilog").join(&sources.rom.name)).unwrap();
    let mut board = Simulation::of(&sources, &Options::default()).unwrap();
    board.run(50_000, &mut NoCard).unwrap();
    let load = format!("load Large.Mod --port {} --timeout 600", board.open_terminal().unwrap().display());

    // Not a scoped thread: if a model objects, nothing should wait for the host.
    let host = thread::spawn(move || Folder::with(&[LARGE]).feed(&load, "7").output());
    while !host.is_finished() {
        let status = board.run(100_000, &mut NoCard).unwrap();
        assert!(status.counts.cycles < 1_000_000_000, "the program does not end");
    }
    let sum = (0..512).map(|i| 7 + i).sum::<u32>() + (3..15).map(|i| 7 * i).sum::<u32>();
    assert_eq!(host.join().unwrap(), format!("15{sum:8}"));
    assert_eq!(board.memory_at((14 << 20) + 0x1000, 1).unwrap(), [7 * 14]);
}
