//! Vector operations for each instruction set. The best is chosen at run time.
//!
//! Products are the lanes of a vector, in blocks of [`LANES`].

mod operations;
#[cfg(test)]
mod portable;
#[cfg(test)]
mod tests;
mod vectors;

use fearless_simd::Level;

use self::vectors::Vectors;
pub use operations::Simd;

/// Products in a block.
pub const LANES: usize = 32;

/// A set of the products of one block, a bit each.
pub type Lanes = u32;

/// A whole-number price for each product of a block. Sums stop at 65535, which can only understate
/// them.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C, align(64))]
pub struct Words(pub [u16; LANES]);

/// A number for each product of a block.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C, align(64))]
pub struct Floats(pub [f32; LANES]);

impl Words {
    pub const ZERO: Self = Self([0; LANES]);
    pub const MAX: Self = Self([u16::MAX; LANES]);

    /// Free in `lanes`, and as dear as can be elsewhere.
    pub fn free_in(lanes: Lanes) -> Self {
        Self(std::array::from_fn(|lane| {
            if lanes & 1 << lane != 0 { 0 } else { u16::MAX }
        }))
    }
}

/// Those of the first `count` lanes that pass `test`.
#[inline(always)]
pub fn lanes_where(count: usize, test: impl Fn(usize) -> bool) -> Lanes {
    (0..count).fold(0, |lanes, lane| lanes | Lanes::from(test(lane)) << lane)
}

/// Work that can be compiled for any instruction set. `run` must be `#[inline(always)]`, as must
/// all it calls.
pub trait Kernel {
    type Output;
    fn run<S: Simd>(self, simd: S) -> Self::Output;
}

/// An instruction set that this processor has.
#[derive(Clone, Copy)]
pub struct InstructionSet(Token);

/// Each of these is a copy of every kernel to compile, so x86 does without the levels in between.
#[derive(Clone, Copy)]
enum Token {
    #[cfg(test)]
    Portable,
    Baseline(Baseline),
    #[cfg(target_arch = "x86_64")]
    Avx2(fearless_simd::Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(fearless_simd::Avx512),
}

cfg_select! {
    target_arch = "x86_64" => {
        type Baseline = fearless_simd::Sse2;
        const BASELINE: &str = "sse2";
        fn baseline(level: Level) -> Baseline {
            level.as_sse2().expect("every x86-64 processor has SSE2")
        }
    }
    all(target_arch = "aarch64", target_feature = "neon") => {
        type Baseline = fearless_simd::Neon;
        const BASELINE: &str = "neon";
        fn baseline(level: Level) -> Baseline {
            level.as_neon().expect("the build is for processors with NEON")
        }
    }
    _ => {
        type Baseline = fearless_simd::Fallback;
        const BASELINE: &str = "scalar";
        fn baseline(_: Level) -> Baseline {
            Baseline::new()
        }
    }
}

impl InstructionSet {
    /// All that this processor has, slowest first. The first is one that every processor of its
    /// architecture has.
    pub fn available() -> impl Iterator<Item = Self> {
        let level = Level::new();
        let tokens = [
            #[cfg(test)]
            Some(Token::Portable),
            Some(Token::Baseline(baseline(level))),
            #[cfg(target_arch = "x86_64")]
            level.as_avx2().map(Token::Avx2),
            #[cfg(target_arch = "x86_64")]
            level.as_avx512().map(Token::Avx512),
        ];
        tokens.into_iter().flatten().map(Self)
    }

    pub fn best() -> Self {
        Self::available()
            .last()
            .expect("there is always the baseline")
    }

    pub fn run<K: Kernel>(self, kernel: K) -> K::Output {
        match self.0 {
            #[cfg(test)]
            Token::Portable => kernel.run(portable::Portable),
            Token::Baseline(level) => Vectors(level).run(kernel),
            #[cfg(target_arch = "x86_64")]
            Token::Avx2(level) => Vectors(level).run(kernel),
            #[cfg(target_arch = "x86_64")]
            Token::Avx512(level) => Vectors(level).run(kernel),
        }
    }
}

impl std::fmt::Debug for InstructionSet {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self.0 {
            #[cfg(test)]
            Token::Portable => "portable",
            Token::Baseline(_) => BASELINE,
            #[cfg(target_arch = "x86_64")]
            Token::Avx2(_) => "avx2",
            #[cfg(target_arch = "x86_64")]
            Token::Avx512(_) => "avx512",
        })
    }
}
