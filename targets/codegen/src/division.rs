//! Division for a machine that truncates, where the IR's floors.
//!
//! A language that truncates too reaches the IR as a dozen instructions around a flooring division. Finding that
//! pattern again gives it the machine's one instruction; the others are then unused, and go.

use risc5_compiler::ir::Binary::{self, *};
use risc5_compiler::ir::{Function, Op, Value};

use crate::Refusal;
use crate::lower::Lowering;

impl Lowering<'_, '_> {
    /// The machine's own division.
    pub fn truncate(&mut self, dividend: Value, divisor: Value) -> Value {
        self.append(Op::Binary(Divide), &[dividend, divisor])
    }

    /// For a negative dividend this is `(dividend + 1) / divisor - 1`.
    pub fn floor(&mut self, dividend: Value, divisor: Value) -> Value {
        let sign = self.sign(dividend);
        let raised = self.binary(Subtract, dividend, sign);
        let quotient = self.truncate(raised, divisor);
        self.binary(Add, quotient, sign)
    }

    /// The machine's division in the place of a value of the original function, if that is what the value computes.
    pub fn as_truncation(&mut self, original: &Function, value: Value) -> Result<Option<Value>, Refusal> {
        let pattern = Pattern(original);
        let (dividend, divisor) = match pattern.signed_quotient(value).or_else(|| pattern.quotient(value)) {
            Some((dividend, Divisor::Value(divisor))) => (dividend, self.operand(divisor)?),
            Some((dividend, Divisor::Number(divisor))) => (dividend, self.function.constant(divisor)),
            None => return Ok(None),
        };
        let dividend = self.operand(dividend)?;
        Ok(Some(self.truncate(dividend, divisor)))
    }
}

enum Divisor {
    Value(Value),
    Number(i32),
}

struct Pattern<'a>(&'a Function);

impl Pattern<'_> {
    /// `(n + ((d - 1) & sign(n))) DIV d`, which is `n / d` for a positive `d`.
    fn quotient(&self, value: Value) -> Option<(Value, Divisor)> {
        let (biased, divisor) = match self.0.with_constant(value, ShiftRight) {
            Some((biased, count @ 0..31)) => (biased, Divisor::Number(1 << count)),
            _ => {
                let (biased, divisor) = self.0.as_binary(value, Divide)?;
                (biased, self.0.as_constant(divisor).map_or(Divisor::Value(divisor), Divisor::Number))
            }
        };
        let is_one_less = |mask| match divisor {
            Divisor::Value(divisor) => self.0.with_constant(mask, Add) == Some((divisor, -1)),
            Divisor::Number(divisor) => divisor > 0 && self.0.as_constant(mask) == Some(divisor - 1),
        };
        let (dividend, _) = self.either_way(biased, Add).find(|&(dividend, bias)| {
            self.either_way(bias, And)
                .any(|(mask, sign)| is_one_less(mask) && self.sign_of(sign) == Some(dividend))
        })?;
        Some((dividend, divisor))
    }

    /// `n / |d|`, negated if `d` is negative.
    fn signed_quotient(&self, value: Value) -> Option<(Value, Divisor)> {
        let (quotient, divisor) = self.negation(value)?;
        let (dividend, Divisor::Value(magnitude)) = self.quotient(quotient)? else { return None };
        (self.negation(magnitude)? == (divisor, divisor)).then_some((dividend, Divisor::Value(divisor)))
    }

    /// `x` and `y` of `(x XOR sign(y)) - sign(y)`, which negates `x` if `y` is negative.
    fn negation(&self, value: Value) -> Option<(Value, Value)> {
        let (flipped, sign) = self.0.as_binary(value, Subtract)?;
        Some((self.either_way(flipped, Xor).find(|it| it.1 == sign)?.0, self.sign_of(sign)?))
    }

    fn sign_of(&self, value: Value) -> Option<Value> {
        self.0.with_constant(value, ShiftRight).filter(|it| it.1 == 31).map(|it| it.0)
    }

    fn either_way(&self, value: Value, binary: Binary) -> impl Iterator<Item = (Value, Value)> {
        self.0.as_binary(value, binary).into_iter().flat_map(|(left, right)| [(left, right), (right, left)])
    }
}
