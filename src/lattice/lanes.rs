//! Eight numbers at a time, and the functions of them that kernels need.
//!
//! Everything that takes lanes is `#[inline(always)]` and avoids closures: code that is not
//! inlined into a sweep is compiled without the vector instructions chosen at run time.

use std::f32::consts::{LN_2, LOG2_E, SQRT_2};

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, f64x8, i32x8, mask32x8};

pub(crate) const LANES: usize = 8;

pub(crate) type Lanes<S> = f32x8<S>;
pub(crate) type Wide<S> = f64x8<S>;
pub(crate) type Mask<S> = mask32x8<S>;

const MANTISSA_BITS: u32 = 23;
const EXPONENT_BIAS: i32 = 127;

#[inline(always)]
pub(crate) fn widen<S: Simd>(value: Lanes<S>) -> Wide<S> {
    let (low, high) = value.widen();
    low.combine(high)
}

#[inline(always)]
pub(crate) fn narrow<S: Simd>(value: Wide<S>) -> Lanes<S> {
    let (low, high) = value.split();
    low.narrow(high)
}

/// The one nearer to zero, or zero where their signs differ.
#[inline(always)]
pub(crate) fn minmod<S: Simd>(a: Lanes<S>, b: Lanes<S>) -> Lanes<S> {
    a.min(b).max(a.max(b).min(0.0))
}

/// Zero in place of NaN.
#[inline(always)]
pub(crate) fn or_zero<S: Simd>(value: Lanes<S>) -> Lanes<S> {
    value.is_nan().select(Lanes::splat(value.simd, 0.0), value)
}

#[inline(always)]
pub(crate) fn hypot<S: Simd>(a: Lanes<S>, b: Lanes<S>) -> Lanes<S> {
    a.mul_add(a, b * b).sqrt()
}

/// `x^(-1/3)` for positive, normal `x`, to six digits: a third of the exponent, and a series in
/// what that guess misses.
#[inline(always)]
pub(crate) fn inverse_cbrt<S: Simd>(x: Lanes<S>) -> Lanes<S> {
    const FOUR_THIRDS_OF_ONE_IN_BITS: f32 = 0x54a2_0000 as f32;
    let bits: Lanes<S> = x.bitcast::<i32x8<S>>().to_float();
    let guess: i32x8<S> = bits
        .mul_add(-1.0 / 3.0, FOUR_THIRDS_OF_ONE_IN_BITS)
        .to_int();
    let root: Lanes<S> = guess.bitcast();
    let defect = (-x * root).mul_add(root * root, 1.0);
    let tail = defect.mul_add(35.0 / 243.0, 14.0 / 81.0);
    let series = (defect * defect).mul_add(tail, defect.mul_add(2.0 / 9.0, 1.0 / 3.0));
    (root * defect).mul_add(series, root)
}

/// `(e^z − 1) / z`, which is 1 at zero.
#[inline(always)]
pub(crate) fn relative_exp<S: Simd>(z: Lanes<S>) -> Lanes<S> {
    let doublings = (z.max(-60.0).min(60.0) * LOG2_E).round_ties_even();
    let rest = doublings.mul_add(-LN_2, z.max(-60.0).min(60.0));
    let mut series = rest.mul_add(1.0 / 720.0, 1.0 / 120.0);
    for coefficient in [1.0 / 24.0, 1.0 / 6.0, 0.5, 1.0] {
        series = series.mul_add(rest, coefficient);
    }
    let exponent: i32x8<S> = doublings.to_int();
    let power: Lanes<S> = ((exponent + EXPONENT_BIAS) << MANTISSA_BITS).bitcast();
    let far = series.mul_add(rest, 1.0).mul_add(power, -1.0) / z;
    doublings.simd_eq(0.0).select(series, far)
}

/// `ln(x) / (x − 1)` for positive, normal `x`, which is 1 at one.
#[inline(always)]
pub(crate) fn relative_log<S: Simd>(x: Lanes<S>) -> Lanes<S> {
    let exponent = ((x * SQRT_2).bitcast::<i32x8<S>>() >> MANTISSA_BITS) - EXPONENT_BIAS;
    let mantissa: Lanes<S> = (x.bitcast::<i32x8<S>>() - (exponent << MANTISSA_BITS)).bitcast();
    // ln m = 2 artanh s, with s = (m − 1) / (m + 1).
    let scale = 1.0 / (mantissa + 1.0);
    let s = (mantissa - 1.0) * scale;
    let mut series = (s * s).mul_add(2.0 / 7.0, 2.0 / 5.0);
    for coefficient in [2.0 / 3.0, 2.0] {
        series = series.mul_add(s * s, coefficient);
    }
    let doublings: Lanes<S> = exponent.to_float();
    let far = doublings.mul_add(LN_2, series * s) / (x - 1.0);
    doublings.simd_eq(0.0).select(series * scale, far)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lattice::Instructions;

    #[test]
    fn functions_match_the_standard_library_over_their_range() {
        let simd = Instructions::portable();
        for k in -400..=400_i32 {
            let x = (f64::from(k) / 20.0).exp() as f32;
            let z = k as f32 * k.abs() as f32 / 8000.0;
            let (wide_x, wide_z) = (f64::from(x), f64::from(z));
            let pairs = [
                (inverse_cbrt(Lanes::splat(simd, x)), 1.0 / wide_x.cbrt()),
                (
                    relative_log(Lanes::splat(simd, x)),
                    wide_x.ln() / (wide_x - 1.0),
                ),
                (
                    relative_exp(Lanes::splat(simd, z)),
                    wide_z.exp_m1() / wide_z,
                ),
            ];
            for (found, exact) in pairs {
                let exact = if k == 0 { 1.0 } else { exact };
                assert!(
                    (f64::from(found[0]) / exact - 1.0).abs() < 3e-6,
                    "{k}: {found:?} {exact}"
                );
            }
        }
    }
}
