//! Cuts from shares that leave no slack: two sites that make half each need an even requirement.
//!
//! For a prime p, a design then keeps some congruences modulo p: that of each such module's
//! requirement, and for each ordered function that its modules add up to one. Gaussian elimination
//! looks for a sum of these whose variables are all near 0 or 1, and whose two sides differ. Some of
//! those variables must then move, which is a mod-p cut.

use famopt_core::sourcing_rules::requirement_step;

use super::model::{Model, ModuleVariables};
use crate::lp::{Constraint, Variable};
use crate::shared::work;

const PRIMES: [u8; 4] = [2, 3, 5, 7];
/// No larger system is eliminated.
const MOST_ENTRIES: usize = 1_000_000;
const MOST_CUTS: usize = 8;
/// A cut must be broken by this much.
const LEAST_EXCESS: f64 = 0.05;

/// A whole number that is never negative: `constant` + Σ coefficient × variable.
struct Unknown {
    constant: f64,
    terms: Vec<(Variable, f64)>,
    /// In the solution at hand.
    value: f64,
}

/// Congruences in some unknowns. Each row has their coefficients, and last its right-hand side.
struct System {
    prime: u8,
    unknowns: Vec<Unknown>,
    rows: Vec<Vec<u8>>,
}

/// The cuts that `values` break.
pub fn separate(model: &Model, values: &[f64]) -> Vec<Constraint> {
    let step = |module: &ModuleVariables| {
        requirement_step(
            module.module,
            module.users.iter().map(|user| user.demand).sum(),
        )
    };
    let steps: Vec<u64> = model.modules.iter().map(step).collect();
    let systems = PRIMES
        .into_iter()
        .filter_map(|prime| System::new(model, values, &steps, prime));
    systems.flat_map(System::cuts).collect()
}

impl System {
    /// `None` if `prime` divides none of the modules' `steps`, or the system is too large.
    fn new(model: &Model, values: &[f64], steps: &[u64], prime: u8) -> Option<Self> {
        let modulus = u64::from(prime);
        let divided = model
            .modules
            .iter()
            .zip(steps)
            .filter(|(_, step)| step.is_multiple_of(modulus));
        let residues = |module: &ModuleVariables| {
            let terms = module
                .users
                .iter()
                .map(|user| (user.pair, (user.demand % modulus) as u8));
            (
                terms.filter(|term| term.1 != 0).collect::<Vec<_>>(),
                0,
                false,
            )
        };
        // Each is its terms, its right-hand side, and whether the terms may add up to more.
        let mut equations: Vec<_> = divided.map(|(module, _)| residues(module)).collect();
        if equations.is_empty() {
            return None;
        }
        let products = model
            .products
            .iter()
            .zip(model.family.problem.instance.products());
        for (product, _) in products.filter(|(_, product)| !product.demand.is_multiple_of(modulus))
        {
            for function in product.rules.wanted.iter() {
                let holders = product
                    .pairs
                    .iter()
                    .filter(|pair| pair.addition.functions.contains(function));
                let terms = holders.map(|pair| (pair.variable, 1)).collect();
                equations.push((terms, 1, product.rules.limits.redundant > 0));
            }
        }

        let mut pairs: Vec<Variable> = equations
            .iter()
            .flat_map(|(terms, ..)| terms)
            .map(|term| term.0)
            .collect();
        pairs.sort_unstable();
        pairs.dedup();
        let width = pairs.len()
            + equations
                .iter()
                .filter(|(.., has_surplus)| *has_surplus)
                .count()
            + 1;
        if equations.len() * width > MOST_ENTRIES {
            return None;
        }
        // The unknown of a pair is its distance from the nearer of 0 and 1.
        let is_high = |pair: Variable| values[pair as usize] > 0.5;
        let distance = |&pair: &Variable| match is_high(pair) {
            true => Unknown::new(1.0, vec![(pair, -1.0)], values),
            false => Unknown::new(0.0, vec![(pair, 1.0)], values),
        };
        let mut system = Self {
            prime,
            unknowns: pairs.iter().map(distance).collect(),
            rows: Vec::new(),
        };
        for (terms, side, has_surplus) in equations {
            let mut row = vec![0; width];
            row[width - 1] = side;
            for &(pair, coefficient) in &terms {
                let column = pairs.partition_point(|&other| other < pair);
                row[column] = if is_high(pair) {
                    prime - coefficient
                } else {
                    coefficient
                };
                if is_high(pair) {
                    row[width - 1] = (row[width - 1] + row[column]) % prime;
                }
            }
            if has_surplus {
                row[system.unknowns.len()] = prime - 1;
                let copies = terms.iter().map(|&(pair, _)| (pair, 1.0)).collect();
                system.unknowns.push(Unknown::new(-1.0, copies, values));
            }
            system.rows.push(row);
        }
        Some(system)
    }

