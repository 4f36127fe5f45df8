//! Choosing vector instructions when the program runs, so that one binary is portable and fast.

use fearless_simd::{Level, Simd};

#[cfg(target_arch = "x86_64")]
type Portable = fearless_simd::x86::Sse2;
#[cfg(target_arch = "aarch64")]
type Portable = fearless_simd::aarch64::Neon;
#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
type Portable = fearless_simd::Fallback;

/// The vector instructions for which every kernel is compiled.
#[derive(Clone, Copy)]
pub(crate) enum Instructions {
    #[cfg(target_arch = "x86_64")]
    Avx2(fearless_simd::x86::Avx2),
    Portable(Portable),
}

/// Whether a kernel on these lanes checks each read. The checks are two fifths of its instructions,
/// so the fastest lanes have them only in unit tests and debug builds. On x86-64 the portable
/// lanes always do, which lets the same binary run checked.
#[inline(always)]
pub(super) fn checks_reads<S: Simd>(simd: S) -> bool {
    #[cfg(target_arch = "x86_64")]
    if simd.level().as_avx2().is_none() {
        return true;
    }
    let _ = simd;
    cfg!(any(test, debug_assertions))
}

impl Instructions {
    /// The fastest, unless `THALWEG_CHECKED` is set.
    pub fn detect() -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Some(simd) = Level::new().as_avx2()
            && std::env::var_os("THALWEG_CHECKED").is_none()
        {
            return Self::Avx2(simd);
        }
        Self::Portable(Self::portable())
    }

    /// The instructions that every processor of this family has.
    pub fn portable() -> Portable {
        #[cfg(target_arch = "x86_64")]
        return Level::baseline().as_sse2().expect("x86-64 has SSE2");
        #[cfg(target_arch = "aarch64")]
        return Level::baseline().as_neon().expect("AArch64 has Neon");
        #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
        return Portable::new();
    }
}
