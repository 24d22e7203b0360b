//! The bound that a node's prices prove, and what it rules out.
//!
//! Charge each product a price for each module, and pay the same to the module. That changes no
//! design's cost. Now let each side choose alone: a product takes its cheapest BOM, and a module
//! takes the best of staying closed or of a site choice, serving whoever pays more than the
//! variable cost. Neither can do worse than in any design, so the sum is a lower bound for any
//! prices at all. Nothing here trusts the ascent: the products' side is exact in whole ticks, and
//! the modules' side is recomputed in `f64` from those same ticks.

use std::array::from_fn;

use super::choice_cache::Choices;
use super::kernels::paths::Backward;
use super::layout::Layout;
use super::node::Node;
use super::pricing::Pricing;
use super::simd::{Kernel, LANES, Lanes, Simd, Words};
use crate::shared::costs::rounded_down;
use crate::shared::site_choice::SiteChoice;
use crate::shared::sites::SiteDomain;

type Costs = [f64; LANES];

/// Computes the bound of the prices in `pricing`. If it is below `target`, drops from the node
/// every module, site, pair and edge that only designs dearer than `cutoff` could use.
pub struct Evaluate<'a> {
    pub safe_bound: &'a mut SafeBound,
    pub layout: &'a Layout<'a>,
    pub node: &'a mut Node,
    /// With the node's cheapest BOMs found.
    pub pricing: &'a mut Pricing,
    pub target: f64,
    pub cutoff: f64,
}

#[derive(Default)]
pub struct SafeBound {
    /// For each candidate, a bound on the designs that use it.
    pub if_open: Vec<f64>,
    /// For each block, the edges that are still of use.
    pub useful: Vec<Vec<bool>>,
    /// Each candidate's term of the bound.
    module_terms: Vec<f64>,
    ticks: Vec<Costs>,
    rests: Vec<Vec<Words>>,
    /// For each block, the prices at which its products would take the candidate at hand.
    prices: Vec<Costs>,
    /// Each of its site choices, with a bound on the designs that take it.
    if_taken: Vec<(SiteChoice, f64)>,
}

impl Kernel for Evaluate<'_> {
    /// The node's bound; infinite if nothing is left of it.
    type Output = f64;

    #[inline(always)]
    fn run<S: Simd>(self, s: S) -> f64 {
        let Self {
            safe_bound,
            layout,
            node,
            pricing,
            target,
            cutoff,
        } = self;
        let (values, mut choices) = (&pricing.values[..], pricing.costs.choices.at(layout, node));
        let bound = safe_bound.bound(layout, node, values, &mut choices);
        if bound >= target {
            return bound;
        }
        safe_bound.rests.resize(values.len(), Vec::new());
        safe_bound.useful.resize(values.len(), Vec::new());
        for (block, circuit) in node.circuits.iter().enumerate() {
            let (values, rests, useful) = (
                &values[block],
                &mut safe_bound.rests[block],
                &mut safe_bound.useful[block],
            );
            rests.resize(circuit.rows(), Words::MAX);
            useful.resize(circuit.edge_count(), false);
            let slack =
                |lane: usize| ((cutoff - bound) / safe_bound.ticks[block][lane] + 1.0) as u16;
            let limit = |lane: usize| values[circuit.output()].0[lane].saturating_add(slack(lane));
            // A lane without a product sees only the largest price, and must find no edge useful.
            let limit = Words(from_fn(|lane| {
                if layout.blocks[block].lanes & 1 << lane != 0 {
                    limit(lane)
                } else {
                    0
                }
            }));
            Backward {
                circuit,
                values,
                limit,
                rests,
                useful,
            }
            .run(s);
        }
        safe_bound.if_open.clear();
        for row in 0..node.candidates.len() {
            if !safe_bound.filter(layout, node, values, &mut choices, row, [bound, cutoff]) {
                return f64::INFINITY;
            }
        }
        bound
    }
}

impl SafeBound {
    #[inline(always)]
    fn bound(
        &mut self,
        layout: &Layout,
        node: &Node,
        values: &[Vec<Words>],
        choices: &mut Choices,
    ) -> f64 {
        self.ticks.clear();
        self.ticks
            .extend(node.ticks.iter().map(|ticks| ticks.0.map(f64::from)));
        self.prices.resize(values.len(), [0.0; LANES]);
        let mut total = 0.0;
        for (block, circuit) in node.circuits.iter().enumerate() {
            total += sum(in_money(
                &values[block][circuit.output()],
                &self.ticks[block],
                layout.blocks[block].lanes,
            ));
        }

        let mut size = total;
        self.module_terms.clear();
        for (row, candidate) in node.candidates.iter().enumerate() {
            for (block, users) in node.users[node.span(row)].iter().enumerate() {
                self.prices[block] = in_money(&values[block][row], &self.ticks[block], *users);
                size += sum(self.prices[block]);
            }
            let mut term = if candidate.open { f64::INFINITY } else { 0.0 };
            for &choice in choices.of(layout, node, row) {
                term = term.min(choice.fixed - self.profit(layout, choice));
            }
            total += term;
            size += term.abs()
                + candidate.marginal_cost
                    * layout.family.total_demand
                    * layout.family.capacities.len() as f64;
            self.module_terms.push(term);
        }
        let limits = node.limits.term(layout.family);
        let terms = self.module_terms.len() + 2 * values.len();
        rounded_down(total + limits.value, size + limits.size, terms)
    }