    /// Eliminates the unknowns, the largest first. The rows that last longest give the best cuts.
    fn cuts(mut self) -> Vec<Constraint> {
        let mut order: Vec<usize> = (0..self.unknowns.len()).collect();
        order.sort_by(|&a, &b| self.unknowns[b].value.total_cmp(&self.unknowns[a].value));
        let (mut rows, mut pivots) = (std::mem::take(&mut self.rows), Vec::new());
        for column in order {
            work::spend(rows.len());
            let Some(position) = rows.iter().position(|row| row[column] != 0) else {
                continue;
            };
            let pivot = self.scaled(rows.swap_remove(position), column);
            for row in &mut rows {
                // The pivot's entry is −1, so each addition takes one off the row's.
                for _ in 0..row[column] {
                    for (entry, &added) in row.iter_mut().zip(&pivot) {
                        let sum = *entry + added;
                        *entry = if sum >= self.prime {
                            sum - self.prime
                        } else {
                            sum
                        };
                    }
                    work::spend(10 + pivot.len() / 8);
                }
            }
            pivots.push(pivot);
        }
        let latest_first = rows.into_iter().chain(pivots.into_iter().rev());
        latest_first
            .filter_map(|row| self.cut(row))
            .take(MOST_CUTS)
            .collect()
    }

    /// The multiple of `row` whose entry in `column`, which is not 0, is −1.
    fn scaled(&self, mut row: Vec<u8>, column: usize) -> Vec<u8> {
        let prime = self.prime;
        if let Some(factor) = (2..prime).find(|factor| factor * row[column] % prime == prime - 1) {
            row.iter_mut()
                .for_each(|entry| *entry = *entry * factor % prime);
        }
        row
    }

    /// Terms that are never negative, and congruent to p − 1, add up to that at least. `None` unless
    /// the solution breaks this.
    fn cut(&self, row: Vec<u8>) -> Option<Constraint> {
        let side = self.unknowns.len();
        if row[side] == 0 {
            return None;
        }
        let (row, least) = (self.scaled(row, side), f64::from(self.prime - 1));
        let terms = || {
            self.unknowns
                .iter()
                .zip(&row)
                .filter(|(_, entry)| **entry != 0)
                .map(|(unknown, &entry)| (unknown, f64::from(entry)))
        };
        work::spend(2 * side);
        if terms()
            .map(|(unknown, factor)| factor * unknown.value)
            .sum::<f64>()
            > least - LEAST_EXCESS
        {
            return None;
        }
        let (mut coefficients, mut limit) = (std::collections::BTreeMap::new(), -least);
        for (unknown, factor) in terms() {
            limit += factor * unknown.constant;
            for &(variable, coefficient) in &unknown.terms {
                *coefficients.entry(variable).or_insert(0.0) -= factor * coefficient;
            }
        }
        Some(Constraint {
            terms: coefficients.into_iter().collect(),
            limit,
        })
    }
}

impl Unknown {
    fn new(constant: f64, terms: Vec<(Variable, f64)>, values: &[f64]) -> Self {
        let sum: f64 = terms
            .iter()
            .map(|&(variable, coefficient)| coefficient * values[variable as usize])
            .sum();
        Self {
            constant,
            terms,
            value: constant + sum,
        }
    }
}
