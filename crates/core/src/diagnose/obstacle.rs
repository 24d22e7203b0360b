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
    /// `product` orders `first` and `second`, which are in one exclusive group.
    #[non_exhaustive]
    ExclusiveOrder {
        product: String,
        first: String,
        second: String,
    },
    /// Every BOM of `product` that the strategy allows has one of `never_extra`, or two of
    /// `exclusive` that exclude each other. If there is a `function`, each module that can supply it
    /// is enough for that.
    #[non_exhaustive]
    Barred {
        product: String,
        function: Option<String>,
        strategy: Strategy,
        never_extra: Vec<String>,
        exclusive: Vec<String>,
    },
    /// No design has fewer than `needed` different modules, which is more than `max_modules`.
    #[non_exhaustive]
    TooFewModules { max_modules: u32, needed: u32 },
    /// The products that order `function` have a demand of `needed`. Of the `modules` that have it,
    /// the sites can make `most` units in all.
    #[non_exhaustive]
    FunctionUnits {
        function: String,
        needed: u64,
        modules: Vec<String>,
        most: u64,
    },
    /// Every BOM of `product` has one of `modules`. The sites can make at most `most` units of each,
    /// which is less than its `demand`.
    #[non_exhaustive]
    ProductUnits {
        product: String,
        demand: u64,
        modules: Vec<String>,
        most: u64,
    },
    /// The shares of each of `modules` come out in whole units only if its requirement is a multiple
    /// of `step`, and no choice of BOMs makes their total one.
    #[non_exhaustive]
    Shares { modules: Vec<String>, step: u64 },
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
                let names = quoted(sites, usize::MAX);
                let (load, capacity) = (tidy(*load), tidy(*capacity));
                write!(
                    f,
                    "capacity is short by at least {}: any design puts a load of {load} or more \
                     on {names}, which can take {capacity}",
                    tidy(load - capacity)
                )
            }
            Self::ExclusiveOrder {
                product,
                first,
                second,
            } => write!(
                f,
                "product {product:?} orders both {first:?} and {second:?}, which are exclusive"
            ),
            Self::Barred {
                product,
                function,
                strategy,
                never_extra,
                exclusive,
            } => {
                let subject = match function {
                    Some(function) => format!(
                        "needs function {function:?}, and each module that can supply it under {strategy}"
                    ),
                    None => format!("has no BOM under {strategy}, whatever the time: each"),
                };
                write!(
                    f,
                    "product {product:?} {subject} breaks {}",
                    broken_rules(never_extra, exclusive)
                )
            }
            Self::TooFewModules {
                max_modules,
                needed,
            } => write!(
                f,
                "max_modules is {max_modules}, and the products need at least {needed} different \
                 modules"
            ),
            Self::FunctionUnits {
                function,
                needed,
                modules,
                most,
            } => write!(
                f,
                "function {function:?} is short by at least {} units: {needed} are ordered, and \
                 max_units, max_sites and the capacities allow {most} of the modules that have it \
                 ({})",
                needed.saturating_sub(*most),
                quoted(modules, MOST_NAMES)
            ),
            Self::ProductUnits {
                product,
                demand,
                modules,
                most,
            } => write!(
                f,
                "product {product:?} needs {demand} units of each of its modules, and every BOM \
                 has one of which max_units, max_sites and the capacities allow at most {most} ({})",
                quoted(modules, MOST_NAMES)
            ),
            Self::Shares { modules, step } => f.write_str(&indivisible(modules, *step)),
        }
    }
}

/// The modules or functions that one sentence names.
const MOST_NAMES: usize = 6;

fn quoted(names: &[String], most: usize) -> String {
    let shown: Vec<_> = names
        .iter()
        .take(most)
        .map(|name| format!("{name:?}"))
        .collect();
    match names.len() - shown.len() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

fn broken_rules(never_extra: &[String], exclusive: &[String]) -> String {
    let rules = [("never_extra", never_extra), ("exclusive", exclusive)];
    let broken = rules.into_iter().filter(|(_, names)| !names.is_empty());
    let phrases: Vec<_> = broken
        .map(|(rule, names)| format!("{rule} ({})", quoted(names, MOST_NAMES)))
        .collect();
    phrases.join(" or ")
}

fn indivisible(modules: &[String], step: u64) -> String {
    let names = quoted(modules, MOST_NAMES);
    let (subject, total) = match modules {
        [_] => (format!("module {names}"), "it"),
        _ => (format!("each of the modules {names}"), "their total"),
    };
    let (needed, found, example) = match step {
        2 => ("even".into(), "odd", ", as to 0.49 from 0.5"),
        _ => (format!("a multiple of {step}"), "none", ""),
    };
    format!(
        "the shares of {subject} come out in whole units only if its requirement is {needed}, and \
         {total} is {found} whatever the BOMs: lower a min_share a little{example}, or change a \
         demand"
    )
}

/// Without the last digits, which are noise: 0.3 for 0.1 + 0.2.
fn tidy(value: f64) -> f64 {
    format!("{value:.11e}").parse().unwrap_or(value)
}
