//! What the checker says of a design that it refuses.

/// The rule that a design breaks.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message says what its variant means")]
pub enum Violation {
    #[error("the design does not belong to this instance: {0}")]
    Foreign(String),
    #[error("product {product:?} holds module {module:?} twice (9)")]
    RepeatedModule { product: String, module: String },
    #[error("product {product:?} lacks function {function:?} (2, 11, 15)")]
    MissingFunction { product: String, function: String },
    #[error("product {product:?} holds function {function:?} {copies} times (12, 14)")]
    Copies {
        product: String,
        function: String,
        copies: u32,
    },
    #[error("product {product:?} has {count} extra functions, and {limit} are allowed (2, 16, 19)")]
    Extra {
        product: String,
        count: u32,
        limit: u32,
    },
    #[error(
        "product {product:?} has {count} redundant functions, and {limit} are allowed (2, 11, 18)"
    )]
    Redundant {
        product: String,
        count: u32,
        limit: u32,
    },
    #[error("product {product:?} has {count} added functions, and {limit} are allowed (13, 17)")]
    Added {
        product: String,
        count: u32,
        limit: u32,
    },
    #[error("product {product:?} takes {time} to assemble, and {limit} is allowed (3)")]
    Time {
        product: String,
        time: f64,
        limit: f64,
    },
    #[error("module {module:?} is produced, but no product uses it (5)")]
    UnusedModule { module: String },
    #[error("{made} units of module {module:?} are made, and {required} are required (5)")]
    Quantity {
        module: String,
        made: u128,
        required: u64,
    },
    #[error("site {site:?} does not offer module {module:?} (7)")]
    NotOffered { module: String, site: String },
    #[error("module {module:?} is made at {count} sites, and at most {limit} are allowed (20)")]
    TooManySites {
        module: String,
        count: usize,
        limit: u32,
    },
    #[error("module {module:?} is made at {count} sites, and needs at least {limit} (21)")]
    TooFewSites {
        module: String,
        count: usize,
        limit: u32,
    },
    #[error(
        "site {site:?} is chosen for module {module:?} but makes none, and min_sites does not ask \
         for it"
    )]
    IdleSite { module: String, site: String },
    #[error(
        "site {site:?} makes {units} units of module {module:?}, and its minimum share is {least} \
         (22)"
    )]
    Share {
        module: String,
        site: String,
        units: u64,
        least: f64,
    },
    #[error("site {site:?} has a load of {load}, and a capacity of {capacity} (6)")]
    Capacity {
        site: String,
        load: f64,
        capacity: f64,
    },
    #[error("the design uses {count} modules, and max_modules is {limit}")]
    TooManyModules { count: usize, limit: u32 },
    #[error("product {product:?} did not order function {function:?}, which is never_extra")]
    NeverExtra { product: String, function: String },
    #[error("product {product:?} holds functions {first:?} and {second:?}, which are exclusive")]
    Exclusive {
        product: String,
        first: String,
        second: String,
    },
    #[error("site {site:?} makes {units} units of module {module:?}, and its max_units is {limit}")]
    TooManyUnits {
        module: String,
        site: String,
        units: u64,
        limit: u64,
    },
}
