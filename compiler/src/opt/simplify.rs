//! Propagates constants and applies the laws of arithmetic, one instruction at a time.
//!
//! It also brings instructions to one form, with any constant on the right and no constant
//! subtracted, so that later passes have fewer cases to know.

use smallvec::SmallVec;

use crate::ir::Binary::{self, *};
use crate::ir::{Callee, Condition, Exit, Function, Graph, Op, Symbol, Value, Width};

pub fn run(function: &mut Function) {
    for block in Graph::order_of(function) {
        let mut body = std::mem::take(&mut function.blocks[block].body);
        body.retain(|&value| {
            function.resolve_args(value);
            instruction(function, value)
        });
        let mut terminator = std::mem::take(&mut function.blocks[block].terminator);
        terminator.uses_mut().for_each(|value| *value = function.resolve(*value));
        if let Exit::Branch(condition) = &mut terminator.exit {
            relation(function, condition, &mut terminator.args);
        }
        (function.blocks[block].body, function.blocks[block].terminator) = (body, terminator);
    }
}

/// What an operation comes to.
enum Outcome {
    Value(Value),
    Number(i32),
    Other(Binary, Value, Value),
    WithNumber(Binary, Value, i32),
}

/// Simplifies an instruction in place, and says whether it is still needed.
fn instruction(function: &mut Function, value: Value) -> bool {
    let (mut op, mut args) = (function.op(value), std::mem::take(&mut function.values[value].args));
    let mut result = None;
    while let (Op::Binary(binary), None) = (op, result) {
        match arithmetic(function, binary, args[0], args[1]) {
            None => break,
            Some(Outcome::Value(same)) => result = Some(same),
            Some(Outcome::Number(number)) => result = Some(function.constant(number)),
            Some(Outcome::Other(binary, left, right)) => {
                (op, args[0], args[1]) = (Op::Binary(binary), left, right)
            }
            Some(Outcome::WithNumber(binary, left, number)) => {
                (op, args[0], args[1]) = (Op::Binary(binary), left, function.constant(number));
            }
        }
    }
    match &mut op {
        Op::Unary(unary) if let Some(number) = function.as_constant(args[0]) => {
            result = Some(function.constant(unary.evaluate(number)));
        }
        Op::Store(access) if access.width == Width::Byte => {
            args[1] = function
                .with_constant(args[1], And)
                .filter(|(_, mask)| mask & 0xFF == 0xFF)
                .map_or(args[1], |it| it.0);
        }
        Op::Check(condition, _) => {
            relation(function, condition, &mut args);
            if let (Some(left), Some(right)) = (function.as_constant(args[0]), function.as_constant(args[1]))
                && !condition.holds(left, right)
            {
                return false;
            }
        }
        Op::Call(callee @ Callee::Indirect)
            if let Op::Address(symbol) = function.op(args[args.len() - 1]) =>
        {
            if let Symbol::ImportedFunction(imported) = symbol {
                (*callee, _) = (Callee::Imported(imported), args.pop());
            }
        }
        _ => {}
    }
    (function.values[value].op, function.values[value].args) = (op, args);
    result.inspect(|&result| function.replace(value, result)).is_none()
}

fn arithmetic(function: &Function, binary: Binary, left: Value, right: Value) -> Option<Outcome> {
    let negated = |value| {
        function.as_binary(value, Subtract).filter(|&(zero, _)| function.as_constant(zero) == Some(0))
    };
    Some(match (function.as_constant(left), binary, function.as_constant(right)) {
        (Some(a), _, Some(b)) => Outcome::Number(binary.evaluate(a, b)?),
        (Some(_), _, None) if binary.commutes() => Outcome::Other(binary, right, left),
        (Some(0), ShiftLeft | ShiftRight | RotateRight | AndNot, _) => Outcome::Number(0),
        (None, _, Some(number)) => return with_number(function, binary, left, number),
        (_, Subtract | Xor | AndNot, _) if left == right => Outcome::Number(0),
        (_, And | Or, _) if left == right => Outcome::Value(left),
        (_, Add, _) if let Some((_, opposite)) = negated(right) => Outcome::Other(Subtract, left, opposite),
        (_, Subtract, _) if let Some((_, opposite)) = negated(right) => Outcome::Other(Add, left, opposite),
        (Some(0), Subtract, _) if let Some((a, b)) = function.as_binary(right, Subtract) => {
            Outcome::Other(Subtract, b, a)
        }
        (_, Subtract, _)
            if let Some((a, b)) = function.as_binary(left, Add)
                && (a == right || b == right) =>
        {
            Outcome::Value(if a == right { b } else { a })
        }
        (_, And, _) if let Some((inverted, -1)) = function.with_constant(right, Xor) => {
            Outcome::Other(AndNot, left, inverted)
        }
        (_, ShiftLeft | ShiftRight | RotateRight, _)
            if let Some((count, 31)) = function.with_constant(right, And) =>
        {
            Outcome::Other(binary, left, count)
        }
        _ => return None,
    })
}

fn with_number(function: &Function, binary: Binary, left: Value, number: i32) -> Option<Outcome> {
    let inner = |binary| function.with_constant(left, binary);
    Some(match (binary, number) {
        (Add | Or | Xor | ShiftLeft | ShiftRight | RotateRight, 0) | (And, -1) => Outcome::Value(left),
        (Multiply | And, 0) | (Or, -1) => Outcome::Number(number),
        (Subtract, _) => Outcome::WithNumber(Add, left, number.wrapping_neg()),
        (AndNot, _) => Outcome::WithNumber(And, left, !number),
        (ShiftLeft | ShiftRight | RotateRight, ..0 | 32..) => Outcome::WithNumber(binary, left, number & 31),
        (Add | Multiply | And | Or | Xor, _) if let Some((operand, first)) = inner(binary) => {
            Outcome::WithNumber(binary, operand, binary.evaluate(first, number)?)
        }
        (ShiftLeft | ShiftRight, _)
            if let Some((operand, first @ 0..32)) = inner(binary)
                && first + number < 32 =>
        {
            Outcome::WithNumber(binary, operand, first + number)
        }
        (ShiftLeft, ..=16)
            if let Some((operand, first)) = inner(ShiftRight)
                && first == number =>
        {
            Outcome::WithNumber(And, operand, -1 << number)
        }
        (ShiftLeft, _) if let Some((operand, factor)) = inner(Multiply) => {
            Outcome::WithNumber(Multiply, operand, factor << number)
        }
        _ => {
            return binary
                .by_power_of_two(number)
                .map(|(cheaper, number)| Outcome::WithNumber(cheaper, left, number));
        }
    })
}

/// Puts a constant on the right, and makes it 0 where that is the same, since flags come free then.
fn relation(function: &mut Function, condition: &mut Condition, args: &mut SmallVec<[Value; 4]>) {
    if function.as_constant(args[0]).is_some() {
        *condition = condition.swapped();
        args.swap(0, 1);
    }
    *condition = match (*condition, function.as_constant(args[1])) {
        (Condition::Greater, Some(-1)) => Condition::GreaterOrEqual,
        (Condition::LessOrEqual, Some(-1)) => Condition::Less,
        (Condition::Below, Some(1)) | (Condition::BelowOrEqual, Some(0)) => Condition::Equal,
        (Condition::AboveOrEqual, Some(1)) | (Condition::Above, Some(0)) => Condition::NotEqual,
        _ => return,
    };
    args[1] = function.constant(0);
}
