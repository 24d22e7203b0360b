//! Products that are variations on a few trims, and the modules that a firm would list for them.

use std::collections::{BTreeSet, HashSet};

use famopt_core::FunctionSet;

use crate::Recipe;
use crate::draws::Draws;

/// A product is compared with this many best sellers of its trim. That keeps the work linear in
/// the products where the catalogue never fills.
const BEST_SELLERS: usize = 10;

/// The products of a family, each with the trim that it varies.
pub(crate) struct Lineup {
    /// Every function, from the one that customers change most often.
    options: Vec<usize>,
    trims: Vec<FunctionSet>,
    /// By rising distance from their trims, so the trims themselves come first.
    variations: Vec<Variation>,
}

#[derive(Clone, Copy)]
struct Variation {
    trim: usize,
    functions: FunctionSet,
}

impl Lineup {
    /// The recipe must be valid, and have trims.
    pub fn draw(recipe: &Recipe, mut draws: Draws) -> Self {
        let options = draws.shuffled(0..recipe.functions);
        let trims =
            draws.distinct_subsets(recipe.functions, recipe.product_functions, recipe.trims);
        let mut seen: HashSet<_> = trims.iter().copied().chain([FunctionSet::EMPTY]).collect();
        let mut variations: Vec<_> = (trims.iter().enumerate())
            .map(|(trim, &functions)| Variation { trim, functions })
            .collect();
        while variations.len() < recipe.products {
            let trim = draws.index(trims.len());
            let mut functions = trims[trim];
            // The changes go on until the product is new. They can reach any set, so this ends.
            loop {
                let option = options[draws.zipf_index(options.len())];
                functions = difference(functions, FunctionSet::single(option));
                if draws.chance(1.0 / recipe.trim_changes) && seen.insert(functions) {
                    break;
                }
            }
            variations.push(Variation { trim, functions });
        }
        variations.sort_by_key(|product| difference(product.functions, trims[product.trim]).len());
        Self {
            options,
            trims,
            variations,
        }
    }

    /// The functions of each product, from the best seller down.
    pub fn products(&self) -> impl Iterator<Item = FunctionSet> {
        self.variations.iter().map(|product| product.functions)
    }

    /// At most `recipe.modules` sets, in ascending order. A valid recipe has room for each function
    /// and each whole product, so one module can build any product.
    pub fn catalogue(&self, recipe: &Recipe) -> Vec<FunctionSet> {
        let sections = sections(recipe.functions, recipe.bom_modules);
        let builds = self.products().chain(self.levels()).chain(self.merges());
        let whole_and_in_sections = |build: FunctionSet| {
            std::iter::once(build).chain(sections.iter().map(move |&section| build & section))
        };
        let candidates = (0..recipe.functions)
            .map(FunctionSet::single)
            .chain(self.products())
            .chain(builds.flat_map(whole_and_in_sections));
        let mut modules = BTreeSet::new();
        for set in candidates.filter(|set| !set.is_empty()) {
            if modules.len() == recipe.modules {
                break;
            }
            modules.insert(set);
        }
        modules.into_iter().collect()
    }

    /// Equipment levels: each trim with the most popular option, with the two most popular, and so
    /// on up to every function.
    fn levels(&self) -> impl Iterator<Item = FunctionSet> {
        (1..=self.options.len()).flat_map(|count| {
            let popular: FunctionSet = self.options[..count].iter().copied().collect();
            self.trims.iter().map(move |&trim| trim | popular)
        })
    }

    /// What each product shares with a best seller of its trim, and what the two have together.
    fn merges(&self) -> impl Iterator<Item = FunctionSet> {
        let mut sellers = vec![Vec::new(); self.trims.len()];
        for product in &self.variations {
            sellers[product.trim].push(product.functions);
        }
        (0..BEST_SELLERS)
            .flat_map(|rank| self.variations.iter().map(move |product| (rank, product)))
            .filter_map(move |(rank, product)| {
                let seller = *sellers[product.trim].get(rank)?;
                Some([product.functions & seller, product.functions | seller])
            })
            .flatten()
    }
}

/// The functions that only one of the two sets has.
fn difference(a: FunctionSet, b: FunctionSet) -> FunctionSet {
    (a | b) - (a & b)
}

/// `count` runs of consecutive functions, of nearly equal length.
fn sections(functions: usize, count: usize) -> Vec<FunctionSet> {
    let start = |section: usize| section * functions / count;
    (0..count)
        .map(|section| (start(section)..start(section + 1)).collect())
        .collect()
}
