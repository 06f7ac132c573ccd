//! The little of a processor that `SYSTEM` can observe in interpreted code: H and the carry.

use crate::ir::{Binary, Intrinsic};

#[derive(Default)]
pub struct Processor {
    high: i32,
    carry: bool,
}

impl Processor {
    /// Optimized code may divide ahead of the check that guards the result: that gives 0.
    pub fn binary(&mut self, binary: Binary, left: i32, right: i32) -> i32 {
        match binary {
            Binary::Add => self.carry = (left as u32).overflowing_add(right as u32).1,
            Binary::Subtract => self.carry = (left as u32) < right as u32,
            Binary::Multiply => self.high = ((i64::from(left) * i64::from(right)) >> 32) as i32,
            Binary::Divide | Binary::Modulo => self.high = Binary::Modulo.evaluate(left, right).unwrap_or(0),
            _ => {}
        }
        binary.evaluate(left, right).unwrap_or(0)
    }

    /// The result, unless it needs registers or flags that only machine code has.
    pub fn intrinsic(&mut self, intrinsic: Intrinsic, args: &[i32]) -> Option<i32> {
        let unsigned = |index: usize| args[index] as u32;
        let result;
        match intrinsic {
            Intrinsic::ReadHigh => return Some(self.high),
            Intrinsic::SaveFlags => return Some(self.carry.into()),
            Intrinsic::RestoreFlags => (result, self.carry) = (0, args[0] != 0),
            Intrinsic::AddWithCarry => {
                (result, self.carry) = unsigned(0).carrying_add(unsigned(1), self.carry)
            }
            Intrinsic::SubtractWithCarry => {
                (result, self.carry) = unsigned(0).borrowing_sub(unsigned(1), self.carry)
            }
            Intrinsic::MultiplyUnsigned => {
                let product = u64::from(unsigned(0)) * u64::from(unsigned(1));
                (result, self.high) = (product as u32, (product >> 32) as i32);
            }
            _ => return None,
        }
        Some(result as i32)
    }
}
