use std::fmt;

use crate::Strategy;

/// A fact that rules out every design. It prints as a sentence for the user.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant's comment covers its fields")]
pub enum Obstacle {
    /// `product` needs `function`, which no module has.
    NoModule { product: String, function: String },
    /// `product` needs `function`, and no module with it can be made. `module` is one of them.
    NoSupply {
        product: String,
        function: String,
        module: String,
    },
    /// Each module that has `function` and can be made brings more extra functions than `product`
    /// may take.
    TooManyExtras {
        product: String,
        function: String,
        strategy: Strategy,
    },
    /// `product` has no BOM, however long its assembly may take.
    NoBom { product: String, strategy: Strategy },
    /// No BOM of `product` is quicker than `needed`. If `exact`, one takes just that long.
    Time {
        product: String,
        max_time: f64,
        needed: f64,
        exact: bool,
    },
    /// Any design puts at least `load` on `sites`, which have `capacity` between them.
    Capacity {
        sites: Vec<String>,
        load: f64,
        capacity: f64,
    },
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoModule { product, function } => {
                write!(
                    f,
                    "function {function:?}, which product {product:?} needs, is in no module"
                )
            }
            Self::NoSupply {
                product,
                function,
                module,
            } => write!(
                f,
                "function {function:?}, which product {product:?} needs, is in no module that can \
                 be made: see the supply, min_sites, max_sites and min_share of module {module:?}"
            ),
            Self::TooManyExtras {
                product,
                function,
                strategy,
            } => write!(
                f,
                "product {product:?} needs function {function:?}, and each module that can supply \
                 it has more extra functions than the product may take under {strategy}"
            ),
            Self::NoBom { product, strategy } => write!(
                f,
                "product {product:?} has no BOM under {strategy}, whatever the time: the modules \
                 that can be made overlap, or add too many functions"
            ),
            Self::Time {
                product,
                max_time,
                needed,
                exact,
            } => write!(
                f,
                "product {product:?} has no BOM within time {max_time}: it needs {}{}",
                if *exact { "" } else { "at least " },
                tidy(*needed)
            ),
            Self::Capacity {
                sites,
                load,
                capacity,
            } => {
                let names = sites
                    .iter()
                    .map(|site| format!("{site:?}"))
                    .collect::<Vec<_>>()
                    .join(", ");
                let (load, capacity) = (tidy(*load), tidy(*capacity));
                write!(
                    f,
                    "capacity is short by at least {}: any design puts a load of {load} or more \
                     on {names}, which can take {capacity}",
                    tidy(load - capacity)
                )
            }
        }
    }
}

/// Without the last digits, which are noise: 0.3 for 0.1 + 0.2.
fn tidy(value: f64) -> f64 {
    format!("{value:.11e}").parse().unwrap_or(value)
}
