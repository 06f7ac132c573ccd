//! Runs each pass on the file `NAME.ir`, and compares the outcome with `NAME.snap`.
//! `INSTA_UPDATE=always cargo test -p risc5-compiler` rewrites those.

mod programs;

use super::*;
use crate::ir::{Devices, Interpreter, Stop, parse};

/// Records what is written to any device.
#[derive(Default)]
struct Output(Vec<u32>);

impl Devices for Output {
    fn read(&mut self, _: u32) -> u32 {
        self.0.len() as u32
    }

    fn write(&mut self, _: u32, value: u32) {
        self.0.push(value);
    }

    fn finished(&self) -> bool {
        false
    }
}

/// What the body writes, and its result or its trap. It must keep to the memory model.
fn behaviour(module: &Module) -> (Vec<u32>, Result<i32, &'static str>) {
    let (mut interpreter, mut output) = (Interpreter::strict([module]).unwrap(), Output::default());
    interpreter.limit = 10_000_000;
    let result = interpreter.call(0, module.body.unwrap(), &mut output).map_err(|stop| match stop {
        Stop::Trap(kind, _) => kind.name(),
        other => panic!("{other}"),
    });
    (output.0, result)
}

fn example(name: &str) -> Module {
    let path = format!("{}/src/opt/tests/{name}.ir", env!("CARGO_MANIFEST_DIR"));
    let module = parse(&std::fs::read_to_string(&path).unwrap_or_else(|cause| panic!("{path}: {cause}")));
    verify(&module).unwrap();
    module
}

#[test]
fn each_pass_improves_its_example_and_keeps_its_meaning() {
    for name in pass_names() {
        let pass = CONSTRUCTION.iter().chain(OPTIMIZATION).find(|pass| pass.0 == name).unwrap();
        let (before, mut after) = (example(name), example(name));
        Runner::default().run(&mut after, &[*pass]);
        assert_eq!(behaviour(&after), behaviour(&before), "{name}");
        assert_ne!(after.to_string(), before.to_string(), "{name}");
        insta::with_settings!({ snapshot_path => "", prepend_module_to_snapshot => false, omit_expression => true }, {
            insta::assert_snapshot!(name, after);
        });
    }
}

#[test]
fn all_passes_together_keep_the_meaning_of_every_example() {
    for name in pass_names() {
        let mut optimized = example(name);
        optimize(&mut optimized, Level::Full);
        assert_eq!(behaviour(&optimized), behaviour(&example(name)), "{name}");
    }
}

#[test]
fn the_text_form_reads_back_as_it_was_printed() {
    for name in pass_names() {
        let text = example(name).to_string();
        assert_eq!(parse(&text).to_string(), text, "{name}");
    }
}

#[test]
fn the_verifier_names_a_use_that_its_definition_does_not_dominate() {
    let text = "module M
        function @f
        b0(v0):
            branch v0 == 0, b1, b2
        b1:
            v1 = add v0, 1
            jump b2
        b2:
            return v1";
    let fault = verify(&parse(text)).unwrap_err().to_string();
    assert!(fault.starts_with("in function f: b2 uses"), "{fault}");
}

#[test]
fn shifts_and_additions_give_every_product() {
    for factor in (-70..70).chain([25173, 1_103_515_245, 0x5555_5555, i32::MAX, i32::MIN]) {
        let mut module =
            parse(&format!("module M\nfunction @body\nb0:\nv0 = multiply 123457, {factor}\nreturn v0"));
        multiply::run(&mut module.functions[module.body.unwrap()], 1e6);
        assert_eq!(behaviour(&module).1, Ok(123_457_i32.wrapping_mul(factor)), "{factor}");
    }
}

#[test]
fn scaling_a_real_equals_the_machines_operation_at_every_exponent() {
    for (operation, factor) in
        [("real_multiply", 2.0_f32), ("real_multiply", 0.125), ("real_divide", 4.0), ("real_divide", 0.5)]
    {
        for bits in (0..512_u32).flat_map(|top| [top << 23, top << 23 | 0x7F_FFFF]) {
            let (bits, factor) = (bits as i32, factor.to_bits());
            let before = parse(&format!(
                "module M\nfunction @body\nb0:\nv0 = {operation} {bits}, {factor}\nreturn v0"
            ));
            let mut after = before.clone();
            scale::run(&mut after.functions[before.body.unwrap()], 1e6);
            assert_eq!(after.functions[before.body.unwrap()].blocks.len(), 4);
            assert_eq!(behaviour(&after), behaviour(&before), "{operation} {bits:#x}, {factor:#x}");
        }
    }
}
