//! Finds designs: places the jobs that a relaxed solution leaves out, and then shifts and swaps jobs
//! while that pays.

use super::assignment::Assignment;
use crate::shared::bits::ones;
use crate::shared::incumbent::Incumbent;
use crate::shared::work;

/// Shifts and swaps seldom save more than this factor.
const NEAR: f64 = 1.05;
/// A move must save this part of what it is compared with, so that rounding cannot make a cycle.
const LEAST_SAVING: f64 = 1e-12;

struct Placement<'a> {
    assignment: &'a Assignment<'a>,
    /// By job.
    sites: Vec<Option<usize>>,
    /// By site.
    rooms: Vec<f64>,
    counts: Vec<u32>,
}

/// Offers `incumbent` a design in which each job goes to one of its `favourites` if it can.
pub fn repair(
    assignment: &Assignment,
    favourites: impl Iterator<Item = u64>,
    incumbent: &mut Incumbent,
) {
    let jobs = &assignment.jobs;
    let mut placement = Placement {
        assignment,
        sites: vec![None; jobs.len()],
        rooms: assignment.capacities.clone(),
        counts: vec![0; assignment.capacities.len()],
    };
    let mut left = Vec::new();
    for (job, sites) in favourites.enumerate() {
        match placement.cheapest_site(job, sites) {
            Some((site, _)) => placement.put(job, site),
            None => left.push(job),
        }
    }
    let weight = |&job: &usize| jobs[job].weights.iter().copied().fold(f64::MAX, f64::min);
    left.sort_by(|a, b| weight(b).total_cmp(&weight(a)));
    work::steps(jobs.len() * 3);
    if !left.into_iter().all(|job| placement.insert(job))
        || placement.cost() > NEAR * incumbent.cost()
    {
        return;
    }
    while (placement.shift() || placement.swap()) && !assignment.family.clock.is_up() {}
    if placement.cost() < incumbent.cutoff() {
        incumbent.offer(assignment.design(placement.sites.into_iter().flatten()));
    }
}

impl Placement<'_> {
    fn put(&mut self, job: usize, site: usize) {
        let weights = &self.assignment.jobs[job].weights;
        if let Some(old) = self.sites[job].replace(site) {
            self.rooms[old] += weights[old];
            self.counts[old] -= 1;
        }
        self.rooms[site] -= weights[site];
        self.counts[site] += 1;
    }

    /// The one of `sites` with room for `job` that adds least to the cost, and how much.
    fn cheapest_site(&self, job: usize, sites: u64) -> Option<(usize, f64)> {
        let terms = &self.assignment.jobs[job];
        let opening = |site: usize| {
            if self.counts[site] == 0 {
                self.assignment.site_costs[site]
            } else {
                0.0
            }
        };
        let fitting = ones(sites).filter(|&site| terms.weights[site] <= self.rooms[site]);
        fitting
            .map(|site| (site, terms.costs[site] + opening(site)))
            .min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// The best other site for a job that is at `site`, and the rise in cost.
    fn best_move(&self, job: usize, site: usize) -> Option<(usize, f64)> {
        let terms = &self.assignment.jobs[job];
        let (other, cost) = self.cheapest_site(job, terms.sites & !(1 << site))?;
        Some((other, cost - terms.costs[site]))
    }

    /// Places `job` as cheaply as it can, if need be by moving one other job out of its way.
    fn insert(&mut self, job: usize) -> bool {
        let jobs = &self.assignment.jobs;
        let direct = self
            .cheapest_site(job, jobs[job].sites)
            .map(|(site, cost)| (cost, site, None));
        let most = direct.map_or(f64::INFINITY, |(cost, ..)| cost);
        let ejecting = self.sites.iter().enumerate().filter_map(|(other, &site)| {
            let site = site.filter(|&site| jobs[job].costs[site] < most)?;
            if jobs[job].weights[site] > self.rooms[site] + jobs[other].weights[site] {
                return None;
            }
            let (refuge, rise) = self.best_move(other, site)?;
            Some((jobs[job].costs[site] + rise, site, Some((other, refuge))))
        });
        work::steps(jobs.len());
        let Some((_, site, ejected)) = direct
            .into_iter()
            .chain(ejecting)
            .min_by(|a, b| a.0.total_cmp(&b.0))
        else {
            return false;
        };
        ejected
            .into_iter()
            .chain([(job, site)])
            .for_each(|(job, site)| self.put(job, site));
        true
    }

    /// Moves each job that is cheaper elsewhere, and says whether any was.
    fn shift(&mut self) -> bool {
        let mut has_moved = false;
        for job in 0..self.sites.len() {
            let Some(site) = self.sites[job] else {
                continue;
            };
            let closing = if self.counts[site] == 1 {
                self.assignment.site_costs[site]
            } else {
                0.0
            };
            let margin = LEAST_SAVING * (self.assignment.jobs[job].costs[site] + closing);
            if let Some((other, rise)) = self.best_move(job, site)
                && rise < closing - margin
            {
                self.put(job, other);
                has_moved = true;
            }
        }
        work::spend(2 * self.sites.len() * self.rooms.len());
        has_moved
    }

    /// Exchanges the sites of each two jobs that gain by it, and says whether any did.
    fn swap(&mut self) -> bool {
        let (jobs, mut has_moved) = (&self.assignment.jobs, false);
        for (first, a) in jobs.iter().enumerate() {
            for (second, b) in jobs[..first].iter().enumerate() {
                if let Some((here, there)) = self.sites[first].zip(self.sites[second])
                    && a.costs[there] + b.costs[here]
                        < (a.costs[here] + b.costs[there]) * (1.0 - LEAST_SAVING)
                    && a.weights[there] <= self.rooms[there] + b.weights[there]
                    && b.weights[here] <= self.rooms[here] + a.weights[here]
                {
                    self.put(first, there);
                    self.put(second, here);
                    has_moved = true;
                }
            }
        }
        work::spend(jobs.len() * jobs.len());
        has_moved
    }

    fn cost(&self) -> f64 {
        let jobs = self.assignment.jobs.iter().zip(self.sites.iter().flatten());
        let open = self
            .assignment
            .site_costs
            .iter()
            .zip(&self.counts)
            .filter(|&(_, &count)| count > 0);
        jobs.map(|(job, &site)| job.costs[site])
            .chain(open.map(|(&cost, _)| cost))
            .sum()
    }
}
