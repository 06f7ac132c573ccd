//! Where Wirth's compiler silently goes wrong, a program is either compiled right or refused by name.

use std::path::PathBuf;
use std::{fs, io};

use risc5::{Ending, ImageFormat, Options, Program, RunOptions};
use tempfile::TempDir;

/// The distance, in words, that a link of a fixup chain cannot span.
const CHAIN_REACH: usize = 4096;

const LIBRARY: &str = "MODULE Library; VAR count*: INTEGER;
    PROCEDURE Next*(): INTEGER; BEGIN INC(count) RETURN count END Next; END Library.";

/// Modules in a temporary folder. The last is the main one.
struct Sources {
    _folder: TempDir,
    main: PathBuf,
}

impl Sources {
    fn new(modules: &[&str]) -> Self {
        let (folder, mut main) = (tempfile::tempdir().unwrap(), PathBuf::new());
        for module in modules {
            main = folder.path().join(module.split([' ', ';']).nth(1).unwrap()).with_extension("Mod");
            fs::write(&main, module).unwrap();
        }
        Self { _folder: folder, main }
    }

    fn run(&self, options: &Options, most_instructions: u64) -> (String, Ending) {
        let (mut run_options, mut output) = (RunOptions::default(), Vec::new());
        run_options.max_instructions = Some(most_instructions);
        let program = Program::load(&self.main, None, options).unwrap_or_else(|error| panic!("{error}"));
        let run = program.run(&run_options, &mut io::empty(), &mut output);
        (String::from_utf8(output).unwrap(), run.unwrap_or_else(|error| panic!("{error}")).ending)
    }

    /// With and without optimization, the program must end and have written these numbers.
    #[track_caller]
    fn prints(&self, expected: &[i32]) -> &Self {
        for options in levels() {
            let (output, ending) = self.run(&options, 50_000_000);
            assert!(matches!(ending, Ending::Done), "optimize: {}, {ending:?}", options.optimize);
            let numbers = Vec::from_iter(output.split_whitespace().map(|it| it.parse::<i32>().unwrap()));
            assert_eq!(numbers, expected, "optimize: {}", options.optimize);
        }
        self
    }

    /// Makes sure that the optimizer has not shrunk the main module to below the limit under test.
    #[track_caller]
    fn has_more_words_than(&self, words: usize) {
        let build = risc5::build(std::slice::from_ref(&self.main), &Options::default()).unwrap();
        let object = risc5_rsc::Module::read(&build.objects.last().unwrap().code).unwrap();
        assert!(object.code.len() > words, "only {} words", object.code.len());
    }

    #[track_caller]
    fn is_refused(&self, cause: &str) {
        for options in levels() {
            let image = Program::load(&self.main, None, &options)
                .and_then(|it| it.link(ImageFormat::Binary, 1 << 20));
            let error = image.map(drop).unwrap_err().to_string();
            assert!(error.contains("Main.Mod:") && error.contains(cause), "{error}");
        }
    }
}

fn levels() -> [Options; 2] {
    [false, true].map(|optimize| {
        let mut options = Options::default();
        options.optimize = optimize;
        options
    })
}

/// A text for each number below `count`.
fn list(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    Vec::from_iter((0..count).map(item)).join(separator)
}

/// About so many words of code that change `x`, and need no fixup.
fn padding(words: usize) -> String {
    "x := ROR(x, 3) + 77;\n".repeat(words / 2)
}

fn after_padding(words: usize, x: i32) -> i32 {
    (0..words / 2).fold(x, |x, _| x.rotate_right(3).wrapping_add(77))
}

/// Each of the large variables has a third of so many bytes, so that one lies far out in any order.
fn large_globals(bytes: usize) {
    let (words, last) = (bytes / 12, bytes / 12 - 1);
    let store = format!(
        r#"MODULE Store; IMPORT Out;
        TYPE Node* = POINTER TO RECORD value*: INTEGER END;
        VAR first: ARRAY {words} OF INTEGER;
          second: RECORD bulk: ARRAY {words} OF INTEGER; node: Node END;
          third*: RECORD bulk*: ARRAY {words} OF INTEGER; value*: INTEGER END;
          small*: INTEGER;
        PROCEDURE Set*(VAR target: INTEGER; value: INTEGER); BEGIN target := value END Set;
        PROCEDURE Show*(i: INTEGER);
        BEGIN Out.Int(first[i], 2); Out.Int(second.bulk[{last}], 2); Out.Int(second.node.value, 2); Out.String(" 4")
        END Show;
        BEGIN first[{last}] := 1; Set(second.bulk[{last}], 2); NEW(second.node); second.node.value := 3;
          third.value := 5; small := 6
        END Store."#
    );
    // The collector must find the pointer at the far end of `second`.
    let main = format!(
        "MODULE Main; IMPORT Out, Store; VAR i: INTEGER; node: Store.Node;
        BEGIN FOR i := 1 TO 20000 DO NEW(node); node.value := -1 END;
          Store.Show({last}); Out.Int(Store.third.value, 2); Out.Int(Store.small, 2); Out.Int(Store.third.bulk[{last}], 2)
        END Main."
    );
    Sources::new(&[&store, &main]).prints(&[1, 2, 3, 4, 5, 6, 0]);
}

