//! Which numbers the variants of a study vary, and which variants can be compared along them.

use std::collections::{BTreeSet, HashMap, HashSet};

use serde_json::Value;

use super::Study;
use super::summary::Summary;
use crate::Error;
use crate::distinct::distinct;
use crate::results::{Config, Solve, spell};

/// The keys that set the size of a family.
const SIZE_KEYS: [&str; 6] = [
    "functions",
    "modules",
    "product_functions",
    "products",
    "products_from",
    "sites",
];

/// The keys in which variants differ, and the variants that have the reference T.
pub(super) struct Factors<'s, 'a> {
    pub keys: Vec<&'a str>,
    pub time: f64,
    /// Each with its value of each key, which is null where it has none.
    variants: Vec<(&'s Study<'a>, Vec<Value>)>,
}

/// Variants in which `N` numbers take every combination of their levels.
pub(super) struct Grid<'s, 'a, const N: usize> {
    pub keys: [&'a str; N],
    /// Rising, and at least two of each number.
    pub levels: [Vec<f64>; N],
    /// Never empty.
    pub slices: Vec<Slice<'s, 'a, N>>,
    /// The configurations that all of its variants have. Never empty.
    pub configs: Vec<&'a Config>,
}

/// The part of a grid in which nothing else changes.
pub(super) struct Slice<'s, 'a, const N: usize> {
    /// The other keys that have a value here, as in `demand_skew = 1`.
    pub setting: String,
    variants: Vec<([f64; N], &'s Study<'a>)>,
}

impl<'s, 'a> Factors<'s, 'a> {
    /// `studies` is not empty.
    pub fn new(studies: &'s [Study<'a>]) -> Self {
        let time = studies[0].reference_time();
        let studies: Vec<_> = studies
            .iter()
            .filter(|study| study.times.contains(&time))
            .collect();
        let named = studies
            .iter()
            .filter_map(|study| study.settings.variant)
            .flat_map(|v| v.values.keys());
        let named: BTreeSet<&str> = named.map(String::as_str).collect();
        let varies = |key: &&str| {
            studies
                .iter()
                .any(|study| study.settings.value(key) != studies[0].settings.value(key))
        };
        // A key becomes part of a file's name.
        let is_plain = |key: &&str| key.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        let keys: Vec<_> = named.into_iter().filter(is_plain).filter(varies).collect();
        let values = |study: &'s Study<'a>| {
            (
                study,
                keys.iter().map(|key| study.settings.value(key)).collect(),
            )
        };
        Self {
            variants: studies.iter().copied().map(values).collect(),
            keys,
            time,
        }
    }

    /// The largest grid over the keys at these positions, with each slice that fills it.
    pub fn grid<const N: usize>(&self, axes: [usize; N]) -> Option<Grid<'s, 'a, N>> {
        let (mut slices, mut positions) = (Vec::new(), HashMap::new());
        for (study, values) in &self.variants {
            let Some(point) = point(values, axes) else {
                continue;
            };
            let others =
                (0..self.keys.len()).filter(|key| !axes.contains(key) && !values[*key].is_null());
            let others = others.map(|key| format!("{} = {}", self.keys[key], spell(&values[key])));
            let setting = others.collect::<Vec<_>>().join(", ");
            let position = *positions.entry(setting.clone()).or_insert_with(|| {
                slices.push(Slice {
                    setting,
                    variants: Vec::new(),
                });
                slices.len() - 1
            });
            slices[position].variants.push((point, *study));
        }
        Grid::new(axes.map(|axis| self.keys[axis]), slices)
    }

    /// Whether the variants differ in size, other than by the key at this position.
    pub fn differ_in_size_beside(&self, axis: usize) -> bool {
        (self.keys.iter()).any(|key| *key != self.keys[axis] && SIZE_KEYS.contains(key))
    }

    /// All variants along one number, whatever changes with it.
    pub fn ladder(&self, axis: usize) -> Option<Grid<'s, 'a, 1>> {
        let variants = self
            .variants
            .iter()
            .map(|(study, values)| Some((point(values, [axis])?, *study)));
        let slice = Slice {
            setting: String::new(),
            variants: variants.collect::<Option<_>>()?,
        };
        Grid::new([self.keys[axis]], vec![slice])
    }
}

