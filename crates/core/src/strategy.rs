use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::{Product, did_you_mean};

/// What a BOM may hold beyond the functions that were ordered.
///
/// Parse one from its name: `basic`, `red`, `st` or `stred`, the last three with an optional limit
/// on the added functions, as in `st2`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Strategy {
    extra: bool,
    redundant: bool,
    max_added: Option<u32>,
}

/// The limits on one product's BOM, with `u32::MAX` for none.
///
/// Whatever the limits, an ordered function comes once or twice, and any other at most once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BomLimits {
    /// Functions that were not ordered, (12) and (19).
    pub extra: u32,
    /// Ordered functions that come twice, (14) and (18).
    pub redundant: u32,
    /// Both kinds together, (13) and (17).
    pub added: u32,
}

impl Strategy {
    /// Every ordered function once, and nothing else: (2).
    pub const BASIC: Self = Self {
        extra: false,
        redundant: false,
        max_added: None,
    };

    /// Whether a BOM may hold functions that were not ordered.
    pub fn allows_extra(self) -> bool {
        self.extra
    }

    /// Whether a BOM may hold an ordered function twice.
    pub fn allows_redundant(self) -> bool {
        self.redundant
    }

    /// The N of `stN`, `redN` and `stredN`.
    pub fn max_added(self) -> Option<u32> {
        self.max_added
    }

    /// The strategy's limits, tightened by those of `product`.
    pub fn limits(self, product: &Product) -> BomLimits {
        let own = self.own_limits();
        let added = own.added.min(product.max_added.unwrap_or(u32::MAX));
        BomLimits {
            extra: own
                .extra
                .min(added)
                .min(product.max_extra.unwrap_or(u32::MAX)),
            redundant: own
                .redundant
                .min(added)
                .min(product.max_redundant.unwrap_or(u32::MAX)),
            added,
        }
    }

    /// Whether this strategy allows every BOM that `other` allows, and so can cost no more.
    pub fn includes(self, other: Self) -> bool {
        let (own, other) = (self.own_limits(), other.own_limits());
        own.extra >= other.extra && own.redundant >= other.redundant && own.added >= other.added
    }

    fn own_limits(self) -> BomLimits {
        let limit = |allowed: bool| {
            if allowed {
                self.max_added.unwrap_or(u32::MAX)
            } else {
                0
            }
        };
        BomLimits {
            extra: limit(self.extra),
            redundant: limit(self.redundant),
            added: limit(self.extra || self.redundant),
        }
    }
}

/// A name that is no strategy.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error(
    "unknown strategy {0:?}: use basic, red, st or stred, the last three with an optional limit \
     as in st2{hint}",
    hint = did_you_mean(.0, ["basic", "red", "st", "stred"])
)]
pub struct UnknownStrategy(String);

impl FromStr for Strategy {
    type Err = UnknownStrategy;

    fn from_str(name: &str) -> Result<Self, UnknownStrategy> {
        let unknown = || UnknownStrategy(name.into());
        let lower = name.trim().to_ascii_lowercase();
        let (kind, limit) = lower.split_at(
            lower
                .find(|c: char| c.is_ascii_digit())
                .unwrap_or(lower.len()),
        );
        let max_added = (!limit.is_empty())
            .then(|| limit.parse())
            .transpose()
            .map_err(|_| unknown())?;
        let (extra, redundant) = match kind {
            "basic" if max_added.is_none() => (false, false),
            "red" => (false, true),
            "st" => (true, false),
            "stred" => (true, true),
            _ => return Err(unknown()),
        };
        Ok(Self {
            extra,
            redundant,
            max_added,
        })
    }
}

impl fmt::Display for Strategy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind = match (self.extra, self.redundant) {
            (false, false) => "basic",
            (false, true) => "red",
            (true, false) => "st",
            (true, true) => "stred",
        };
        match self.max_added {
            Some(limit) => f.pad(&format!("{kind}{limit}")),
            None => f.pad(kind),
        }
    }
}

impl TryFrom<String> for Strategy {
    type Error = UnknownStrategy;
    fn try_from(name: String) -> Result<Self, UnknownStrategy> {
        name.parse()
    }
}

impl From<Strategy> for String {
    fn from(strategy: Strategy) -> Self {
        strategy.to_string()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_round_trip() {
        for name in [
            "basic", "red", "red2", "st", "st0", "st12", "stred", "stred1",
        ] {
            assert_eq!(name.parse::<Strategy>().unwrap().to_string(), name);
        }
        for name in [
            "",
            "basic1",
            "st-1",
            "st1x",
            "2",
            "st99999999999",
            "standard",
        ] {
            assert!(name.parse::<Strategy>().is_err(), "{name}");
        }
    }

    #[test]
    fn looser_strategies_include_tighter_ones() {
        let includes =
            |a: &str, b: &str| a.parse::<Strategy>().unwrap().includes(b.parse().unwrap());
        assert!(includes("st2", "st1") && includes("st", "st4") && includes("stred", "red"));
        assert!(includes("red1", "basic") && includes("basic", "st0") && includes("stred2", "st2"));
        assert!(!includes("st", "stred") && !includes("st", "red") && !includes("stred1", "st2"));
    }
}
