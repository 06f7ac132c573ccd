//! The routines that do what a machine has no instruction for.

use risc5_compiler::ir::Binary::{self, *};
use risc5_compiler::ir::{Access, Builder, Condition, Function, Op, Value, Width};

use crate::Description;

/// Its parameters are the operands of the instruction that it stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Helper {
    BitwiseAnd,
    LoadByte,
    StoreByte,
}

impl Helper {
    /// The routine that a lowered instruction calls.
    pub(crate) fn of(op: Op, machine: &Description) -> Option<Helper> {
        match op {
            Op::Binary(And) => Some(Helper::BitwiseAnd),
            _ if machine.has_bytes => None,
            Op::Load(access) if access.width == Width::Byte => Some(Helper::LoadByte),
            Op::Store(access) if access.width == Width::Byte => Some(Helper::StoreByte),
            _ => None,
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Helper::BitwiseAnd => "bitwise AND",
            Helper::LoadByte => "load a byte",
            Helper::StoreByte => "store a byte",
        }
    }

    pub(crate) fn function(self) -> Function {
        let mut code =
            Builder::new(Function::new(self.name(), if self == Helper::LoadByte { 1 } else { 2 }, 0));
        let result = match self {
            Helper::BitwiseAnd => Some(bitwise_and(&mut code)),
            Helper::LoadByte => Some(load_byte(&mut code)),
            Helper::StoreByte => {
                store_byte(&mut code);
                None
            }
        };
        code.return_from(result);
        code.finish()
    }
}

/// Takes two words apart, a bit at a time, until that bit has been shifted out.
fn bitwise_and(code: &mut Builder) -> Value {
    let [again, more, done] = [(); 3].map(|()| code.block());
    let [zero, one] = [0, 1].map(|number| code.constant(number));
    let [left, right, bit, result] = [(); 4].map(|()| code.block_parameter(again));
    code.jump_with(again, &[code.parameter(0), code.parameter(1), one, zero]);

    code.enter(again);
    let product = code.binary(Multiply, left, right);
    let both_odd = code.immediate(Modulo, product, 2);
    let worth = code.binary(Multiply, both_odd, bit);
    let next = [
        code.immediate(Divide, left, 2),
        code.immediate(Divide, right, 2),
        code.binary(Add, bit, bit),
        code.binary(Add, result, worth),
    ];
    code.branch(Condition::NotEqual, next[2], zero, more, done);
    code.enter(more);
    code.jump_with(again, &next);
    code.enter(done);
    next[3]
}

/// An access to a word ignores the two low bits of its address.
fn load_byte(code: &mut Builder) -> Value {
    let word = code.load(Access::any(Width::Word), code.parameter(0));
    let shifted = by_byte_position(code, Divide, word);
    code.immediate(Modulo, shifted, 256)
}

/// Adds the difference between the new byte and the old one to their word.
fn store_byte(code: &mut Builder) {
    let address = code.parameter(0);
    let (old, new) =
        (code.load(Access::any(Width::Byte), address), code.immediate(Modulo, code.parameter(1), 256));
    let difference = code.binary(Subtract, new, old);
    let change = by_byte_position(code, Multiply, difference);
    let word = code.load(Access::any(Width::Word), address);
    let changed = code.binary(Add, word, change);
    code.store(Access::any(Width::Word), address, changed);
}

/// Multiplies or divides by 256, once for each byte that lies below the first parameter in its word.
fn by_byte_position(code: &mut Builder, operation: Binary, start: Value) -> Value {
    let [test, step, done] = [(); 3].map(|()| code.block());
    let [value, count] = [(); 2].map(|()| code.block_parameter(test));
    let (position, zero) = (code.immediate(Modulo, code.parameter(0), 4), code.constant(0));
    code.jump_with(test, &[start, position]);
    code.enter(test);
    code.branch(Condition::NotEqual, count, zero, step, done);
    code.enter(step);
    let next = [code.immediate(operation, value, 256), code.immediate(Add, count, -1)];
    code.jump_with(test, &next);
    code.enter(done);
    value
}
