use std::ops::{BitAnd, BitOr, Sub};

/// A set of functions, each given by its position in
/// [`Instance::functions`](crate::Instance::functions).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FunctionSet(u128);

impl FunctionSet {
    /// The set with no function.
    pub const EMPTY: Self = Self(0);

    /// The set that holds `function` alone, which must be below
    /// [`limits::FUNCTIONS`](crate::limits::FUNCTIONS).
    #[inline]
    pub fn single(function: usize) -> Self {
        Self(1 << function)
    }

    /// The number of functions.
    #[inline]
    pub fn len(self) -> u32 {
        self.0.count_ones()
    }

    /// Whether the set has no function.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// Whether `function` is in the set.
    #[inline]
    pub fn contains(self, function: usize) -> bool {
        self.intersects(Self::single(function))
    }

    /// Whether the two sets have a function in common.
    #[inline]
    pub fn intersects(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    /// Whether `other` has every function of this set.
    #[inline]
    pub fn is_subset(self, other: Self) -> bool {
        self.0 & !other.0 == 0
    }

    /// The lowest function.
    #[inline]
    pub fn first(self) -> Option<usize> {
        (!self.is_empty()).then(|| self.0.trailing_zeros() as usize)
    }

    /// The functions, lowest first.
    #[inline]
    pub fn iter(self) -> impl Iterator<Item = usize> {
        let mut rest = self;
        std::iter::from_fn(move || {
            let function = rest.first()?;
            rest.0 &= rest.0 - 1;
            Some(function)
        })
    }
}

impl FromIterator<usize> for FunctionSet {
    fn from_iter<I: IntoIterator<Item = usize>>(functions: I) -> Self {
        functions
            .into_iter()
            .fold(Self::EMPTY, |set, function| set | Self::single(function))
    }
}

impl BitOr for FunctionSet {
    type Output = Self;
    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitAnd for FunctionSet {
    type Output = Self;
    #[inline]
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl Sub for FunctionSet {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}
