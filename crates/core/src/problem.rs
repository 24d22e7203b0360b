use crate::{BomLimits, Instance, ProductId, Strategy};

/// How far a BOM's time may exceed the limit, so that 0.1 + 0.2 fits in 0.3.
pub const TIME_TOLERANCE: f64 = 1e-9;
/// How far a site's load may exceed its capacity.
pub const CAPACITY_TOLERANCE: f64 = 1e-6;
/// How far, in units, a quantity may fall short of its minimum share.
pub const SHARE_TOLERANCE: f64 = 1e-6;

/// What a solver is to find: the cheapest design of a family under a strategy and an assembly time.
#[derive(Clone, Copy, Debug)]
pub struct Problem<'a> {
    /// The family.
    pub instance: &'a Instance,
    /// What a BOM may hold.
    pub strategy: Strategy,
    /// The longest that assembling a product may take, T in (3).
    pub max_time: f64,
}

impl Problem<'_> {
    /// The limits on the BOM of `product`.
    pub fn limits(&self, product: ProductId) -> BomLimits {
        self.strategy.limits(&self.instance[product])
    }
}