impl<'s, 'a, const N: usize> Grid<'s, 'a, N> {
    fn new(keys: [&'a str; N], mut slices: Vec<Slice<'s, 'a, N>>) -> Option<Self> {
        let levels = slices
            .iter()
            .rev()
            .filter_map(Slice::levels)
            .max_by_key(|levels| size(levels))?;
        slices.retain(|slice| slice.levels().as_ref() == Some(&levels));
        let variants = || {
            slices
                .iter()
                .flat_map(|slice| &slice.variants)
                .map(|(_, study)| study)
        };
        let mut configs = variants().next()?.configs.clone();
        configs.retain(|config| {
            variants().all(|study| study.configs.iter().any(|other| other.name == config.name))
        });
        (!configs.is_empty()).then_some(Self {
            keys,
            levels,
            slices,
            configs,
        })
    }

    /// Whether its variants differ in `key`.
    pub fn varies(&self, key: &str) -> bool {
        let variants = self.slices.iter().flat_map(|slice| &slice.variants);
        distinct(variants.map(|(_, study)| study.settings.value(key))).len() > 1
    }

    /// The number of its points.
    pub fn size(&self) -> usize {
        size(&self.levels)
    }
}

impl<'a, const N: usize> Slice<'_, 'a, N> {
    /// The means at `point`, over `slices` and `configs` together. A solve counts only if every
    /// slice has its like, so that no mean leans towards the slices that have more solves.
    pub fn pool(
        slices: &[Self],
        point: [f64; N],
        configs: &[&Config],
    ) -> Result<Summary<'a>, Error> {
        let case = |solve: &'a Solve| {
            let id = &solve.id;
            (&id.config, id.replicate, id.strategy, id.max_time.to_bits())
        };
        let cases: Vec<HashSet<_>> = (slices.iter())
            .map(|slice| slice.solves(point).map(case).collect())
            .collect();
        let solves = (slices.iter().flat_map(|slice| slice.solves(point)))
            .filter(|solve| configs.iter().any(|config| config.name == solve.id.config))
            .filter(|solve| cases.iter().all(|cases| cases.contains(&case(solve))));
        Summary::new(&solves.collect::<Vec<_>>())
    }

    fn solves(&self, point: [f64; N]) -> impl Iterator<Item = &'a Solve> {
        let variants = self.variants.iter().filter(move |(at, _)| *at == point);
        variants.flat_map(|(_, study)| study.solves.iter().copied())
    }

    /// `None` unless each number varies, and every combination is there.
    fn levels(&self) -> Option<[Vec<f64>; N]> {
        let points = distinct(self.variants.iter().map(|(point, _)| *point));
        let levels: [Vec<f64>; N] = std::array::from_fn(|axis| {
            let mut levels = distinct(points.iter().map(|point| point[axis]));
            levels.sort_by(f64::total_cmp);
            levels
        });
        (levels.iter().all(|levels| levels.len() > 1) && size(&levels) == points.len())
            .then_some(levels)
    }
}

/// A key as an axis shows it.
pub(super) fn label(key: &str) -> String {
    let meaning = match key {
        "assembly_exponent" => "Exponent of assembly costs",
        "production_fixed_exponent" => "Exponent of fixed production costs",
        "production_unit_exponent" => "Exponent of unit production costs",
        "trims" => return "Trims (0 for uniformly random products)".into(),
        _ => return key.into(),
    };
    format!("{meaning} (0 flat, 1 in proportion)")
}

fn point<const N: usize>(values: &[Value], axes: [usize; N]) -> Option<[f64; N]> {
    let numbers: Option<Vec<f64>> = axes.iter().map(|&axis| values[axis].as_f64()).collect();
    numbers?.try_into().ok()
}

fn size(levels: &[Vec<f64>]) -> usize {
    levels.iter().map(Vec::len).product()
}