#[test]
fn globals_past_64_kb() {
    large_globals(210_000);
}

#[test]
fn globals_past_512_kb() {
    large_globals(810_000);
}

#[test]
fn one_variable_past_512_kb() {
    let store = r#"MODULE Store; IMPORT Out;
        VAR all*: RECORD bulk*: ARRAY 150000 OF INTEGER; last*: INTEGER END;
        PROCEDURE Set(VAR row: ARRAY OF INTEGER); BEGIN row[LEN(row) - 1] := 1 END Set;
        BEGIN Set(all.bulk); all.last := 2; all.bulk[140000] := 3; Out.String("7 ") END Store."#;
    let main = "MODULE Main; IMPORT Out, Store; BEGIN Out.Int(Store.all.bulk[149999], 2);
        Out.Int(Store.all.last, 2); Out.Int(Store.all.bulk[140000], 2) END Main.";
    Sources::new(&[store, main]).prints(&[7, 1, 2, 3]);
}

#[test]
fn an_imported_variable_past_64_kb_is_refused() {
    let store = "MODULE Store; VAR first*, second*: ARRAY 20000 OF INTEGER; END Store.";
    let main =
        "MODULE Main; IMPORT Store; VAR x*: INTEGER; BEGIN x := Store.first[x] + Store.second[x] END Main.";
    Sources::new(&[store, main]).is_refused("80000 bytes into Store");
}

#[test]
fn locals_past_64_kb() {
    let parameters = list(14, ", ", |it| format!("p{it}"));
    let arguments = list(13, ", ", |it| format!("p{}", it + 1));
    let main = format!(
        "MODULE Main; IMPORT Out;
        PROCEDURE Fill(VAR row: ARRAY OF INTEGER; value: INTEGER); VAR i: INTEGER;
        BEGIN FOR i := 0 TO LEN(row) - 1 DO row[i] := value + i END END Fill;
        PROCEDURE Deep(depth, {parameters}: INTEGER): INTEGER;
          VAR low, high: ARRAY 20000 OF INTEGER; inner: INTEGER;
        BEGIN Fill(low, p0); Fill(high, p13); inner := 0;
          IF depth > 0 THEN inner := Deep(depth - 1, {arguments}, p0) END;
          Out.Int(low[19999], 6); Out.Int(high[19999], 6); Out.Int(high[depth], 6)
          RETURN inner + p12
        END Deep;
        BEGIN Out.Int(Deep(1, {}), 6) END Main.",
        list(14, ", ", |it| it.to_string())
    );
    Sources::new(&[&main]).prints(&[20000, 19999, 0, 19999, 20012, 14, 25]);
}

#[test]
fn long_gaps_between_fixups() {
    let gap = CHAIN_REACH + 200;
    let padding = padding(gap);
    let main = format!(
        "MODULE Main; IMPORT Out, Library; VAR own: INTEGER;
        PROCEDURE Run*(x: INTEGER);
        BEGIN {padding} own := Library.Next(); INC(x, Library.count);
          {padding} {padding} INC(x, Library.Next()); INC(x, own + Library.count);
          {padding} Out.Int(x, 0)
        END Run;
        BEGIN Run(Library.count) END Main."
    );
    let expected = after_padding(gap, after_padding(2 * gap, after_padding(gap, 0) + 1) + 5);
    Sources::new(&[LIBRARY, &main]).prints(&[expected]).has_more_words_than(4 * CHAIN_REACH);
}

