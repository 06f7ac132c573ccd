//! Oberon programs that invite a wrong assumption, or work out of step with their size.

use super::behaviour;
use crate::ir::{BlockData, Graph, Loops, Module, Op};
use crate::opt::{Level, optimize, optimize_watched};
use crate::{Language, Source, analyze, backend, limits};

fn source(text: &str) -> Source {
    Source::decode("M.Mod", format!("MODULE M; IMPORT SYSTEM; {text} END M.").as_bytes())
}

fn translated(text: &str) -> Result<Module, String> {
    let unit = analyze(&source(text), Language::Oberon, &|_| None);
    unit.map(|unit| unit.ir).map_err(|errors| errors[0].message.clone())
}

/// Returns the optimized module, which the back end has accepted.
#[track_caller]
fn writes(text: &str, expected: &[u32]) -> Module {
    let mut module = translated(text).unwrap();
    assert_eq!(behaviour(&module), (expected.to_vec(), Ok(0)));
    optimize_watched(&mut module, &mut |pass, module| {
        assert_eq!(behaviour(module), (expected.to_vec(), Ok(0)), "after {pass}");
    });
    backend::generate(&module, &source(text)).unwrap();
    module
}

fn list(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    Vec::from_iter((0..count).map(item)).join(separator)
}

#[test]
fn an_address_that_rotation_passes_round_a_loop_still_points_into_its_global() {
    let text = "VAR a: ARRAY 8 OF INTEGER; i, sum: INTEGER;
        BEGIN FOR i := 0 TO 5 DO a[i] := 1 END; SYSTEM.GET(-56, i);
          WHILE a[i] # 0 DO a[i] := 5; INC(sum, a[3]); INC(i) END; SYSTEM.PUT(-56, sum)";
    writes(text, &[3 + 3 * 5]);
}

#[test]
fn an_address_that_is_subtracted_from_still_points_into_its_global() {
    let text = "VAR a: ARRAY 8 OF BYTE; i, n, sum: INTEGER;
        BEGIN SYSTEM.GET(-56, i); n := -i;
          REPEAT INC(sum, a[0]); a[n] := 2 UNTIL sum > 0; SYSTEM.PUT(-56, sum)";
    writes(text, &[2]);
}

/// The extension's field would lie where the variable after the record does.
#[test]
fn a_field_behind_a_type_test_is_not_stored_after_the_loop() {
    for step in ["INC(r(Long).y)", "Step(r(Long).y)"] {
        let text = format!(
            "TYPE Short = RECORD x: INTEGER END; Long = RECORD (Short) y: INTEGER END;
            VAR short: Short; next: ARRAY 1 OF INTEGER; long: Long;
            PROCEDURE Step(VAR n: INTEGER); BEGIN INC(n) END Step;
            PROCEDURE Count(VAR r: Short; n: INTEGER);
            BEGIN REPEAT IF r IS Long THEN {step} END; INC(next[n DIV 8]); DEC(n) UNTIL n = 0 END Count;
            PROCEDURE Run*(count: PROCEDURE (VAR r: Short; n: INTEGER));
            BEGIN count(short, 5); count(long, 7) END Run;
            BEGIN Run(Count); SYSTEM.PUT(-56, next[0]); SYSTEM.PUT(-56, long.y)"
        );
        writes(&text, &[12, 7]);
    }
}

/// The guard fails only after the first store has been seen.
#[test]
fn a_store_is_not_overwritten_by_one_behind_a_guard_that_fails() {
    let text = "TYPE Base = RECORD END; A = RECORD (Base) a: INTEGER END; B = RECORD (Base) b: INTEGER END;
        VAR r: A;
        PROCEDURE Set*(VAR x: Base; VAR y: A); BEGIN x(A).a := 1; SYSTEM.PUT(-56, y.a); x(B).b := 2 END Set;
        PROCEDURE Run*(set: PROCEDURE (VAR x: Base; VAR y: A)); BEGIN set(r, r) END Run;
        BEGIN Run(Set)";
    let mut module = translated(text).unwrap();
    optimize(&mut module, Level::Full);
    assert_eq!(behaviour(&module), (vec![1], Err("guard")));
}

