//! Reading a plane at a different place in each lane.

use fearless_simd::prelude::*;
use fearless_simd::{i32x8, u32x8};

use super::{LANES, Lanes, View};

/// The values at `base + offset + k` for `k` = 0 to 3. A place outside the plane reads its end.
#[inline(always)]
pub(crate) fn gather_runs<S: Simd>(
    plane: View<'_, f32>,
    base: usize,
    offset: i32x8<S>,
) -> [Lanes<S>; 4] {
    let simd = offset.simd;
    let last = plane.last_tile().min(u32::MAX as usize) as u32;
    let starts: [u32; LANES] = (offset.bitcast::<u32x8<S>>() + base as u32)
        .min(last)
        .to_array();
    #[cfg(target_arch = "x86_64")]
    if simd.level().as_avx2().is_some() {
        // SAFETY: the processor has AVX2, and every start is at most `last_tile`.
        let runs = unsafe { transposed_runs(plane.as_ptr(), starts) };
        return load_four(simd, runs);
    }
    let mut runs = [[0.0; LANES]; 4];
    for (lane, start) in starts.into_iter().enumerate() {
        // SAFETY: every start is at most `last_tile`.
        let values = unsafe { plane.tile(start as usize) };
        for (run, value) in runs.iter_mut().zip(values) {
            run[lane] = *value;
        }
    }
    load_four(simd, runs)
}

#[inline(always)]
fn load_four<S: Simd>(simd: S, [a, b, c, d]: [[f32; LANES]; 4]) -> [Lanes<S>; 4] {
    [
        a.simd_into(simd),
        b.simd_into(simd),
        c.simd_into(simd),
        d.simd_into(simd),
    ]
}

/// Eight short loads and a transposition cost a third of four gather instructions.
///
/// # Safety
/// The processor must have AVX, and four values must be readable at each of `starts`.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
unsafe fn transposed_runs(values: *const f32, starts: [u32; LANES]) -> [[f32; LANES]; 4] {
    use std::arch::x86_64::{
        _mm256_loadu2_m128, _mm256_setzero_ps, _mm256_shuffle_ps, _mm256_unpackhi_ps,
        _mm256_unpacklo_ps,
    };
    // SAFETY: by the contract above.
    unsafe {
        let mut rows = [_mm256_setzero_ps(); 4];
        for (lane, row) in rows.iter_mut().enumerate() {
            let (low, high) = (starts[lane] as usize, starts[lane + 4] as usize);
            *row = _mm256_loadu2_m128(values.add(high), values.add(low));
        }
        let front = [
            _mm256_unpacklo_ps(rows[0], rows[1]),
            _mm256_unpacklo_ps(rows[2], rows[3]),
        ];
        let back = [
            _mm256_unpackhi_ps(rows[0], rows[1]),
            _mm256_unpackhi_ps(rows[2], rows[3]),
        ];
        bytemuck::cast([
            _mm256_shuffle_ps::<0x44>(front[0], front[1]),
            _mm256_shuffle_ps::<0xee>(front[0], front[1]),
            _mm256_shuffle_ps::<0x44>(back[0], back[1]),
            _mm256_shuffle_ps::<0xee>(back[0], back[1]),
        ])
    }
}
