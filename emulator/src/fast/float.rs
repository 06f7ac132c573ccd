//! Short cuts through the floating-point operations, for numbers too ordinary to underflow or overflow.
//!
//! The host's floating point does only what it does exactly. The rounding is RISC5's own.

const SIGN: u32 = 1 << 31;

/// Whether the magnitudes of both numbers lie from 2^-63 up to 2^63.
#[inline(always)]
fn are_ordinary(left: u32, right: u32) -> bool {
    exponent(left).wrapping_sub(64) < 126 && exponent(right).wrapping_sub(64) < 126
}

/// [`risc5_isa::float::add`], if the numbers are ordinary.
#[inline(always)]
pub fn add(left: u32, right: u32) -> Option<u32> {
    if !are_ordinary(left, right) {
        return None;
    }
    let common = exponent(left).max(exponent(right));
    let align = |number: u32| {
        let (guarded, sign) = (((number << 8 | SIGN) >> 7) as i32, number as i32 >> 31);
        ((guarded ^ sign) - sign) >> (common - exponent(number)).min(31)
    };
    let sum = align(left) + align(right);
    let rounded = (sum.unsigned_abs() + 1) >> 1;
    // Without a 25th bit the conversion is exact, and normalizes.
    let normalized = ((rounded & !(rounded >> 24)) as i32 as f32).to_bits();
    let scaled = normalized.wrapping_add(common.wrapping_sub(150) << 23);
    Some(if rounded == 0 { 0 } else { sum as u32 & SIGN | scaled })
}

/// [`risc5_isa::float::multiply`], if the numbers are ordinary.
#[inline(always)]
pub fn multiply(left: u32, right: u32) -> Option<u32> {
    are_ordinary(left, right).then(|| {
        let exact = f64::from(f32::from_bits(left)) * f64::from(f32::from_bits(right));
        // A double has 29 more bits. Half of the last that stays is added, so that ties go away from zero.
        let rounded = (exact.to_bits() + (1 << 28)) & !((1 << 29) - 1);
        (f64::from_bits(rounded) as f32).to_bits()
    })
}

#[inline(always)]
fn exponent(number: u32) -> u32 {
    number >> 23 & 255
}

#[cfg(test)]
mod tests {
    use risc5_isa::float;

    #[test]
    fn short_cuts_agree_with_the_definitions() {
        let edges = [0, 1, 2, 3, 0x40_0000, 0x40_0001, 0x23_D70A, 0x48_0000, 0x7F_FFFE, 0x7F_FFFF];
        let fractions = Vec::from_iter((1..7_u32).map(|n| n.wrapping_mul(0x9E37_79B9) >> 9).chain(edges));
        let exponents = (0..2).chain(62..67).chain(100..135).chain(187..192).chain(254..256);
        let positive =
            exponents.flat_map(|exponent| fractions.iter().map(move |fraction| exponent << 23 | fraction));
        let numbers = Vec::from_iter(positive.flat_map(|number| [number, float::negate(number)]));
        let mut taken = 0;
        for (&left, &right) in numbers.iter().flat_map(|left| numbers.iter().map(move |right| (left, right)))
        {
            if let (Some(sum), Some(product)) = (super::add(left, right), super::multiply(left, right)) {
                assert_eq!(
                    (sum, product),
                    (float::add(left, right), float::multiply(left, right)),
                    "{left:08X} {right:08X}"
                );
                taken += 1;
            }
        }
        assert!(taken > numbers.len().pow(2) / 2);
    }
}
