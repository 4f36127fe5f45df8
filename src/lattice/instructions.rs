//! Choosing vector instructions when the program runs, so that one binary is portable and fast.

use fearless_simd::Level;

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

impl Instructions {
    pub fn detect() -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Some(simd) = Level::new().as_avx2() {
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
