//! The switches and numbers of famopt's own solvers, which `--option KEY=VALUE` sets.

use std::collections::BTreeMap;

use famopt_core::did_you_mean;

/// An option that a solver takes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct OptionEntry {
    /// Its name.
    pub key: &'static str,
    /// Its value unless another is given.
    pub default: String,
    /// What it does, in one sentence.
    pub meaning: &'static str,
}

/// Declares each option once: its field, its default, its meaning and how it is read.
macro_rules! options {
    ($($(#[doc = $doc:literal])+ $key:ident: $kind:ty = $default:expr,)+) => {
        #[derive(Clone, Copy, Debug)]
        pub(crate) struct Options {
            $($(#[doc = $doc])+ pub $key: $kind,)+
            /// Decides every random choice.
            pub seed: u64,
            /// The most iterations of each thread of the tabu search.
            pub iterations: Option<u64>,
        }

        impl Default for Options {
            fn default() -> Self {
                Self { $($key: $default,)+ seed: 0, iterations: None }
            }
        }

        impl Options {
            fn entries() -> Vec<OptionEntry> {
                let default = Self::default();
                vec![$(OptionEntry {
                    key: stringify!($key),
                    default: default.$key.to_string(),
                    meaning: concat!($($doc),+).trim_start(),
                },)+]
            }

            /// `Err` says what a valid value is.
            fn set(&mut self, key: &str, text: &str) -> Result<(), String> {
                $(if key == stringify!($key) {
                    self.$key = Value::read(text)?;
                })+
                Ok(())
            }
        }
    };
}

options! {
    /// Run the Lagrangian branch and bound.
    lagrangian: bool = true,
    /// Run branch, price and cut as a search of its own.
    price_and_cut: bool = true,
    /// Run the tabu search.
    tabu: bool = true,
    /// Run the knapsack search where the only choice is one site for each module.
    knapsack: bool = true,
    /// Under `max_modules`, first ask whether so few modules can make every product.
    fewest_modules: bool = true,
    /// Drop a module if a twin with the same functions is no worse.
    twins: bool = true,
    /// Price each offer's own limit in the Lagrangian search.
    marginal_costs: bool = true,
    /// Round the Lagrangian search's nodes to designs.
    rounding: bool = true,
    /// Let a node of the Lagrangian search branch on several modules.
    wide_branches: bool = true,
    /// Use the widest vectors that the processor has in the Lagrangian search.
    vector_kernels: bool = true,
    /// Add flow cuts in branch, price and cut.
    flow_cuts: bool = true,
    /// Add cuts on the number of sites that a module needs.
    site_count_cuts: bool = true,
    /// Add cuts from minimum shares.
    share_cuts: bool = true,
    /// Add cuts from shares that divide only some requirements, as two halves do.
    parity_cuts: bool = true,
    /// Try both sides of a branch until its pseudo-costs are reliable.
    strong_branching: bool = true,
    /// Branch on sites that are alike together.
    symmetry: bool = true,
    /// Let the tabu search also walk over sets of modules by their fixed costs alone.
    covers: bool = true,
    /// Let the tabu search also round its bound, and descend from there.
    descent: bool = true,
    /// Let each product take whole BOMs in the tabu search's bound, where they are few enough.
    bom_graphs: bool = true,
    /// A factor, from 0.1 to 10, on the steps of the ascent at each Lagrangian node.
    ascent_steps: Factor = Factor(1.0),
    /// A factor, from 0.1 to 10, on how much the ascent smooths its bound.
    ascent_temperature: Factor = Factor(1.0),
    /// A factor, from 0.1 to 10, on the tabu search's share of the work.
    tabu_share: Factor = Factor(1.0),
}

/// The options that the tabu search heeds on its own.
const OF_TABU: [&str; 4] = ["fewest_modules", "covers", "descent", "bom_graphs"];

impl Options {
    /// Those that famopt's own solver called `solver` takes; none for any other.
    pub fn of(solver: &str) -> Vec<OptionEntry> {
        let mut entries = Self::entries();
        entries.retain(|entry| match solver {
            "native" | "sequential" => true,
            "tabu" => OF_TABU.contains(&entry.key),
            _ => false,
        });
        entries
    }

    /// The defaults, changed by `parameters`. `Err` names what would be valid.
    pub fn read(solver: &str, parameters: &BTreeMap<String, String>) -> Result<Self, String> {
        let keys: Vec<&str> = Self::of(solver).iter().map(|entry| entry.key).collect();
        let mut options = Self::default();
        for (key, text) in parameters {
            if !keys.contains(&key.as_str()) {
                return Err(format!(
                    "solver {solver:?} has no option {key:?}: use {}{}",
                    keys.join(", "),
                    did_you_mean(key, &keys)
                ));
            }
            options.set(key, text).map_err(|valid| {
                format!("option {key} of solver {solver:?} must be {valid}, not {text:?}")
            })?;
        }
        Ok(options)
    }
}

trait Value: Sized {
    /// `Err` says what a valid value is.
    fn read(text: &str) -> Result<Self, String>;
}

impl Value for bool {
    fn read(text: &str) -> Result<Self, String> {
        text.parse().map_err(|_| "true or false".into())
    }
}

/// What one of the solver's own numbers is multiplied by.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Factor(pub f64);

impl Value for Factor {
    fn read(text: &str) -> Result<Self, String> {
        let factor = text
            .parse()
            .ok()
            .filter(|factor| (0.1..=10.0).contains(factor));
        factor
            .map(Self)
            .ok_or_else(|| "a number from 0.1 to 10".into())
    }
}

impl std::fmt::Display for Factor {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(f)
    }
}
