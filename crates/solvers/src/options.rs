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
        }

        impl Default for Options {
            fn default() -> Self {
                Self { $($key: $default,)+ }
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
}

/// The options that the tabu search heeds on its own.
const OF_TABU: [&str; 0] = [];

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
