//! Operations on REALs give the same bits whoever computes them: a front end, the optimizer or the machine.

use crate::support::{Folder, WAYS, output_of};

/// Zero, the tiny numbers that have no exponent, the least and greatest, and the ends of the conversions' ranges.
const MAGNITUDES: [u32; 16] = [
    0,
    1,
    0x007F_FFFF,
    0x0080_0000,
    0x0080_0001,
    0x00C0_0000,
    0x3F00_0000,
    0x3F80_0000,
    0x4000_0000,
    0x4AFF_FFFF,
    0x4B00_0000,
    0x4B00_0001,
    0x4EFF_FFFF,
    0x7F00_0000,
    0x7F7F_FFFF,
    0x7F80_0000,
];

fn edges() -> impl Iterator<Item = u32> {
    MAGNITUDES.into_iter().flat_map(|bits| [bits, bits | 1 << 31])
}

fn lines(text: &str) -> Vec<Vec<i32>> {
    text.lines().map(|line| line.split_whitespace().map(|word| word.parse().unwrap()).collect()).collect()
}

/// The value of an INTEGER expression for each pair of REALs `x` and `y`.
///
/// Each operand is a constant, a local that the optimizer knows, or a variable that nothing knows.
#[track_caller]
fn values(expression: impl Fn(&str, &str) -> String, pairs: &[(u32, u32)]) -> Vec<i32> {
    let mut procedures = String::new();
    for (index, (x, y)) in pairs.iter().enumerate() {
        let (x, y) = (&format!("0{x:X}R")[..], &format!("0{y:X}R")[..]);
        let forms = [(x, y), ("x", "y"), (x, "v"), ("u", y)].map(|(x, y)| expression(x, y)).join(", ");
        procedures += &format!(
            "PROCEDURE P{index}; VAR x, y: REAL; BEGIN x := {x}; y := {y}; Set(x, y); Show({forms}) END P{index};\n"
        );
    }
    let calls: String = (0..pairs.len()).map(|index| format!("P{index}; ")).collect();
    let program = format!(
        "IMPORT SYSTEM, Out; VAR u, v: REAL;
        PROCEDURE Set(x, y: REAL); BEGIN SYSTEM.PUT(SYSTEM.ADR(u), x); SYSTEM.PUT(SYSTEM.ADR(v), y) END Set;
        PROCEDURE Show(a, b, c, d: INTEGER);
        BEGIN Out.Int(a, 12); Out.Int(b, 12); Out.Int(c, 12); Out.Int(d, 12); Out.Int({}, 12); Out.Ln END Show;
        {procedures} BEGIN {calls}",
        expression("u", "v")
    );
    let lines = lines(&output_of(&program, ""));
    assert_eq!(lines.len(), pairs.len());
    for (line, (x, y)) in lines.iter().zip(pairs) {
        assert_eq!(line[..], [line[0]; 5], "{} for {x:08X} and {y:08X}", expression("x", "y"));
    }
    lines.iter().map(|line| line[0]).collect()
}

/// All pairs of edge values, in parts that each make a program.
fn pairs() -> Vec<Vec<(u32, u32)>> {
    let all = Vec::from_iter(edges().flat_map(|x| edges().map(move |y| (x, y))));
    all.chunks(256).map(Vec::from).collect()
}

#[test]
fn arithmetic_agrees() {
    for operator in ["+", "-", "*", "/"] {
        for pairs in pairs() {
            values(|x, y| format!("ORD({x} {operator} {y})"), &pairs);
        }
    }
}

#[test]
fn comparisons_agree_and_are_exact() {
    let relations = |x: &str, y: &str| {
        let bits = ["=", "#", "<", "<=", ">", ">="].iter().zip(0..);
        Vec::from_iter(bits.map(|(relation, bit)| format!("LSL(ORD({x} {relation} {y}), {bit})"))).join(" + ")
    };
    for pairs in pairs() {
        for (found, (x, y)) in values(relations, &pairs).into_iter().zip(pairs) {
            let (x, y) = (f32::from_bits(x), f32::from_bits(y));
            let holds = [x == y, x != y, x < y, x <= y, x > y, x >= y];
            assert_eq!(
                found,
                holds.iter().rev().fold(0, |bits, &it| 2 * bits + i32::from(it)),
                "{x:e}, {y:e}"
            );
        }
    }
}

#[test]
fn signs_agree() {
    let singles = Vec::from_iter(edges().map(|x| (x, 0)));
    assert_eq!(values(|x, _| format!("ORD(-{x})"), &singles)[..4], [0, 0, i32::MIN + 1, 1]);
    assert_eq!(values(|x, _| format!("ORD(ABS({x}))"), &singles)[..4], [0, 0, 1, 1]);
}

