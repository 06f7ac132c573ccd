//! Bit operations for a machine that has only the four rules of arithmetic, and perhaps a short shift to the left.

use risc5_compiler::ir::Binary::{self, *};
use risc5_compiler::ir::{Access, Op, Value, Width};

use crate::Refusal;
use crate::lower::Lowering;

impl Lowering<'_, '_> {
    /// Of the bit operations it leaves `ShiftLeft` by a small constant, and `And`, which becomes a call.
    /// A machine that truncates must also find a sign, which is `ShiftRight` by 31.
    pub fn arithmetic(&mut self, binary: Binary, left: Value, right: Value) -> Result<Value, Refusal> {
        let count = self.function.as_constant(right).map(|count| count & 31);
        Ok(match (binary, count) {
            (Add | Subtract | Multiply | Divide | Modulo, _) => self.binary(binary, left, right),
            (And, _) => self.and(left, right),
            (AndNot, _) => {
                let both = self.and(left, right);
                self.binary(Subtract, left, both)
            }
            (Xor, _) if self.function.as_constant(right) == Some(0) => left,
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
            (ShiftLeft, Some(count)) if count <= self.linker.machine.longest_shift => {
                self.immediate(ShiftLeft, left, count)
            }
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
            _ => self.binary(And, left, right),
        }
    }

    /// -1 for a negative number, else 0.
    pub fn sign(&mut self, value: Value) -> Value {
        if !self.linker.machine.floors {
            return self.immediate(ShiftRight, value, 31);
        }
        let high = self.immediate(Divide, value, 1 << 16);
        self.immediate(Divide, high, 1 << 15)
    }

    /// Of two operands the one that is known to be 0 or -1, and the other.
    fn sign_mask(&self, left: Value, right: Value) -> Option<(Value, Value)> {
        let quotient =
            |value, divisor| self.function.with_constant(value, Divide).filter(|it| it.1 == divisor);
        let is_sign = |value| {
            quotient(value, 1 << 15).is_some_and(|(high, _)| quotient(high, 1 << 16).is_some())
                || self.function.with_constant(value, ShiftRight).is_some()
        };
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
        let two = self.function.constant(2);
        let offset = self.arithmetic(ShiftLeft, index, two)?;
        let address = self.binary(Add, offset, table);
        let address = self.address(address);
        Ok(self.append(Op::Load(Access::any(Width::Word)), &address))
    }

    pub fn immediate(&mut self, binary: Binary, left: Value, right: i32) -> Value {
        let right = self.function.constant(right);
        self.binary(binary, left, right)
    }

    /// Appends an operation, with a constant on the right if it can be, or computes it now.
    pub fn binary(&mut self, binary: Binary, left: Value, right: Value) -> Value {
        match (self.function.as_constant(left), self.function.as_constant(right)) {
            (Some(a), Some(b)) if let Some(result) = binary.evaluate(a, b) => self.function.constant(result),
            (Some(_), None) if binary.commutes() => self.binary(binary, right, left),
            (_, Some(1)) if matches!(binary, Multiply | Divide) => left,
            (_, Some(0)) if matches!(binary, Add | Subtract) => left,
            (_, Some(0)) if binary == ShiftLeft && self.linker.machine.longest_shift == 0 => left,
            _ if binary == Divide && !self.linker.machine.floors => self.floor(left, right),
            _ if binary == Modulo && !self.linker.machine.floors => {
                let quotient = self.binary(Divide, left, right);
                let multiple = self.binary(Multiply, quotient, right);
                self.binary(Subtract, left, multiple)
            }
            _ => self.append(Op::Binary(binary), &[left, right]),
        }
    }
}
