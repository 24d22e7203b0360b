//! A part of the search: the sites that each job may still go to, and the prices reached so far.

use super::assignment::Assignment;
use crate::shared::bits::ones;
use crate::shared::work;

#[derive(Clone)]
pub struct Node {
    /// By job, a bit for each site. A job with one site is *placed*.
    pub allowed: Vec<u64>,
    /// The sites whose fixed costs are paid.
    pub open: u64,
    /// By job, what a site earns by taking it.
    pub prices: Vec<f64>,
}

/// What is left to decide in a node.
pub struct Rest {
    /// The jobs that are not placed.
    pub jobs: Vec<usize>,
    /// The sites that some of them may go to.
    pub sites: u64,
    /// By site, the capacity that the placed jobs leave.
    pub rooms: Vec<f64>,
    /// The costs of the placed jobs and the open sites.
    pub paid: f64,
    /// The least workload of `jobs`.
    pub workload: f64,
}

impl Node {
    /// Each job starts at its least cost, at which no site wants it.
    pub fn root(assignment: &Assignment) -> Self {
        let is_free = |&(_, &cost): &(usize, &f64)| cost == 0.0;
        let free_sites = assignment.site_costs.iter().enumerate().filter(is_free);
        let least = |costs: &[f64]| costs.iter().copied().fold(f64::MAX, f64::min);
        Self {
            allowed: assignment.jobs.iter().map(|job| job.sites).collect(),
            open: free_sites.fold(0, |open, (site, _)| open | 1 << site),
            prices: assignment
                .jobs
                .iter()
                .map(|job| least(&job.costs))
                .collect(),
        }
    }

    pub fn close(&mut self, site: usize) {
        self.allowed
            .iter_mut()
            .for_each(|sites| *sites &= !(1 << site));
    }

    /// Opens the sites of placed jobs, and keeps each other job from those that it no longer fits.
    /// `None` if the node holds no design.
    pub fn propagate(&mut self, assignment: &Assignment) -> Option<Rest> {
        let mut rest = Rest {
            jobs: (0..self.allowed.len()).collect(),
            sites: 0,
            rooms: assignment.capacities.clone(),
            paid: 0.0,
            workload: 0.0,
        };
        let mut jobs_before = usize::MAX;
        while std::mem::replace(&mut jobs_before, rest.jobs.len()) > rest.jobs.len() {
            (rest.sites, rest.workload) = (0, 0.0);
            work::spend(3 * rest.jobs.len() * rest.rooms.len());
            for index in std::mem::take(&mut rest.jobs) {
                let (job, sites) = (&assignment.jobs[index], &mut self.allowed[index]);
                let fitting = ones(*sites).filter(|&site| job.weights[site] <= rest.rooms[site]);
                *sites = fitting.fold(0, |sites, site| sites | 1 << site);
                let site = ones(*sites).next()?;
                if sites.is_power_of_two() {
                    rest.rooms[site] -= job.weights[site];
                    rest.paid += job.costs[site];
                    self.open |= *sites;
                } else {
                    rest.jobs.push(index);
                    rest.sites |= *sites;
                    rest.workload += ones(*sites)
                        .map(|site| job.weights[site])
                        .fold(f64::MAX, f64::min);
                }
            }
        }
        rest.paid += ones(self.open)
            .map(|site| assignment.site_costs[site])
            .sum::<f64>();
        Some(rest)
    }

    /// Roughly the memory that a copy takes.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.allowed[..]) + size_of_val(&self.prices[..])
    }
}
