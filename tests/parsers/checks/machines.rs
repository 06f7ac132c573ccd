//! The assembly texts of the books' machines.

use std::io;
use std::path::Path;
use std::sync::atomic::AtomicBool;

use risc5_compiler::{Diagnostic, Source};
use risc5_driver::{Machine, Place, Streams};

pub const TM_SAMPLE: &str = "* sums and quotients
  0:   LD  6,0(0)   the top address
  1:   IN  1,0,0
  3:   ST  1,-1(6)
  4:  DIV  2,6,1
  5:  OUT  2,0,0
  6:  LDA  7,-6(7)  back
  7: HALT  0,0,0
  2:  JLE  1,3+1,7
";

pub const RISC2005_SAMPLE: &str = "entry main
     16  00000007  WORD 7
start-up:
     20  E800000E  RET  R14  ; trap[index]
0 square: MUL 1, 1, 1   R1 := R1 * R1
4 RET LNK
main: MOVI SP, 0, 1000H
  RD 1
  PSH R1, SP, 4 (* kept *)
  BSR square
  LDW 2, 0, 16
  CMP 1, 2
  BLT -5
  WRD 1
  RET 0
";

pub fn tm(bytes: &[u8]) -> bool {
    let source = Source::decode("Input", bytes);
    runs(&source, risc5_tm::assemble(&source, risc5_tm::WORDS))
}

pub fn risc2005(bytes: &[u8]) -> bool {
    let source = Source::decode("Input", bytes);
    runs(&source, risc5_risc2005::assemble(&source, None))
}

pub fn accumulator(bytes: &[u8]) -> bool {
    let source = Source::decode("Input", bytes);
    runs(&source, risc5_accumulator::assemble(&source))
}

pub fn accumulator_listings(root: &Path) -> Vec<Vec<u8>> {
    let listing = |bytes: Vec<u8>| risc5_accumulator::listing(&Source::decode("Input", &bytes)).ok();
    super::files(root, "fra").into_iter().filter_map(listing).map(String::into_bytes).collect()
}

/// Each error, and the place where a run stops, must lie in the text.
fn runs(source: &Source, loaded: Result<impl Machine, Vec<Diagnostic>>) -> bool {
    let is_in_text = |offset: u32| source.text().is_char_boundary(offset as usize);
    match loaded {
        Ok(mut machine) => {
            let streams = &mut Streams { input: &mut &b"3 1 2"[..], output: &mut io::sink() };
            risc5_driver::run(&mut machine, streams, 5000, &AtomicBool::new(false));
            assert!(matches!(machine.place(), Place::Text(offset) if is_in_text(offset)));
            true
        }
        Err(errors) => {
            assert!(!errors.is_empty() && errors.iter().all(|error| is_in_text(error.span.start)));
            false
        }
    }
}
