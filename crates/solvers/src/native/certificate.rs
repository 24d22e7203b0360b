//! The bound that a node's prices prove, and what it rules out.
//!
//! Charge each product a price for each module, and pay the same to the module. That changes no design's cost.
//! Now let each side choose alone: a product takes its cheapest BOM, and a module takes the best of staying
//! closed or of a route, serving whoever pays more than the variable cost. Neither can do worse than in any
//! design, so the sum is a lower bound for any prices at all. Nothing here trusts the ascent: the products' side
//! is exact in whole ticks, and the modules' side is recomputed in `f64` from those same ticks.

use std::array::from_fn;

use super::family::Family;
use super::kernels::paths::Backward;
use super::kernels::{Kernel, LANES, Lanes, Simd, Words};
use super::node::Node;
use super::sites::{Route, Sites};

type Costs = [f64; LANES];

/// Computes the bound of the prices in `values`. If it is below `target`, drops from the node every module,
/// site, pair and edge that only designs dearer than `cutoff` could use.
pub struct Certify<'a> {
    pub certificate: &'a mut Certificate,
    pub family: &'a Family<'a>,
    pub node: &'a mut Node,
    /// For each block, the rows of its circuit after a forward pass.
    pub values: &'a [Vec<Words>],
    pub target: f64,
    pub cutoff: f64,
}

#[derive(Default)]
pub struct Certificate {
    /// For each candidate, a bound on the designs that use it.
    pub if_open: Vec<f64>,
    /// For each block, the edges that are still of use.
    pub useful: Vec<Vec<bool>>,
    /// Each candidate's term of the bound.
    terms: Vec<f64>,
    ticks: Vec<Costs>,
    rests: Vec<Vec<Words>>,
    /// For each block, the prices at which its products would take the candidate at hand.
    offers: Vec<Costs>,
    routes: Vec<(Route, f64)>,
}

impl Kernel for Certify<'_> {
    /// The node's bound; infinite if nothing is left of it.
    type Output = f64;

    #[inline(always)]
    fn run<S: Simd>(self, s: S) -> f64 {
        let Self { certificate, family, node, values, target, cutoff } = self;
        let bound = certificate.bound(family, node, values);
        if bound >= target {
            return bound;
        }
        certificate.rests.resize(values.len(), Vec::new());
        certificate.useful.resize(values.len(), Vec::new());
        for (block, circuit) in node.circuits.iter().enumerate() {
            let (values, rests, useful) =
                (&values[block], &mut certificate.rests[block], &mut certificate.useful[block]);
            rests.resize(circuit.rows(), Words::MAX);
            useful.resize(circuit.edge_count(), false);
            let slack = |lane: usize| ((cutoff - bound) / certificate.ticks[block][lane] + 1.0) as u16;
            let limit = |lane: usize| values[circuit.output()].0[lane].saturating_add(slack(lane));
            // A lane without a product sees only the largest price, and must find no edge useful.
            let limit =
                Words(from_fn(
                    |lane| if family.blocks[block].lanes & 1 << lane != 0 { limit(lane) } else { 0 },
                ));
            Backward { circuit, values, limit, rests, useful }.run(s);
        }
        certificate.if_open.clear();
        for row in 0..node.candidates.len() {
            if !certificate.filter(family, node, values, row, bound, cutoff) {
                return f64::INFINITY;
            }
        }
        bound
    }
}