/// A link must neither fall into a table nor be out of reach behind it.
#[test]
fn jump_tables_between_fixups() {
    for (gap, labels) in [(CHAIN_REACH - 100, 200), (CHAIN_REACH - 600, 1000), (10, CHAIN_REACH + 900)] {
        let arm = |arm: usize| {
            format!("{}: x := x + {arm}", list(labels / 4, ", ", |it| (4 * it + arm).to_string()))
        };
        let main = format!(
            "MODULE Main; IMPORT Out, Library; VAR own, i, sum: INTEGER;
            PROCEDURE Choose*(x, label: INTEGER): INTEGER;
            BEGIN own := Library.Next(); {} CASE label OF {} END
              RETURN x + Library.Next() - own
            END Choose;
            BEGIN FOR i := 0 TO {labels} - 1 DO sum := ROR(sum, 1) + Choose(0, i) END; Out.Int(sum, 0) END Main.",
            padding(gap),
            list(4, " | ", arm)
        );
        let first = after_padding(gap, 0) + 1;
        let sum = (0..labels as i32).fold(0_i32, |sum, it| sum.rotate_right(1).wrapping_add(first + it % 4));
        Sources::new(&[LIBRARY, &main]).prints(&[sum]).has_more_words_than(CHAIN_REACH);
    }
}

#[test]
fn procedure_values_in_code_past_64_kb() {
    let (count, words) = (10, 2000);
    let procedure = |it| {
        format!("PROCEDURE P{it}*(x: INTEGER): INTEGER; BEGIN {} RETURN x + {it} END P{it};", padding(words))
    };
    let large = format!(
        "MODULE Large; TYPE Function* = PROCEDURE (x: INTEGER): INTEGER; VAR first*, last*: Function;
        {}
        BEGIN first := P0; last := P9 END Large.",
        list(count, "\n", procedure)
    );
    let main = "MODULE Main; IMPORT Out, Large; VAR f: Large.Function;
        BEGIN Out.Int(Large.first(1), 12); Out.Int(Large.last(1), 12); Out.Int(Large.P9(1), 12);
          f := Large.P0; Out.Int(ORD(f = Large.first), 2)
        END Main.";
    let value = after_padding(words, 1);
    Sources::new(&[&large, main]).prints(&[value, value + 9, value + 9, 1]);
    let main = "MODULE Main; IMPORT Large; VAR f*: Large.Function; BEGIN f := Large.P9 END Main.";
    Sources::new(&[&large, main]).is_refused("16-bit offsets");
    Sources::new(&[&large]).has_more_words_than(0x1_0000 / 4);
}

#[test]
fn forty_parameters() {
    let heading = format!(
        "({}: INTEGER; VAR total: INTEGER; row: ARRAY OF INTEGER; ch: CHAR; real: REAL): INTEGER",
        list(36, ", ", |it| format!("p{it}"))
    );
    let sum = list(36, " + ", |it| format!("p{it} * {}", it + 1));
    let procedure = |name: &str, mark: &str| {
        format!(
            "PROCEDURE {name}{mark}{heading};
            BEGIN INC(total, row[LEN(row) - 1] + ORD(ch) + FLOOR(real)) RETURN {sum} END {name};"
        )
    };
    let far =
        format!("MODULE Far; TYPE Function* = PROCEDURE {heading}; {} END Far.", procedure("Weigh", "*"));
    let call = |callee: &str| {
        format!("Out.Int({callee}({}, total, row, 2X, 4.5), 8);", list(36, ", ", |it| format!("base + {it}")))
    };
    let main = format!(
        "MODULE Main; IMPORT Out, Far; VAR f: Far.Function; base, total: INTEGER; row: ARRAY 3 OF INTEGER; {}
        PROCEDURE Reverse*{heading}; RETURN f({}, total, row, ch, real) END Reverse;
        BEGIN row[2] := 1; {} {} f := Weigh; {} f := Far.Weigh; {} {} Out.Int(total, 8) END Main.",
        procedure("Weigh", ""),
        list(36, ", ", |it| format!("p{}", 35 - it)),
        call("Weigh"),
        call("Far.Weigh"),
        call("f"),
        call("f"),
        call("Reverse")
    );
    let (forward, backward) =
        ((0..36).map(|it| it * (it + 1)).sum(), (0..36).map(|it| (35 - it) * (it + 1)).sum());
    Sources::new(&[&far, &main]).prints(&[forward, forward, forward, forward, backward, 5 * 7]);
}

