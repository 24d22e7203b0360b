//! What a proof is made of. Modules and products are named by their positions in the instance, and
//! an offer by its position in its module's supply.

/// One step of a proof. It applies to the current node.
#[derive(Clone, Debug, PartialEq)]
pub enum Step {
    /// Splits the node. The side where the statement holds becomes current, and the other side
    /// waits.
    Branch(Branch),
    /// Raises the node's bound to what these prices prove, and rules out all that would reach the
    /// goal.
    Price(Prices),
    /// Ends a node whose bound has reached the goal. The side that has waited least becomes
    /// current.
    Close,
    /// Lowers the goal to this cost.
    Concede(f64),
}

/// A statement that is true or false of each design.
#[derive(Clone, Copy, Debug, PartialEq)]
#[expect(missing_docs, reason = "each variant says what its fields are")]
pub enum Branch {
    /// Some product uses the module.
    Module { module: usize },
    /// The site of this offer is chosen for the module.
    Offer { module: usize, offer: usize },
    /// The product uses the module.
    Pair { module: usize, product: usize },
    /// The site of this offer makes at most `units` of the module.
    Quantity {
        module: usize,
        offer: usize,
        units: u64,
    },
}

/// Lagrange multipliers. Whichever are left out are zero.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Prices {
    /// For each site, the price of a unit of its capacity.
    pub capacity: Vec<f64>,
    /// For each of the node's limits on a quantity, oldest first, the price of a unit.
    pub quantity: Vec<f64>,
    /// The cost that one tick of a markup stands for.
    pub tick: f64,
    /// In ascending order of module, and then of product.
    pub markups: Vec<Markup>,
}

/// What a product pays for a module above its least variable cost.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Markup {
    /// Who is paid.
    pub module: u32,
    /// Who pays.
    pub product: u32,
    /// How much.
    pub ticks: u32,
}