    /// What a module earns on `choice` from the products that pay more than its variable cost.
    #[inline(always)]
    fn profit(&self, layout: &Layout, choice: SiteChoice) -> f64 {
        let mut profit = 0.0;
        for (prices, block) in self.prices.iter().zip(&layout.blocks) {
            let mut margins = [0.0; LANES];
            for lane in 0..LANES {
                margins[lane] = positive(prices[lane] - choice.unit * block.demands[lane]);
            }
            profit += sum(margins);
        }
        profit
    }

    /// Bounds the designs that use the candidate in `row`, by setting its prices to its variable
    /// costs and letting every product choose again. `false` if nothing is left of the node.
    #[inline(always)]
    fn filter(
        &mut self,
        layout: &Layout,
        node: &mut Node,
        values: &[Vec<Words>],
        choices: &mut Choices,
        row: usize,
        [bound, cutoff]: [f64; 2],
    ) -> bool {
        let candidate = node.candidates[row];
        let (module, span) = (
            &layout.family.problem.instance[candidate.module],
            node.span(row),
        );
        for (block, circuit) in node.circuits.iter().enumerate() {
            // A product takes the module at any price that, with the rest of the BOM, beats its
            // cheapest.
            let (cheapest, rest) = (
                &values[block][circuit.output()].0,
                &self.rests[block][row].0,
            );
            let users = node.users[span.start + block];
            let (ticks, mut prices) = (&self.ticks[block], [0.0; LANES]);
            for lane in 0..LANES {
                let price =
                    f64::from(i32::from(cheapest[lane]) - i32::from(rest[lane])) * ticks[lane];
                prices[lane] = if has(users, lane) { price } else { 0.0 };
            }
            self.prices[block] = prices;
        }
        self.if_taken.clear();
        let mut if_open = f64::INFINITY;
        for &choice in choices.of(layout, node, row) {
            let if_taken =
                bound - self.module_terms[row] + choice.fixed - self.profit(layout, choice);
            self.if_taken.push((choice, if_taken));
            if_open = if_open.min(if_taken);
        }
        self.if_open.push(if_open);
        if if_open > cutoff {
            return node.close(row);
        }

        if !candidate.off_path {
            for (block, users) in node.users[span].iter_mut().enumerate() {
                let (demands, prices, mut keep) =
                    (&layout.blocks[block].demands, &self.prices[block], 0);
                for &(choice, if_taken) in &self.if_taken {
                    if if_taken <= cutoff {
                        for lane in 0..LANES {
                            let loss = choice.unit * demands[lane] - prices[lane];
                            keep |= if loss <= cutoff - if_taken {
                                BITS[lane]
                            } else {
                                0
                            };
                        }
                    }
                }
                *users &= keep as Lanes;
            }
        }

        // A site is either the main one or an added cost, unless `min_sites` has a site choice pay
        // for it already.
        let SiteDomain {
            chosen,
            mut allowed,
        } = candidate.sites;
        for &(choice, if_taken) in self
            .if_taken
            .iter()
            .filter(|_| module.min_sites.unwrap_or(0) <= 1)
        {
            if if_taken.min(if_open + node.offers(layout, row).added_cost(choice.offer)) > cutoff {
                allowed &= chosen | !(1 << choice.offer);
            }
        }
        allowed == candidate.sites.allowed
            || node.set_sites(layout, row, SiteDomain { chosen, allowed })
    }
}

#[inline(always)]
fn in_money(words: &Words, ticks: &Costs, lanes: Lanes) -> Costs {
    let mut costs = [0.0; LANES];
    for lane in 0..LANES {
        let cost = f64::from(words.0[lane]) * ticks[lane];
        costs[lane] = if has(lanes, lane) { cost } else { 0.0 };
    }
    costs
}

/// The bit of each lane, as wide as a cost, so that tests of lanes vectorize beside them.
const BITS: [u64; LANES] = {
    let (mut bits, mut lane) = ([0; LANES], 0);
    while lane < LANES {
        bits[lane] = 1 << lane;
        lane += 1;
    }
    bits
};

#[inline(always)]
fn has(lanes: Lanes, lane: usize) -> bool {
    u64::from(lanes) & BITS[lane] != 0
}

#[inline(always)]
fn positive(value: f64) -> f64 {
    if value > 0.0 { value } else { 0.0 }
}

/// Adds by halves, which vectorizes.
#[inline(always)]
fn sum(mut costs: Costs) -> f64 {
    for half in [16, 8, 4, 2, 1] {
        for lane in 0..half {
            costs[lane] += costs[lane + half];
        }
    }
    costs[0]
}
