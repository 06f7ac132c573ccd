//! The modules that programs can import.

use crate::support::{Folder, output_of};

/// Numbers that are spread over all 32 bits.
fn scattered(count: u32) -> impl Iterator<Item = u32> {
    (1..=count).map(|index| index.wrapping_mul(0x9E37_79B9))
}

#[test]
fn integers_fill_their_fields() {
    let program = "IMPORT Out, IO2005;
        BEGIN Out.Int(0, 0); Out.Int(-5, 4); Out.Int(123, 2); Out.Int(80000000H, 12); Out.Int(7FFFFFFFH, -1);
          IO2005.WriteHex(-2); IO2005.WriteHex(1A9H)";
    assert_eq!(output_of(program, ""), "0  -5123 -21474836482147483647 FFFFFFFE 000001A9");
}

#[test]
fn reals_are_written_with_the_right_digits() {
    let edges = [0.0, 1.0, -0.1, 9.999_999, 9_999_999.0, 0.999_999_94, 1e-10, f32::MAX, f32::MIN_POSITIVE];
    let numbers: Vec<f32> =
        scattered(300).map(f32::from_bits).filter(|it| it.is_normal()).chain(edges).collect();
    let input: String = numbers.iter().map(|number| format!("{} ", number.to_bits() as i32)).collect();
    let program = "IMPORT SYSTEM, In, Out; VAR bits: INTEGER;
        BEGIN In.Int(bits); WHILE In.Done DO Out.Real(SYSTEM.VAL(REAL, bits), 14); Out.Ln; In.Int(bits) END";
    let expected = numbers.iter().map(|&number| {
        // The nudge makes a half round up, as Out does it.
        let text = format!("{:.6E}", f64::from(number) * (1.0 + 1e-15));
        let (digits, exponent) = text.split_once('E').unwrap();
        format!("{digits:>10}E{:+03}\n", exponent.parse::<i32>().unwrap())
    });
    assert_eq!(output_of(program, &input), expected.collect::<String>());
}

/// What a procedure of `In` reads from each item up to a `;`, or `?` where it fails.
fn read(variable: &str, read: &str, write: &str, items: &str) -> String {
    let program = format!(
        r#"IMPORT In, Out; VAR x: {variable}; ch: CHAR;
        BEGIN REPEAT
          In.{read}(x); IF In.Done THEN Out.{write} ELSE Out.Char("?") END; Out.Char(";");
          In.Open; REPEAT In.Char(ch) UNTIL ~In.Done OR (ch = ";")
        UNTIL ~In.Done"#
    );
    output_of(&program, items)
}

#[test]
fn integers_are_read_as_people_write_them() {
    let int = |items| read("INTEGER", "Int", "Int(x, 0)", items);
    assert_eq!(int("\u{FEFF}12;\r\n\t-7;+3;\u{A0}\u{2212}4;0FFH;0FFFFFFFFH"), "12;-7;3;-4;255;-1;");
    assert_eq!(
        int("2147483647;-2147483648;2147483648;-2147483649;99999999999"),
        "2147483647;-2147483648;?;?;?;"
    );
    assert_eq!(int("x;-;1F;100000000H;"), "?;?;?;?;?;");
}

#[test]
fn reals_and_text_are_read() {
    let reals = read("REAL", "Real", "Real(x, 0)", "3;-2.5;0.00125;1.5E3;25e-2;123456789012.0;1E39;1E;.5");
    assert_eq!(
        reals,
        "3.000000E+00;-2.500000E+00;1.250000E-03;1.500000E+03;2.500000E-01;1.234568E+11;?;?;?;"
    );
    let strings = read("ARRAY 4 OF CHAR", "String", "String(x)", " \"a b\";\"\";\"long\";bare;\"no\n");
    assert_eq!(strings, "a b;;?;?;?;");
    assert_eq!(read("ARRAY 4 OF CHAR", "Name", "String(x)", " a.b ;long ;"), "a.b;?;?;");
}