/// The keys are those of release 0.1.0.
#[test]
fn a_negated_zero_has_its_sign_wherever_it_reaches_the_key() {
    for (declarations, key) in [
        ("CONST z = -0.0; n* = z;", 0x027C_00B9u32),
        ("CONST z = 0.0; m = -z; n* = m;", 0x027C_00B9),
        ("CONST a = -(1.0-1.0); n* = a;", 0x027C_00B9),
        ("CONST z = -0.0; i = ORD(z); n* = i; p* = -z;", 0xF57D_F13A),
        ("CONST z = -0.0; TYPE A* = ARRAY 2 + ASR(ORD(z), 31) OF INTEGER;", 0x1113_0288),
        ("CONST t = 0.3; z = -t * 1.1; n* = z;", 0xC5BA_A9AE),
    ] {
        let folder = Folder::with(&[&format!("MODULE K; {declarations} END K.")]);
        folder.risc5("build K.Mod").output();
        assert_eq!(folder.read("K.smb")[4..8], key.to_le_bytes(), "{declarations}");
    }
    let program = "IMPORT Out; CONST z = -0.0; n* = z; VAR x: REAL;
        BEGIN x := 0.0; Out.Int(ORD(z), 12); Out.Int(ORD(-x), 12); Out.Int(ORD(n), 12)";
    assert_eq!(lines(&output_of(program, "")), [[0, 0, i32::MIN]]);
}

#[test]
fn conversions_agree_and_are_exact() {
    let in_range = edges().filter(|&bits| f32::from_bits(bits).abs() < 2f32.powi(31)).chain([0xCF00_0000]);
    let singles = Vec::from_iter(in_range.map(|x| (x, 0)));
    let floors = Vec::from_iter(singles.iter().map(|&(x, _)| f32::from_bits(x).floor() as i32));
    assert_eq!(values(|x, _| format!("FLOOR({x})"), &singles), floors);

    let near_powers =
        (0..32).flat_map(|bit| [-65, -1, 0, 1, 3, 192].map(|off| (1i32 << bit).wrapping_add(off)));
    let singles = Vec::from_iter(near_powers.flat_map(|it| [it, it.wrapping_neg()]).map(|it| (it as u32, 0)));
    let reals = Vec::from_iter(singles.iter().map(|&(x, _)| (x as i32 as f32).to_bits() as i32));
    assert_eq!(values(|x, _| format!("ORD(FLT(ORD({x})))"), &singles), reals);
}

#[test]
fn a_constant_outside_integers_range_has_no_floor() {
    for bits in [0x4F00_0000u32, 0xCF00_0001, 0x7F80_0000, 0x7FC0_0000] {
        let folder = Folder::with(&[&format!("MODULE Main; CONST c = FLOOR(0{bits:X}R); END Main.")]);
        folder.risc5("run Main.Mod").fails(1, "overflow");
    }
}

#[test]
fn pack_undoes_unpk() {
    let round_trip = |bits| {
        format!("x := 0{bits:X}R; UNPK(x, e); Out.Int(e, 12); PACK(x, e); Out.Int(ORD(x), 12); Out.Ln;")
    };
    let statements: String = edges().map(round_trip).collect();
    let program =
        format!("IMPORT Out; PROCEDURE P; VAR x: REAL; e: INTEGER; BEGIN {statements} END P; BEGIN P");
    let expected = Vec::from_iter(edges().map(|bits| vec![(bits >> 23 & 0xFF) as i32 - 127, bits as i32]));
    assert_eq!(lines(&output_of(&program, "")), expected);
}

/// The square of `X` lies just below the least normal number.
#[test]
fn francis_agrees_on_tiny_and_huge_numbers() {
    let folder = Folder::new();
    folder.write(
        "a.fra",
        "PROGRAM MAIN; VARIABLE INTEGER: I, J; VARIABLE REAL: X, Y; VARIABLE BOOLEAN: P;
        INPUT X; INPUT Y; INPUT I; INPUT J;
        P = X ↑ 2 EQ X ↑ I; OUTPUT P; P = Y GT -Y; OUTPUT P; Y = J; X = 16777219; P = X EQ Y; OUTPUT P; ENP;",
    );
    for way in WAYS {
        let output = folder.feed(&format!("run {way} a.fra"), "1.0E-19 3.0E38 2 16777219").output();
        assert_eq!(lines(&output), [[1]; 3]);
    }
}
