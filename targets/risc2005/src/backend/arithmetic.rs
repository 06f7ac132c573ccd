//! Bit operations for a machine that has only `+ - * DIV MOD` and a short shift to the left.

use risc5_compiler::ir::Binary::{self, *};
use risc5_compiler::ir::{Access, Condition, Edge, Exit, Function, Location, Op, Terminator, Value, Width};

use super::Refusal;
use super::lower::Lowering;
use crate::image::Routine;

/// A move shifts by at most so many bits.
const LONGEST_SHIFT: i32 = 15;

impl Lowering<'_, '_> {
    /// Of the bit operations it leaves `ShiftLeft` by a small constant, and `And`, which becomes a call.
    pub fn arithmetic(&mut self, binary: Binary, left: Value, right: Value) -> Result<Value, Refusal> {
        let count = self.function.as_constant(right).map(|count| count & 31);
        Ok(match (binary, count) {
            (Add | Subtract | Multiply | Divide | Modulo, _) => self.binary(binary, left, right),
            (And, _) => self.and(left, right),
            (AndNot, _) => {
                let both = self.and(left, right);
                self.binary(Subtract, left, both)
            }
            (Xor, _) if let Some((mask, other)) = self.sign_mask(left, right) => {
                // With a mask of -1 this is -other - 1.
                let twice = self.binary(Add, other, other);
                let odd = self.immediate(Add, twice, 1);
                let change = self.binary(Multiply, odd, mask);
                self.binary(Add, other, change)
            }
            (Or | Xor, _) => {
                // The sum counts the common bits twice.
                let (sum, both) = (self.binary(Add, left, right), self.and(left, right));
                let either = self.binary(Subtract, sum, both);
                if binary == Or { either } else { self.binary(Subtract, either, both) }
            }
            (ShiftLeft, Some(count @ ..=LONGEST_SHIFT)) => self.immediate(ShiftLeft, left, count),
            (ShiftLeft, _) => {
                let power = self.power_of_two(right)?;
                self.binary(Multiply, left, power)
            }
            (ShiftRight, Some(31)) => self.sign(left),
            (ShiftRight, Some(count)) => self.immediate(Divide, left, 1 << count),
            (ShiftRight, None) => {
                // In two steps, since 2^31 is no positive divisor.
                let count = self.immediate(Modulo, right, 32);
                let half = self.immediate(Divide, count, 2);
                let rest = self.binary(Subtract, count, half);
                let (first, second) = (self.power_of_two(half)?, self.power_of_two(rest)?);
                let partly = self.binary(Divide, left, first);
                self.binary(Divide, partly, second)
            }
            (RotateRight, _) => {
                // The shift leaves copies of the sign, worth sign * 2^(32 - count), where the low bits must go.
                let (shifted, sign) = (self.arithmetic(ShiftRight, left, right)?, self.sign(left));
                let (low, last) = (self.binary(Subtract, left, sign), self.function.constant(31));
                let (twice, rest) = (self.binary(Add, low, low), self.binary(Subtract, last, right));
                let high = self.arithmetic(ShiftLeft, twice, rest)?;
                self.binary(Add, shifted, high)
            }
            (RealAdd | RealSubtract | RealMultiply | RealDivide, _) => return Err(self.refuse_real()),
        })
    }

    fn and(&mut self, left: Value, right: Value) -> Value {
        let is_power = |number: i32| number > 0 && number.count_ones() == 1;
        match (self.function.as_constant(left), self.function.as_constant(right)) {
            (Some(_), None) => self.and(right, left),
            (Some(_), Some(_)) => self.binary(And, left, right),
            (_, Some(mask)) if is_power(mask.wrapping_add(1)) => self.immediate(Modulo, left, mask + 1),
            (_, Some(mask)) if is_power(mask.wrapping_neg()) => {
                let low = self.immediate(Modulo, left, -mask);
                self.binary(Subtract, left, low)
            }
            _ if let Some((mask, other)) = self.sign_mask(left, right) => {
                let (zero, product) = (self.function.constant(0), self.binary(Multiply, other, mask));
                self.binary(Subtract, zero, product)
            }
            _ => {
                self.linker.require(Routine::BitwiseAnd);
                self.binary(And, left, right)
            }
        }
    }

    /// -1 for a negative number, else 0.
    fn sign(&mut self, value: Value) -> Value {
        let high = self.immediate(Divide, value, 1 << 16);
        self.immediate(Divide, high, 1 << 15)
    }

    /// Of two operands the one that is known to be 0 or -1, and the other.
    fn sign_mask(&self, left: Value, right: Value) -> Option<(Value, Value)> {
        let quotient =
            |value, divisor| self.function.with_constant(value, Divide).filter(|it| it.1 == divisor);
        let is_sign =
            |value| quotient(value, 1 << 15).is_some_and(|(high, _)| quotient(high, 1 << 16).is_some());
        let is_mask = |value| matches!(self.function.as_constant(value), Some(0 | -1)) || is_sign(value);
        [(right, left), (left, right)].into_iter().find(|&(mask, _)| is_mask(mask))
    }

    /// The exponent is taken modulo 32.
    fn power_of_two(&mut self, exponent: Value) -> Result<Value, Refusal> {
        if let Some(exponent) = self.function.as_constant(exponent) {
            return Ok(self.function.constant(1 << (exponent & 31)));
        }
        let table = self.function.constant(self.linker.powers_of_two()?);
        let index = self.immediate(Modulo, exponent, 32);
        let offset = self.immediate(ShiftLeft, index, 2);
        Ok(self.append(Op::Load(Access::any(Width::Word)), &[offset, table]))
    }

    pub fn immediate(&mut self, binary: Binary, left: Value, right: i32) -> Value {
        let right = self.function.constant(right);
        self.binary(binary, left, right)
    }

    /// Appends an operation, with a constant on the right if it can be, or computes it now.
    fn binary(&mut self, binary: Binary, left: Value, right: Value) -> Value {
        match (self.function.as_constant(left), self.function.as_constant(right)) {
            (Some(a), Some(b)) if let Some(result) = binary.evaluate(a, b) => self.function.constant(result),
            (Some(_), None) if binary.commutes() => self.binary(binary, right, left),
            (_, Some(1)) if matches!(binary, Multiply | Divide) => left,
            _ => self.append(Op::Binary(binary), &[left, right]),
        }
    }
}

/// The routine that takes two words apart, a bit at a time, until that bit has been shifted out.
pub fn bitwise_and() -> Function {
    let location = Location::default();
    let mut function = Function::new("and", 2, 0);
    let (again, done) = (function.add_block(), function.add_block());
    let [zero, one, two] = [0, 1, 2].map(|number| function.constant(number));
    let start = Edge { target: again, args: [function.parameters(), &[one, zero]].concat().into() };
    function.blocks[Function::ENTRY].terminator = Terminator::jump(start, location);

    let [left, right, bit, result] = [(); 4].map(|()| function.add_parameter(again));
    let mut compute =
        |binary, left, right| function.append(again, Op::Binary(binary), &[left, right], location);
    let product = compute(Multiply, left, right);
    let both_odd = compute(Modulo, product, two);
    let worth = compute(Multiply, both_odd, bit);
    let next = [
        compute(Divide, left, two),
        compute(Divide, right, two),
        compute(Add, bit, bit),
        compute(Add, result, worth),
    ];
    function.blocks[again].terminator = Terminator {
        exit: Exit::Branch(Condition::NotEqual),
        args: [next[2], zero][..].into(),
        edges: [Edge { target: again, args: next.into() }, done.into()].into(),
        location,
    };
    function.blocks[done].terminator.args.push(next[3]);
    function
}
