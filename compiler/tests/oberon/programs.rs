//! What programs mean, as the IR interpreter runs them. They check themselves with `ASSERT`.

use risc5_compiler::ir::{Devices, Interpreter, Stop, TrapKind};

use crate::{compile_all, source};

struct NoDevices;

impl Devices for NoDevices {
    fn read(&mut self, address: u32) -> u32 {
        panic!("read from {address:X}")
    }

    fn write(&mut self, address: u32, _: u32) {
        panic!("write to {address:X}")
    }

    fn finished(&self) -> bool {
        false
    }
}

/// Runs the bodies. A trap comes with its line.
pub fn run(texts: &[&str]) -> Result<(), (TrapKind, u32)> {
    let units = compile_all(texts);
    let mut interpreter = Interpreter::new(units.iter().map(|unit| &unit.ir)).unwrap();
    interpreter.limit = 1_000_000;
    for (index, unit) in units.iter().enumerate() {
        match interpreter.call(index, unit.ir.body.unwrap(), &mut NoDevices) {
            Ok(_) => {}
            Err(Stop::Trap(kind, calls)) => {
                return Err((kind, source(texts[calls[0].module]).line_number(calls[0].offset)));
            }
            Err(stop) => panic!("{stop}"),
        }
    }
    Ok(())
}

#[test]
fn every_feature_works() {
    assert_eq!(run(&[include_str!("programs/Features.Mod")]), Ok(()));
}

#[test]
fn every_check_traps() {
    let declarations = "TYPE P = POINTER TO R; R = RECORD f: INTEGER END; Q = POINTER TO RECORD (R) END;
        VAR p: P; q: Q; n: INTEGER; act: PROCEDURE; a: ARRAY 3 OF CHAR;
        PROCEDURE Keep(s: ARRAY OF CHAR); BEGIN a := s END Keep;";
    for (statement, kind, line) in [
        ("a[n - 1] := 0X", TrapKind::Index, 4),
        ("a[n + 3] := 0X", TrapKind::Index, 4),
        ("NEW(p); q := p(Q)", TrapKind::Guard, 4),
        ("Keep(\"abc\")", TrapKind::Copy, 3),
        ("n := p.f", TrapKind::Nil, 4),
        ("act", TrapKind::Procedure, 4),
        ("n := 1\nMOD (n - 1)", TrapKind::Division, 5),
        ("ASSERT((n = 1) OR (n = 2))", TrapKind::Assert, 4),
        ("ASSERT(~((n = 0) & (p = NIL)))", TrapKind::Assert, 4),
        ("CASE n OF 1: END", TrapKind::Case, 4),
    ] {
        assert_eq!(run(&[&format!("MODULE M; {declarations}\nBEGIN {statement} END M.")]), Err((kind, line)));
    }
}

#[test]
fn conversions_are_right_over_all_integers() {
    let mut lines = String::new();
    let edges = (0..32)
        .flat_map(|bit| [-129, -3, -1, 0, 1, 2, 3, 64, 128, 384].map(|off| (1i32 << bit).wrapping_add(off)));
    let scattered = (1..200).map(|index: i32| index.wrapping_mul(0x61C8_8647) >> (index % 9));
    for number in edges.chain(scattered).flat_map(|number| [number, number.wrapping_neg()]) {
        let real = number as f32;
        lines += &format!("n := 0{number:X}H; ASSERT(ORD(FLT(n)) = 0{:X}H);\n", real.to_bits());
        for real in [real, real / 7.0, real * 1e-20].into_iter().filter(|&real| real < 2f32.powi(31)) {
            lines +=
                &format!("x := 0{:X}R; ASSERT(FLOOR(x) = 0{:X}H);\n", real.to_bits(), real.floor() as i32);
        }
    }
    let text = format!("MODULE M; VAR n: INTEGER; x: REAL; BEGIN {lines} END M.");
    assert_eq!(run(&[&text]).map_err(|(_, line)| text.lines().nth(line as usize - 1)), Ok(()));
}

#[test]
fn commands_need_no_marks_only_in_a_module_without_any() {
    let commands = |text| {
        compile_all(&[text]).remove(0).ir.commands.into_iter().map(|(name, _)| name).collect::<Vec<_>>()
    };
    assert_eq!(commands("MODULE M; PROCEDURE A; END A; PROCEDURE B(x: INTEGER); END B; END M."), ["A"]);
    assert_eq!(commands("MODULE M; PROCEDURE A; END A; PROCEDURE B*; END B; END M."), ["B"]);
}

#[test]
fn a_result_is_computed_on_its_own_line() {
    let text = "MODULE M;\nPROCEDURE F(x: INTEGER): INTEGER;\nBEGIN x := 2\nRETURN x * x\nEND F; END M.";
    let listings = compile_all(&[text])[0].ir.listings();
    let product = listings[0].blocks[0].lines.iter().find(|line| line.text.contains("multiply")).unwrap();
    assert_eq!(source(text).line_number(product.location.offset), 4);
}
