//! Each rule of the memory model, with a program that breaks it and one that nearly does.

use super::{Devices, Interpreter, Stop};
use crate::ir::parse;

struct Nothing;

impl Devices for Nothing {
    fn read(&mut self, _: u32) -> u32 {
        0
    }

    fn write(&mut self, _: u32, _: u32) {}

    fn finished(&self) -> bool {
        false
    }
}

/// The rule that a body breaks, whose lines `/` separates. The plain interpreter must accept it.
fn violation(body: &str) -> Option<String> {
    let text = format!(
        "module M / variable @a 8 / variable @b 8 / descriptor @t 12
        function @idle / b0: / return
        function @local / slot %x 4 / b0: / return %x
        function @wide / reference v0 8 / b0(v0): / return
        function @body / b0: / {body} / return"
    );
    let module = parse(&text.replace('/', "\n"));
    let run =
        |interpreter: Result<Interpreter, Stop>| interpreter?.call(0, module.body.unwrap(), &mut Nothing);
    run(Interpreter::new([&module])).unwrap();
    match run(Interpreter::strict([&module])) {
        Ok(_) => None,
        Err(Stop::Violation(cause, _)) => Some(cause),
        Err(other) => panic!("{other}"),
    }
}

/// `?` in the body stands for `right`, which must be accepted, and then for `wrong`.
#[track_caller]
fn rule(body: &str, right: &str, wrong: &str, cause: &str) {
    assert_eq!(violation(&body.replace('?', right)), None);
    let found = violation(&body.replace('?', wrong)).expect("it breaks a rule");
    assert!(found.contains(cause), "{found}");
}

#[test]
fn an_address_stays_in_its_object() {
    rule("v0 = add @a, ? / store_word v0, 1", "4", "8", "writes memory outside");
    rule("v0 = add @b, ? / load_byte v0", "7", "-1", "reads memory outside");
    rule("v0 = new @t / v1 = add v0, ? / load_word v1", "8", "12", "outside");
    rule("store_word @b, @a / v0 = load_word @b / v1 = add v0, ? / load_word v1", "4", "8", "outside");
    rule("v0 = add @a, ? / load_word v0", "4", "2", "not aligned");
    rule("v0 = call @local() / load_word ?", "@a", "v0", "has returned");
    rule("v0 = add @a, ? / call @wide(v0)", "0", "4", "fewer bytes");
}

#[test]
fn a_number_reaches_only_what_is_exposed() {
    let next = "v0 = expose @a / v1 = expose ? / v2 = add v0, 8 / store_word v2, 1";
    rule(next, "@b", "@a", "no exposed object");
    rule("store_word -56, 1 [?]", "volatile", "element", "no exposed object");
}

#[test]
fn promises_are_true() {
    rule(
        "store_word @a, 1 [field1] / load_word @a / load_word @a [?]",
        "field1",
        "field2",
        "another type or part",
    );
    rule("load_word @a [type1] / store_word @a, 1 [element ?]", "type1", "type2", "another type or part");
    rule("v0 = add @a, ? / load_word v0 [variable]", "0", "4", "a whole variable");
    rule("load_word ? [immutable]", "@t", "@a", "can change");
    rule("v0 = new @t / v1 = add v0, ? / store_word v1, 0", "0", "-8", "writes immutable");
}

#[test]
fn a_speculative_value_is_worthless_where_its_guard_fails() {
    let outside = "v0 = add @a, ? / v1 = load_word v0 [speculative] / v2 = add v1, 1 / jump b1(v2) / b1(v3):";
    assert_eq!(violation(&outside.replace('?', "8")), None);
    for usage in
        ["store_word @b, v3", "trap assert if v3 == 7", "branch v3 == 0, b2, b2 / b2:", "return v3 / b2:"]
    {
        rule(&format!("{outside} / {usage}"), "4", "8", "read speculatively from memory outside");
    }
    let sibling =
        "store_word @a, @b [field1] / v0 = load_word @a [speculative ?] / load_word v0 [speculative]";
    rule(sibling, "field1", "field2", "read speculatively from memory of another type");
    rule("v0 = add @a, ? / load_word v0 [speculative]", "264", "268", "reads memory outside");
    rule("load_word ? [speculative]", "@a", "0", "no exposed object");
}

#[test]
fn an_address_outside_its_record_does_not_survive_a_call() {
    for call in ["call @idle()", "new @t"] {
        let body = format!("v0 = new @t / v1 = add v0, ? / {call} / v2 = subtract v1, ? / load_word v2");
        rule(&body, "12", "16", "the collector could not see");
        rule(&body, "-8", "-12", "the collector could not see");
        let early = format!(
            "v0 = new @t / v1 = add v0, 16 / {call} / v2 = load_word v1 [speculative] / store_word @a, ?"
        );
        rule(&early, "0", "v2", "speculatively from a record that the collector could not see");
    }
}

#[test]
fn divisors_are_positive_and_lengths_are_not_negative() {
    rule("divide 7, ?", "1", "0", "not positive");
    rule("trap index if 0 >=u ?", "2147483647", "-1", "length is negative");
}