/// The element would be read before the loop, though its index is checked only after the first output.
#[test]
fn a_load_that_every_round_makes_still_waits_for_its_check() {
    let text = "VAR k: INTEGER; a: ARRAY 4 OF INTEGER;
        PROCEDURE Run*(k, n: INTEGER); BEGIN REPEAT SYSTEM.PUT(-56, n); DEC(n, a[k]) UNTIL n < 0 END Run;
        BEGIN SYSTEM.GET(-56, k); Run(k - 1000, 5)";
    let mut module = translated(text).unwrap();
    optimize(&mut module, Level::Full);
    assert_eq!(behaviour(&module), (vec![5], Err("index")));
}

/// Both loops would start from the same address, which lies before the record.
#[test]
fn a_pointer_that_starts_outside_its_record_is_not_kept_across_a_call() {
    let step = "FOR i := 0 TO n DO IF (i >= 900) & (i < 904) THEN INC(p.a[i - 900], i); p.a[i - 900] := p.a[i - 900] DIV 2 END END";
    let text = format!(
        "TYPE Row = POINTER TO RECORD a: ARRAY 4 OF INTEGER END; VAR row: Row; k: INTEGER;
        PROCEDURE Run*(p: Row; n: INTEGER); VAR i: INTEGER; junk: Row; BEGIN {step}; NEW(junk); {step} END Run;
        BEGIN NEW(row); SYSTEM.GET(-56, k); Run(row, k + 910); SYSTEM.PUT(-56, row.a[0])"
    );
    writes(&text, &[675]);
}

/// An interrupt may change the variable meanwhile.
#[test]
fn a_loop_that_never_stores_is_followed_by_no_store() {
    let text = "PROCEDURE Scan*(VAR count: INTEGER; n, wanted: INTEGER);
        BEGIN REPEAT IF n = wanted THEN INC(count) END; DEC(n) UNTIL n = 0 END Scan;";
    let mut module = translated(text).unwrap();
    optimize(&mut module, Level::Full);
    let scan = module.functions.values().next().unwrap();
    let stores = |block: &BlockData| block.body.iter().any(|&it| matches!(scan.op(it), Op::Store(_)));
    let loops = Loops::new(&Graph::new(scan));
    let depths = scan.blocks.iter().filter(|(_, data)| stores(data)).map(|(block, _)| loops.depth(block));
    assert_eq!(Vec::from_iter(depths), [1]);
}

#[test]
fn calls_that_leave_no_code_are_not_listed_without_end() {
    let levels = list(40, " ", |it| format!("PROCEDURE P{0}; BEGIN P{it}; P{it} END P{0};", it + 1));
    let mut module = translated(&format!("PROCEDURE P0; END P0; {levels} BEGIN P40")).unwrap();
    optimize(&mut module, Level::Full);
    assert!(module.functions.values().map(|function| function.inlined.len()).sum::<usize>() < 2000);
}

#[test]
fn effects_and_arguments_travel_round_a_long_cycle_of_calls() {
    let links =
        list(300, " ", |it| format!("PROCEDURE P{0}(x, y: INTEGER); BEGIN P{it}(x, y) END P{0};", it + 1));
    let text = format!(
        "VAR g: INTEGER;
        PROCEDURE Q(x, y: INTEGER);
          PROCEDURE P0(x, y: INTEGER); BEGIN INC(g, y); IF x > 0 THEN Q(x - 1, y) END END P0; {links}
        BEGIN P300(x, y) END Q;
        BEGIN g := 1; Q(2, 4); SYSTEM.PUT(-56, g)"
    );
    let module = writes(&text, &[13]);
    assert!(module.functions.values().all(|function| function.parameters().len() <= 1));
}

