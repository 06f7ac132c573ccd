//! Arithmetic on intervals of integers.

use crate::ir::{Binary, Condition};

const MIN: i64 = i32::MIN as i64;
const MAX: i64 = i32::MAX as i64;

/// The integers from `low` to `high`. It is empty if `low` is the greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interval {
    pub low: i64,
    pub high: i64,
}

impl Interval {
    pub const ALL: Self = Self { low: MIN, high: MAX };
    pub const EMPTY: Self = Self { low: MAX, high: MIN };
    pub const BYTE: Self = Self { low: 0, high: 255 };

    pub fn exactly(number: i32) -> Self {
        Self { low: number.into(), high: number.into() }
    }

    /// Its only member, if it has one.
    pub fn single(self) -> Option<i32> {
        (self.low == self.high).then_some(self.low as i32)
    }

    pub fn contains(self, other: Self) -> bool {
        self.low <= other.low && other.high <= self.high
    }

    pub fn join(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    /// The common part. Where there is none, the code cannot be reached, and either will do.
    pub fn meet(self, other: Self) -> Self {
        let common = Self { low: self.low.max(other.low), high: self.high.min(other.high) };
        if common.low <= common.high { common } else { self }
    }

    /// Without bounds on the sides where it reaches beyond another.
    pub fn widened_past(self, other: Self) -> Self {
        let low = if self.low < other.low { MIN } else { self.low };
        Self { low, high: if self.high > other.high { MAX } else { self.high } }
    }

    /// The results of an operation, provided that none of them wraps around.
    pub fn without_overflow(self, binary: Binary, right: Self) -> Option<Self> {
        let corners = |combine: fn(i64, i64) -> i64| {
            let all = [self.low, self.high].map(|a| [right.low, right.high].map(|b| combine(a, b)));
            all.as_flattened()
                .iter()
                .fold(Self { low: i64::MAX, high: i64::MIN }, |all, &it| all.join(Self { low: it, high: it }))
        };
        let is_count = Self { low: 0, high: 31 }.contains(right);
        let natural = |high: i64| Self { low: 0, high };
        let result = match binary {
            Binary::Add => Self { low: self.low + right.low, high: self.high + right.high },
            Binary::Subtract => Self { low: self.low - right.high, high: self.high - right.low },
            Binary::Multiply => corners(|a, b| a * b),
            Binary::ShiftLeft if is_count => corners(|a, b| a << b),
            Binary::ShiftRight if is_count => corners(|a, b| a >> b),
            Binary::ShiftRight => {
                self.join(Self::exactly(if self.low < 0 { -1 } else { 0 })).join(natural(0))
            }
            Binary::Divide if right.low > 0 => corners(i64::div_euclid),
            Binary::Modulo if right.low > 0 => {
                natural(if self.low >= 0 { self.high.min(right.high - 1) } else { right.high - 1 })
            }
            Binary::And if self.low >= 0 && right.low >= 0 => natural(self.high.min(right.high)),
            Binary::And | Binary::AndNot if self.low >= 0 => natural(self.high),
            Binary::And if right.low >= 0 => natural(right.high),
            Binary::Or | Binary::Xor if self.low >= 0 && right.low >= 0 => {
                natural((self.high.max(right.high) as u64 + 1).next_power_of_two() as i64 - 1)
            }
            _ => return None,
        };
        Self::ALL.contains(result).then_some(result)
    }

    /// Those of its members that stand in a relation to some member of another.
    pub fn restricted(self, condition: Condition, other: Self) -> Self {
        let (low, high) = match condition {
            Condition::Equal => (other.low, other.high),
            Condition::NotEqual => {
                let is_out = |end: i64| i64::from(other.low == end && other.high == end);
                (self.low + is_out(self.low), self.high - is_out(self.high))
            }
            Condition::Less => (MIN, other.high - 1),
            Condition::LessOrEqual => (MIN, other.high),
            Condition::Greater => (other.low + 1, MAX),
            Condition::GreaterOrEqual => (other.low, MAX),
            Condition::Below if other.low >= 0 => (0, other.high - 1),
            Condition::BelowOrEqual if other.low >= 0 => (0, other.high),
            Condition::Above if other.low >= 0 && self.low >= 0 => (other.low + 1, MAX),
            Condition::AboveOrEqual if other.low >= 0 && self.low >= 0 => (other.low, MAX),
            _ => (MIN, MAX),
        };
        self.meet(Self { low, high })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::ir::Binary::*;
    use crate::ir::Condition::*;

    /// An interval and one of its members.
    fn member() -> impl Strategy<Value = (Interval, i32)> {
        let number = || prop_oneof![-3..35, any::<i32>(), Just(i32::MIN), Just(i32::MAX)];
        [number(), number(), number()].prop_map(|mut three: [i32; 3]| {
            three.sort_unstable();
            (Interval { low: three[0].into(), high: three[2].into() }, three[1])
        })
    }

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(5000))]
        #[test]
        fn no_result_is_left_out((left, a) in member(), (right, b) in member()) {
            for binary in [Add, Subtract, Multiply, Divide, Modulo, And, AndNot, Or, Xor, ShiftLeft, ShiftRight] {
                if let Some(results) = left.without_overflow(binary, right) {
                    prop_assert!(results.contains(Interval::exactly(binary.evaluate(a, b).unwrap())), "{binary:?}");
                }
            }
            for condition in [Equal, Less, LessOrEqual, Below, BelowOrEqual] {
                let holding = if condition.holds(a, b) { condition } else { condition.negated() };
                prop_assert!(left.restricted(holding, right).contains(Interval::exactly(a)), "{holding:?}");
            }
        }
    }
}
