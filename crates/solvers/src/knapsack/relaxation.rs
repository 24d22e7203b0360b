//! The bound that a node's prices prove, and what it rules out.
//!
//! Charge each job its price, and pay the same to the site that takes it. That changes no design's
//! cost. Now let each site choose alone: it packs the jobs that gain it most, as a knapsack. A site
//! that gains less than its fixed cost stays closed, as far as the others have room for all the
//! workload, which is one more knapsack. No design does better, so this is a bound for any prices.

use super::assignment::Assignment;
use super::node::{Node, Rest};
use super::table::{Item, Knapsack};
use crate::shared::bits::ones;
use crate::shared::costs::rounded_down;
use crate::shared::work;

/// The part of the workload that the open sites may lack, for rounding.
const WORKLOAD_MARGIN: f64 = 1e-9;

#[derive(Clone, Default)]
pub struct Relaxation {
    /// By site.
    knapsacks: Vec<Knapsack>,
    closures: Knapsack,
    /// The bound, without the sites that are not open.
    base: f64,
    /// The sites that the last solution opens.
    pub opened: u64,
    /// By job, the opened sites that have packed it.
    pub takers: Vec<u64>,
}

impl Relaxation {
    /// The bound of the node's prices; infinite if its sites cannot take the workload.
    pub fn solve(&mut self, assignment: &Assignment, node: &Node, rest: &Rest) -> f64 {
        self.knapsacks
            .resize_with(rest.rooms.len(), Knapsack::default);
        let prices = rest.jobs.iter().map(|&job| node.prices[job]);
        let (mut total, mut size) = (rest.paid + prices.clone().sum::<f64>(), rest.paid);
        size += prices.map(f64::abs).sum::<f64>();
        for site in ones(rest.sites) {
            let jobs = rest
                .jobs
                .iter()
                .filter(|&&job| node.allowed[job] >> site & 1 == 1);
            let items = jobs.map(|&job| item(assignment, node, job, site));
            let knapsack = &mut self.knapsacks[site];
            knapsack.solve(items.filter(|item| item.gain > 0.0), rest.rooms[site]);
            size += knapsack.gain + assignment.site_costs[site];
            if node.open >> site & 1 == 1 {
                total -= knapsack.gain;
            }
        }
        work::spend(100 + 3 * rest.jobs.len() * rest.sites.count_ones() as usize);
        let terms = 2 * (assignment.jobs.len() + rest.rooms.len());
        self.base = rounded_down(total, 2.0 * size, terms);

        let (cost, closed) = self.choose_sites(assignment, node, rest, None);
        self.opened = rest.sites & !closed;
        self.takers.clear();
        self.takers.resize(node.allowed.len(), 0);
        for site in ones(self.opened) {
            for item in &self.knapsacks[site].packed {
                self.takers[item.key] |= 1 << site;
            }
        }
        self.base + cost
    }

    /// The least that the sites which are not open add to the bound, and those that then stay
    /// closed. One site may be `decided` to be open or closed.
    fn choose_sites(
        &mut self,
        assignment: &Assignment,
        node: &Node,
        rest: &Rest,
        decided: Option<(usize, bool)>,
    ) -> (f64, u64) {
        let (sites, closable) = match decided {
            Some((site, true)) => (rest.sites, rest.sites & !node.open & !(1 << site)),
            Some((site, false)) => (
                rest.sites & !(1 << site),
                rest.sites & !node.open & !(1 << site),
            ),
            None => (rest.sites, rest.sites & !node.open),
        };
        let room = |site: usize| rest.rooms[site].min(rest.workload);
        let spare = ones(sites).map(room).sum::<f64>() - rest.workload * (1.0 - WORKLOAD_MARGIN);
        if spare < 0.0 {
            return (f64::INFINITY, 0);
        }
        let loss = |site: usize| assignment.site_costs[site] - self.knapsacks[site].gain;
        let closure = |site: usize| Item {
            key: site,
            weight: room(site),
            gain: loss(site),
        };
        self.closures.solve(
            ones(closable).map(closure).filter(|item| item.gain > 0.0),
            spare,
        );
        let closed = self
            .closures
            .packed
            .iter()
            .fold(0, |closed, item| closed | 1 << item.key);
        (
            ones(sites & !node.open).map(loss).sum::<f64>() - self.closures.gain,
            closed,
        )
    }

    /// Drops from `node` what would lift the `bound` of the last solve above `cutoff`.
    pub fn filter(
        &mut self,
        assignment: &Assignment,
        node: &mut Node,
        rest: &Rest,
        bound: f64,
        cutoff: f64,
    ) {
        let mut must_open = 0;
        for site in ones(rest.sites) {
            let mut if_open = bound;
            if node.open >> site & 1 == 0 {
                let [closed, open] = [false, true].map(|is_open| {
                    self.choose_sites(assignment, node, rest, Some((site, is_open)))
                        .0
                });
                if_open = self.base + open;
                must_open |= u64::from(self.base + closed > cutoff) << site;
            }
            let knapsack = &self.knapsacks[site];
            for &job in &rest.jobs {
                if node.allowed[job] >> site & 1 == 1 {
                    let Item { weight, gain, .. } = item(assignment, node, job, site);
                    let with_job = gain + knapsack.gain_within(rest.rooms[site] - weight);
                    if if_open + (knapsack.gain - with_job).max(0.0) > cutoff {
                        node.allowed[job] &= !(1 << site);
                    }
                }
            }
        }
        work::spend(5 * rest.jobs.len() * rest.rooms.len());
        node.open |= must_open;
    }
}

#[inline]
fn item(assignment: &Assignment, node: &Node, job: usize, site: usize) -> Item {
    let terms = &assignment.jobs[job];
    Item {
        key: job,
        weight: terms.weights[site],
        gain: node.prices[job] - terms.costs[site],
    }
}