impl Certificate {
    #[inline(always)]
    fn bound(&mut self, family: &Family, node: &Node, values: &[Vec<Words>]) -> f64 {
        self.ticks.clear();
        self.ticks.extend(node.ticks.iter().map(|ticks| ticks.0.map(f64::from)));
        self.offers.resize(values.len(), [0.0; LANES]);
        let mut total = 0.0;
        for (block, circuit) in node.circuits.iter().enumerate() {
            total += sum(in_money(
                &values[block][circuit.output()],
                &self.ticks[block],
                family.blocks[block].lanes,
            ));
        }

        let mut size = total;
        self.terms.clear();
        for (row, candidate) in node.candidates.iter().enumerate() {
            for (block, users) in node.users[node.span(row)].iter().enumerate() {
                self.offers[block] = in_money(&values[block][row], &self.ticks[block], *users);
                size += sum(self.offers[block]);
            }
            let mut term = if candidate.open { f64::INFINITY } else { 0.0 };
            for route in
                candidate.sites.routes(&family.problem.instance[candidate.module], &node.tolls.prices)
            {
                term = term.min(route.fixed - self.profit(family, route));
            }
            total += term;
            size += term.abs();
            self.terms.push(term);
        }
        family.safe_bound(total, size, self.terms.len() + 2 * values.len(), &node.tolls.prices)
    }

    /// What a module earns on `route` from the products that offer more than its variable cost.
    #[inline(always)]
    fn profit(&self, family: &Family, route: Route) -> f64 {
        let mut profit = 0.0;
        for (offers, block) in self.offers.iter().zip(&family.blocks) {
            profit += sum(from_fn(|lane| positive(offers[lane] - route.unit * block.demands[lane])));
        }
        profit
    }

    /// Bounds the designs that use the candidate in `row`, by setting its prices to its variable costs and
    /// letting every product choose again. `false` if nothing is left of the node.
    #[inline(always)]
    fn filter(
        &mut self,
        family: &Family,
        node: &mut Node,
        values: &[Vec<Words>],
        row: usize,
        bound: f64,
        cutoff: f64,
    ) -> bool {
        let candidate = node.candidates[row];
        let (module, span) = (&family.problem.instance[candidate.module], node.span(row));
        for (block, circuit) in node.circuits.iter().enumerate() {
            // A product takes the module at any price that, with the rest of the BOM, beats its cheapest.
            let (cheapest, rest) = (&values[block][circuit.output()].0, &self.rests[block][row].0);
            let users = node.users[span.start + block];
            self.offers[block] = from_fn(|lane| {
                let offer = (f64::from(cheapest[lane]) - f64::from(rest[lane])) * self.ticks[block][lane];
                if users & 1 << lane != 0 { offer } else { 0.0 }
            });
        }
        self.routes.clear();
        let mut if_open = f64::INFINITY;
        for route in candidate.sites.routes(module, &node.tolls.prices) {
            let if_taken = bound - self.terms[row] + route.fixed - self.profit(family, route);
            self.routes.push((route, if_taken));
            if_open = if_open.min(if_taken);
        }
        self.if_open.push(if_open);
        if if_open > cutoff {
            return node.close(row);
        }

        if !candidate.off_path {
            for (block, users) in node.users[span].iter_mut().enumerate() {
                let mut keep = 0;
                for &(route, if_taken) in self.routes.iter().filter(|(_, if_taken)| *if_taken <= cutoff) {
                    for lane in 0..LANES {
                        let loss = route.unit * family.blocks[block].demands[lane] - self.offers[block][lane];
                        keep |= Lanes::from(loss <= cutoff - if_taken) << lane;
                    }
                }
                *users &= keep;
            }
        }

        // A site is either the main one or an added cost, unless `min_sites` has a route pay for it already.
        let Sites { chosen, mut allowed } = candidate.sites;
        for &(route, if_taken) in self.routes.iter().filter(|_| module.min_sites.unwrap_or(0) <= 1) {
            if if_taken.min(if_open + module.supply[route.offer].fixed_cost) > cutoff {
                allowed &= chosen | !(1 << route.offer);
            }
        }
        allowed == candidate.sites.allowed || node.set_sites(family, row, Sites { chosen, allowed })
    }
}

#[inline(always)]
fn in_money(words: &Words, ticks: &Costs, lanes: Lanes) -> Costs {
    from_fn(|lane| if lanes & 1 << lane != 0 { f64::from(words.0[lane]) * ticks[lane] } else { 0.0 })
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
