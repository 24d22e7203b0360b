//! The BOMs that are known for one product, of which some are columns of the linear program.

use rustc_hash::FxHashMap;

use super::domain::Domain;
use super::model::ProductVariables;
use crate::lp::{ColumnId, Lp, Variable};
use crate::shared::bom_search::{BomSearch, Item, Query};
use crate::shared::clock::Clock;

/// A pool is completed only with this many BOMs or fewer, since every round prices them all.
const MOST_BOMS: usize = 400;
const LISTING_STEPS: usize = 100_000;

#[derive(Clone, Default)]
pub struct Pool {
    boms: Vec<Bom>,
    pairs: Vec<Variable>,
    /// The BOMs that the node at hand allows.
    allowed: Vec<Bom>,
    /// Whether it has every BOM that could be part of a better design, so that nothing need be
    /// searched.
    pub is_complete: bool,
}

#[derive(Clone, Copy)]
pub struct Bom {
    index: u32,
    /// Its range of [`Pool::pairs`], which is in ascending order.
    first: u32,
    end: u32,
    pub column: Option<ColumnId>,
}

impl Pool {
    #[inline]
    pub fn pairs(&self, bom: &Bom) -> &[Variable] {
        &self.pairs[bom.first as usize..bom.end as usize]
    }

    #[inline]
    pub fn price(&self, bom: &Bom, prices: &[f64]) -> f64 {
        self.pairs(bom)
            .iter()
            .map(|&pair| prices[pair as usize])
            .sum()
    }

    pub fn allowed(&self) -> &[Bom] {
        &self.allowed
    }

    pub fn len(&self) -> usize {
        self.boms.len()
    }

    /// Turns to a node: the BOMs that its domain rules out have their columns held at zero.
    pub fn load(&mut self, product: &ProductVariables, domain: &Domain, lp: &mut Lp) {
        let forced = product
            .pairs
            .iter()
            .filter(|pair| domain.get(pair.variable) == Some(true))
            .count();
        self.allowed.clear();
        for bom in &self.boms {
            let mut pairs = self.pairs(bom).iter();
            let held = pairs.try_fold(0, |held, &pair| match domain.get(pair) {
                Some(false) => None,
                fixed => Some(held + usize::from(fixed.is_some())),
            });
            let is_allowed = held == Some(forced);
            if let Some(column) = bom.column {
                lp.set_bounds(column, 0.0, f64::from(u8::from(is_allowed)));
            }
            if is_allowed {
                self.allowed.push(*bom);
            }
        }
    }

    /// Adds a BOM that the node at hand allows, and returns its position among the allowed ones.
    pub fn insert(&mut self, pairs: impl IntoIterator<Item = Variable>) -> usize {
        let first = self.pairs.len();
        self.pairs.extend(pairs);
        self.pairs[first..].sort_unstable();
        let (index, first, end) = (
            self.boms.len() as u32,
            first as u32,
            self.pairs.len() as u32,
        );
        self.boms.push(Bom {
            index,
            first,
            end,
            column: None,
        });
        self.allowed.push(self.boms[index as usize]);
        self.allowed.len() - 1
    }

    /// Gives the allowed BOM at `position` a column.
    pub fn add_column(&mut self, position: usize, product: &ProductVariables, lp: &mut Lp) {
        let bom = self.allowed[position];
        let column = Some(lp.add_column(&[self.pairs(&bom), &[product.convexity]].concat()));
        (
            self.allowed[position].column,
            self.boms[bom.index as usize].column,
        ) = (column, column);
    }

    /// Keeps just the BOMs of `domain` that cost less than `limit`, and tries to list them all. The
    /// pool must be loaded again afterwards.
    pub fn narrow(
        &mut self,
        product: &ProductVariables,
        (domain, prices): (&Domain, &[f64]),
        limit: f64,
        clock: &Clock,
        lp: &mut Lp,
    ) {
        let mut new = Self {
            is_complete: true,
            ..Self::default()
        };
        if !self.is_complete {
            let query = Query {
                below: limit,
                ..Query::within(LISTING_STEPS)
            };
            let listed = bom_search(product, domain, prices).search(query, clock, |pairs, _| {
                if new.insert(pairs) < MOST_BOMS {
                    limit
                } else {
                    f64::NEG_INFINITY
                }
            });
            if listed.is_err() || new.len() > MOST_BOMS {
                new = Self::default();
            }
        }
        if self.is_complete || !new.is_complete {
            let cheap = self
                .boms
                .iter()
                .filter(|bom| self.price(bom, prices) < limit);
            cheap.for_each(|bom| _ = new.insert(self.pairs(bom).iter().copied()));
        }

        let columns = self
            .boms
            .iter()
            .filter_map(|bom| Some((self.pairs(bom), bom.column?)));
        let columns: FxHashMap<_, _> = columns
            .inspect(|&(_, column)| lp.set_bounds(column, 0.0, 0.0))
            .collect();
        for index in 0..new.len() {
            new.boms[index].column = columns.get(new.pairs(&new.boms[index])).copied();
        }
        *self = new;
    }
}

/// The search for the BOMs of `product` within `domain`.
pub fn bom_search(
    product: &ProductVariables,
    domain: &Domain,
    prices: &[f64],
) -> BomSearch<Variable> {
    let items = |fixed: Option<bool>| {
        product
            .pairs
            .iter()
            .filter(move |pair| domain.get(pair.variable) == fixed)
            .map(|pair| {
                let (key, price) = (pair.variable, prices[pair.variable as usize]);
                Item {
                    key,
                    addition: pair.addition,
                    price,
                    may_pad: pair.may_pad,
                }
            })
    };
    BomSearch::new(product.rules, items(Some(true)), items(None))
}