#[test]
fn strings_are_edited_and_cut_to_fit() {
    let steps = [
        (r#"Append("def", s)"#, "abcdef"),
        (r#"Append("defghij", s)"#, "abcdefg"),
        (r#"Insert("XY", 1, s)"#, "aXYbc"),
        (r#"Insert("UVWXYZ", 2, s)"#, "abUVWXY"),
        (r#"Insert("X", 6, s)"#, "abcX"),
        ("Insert(s, 1, s)", "aabcbc"),
        ("Delete(s, 1, 1)", "ac"),
        ("Delete(s, 1, 99)", "a"),
        ("Delete(s, 5, 1)", "abc"),
        (r#"Replace("X", 1, s)"#, "aXc"),
        (r#"Replace("XYZ", 2, s)"#, "abXYZ"),
        (r#"Extract("0123456789", 1, 99, s)"#, "1234567"),
        ("Extract(s, 1, 1, s)", "b"),
        ("Extract(s, 4, 1, s)", ""),
        ("Cap(s)", "ABC"),
    ];
    let statements = steps.map(|(call, _)| format!(r#"s := "abc"; Strings.{call}; Out.String(s); Out.Ln;"#));
    let program = format!("IMPORT Out, Strings; VAR s: ARRAY 8 OF CHAR; BEGIN {}", statements.concat());
    assert_eq!(Vec::from_iter(output_of(&program, "").lines()), steps.map(|(_, result)| result));

    let program = r#"IMPORT Out, S := Strings;
        BEGIN Out.Int(S.Length("four"), 3); Out.Int(S.Pos("ab", "aabab", 0), 3); Out.Int(S.Pos("ab", "aabab", 2), 3);
          Out.Int(S.Pos("ab", "aabab", 4), 3); Out.Int(S.Pos("abc", "ab", 0), 3); Out.Int(S.Pos("", "ab", 1), 3)"#;
    assert_eq!(output_of(program, ""), "  4  1  3 -1 -1  1");
}

/// A name, the exact function, the range of its first argument, and the relative error that it stays within.
type Function = (&'static str, fn(f64, f64) -> f64, f32, f32, f64);

const FUNCTIONS: &[Function] = &[
    ("sqrt", |x, _| x.sqrt(), 0.0, 1e30, 5e-7),
    ("exp", |x, _| x.exp(), -80.0, 80.0, 5e-7),
    ("ln", |x, _| x.ln(), 0.0, 1e6, 5e-7),
    ("log", f64::log, 0.0, 1e6, 1e-6),
    ("power", f64::powf, 0.0, 100.0, 1e-5),
    ("round", |x, _| x.round(), -3e7, 3e7, 0.0),
    ("sin", |x, _| x.sin(), -100.0, 100.0, 1e-6),
    ("cos", |x, _| x.cos(), -100.0, 100.0, 1e-6),
    ("tan", |x, _| x.tan(), -100.0, 100.0, 1e-6),
    ("arcsin", |x, _| x.asin(), -1.0, 1.0, 1e-6),
    ("arccos", |x, _| x.acos(), -1.0, 1.0, 1e-6),
    ("arctan", |x, _| x.atan(), -100.0, 100.0, 1e-6),
    ("arctan2", f64::atan2, -100.0, 100.0, 1e-6),
    ("sinh", |x, _| x.sinh(), -80.0, 80.0, 1e-6),
    ("cosh", |x, _| x.cosh(), -80.0, 80.0, 1e-6),
    ("tanh", |x, _| x.tanh(), -20.0, 20.0, 1e-6),
    ("arcsinh", |x, _| x.asinh(), -1e5, 1e5, 1e-6),
    ("arccosh", |x, _| x.acosh(), 1.0, 1e5, 1e-6),
    ("arctanh", |x, _| x.atanh(), -1.0, 1.0, 1e-6),
];

#[test]
fn math_is_accurate() {
    let mut samples = Vec::new();
    for &(name, exact, low, high, tolerance) in FUNCTIONS {
        for (index, bits) in scattered(120).enumerate() {
            // Ever smaller parts of the range, towards its middle or its low end, so that small arguments are tried.
            let fraction = bits as f32 / u32::MAX as f32;
            let origin = low.max(0.0);
            let x = origin + (low + (high - low) * fraction - origin) / (1 << (index % 20)) as f32;
            let y = [2.0, 0.3, 3.7, if name == "log" { 10.0 } else { -3.0_f32 }][index % 4];
            samples.push((name, x, y, exact(x.into(), y.into()), tolerance));
        }
    }
    let lines = samples
        .iter()
        .map(|(name, x, y, ..)| format!("{name} {} {}\n", x.to_bits() as i32, y.to_bits() as i32));
    let output =
        Folder::copy_of("tests/programs").feed("run Functions.Mod", lines.collect::<String>()).output();
    assert_eq!(output.lines().count(), samples.len());
    for ((name, x, y, exact, tolerance), bits) in samples.into_iter().zip(output.lines()) {
        let found = f64::from(f32::from_bits(bits.parse::<i32>().unwrap() as u32));
        assert!((found - exact).abs() <= tolerance * exact.abs(), "{name}({x}, {y}) is {exact}, not {found}");
    }
}