/// Each left operand must be kept while the right one is computed, and calls come between.
#[test]
fn deep_expressions() {
    let depth = 60;
    let nested = |operand: &str| {
        format!("{}{operand}{}", format!("{operand} - 3 * (").repeat(depth), ")".repeat(depth))
    };
    let main = format!(
        "MODULE Main; IMPORT Out, Library; VAR a: ARRAY 7 OF INTEGER; i: INTEGER;
        BEGIN Out.Int({}, 12); Out.Int({}, 12);
          FOR i := 0 TO 6 DO a[i] := (i + 1) MOD 7 END; Out.Int({}0{}, 12)
        END Main.",
        nested("Library.Next()"),
        nested("Library.count * Library.count"),
        "a[".repeat(depth),
        "]".repeat(depth)
    );
    let value = |operand: &dyn Fn(i32) -> i32| {
        (1..=61).rev().fold(0_i32, |inner, it| operand(it).wrapping_sub(inner.wrapping_mul(3)))
    };
    Sources::new(&[LIBRARY, &main]).prints(&[value(&|it| it), value(&|_| 61 * 61), 60 % 7]);
}

#[test]
fn for_steps_past_65535() {
    let main = "MODULE Main; IMPORT Out; VAR i: INTEGER;
        BEGIN FOR i := 0 TO 140000 BY 65536 DO Out.Int(i, 12) END;
          FOR i := 100000 TO -100000 BY -100000 DO Out.Int(i, 12) END;
          FOR i := -2000000000 TO 1000000000 BY 1000000000 DO Out.Int(i DIV 1000000000, 12) END
        END Main.";
    Sources::new(&[main]).prints(&[0, 65536, 131072, 100000, 0, -100000, -2, -1, 0, 1]);
}

/// The timer interrupts a computation that fills the registers and takes remainders from H.
fn interrupt_changes_nothing(handler: &str) {
    let work = |name: &str, more: &str| {
        format!(
            "PROCEDURE {name}*(rounds: INTEGER): INTEGER; VAR {}: INTEGER;
            BEGIN {}; REPEAT {}; {more}; DEC(rounds) UNTIL rounds = 0 RETURN {} END {name};",
            list(14, ", ", |it| format!("v{it}")),
            list(14, "; ", |it| format!("v{it} := rounds + {it}")),
            list(14, "; ", |it| format!("v{it} := ROR(v{it}, 5) + v{}", (it + 1) % 14)),
            list(14, " + ", |it| format!("v{it}"))
        )
    };
    let (stir, divide) = (work("Stir", ""), work("Divide", "INC(v0, v1 MOD 1001 + table[v2 MOD 4])"));
    let main = format!(
        "MODULE Main; IMPORT SYSTEM, Out, Library;
        VAR ticks, noise, calm, disturbed: INTEGER; table: ARRAY 4 OF INTEGER; {stir} {divide}
        PROCEDURE* Tick; BEGIN INC(ticks); {handler} END Tick;
        BEGIN calm := Divide(40000);
          SYSTEM.PUT(4, 0E7000000H + SYSTEM.ADR(Tick) DIV 4 - 2);
          SYSTEM.LDPSR(1); disturbed := Divide(40000); SYSTEM.LDPSR(0);
          Out.Int(disturbed - calm, 12); Out.Int(ORD(ticks > 100), 2)
        END Main."
    );
    Sources::new(&[&format!("MODULE Library; {stir} END Library."), &main]).prints(&[0, 1]);
}

#[test]
fn an_interrupt_procedure_keeps_every_register() {
    interrupt_changes_nothing("noise := table[noise]");
    interrupt_changes_nothing("noise := Stir(2)");
    interrupt_changes_nothing("noise := Library.Stir(2)");
}

#[test]
fn an_interrupt_procedure_keeps_h() {
    interrupt_changes_nothing("noise := noise MOD 77 + ticks * ticks");
    interrupt_changes_nothing("noise := Divide(2)");
}

#[test]
fn a_stand_alone_module() {
    let main = format!(
        "MODULE* Main; IMPORT SYSTEM; VAR row: ARRAY 3 OF INTEGER;
        PROCEDURE Write(x: INTEGER);
        BEGIN IF x >= 10 THEN Write(x DIV 10) END; SYSTEM.PUT(-56, x MOD 10 + 48) END Write;
        PROCEDURE Stir(x: INTEGER): INTEGER; BEGIN {} RETURN x MOD 100000 END Stir;
        BEGIN SYSTEM.LDREG(14, 80000H); SYSTEM.GET(-52, row[0]); row[1] := row[0] DIV 4 + 1;
          Write(Stir(row[1])); REPEAT UNTIL FALSE
        END Main.",
        padding(CHAIN_REACH + 200)
    );
    let sources = Sources::new(&[&main]);
    for options in levels() {
        let (output, ending) = sources.run(&options, 20_000);
        assert!(matches!(ending, Ending::Stopped(_)), "{ending:?}");
        assert_eq!(output, after_padding(CHAIN_REACH + 200, 1).rem_euclid(100_000).to_string());
    }
}