#[test]
fn loops_too_deep_to_be_looked_at_keep_their_meaning() {
    let text = format!(
        "PROCEDURE P*(step: INTEGER): INTEGER; VAR n: INTEGER;
        BEGIN n := 0; {} INC(n, step) {} RETURN n END P;
        BEGIN SYSTEM.PUT(-56, P(3))",
        "REPEAT INC(n); ".repeat(40),
        list(40, " ", |it| format!("; INC(n) UNTIL n > {}", 50 + 10 * it))
    );
    fn repeat(level: u32, mut n: u32) -> u32 {
        loop {
            n = if level == 0 { n + 1 + 3 } else { repeat(level - 1, n + 1) } + 1;
            if n > 50 + 10 * level {
                return n;
            }
        }
    }
    writes(&text, &[repeat(39, 0)]);
}

#[test]
fn variables_past_a_blocks_parameters_stay_in_memory() {
    let text = format!(
        "PROCEDURE P*(n: INTEGER): INTEGER; VAR {}: INTEGER;
        BEGIN {}; REPEAT {}; DEC(n) UNTIL n = 0 RETURN {} END P;
        BEGIN SYSTEM.PUT(-56, P(2))",
        list(300, ", ", |it| format!("v{it}")),
        list(300, "; ", |it| format!("v{it} := {it}")),
        list(300, "; ", |it| format!("INC(v{it}, n)")),
        list(300, " + ", |it| format!("v{it}"))
    );
    let module = writes(&text, &[(0..300).sum::<u32>() + 300 * 3]);
    let mut blocks = module.functions.values().flat_map(|function| function.blocks.values());
    assert!(blocks.all(|block| block.parameters.len() < 200));
}

#[test]
fn the_interpreters_stack_overflows_before_the_hosts_memory() {
    let text = format!("VAR g: INTEGER; PROCEDURE P; BEGIN P; {} END P; BEGIN P", "INC(g);".repeat(20_000));
    assert_eq!(behaviour(&translated(&text).unwrap()).1, Err("stack"));
}

#[test]
fn what_is_too_large_is_refused_by_name() {
    let module = |text: String| translated(&format!("VAR a, b: ARRAY 9 OF INTEGER; {text}"));
    let procedure =
        |name: &str, count| format!("PROCEDURE {name}; BEGIN {} END {name};", "a := b;".repeat(count));
    let size =
        |count| module(procedure("P", count)).unwrap().functions.values().map(|it| it.size()).sum::<usize>();
    let one_copy = size(2) - size(1);
    let copies = |name: &str, size: usize| procedure(name, size / one_copy + 1);
    let refusal = |text: String| module(text).map(drop).unwrap_err();

    let message = refusal(copies("Huge", limits::PROCEDURE_SIZE));
    assert!(message.starts_with("Huge is larger than the limit"), "{message}");
    let message = refusal(list(5, " ", |it| copies(&format!("P{it}"), limits::MODULE_SIZE / 5)));
    assert!(message.starts_with("with P4 the module is larger than the limit"), "{message}");
    let message =
        refusal(format!("PROCEDURE Wide({}: CHAR); END Wide;", list(257, ", ", |it| format!("p{it}"))));
    assert_eq!(message, "the parameters of Wide take 257 words, and the limit is 256");
}

#[test]
fn too_many_live_values_are_refused_by_name() {
    let text = format!(
        "VAR g: INTEGER; PROCEDURE Crowded*(VAR {}: INTEGER); BEGIN {} g := {} END Crowded;",
        list(250, ", ", |it| format!("p{it}")),
        "IF g > 0 THEN DEC(g) END;".repeat(limits::LIVE_VALUES / 700),
        list(250, " + ", |it| format!("p{it}"))
    );
    let mut module = translated(&text).unwrap();
    optimize(&mut module, Level::None);
    let message = backend::generate(&module, &source(&text)).map(drop).unwrap_err().message;
    assert!(message.starts_with("Crowded keeps too many values"), "{message}");
}
