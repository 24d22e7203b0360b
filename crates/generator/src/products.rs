//! A family's products and demands: drawn, or listed by the user.

use famopt_core::spec::ProductSpec;
use famopt_core::{FunctionSet, limits};

use crate::draws::Draws;
use crate::error::refuse;
use crate::trims::Lineup;
use crate::{InvalidRecipe, Recipe};

pub(crate) struct Products {
    /// The names of the family's functions.
    pub functions: Vec<String>,
    pub specs: Vec<ProductSpec>,
    /// The functions of each product.
    pub wanted: Vec<FunctionSet>,
    /// How they vary their trims, if they are drawn so.
    pub lineup: Option<Lineup>,
}

impl Products {
    /// Distinct products, whose demand falls with their number of functions.
    pub fn drawn(recipe: &Recipe, mut subsets: Draws, mut demands: Draws) -> Self {
        let (wanted, lineup) = if recipe.trims == 0 {
            let sizes = recipe.product_functions;
            (
                subsets.distinct_subsets(recipe.functions, sizes, recipe.products),
                None,
            )
        } else {
            let lineup = Lineup::draw(recipe, subsets);
            (lineup.products().collect(), Some(lineup))
        };
        let mut products = Self {
            functions: (1..=recipe.functions)
                .map(|number| format!("F{number}"))
                .collect(),
            specs: Vec::new(),
            wanted,
            lineup,
        };
        for (number, &set) in (1..).zip(&products.wanted) {
            let demand = recipe.demand / f64::from(set.len()) * demands.noise(recipe.demand_noise);
            products.specs.push(ProductSpec {
                name: format!("P{number}"),
                functions: products.function_names(set),
                demand: (demand.round() as u64).max(1),
                ..ProductSpec::default()
            });
        }
        products
    }

    /// The products as given. The family's functions are those that they order, by first
    /// appearance.
    pub fn listed(specs: &[ProductSpec]) -> Result<Self, InvalidRecipe> {
        let refuse = |cause| refuse("products_from", cause);
        if specs.len() > limits::PRODUCTS {
            return refuse(format!(
                "must list at most {} products, not {}",
                limits::PRODUCTS,
                specs.len()
            ));
        }
        let (mut functions, mut wanted) = (Vec::<String>::new(), Vec::new());
        for ProductSpec {
            name,
            functions: ordered,
            demand,
            ..
        } in specs
        {
            if ordered.is_empty() || !(1..=limits::DEMAND).contains(demand) {
                return refuse(format!(
                    "{name:?} needs a function, and a demand from 1 to {}",
                    limits::DEMAND
                ));
            }
            let mut set = FunctionSet::EMPTY;
            for function in ordered {
                let known = functions.iter().position(|known| known == function);
                let index = known.unwrap_or(functions.len());
                if index == limits::FUNCTIONS {
                    return refuse(format!(
                        "the products must order at most {} functions",
                        limits::FUNCTIONS
                    ));
                }
                functions.extend(known.is_none().then(|| function.clone()));
                set = set | FunctionSet::single(index);
            }
            wanted.push(set);
        }
        Ok(Self {
            functions,
            specs: specs.to_vec(),
            wanted,
            lineup: None,
        })
    }

    /// Multiplies each demand by a rank to the power of −`skew`, and keeps the total to the unit. A
    /// lineup is in the order of its ranks, and other products get random ones.
    pub fn skew_demands(&mut self, skew: f64, mut draws: Draws) {
        let ranks = match self.lineup {
            Some(_) => (1..=self.specs.len()).collect(),
            None => draws.shuffled(1..=self.specs.len()),
        };
        let weights: Vec<f64> = (self.specs.iter().zip(ranks))
            .map(|(product, rank)| product.demand as f64 * (rank as f64).powf(-skew))
            .collect();
        let total = self.specs.iter().map(|product| product.demand).sum();
        for (product, demand) in self.specs.iter_mut().zip(apportion(total, &weights)) {
            product.demand = demand;
        }
    }

    pub fn function_names(&self, set: FunctionSet) -> Vec<String> {
        set.iter()
            .map(|function| self.functions[function].clone())
            .collect()
    }
}

/// Whole parts of `total` in proportion to `weights`, each at least 1. `total` is at least their
/// number.
///
/// Each part is rounded from what is left, lightest first, so that the heavier ones absorb the
/// rounding.
fn apportion(total: u64, weights: &[f64]) -> Vec<u64> {
    let mut order: Vec<usize> = (0..weights.len()).collect();
    order.sort_by(|&a, &b| weights[a].total_cmp(&weights[b]));
    let (mut left, mut weight_left) = (total, weights.iter().sum::<f64>());
    let mut parts = vec![0; weights.len()];
    for (heavier, index) in (0..weights.len() as u64).rev().zip(order) {
        let share = (weights[index] * (left as f64 / weight_left)).round() as u64;
        parts[index] = if heavier == 0 {
            left
        } else {
            share.clamp(1, left - heavier)
        };
        left -= parts[index];
        weight_left -= weights[index];
    }
    parts
}