#[test]
fn fifteen_imports_and_no_more() {
    let sources = |count: usize| {
        let module = |it| {
            format!("MODULE M{it}; VAR x*: INTEGER; PROCEDURE Set*; BEGIN x := {it} END Set; END M{it}.")
        };
        let mut modules = Vec::from_iter((0..count - 1).map(module));
        modules.push(format!(
            "MODULE Main; IMPORT Out, {}; BEGIN {} END Main.",
            list(count - 1, ", ", |it| format!("M{it}")),
            list(count - 1, "; ", |it| format!("M{it}.Set; Out.Int(M{it}.x, 3)"))
        ));
        Sources::new(&Vec::from_iter(modules.iter().map(String::as_str)))
    };
    sources(15).prints(&Vec::from_iter(0..14));
    sources(16).is_refused("only 15 modules, and `M14` is one more");
}

#[test]
fn entries_up_to_255_and_no_more() {
    let exporter = |name: &str, count: usize| {
        let procedure = |it| format!("PROCEDURE P{it}*(): INTEGER; RETURN {it} END P{it};");
        format!(
            "MODULE {name}; VAR x*: INTEGER; {} BEGIN x := 9 END {name}.",
            list(count - 1, "\n", procedure)
        )
    };
    let main = "MODULE Main; IMPORT Out, Many; VAR f: PROCEDURE (): INTEGER;
        BEGIN f := Many.P253; Out.Int(f(), 4); Out.Int(Many.P253(), 4); Out.Int(Many.P127(), 4); Out.Int(Many.x, 4)
        END Main.";
    Sources::new(&[&exporter("Many", 255), main]).prints(&[253, 253, 127, 9]);
    Sources::new(&[&exporter("Main", 256)]).is_refused("255");
}

#[test]
fn descriptors_of_extended_records_up_to_4_kb_and_no_more() {
    let sources = |count: usize| {
        let pair = |it| format!("B{it} = RECORD END; E{it} = RECORD (B{it}) END;");
        let test = |it| format!("PROCEDURE T{it}(VAR b: B{it}); BEGIN INC(sum, ORD(b IS E{it})) END T{it};");
        Sources::new(&[&format!(
            "MODULE Main; IMPORT Out; TYPE {} VAR sum: INTEGER; {} {} BEGIN {}; Out.Int(sum, 0) END Main.",
            list(count, "\n", pair),
            list(count, "\n", |it| format!("b{it}: B{it}; e{it}: E{it};")),
            list(count, "\n", test),
            list(count, "; ", |it| format!("T{it}(b{it}); T{it}(e{it})"))
        )])
    };
    sources(205).prints(&[205]);
    sources(206).is_refused("Main.Mod:206:27: error: this record type does not fit");
}

/// A descriptor lists its record's pointers, so a few large ones stretch the chain of their ancestors.
#[test]
fn long_gaps_between_descriptor_fixups() {
    let sources = |count: usize| {
        let extension = |it| format!("E{it} = POINTER TO RECORD (Base) links: ARRAY 5000 OF Base END;");
        Sources::new(&[
            "MODULE Shapes; TYPE Base* = POINTER TO Record; Record* = RECORD END; END Shapes.",
            &format!(
                "MODULE Main; IMPORT Out, Shapes;
                TYPE Base = Shapes.Base; Small = POINTER TO RECORD (Base) END; {}
                VAR base: Base; {}
                BEGIN {}; base := e0; Out.Int(ORD(base IS E0), 2); Out.Int(ORD(base IS Small), 2) END Main.",
                list(count, "\n", extension),
                list(count, " ", |it| format!("e{it}: E{it};")),
                list(count, "; ", |it| format!("NEW(e{it})"))
            ),
        ])
    };
    sources(1).prints(&[1, 0]);
    sources(2).is_refused("does not fit");
}

#[test]
fn a_frame_past_512_kb_is_refused() {
    let main = "MODULE Main; PROCEDURE Huge*(i: INTEGER): INTEGER; VAR row: ARRAY 140000 OF INTEGER;
        BEGIN row[i] := i RETURN row[i DIV 2] END Huge; END Main.";
    Sources::new(&[main]).is_refused("Huge needs 560000 bytes of stack");
}
