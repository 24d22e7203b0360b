//! Moves a node's prices by subgradient steps with momentum, and averages the solutions on the way.

use super::assignment::Assignment;
use super::node::{Node, Rest};
use super::relaxation::Relaxation;
use super::repair::repair;
use crate::shared::bits::ones;
use crate::shared::incumbent::Incumbent;

/// How a climb goes.
#[derive(Clone, Copy)]
pub struct Climb {
    steps: usize,
    /// The steps are shortened after this many without a better bound.
    patience: usize,
    steps_per_repair: usize,
}

// All constants affect speed alone.
impl Climb {
    pub const ROOT: Self = Self {
        steps: 400,
        patience: 12,
        steps_per_repair: 10,
    };
    pub const NODE: Self = Self {
        steps: 40,
        patience: 5,
        steps_per_repair: 40,
    };
}

const MOMENTUM: f64 = 0.6;
const SHORTENING: f64 = 0.6;
/// A step aims at the target, but at most this part of the bound above it, and then a little more.
const MOST_REACH: f64 = 0.1;
const OVERSHOOT: f64 = 3e-4;

#[derive(Default)]
pub struct Ascent {
    pub relaxation: Relaxation,
    /// How often the recent solutions gave each job to each site, with a job's sites side by side.
    pub taken: Vec<f64>,
    /// How often they opened each site.
    pub opened: Vec<f64>,
}

impl Ascent {
    /// Returns the best bound. Unless that prunes the node, leaves its prices in the node and its
    /// solution in the relaxation.
    pub fn climb(
        &mut self,
        assignment: &Assignment,
        node: &mut Node,
        rest: &Rest,
        climb: Climb,
        incumbent: &mut Incumbent,
    ) -> f64 {
        self.taken
            .resize(node.allowed.len() * rest.rooms.len(), 0.0);
        self.opened.resize(rest.rooms.len(), 0.0);
        let (mut best, mut best_prices) = (f64::NEG_INFINITY, node.prices.clone());
        let (mut direction, mut length, mut idle) = (vec![0.0; rest.jobs.len()], 1.0, 0);
        for step in 0..climb.steps {
            let bound = self.relaxation.solve(assignment, node, rest);
            let takers = &self.relaxation.takers;
            let is_design = rest.jobs.iter().all(|&job| takers[job].is_power_of_two());
            if is_design || (step + 1).is_multiple_of(climb.steps_per_repair) {
                let placed_or = |(&allowed, &takers): (&u64, &u64)| {
                    if allowed.is_power_of_two() {
                        allowed
                    } else {
                        takers
                    }
                };
                repair(
                    assignment,
                    node.allowed.iter().zip(takers).map(placed_or),
                    incumbent,
                );
            }
            idle += 1;
            if bound > best {
                (best, idle) = (bound, 0);
                best_prices.clone_from(&node.prices);
            } else if idle == climb.patience {
                (length, idle) = (length * SHORTENING, 0);
            }
            if best >= incumbent.target() {
                return best;
            }
            self.average(rest, 2.0 / (step + 2) as f64);
            if is_design || assignment.family.clock.is_up() {
                break;
            }

            for (way, &job) in direction.iter_mut().zip(&rest.jobs) {
                *way = MOMENTUM * *way + 1.0 - f64::from(self.relaxation.takers[job].count_ones());
            }
            let gap = incumbent.target() - best;
            let reach = if best > 0.0 {
                gap.min(MOST_REACH * best)
            } else {
                gap * MOST_REACH
            };
            let norm: f64 = direction.iter().map(|way| way * way).sum();
            let stride = length * (reach + OVERSHOOT * best.abs()) / norm.max(1.0);
            for (way, &job) in direction.iter().zip(&rest.jobs) {
                node.prices[job] += stride * way;
            }
        }
        node.prices = best_prices;
        self.relaxation.solve(assignment, node, rest)
    }

    /// Gives the last solution this `weight` in the averages.
    fn average(&mut self, rest: &Rest, weight: f64) {
        let add = |means: &mut [f64], sites: u64| {
            means.iter_mut().for_each(|mean| *mean *= 1.0 - weight);
            ones(sites).for_each(|site| means[site] += weight);
        };
        let sites = rest.rooms.len();
        add(&mut self.opened, self.relaxation.opened);
        for &job in &rest.jobs {
            add(
                &mut self.taken[job * sites..][..sites],
                self.relaxation.takers[job],
            );
        }
    }
}
