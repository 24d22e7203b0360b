//! A cost configuration, and its place in the paper's Table 1.

use std::cmp::Ordering;

use serde::{Deserialize, Serialize};

/// A cost configuration, or a family of the user's, which has no ratios.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Config {
    /// The `config` of its rows.
    pub name: String,
    /// Assembly costs over production costs.
    pub x: Option<f64>,
    /// Fixed over variable assembly costs.
    pub y: Option<f64>,
    /// Fixed over variable production costs.
    pub z: Option<f64>,
}

impl Config {
    /// The paper's X, Y and Z as numbers.
    pub fn ratios(&self) -> Option<[f64; 3]> {
        Some([self.x?, self.y?, self.z?])
    }

    /// For each ratio, its place in the paper's Table 1: 0 above one, 1 at one and 2 below.
    pub fn levels(&self) -> Option<[usize; 3]> {
        Some(self.ratios()?.map(|ratio| match ratio.total_cmp(&1.0) {
            Ordering::Greater => 0,
            Ordering::Equal => 1,
            Ordering::Less => 2,
        }))
    }

    /// 0, 1 or 2 for the paper's zone A, B or C.
    pub fn zone(&self) -> Option<usize> {
        self.levels().map(|[x, ..]| x)
    }

    /// The n of the paper's configuration Cn that has the same levels.
    pub fn paper_number(&self) -> Option<usize> {
        self.levels().map(|[x, y, z]| 9 * x + 3 * y + z + 1)
    }
}
