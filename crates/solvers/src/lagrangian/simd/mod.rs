//! Vector operations for each instruction set. The best is chosen at run time.
//!
//! Products are the lanes of a vector, in blocks of [`LANES`].

/// Defines methods of [`Simd`] whose bodies call intrinsics.
#[cfg(target_arch = "x86_64")]
macro_rules! intrinsics {
    ($(fn $name:ident($($argument:ident: $type:ty),*) -> $output:ty $body:block)*) => {$(
        #[inline(always)]
        fn $name(self, $($argument: $type),*) -> $output {
            // SAFETY: `self` proves that the processor has these instructions. None of them touches
            // memory, and every transmute is between arrays of plain numbers.
            unsafe { $body }
        }
    )*};
}

/// An array with `body` for each register. A closure would not inherit the instruction set.
#[cfg(target_arch = "x86_64")]
macro_rules! each {
    ($index:ident in [$($value:literal),*] => $body:expr) => {
        [$({ let $index: usize = $value; $body }),*]
    };
}

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod operations;
mod portable;
#[cfg(test)]
mod tests;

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

#[derive(Clone, Copy)]
enum Token {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(avx2::Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(avx512::Avx512),
}

impl InstructionSet {
    /// All that this processor has, slowest first.
    pub fn available() -> impl Iterator<Item = Self> {
        let tokens = [
            Some(Token::Portable),
            #[cfg(target_arch = "x86_64")]
            avx2::Avx2::detect().map(Token::Avx2),
            #[cfg(target_arch = "x86_64")]
            avx512::Avx512::detect().map(Token::Avx512),
        ];
        tokens.into_iter().flatten().map(Self)
    }

    pub fn best() -> Self {
        Self::available().last().unwrap_or(Self(Token::Portable))
    }

    pub fn run<K: Kernel>(self, kernel: K) -> K::Output {
        match self.0 {
            Token::Portable => kernel.run(portable::Portable),
            #[cfg(target_arch = "x86_64")]
            Token::Avx2(simd) => simd.run(kernel),
            #[cfg(target_arch = "x86_64")]
            Token::Avx512(simd) => simd.run(kernel),
        }
    }
}

impl std::fmt::Debug for InstructionSet {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self.0 {
            Token::Portable => "portable",
            #[cfg(target_arch = "x86_64")]
            Token::Avx2(_) => "avx2",
            #[cfg(target_arch = "x86_64")]
            Token::Avx512(_) => "avx512",
        })
    }
}
