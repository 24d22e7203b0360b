//! What would give an infeasible problem a design, found by a few short solves.
//!
//! Each solve lifts one limit, and minimizes what that limit bounds. Its checked design shows how
//! much would do, and its bound how much it takes at least. A solve that ends with neither adds
//! nothing.

use std::time::{Duration, Instant};

use famopt_core::{
    CAPACITY_TOLERANCE, CheckedDesign, Obstacle, Outcome, Problem, SiteId, diagnose,
};
use famopt_display::text::listed;
use famopt_solvers::{Native, Settings, Solver};

use crate::change::{Change, changed, no_capacities};
use crate::show::words::number;

/// For all the solves together.
const MOST_TIME: Duration = Duration::from_secs(4);
/// A solve may take this part of the time that is left, so that a hard one leaves the others some.
const SHARE_PER_SOLVE: f64 = 0.5;
/// Small enough that a load is exact to the digits shown.
const GAP: f64 = 1e-9;
/// Of the sites that could each end a shortage alone, so many are named.
const MOST_SITES: usize = 4;

/// Sentences to follow those of `obstacles`. The solves keep to the time limit of `settings`,
/// which began at `start`.
pub(crate) fn remedies(
    problem: &Problem,
    obstacles: &[Obstacle],
    settings: &Settings,
    start: Instant,
) -> Vec<String> {
    let soon = Instant::now() + MOST_TIME;
    let search = Search {
        problem: *problem,
        settings,
        deadline: settings
            .time_limit
            .map_or(soon, |limit| soon.min(start + limit)),
    };
    let mut remedies = Vec::from_iter(search.fewest_modules());
    remedies.extend(search.more_capacity());
    if remedies.is_empty() && obstacles.is_empty() {
        remedies.extend(search.rules_in_the_way());
    }
    remedies
}

/// The fewest modules that a bound of [`Change::CountModules`] allows.
pub(crate) fn least_count(outcome: &Outcome) -> u32 {
    rounded_up(outcome.bound().unwrap_or(0.0)) as u32
}

/// The least whole number that a lower bound allows, whatever its rounding errors.
fn rounded_up(bound: f64) -> f64 {
    (bound - 1e-6).ceil()
}

struct Search<'a> {
    problem: Problem<'a>,
    settings: &'a Settings,
    deadline: Instant,
}

impl Search<'_> {
    /// The outcome after `changes`, unless time is up or a short proof rules out any design.
    fn solve(&self, changes: &[Change]) -> Option<Outcome> {
        let left = self.deadline.checked_duration_since(Instant::now())?;
        let instance = changed(self.problem.instance, changes).ok()?;
        let problem = Problem {
            instance: &instance,
            ..self.problem
        };
        let mut settings = Settings::default();
        settings.time_limit = Some(left.mul_f64(SHARE_PER_SOLVE));
        settings.gap = GAP;
        settings.threads = self.settings.threads;
        settings.interrupt = self.settings.interrupt.clone();
        diagnose(&problem)
            .is_empty()
            .then(|| Native.solve(&problem, &settings).outcome)
    }

    fn fewest_modules(&self) -> Option<String> {
        let cap = self.problem.instance.max_modules()?;
        let outcome = self.solve(&[Change::MaxModules(None), Change::CountModules])?;
        let least = least_count(&outcome).max(cap.saturating_add(1));
        let needed = format!("max_modules must be at least {least}");
        match outcome.design() {
            Some(design) => Some(format!("{needed}, and {} will do", design.modules())),
            None => (least_count(&outcome) > cap).then_some(needed),
        }
    }

    fn more_capacity(&self) -> Vec<String> {
        let instance = self.problem.instance;
        let sites = instance.site_ids();
        let limited: Vec<_> = sites
            .filter_map(|site| Some((site, instance[site].capacity?)))
            .collect();
        if limited.is_empty() {
            return Vec::new();
        }
        let load = Change::CountLoad(limited.iter().map(|&(site, _)| site).collect());
        let unlimited = self.solve(&Vec::from_iter(no_capacities(instance).chain([load])));
        let Some(design) = unlimited.as_ref().and_then(Outcome::design) else {
            return Vec::new();
        };
        let mut alone: Vec<_> = limited
            .iter()
            .filter_map(|&(site, capacity)| self.more_at(site, capacity))
            .collect();
        if alone.is_empty() {
            return vec![self.more_at_several(&limited, design.clone())];
        }
        alone.sort_by(|a, b| a.0.total_cmp(&b.0));
        alone
            .into_iter()
            .take(MOST_SITES)
            .map(|(_, sentence)| sentence)
            .collect()
    }

    /// How much more capacity at `site` alone would do, as a number and as a sentence.
    fn more_at(&self, site: SiteId, capacity: f64) -> Option<(f64, String)> {
        let instance = self.problem.instance;
        let outcome = self.solve(&[Change::Capacity(site, None), Change::CountLoad(vec![site])])?;
        let more = shortage(outcome.design()?.load(site), capacity)?;
        let mut offers = instance
            .modules()
            .iter()
            .filter_map(|module| module.offer(site));
        let least_load = match outcome.bound().unwrap_or(0.0) {
            bound if offers.all(|offer| offer.workload.fract() == 0.0) => rounded_up(bound),
            bound => bound,
        };
        let least = match least_load - capacity {
            least if more - least < 0.01 => ", and no less".into(),
            least if least >= 1.0 => format!("; it takes at least {}", number(least.floor())),
            _ => String::new(),
        };
        let (amount, name) = (number(more), &instance[site].name);
        Some((
            more,
            format!("{amount} more capacity at {name:?} alone would do{least}"),
        ))
    }

    /// Lightens each site that `design` overloads in turn, while no other gets worse.
    fn more_at_several(&self, limited: &[(SiteId, f64)], mut design: CheckedDesign) -> String {
        for &(site, capacity) in limited {
            if shortage(design.load(site), capacity).is_none() {
                continue;
            }
            let allowed = limited.iter().map(|&(other, capacity)| {
                Change::Capacity(other, Some(capacity.max(design.load(other))))
            });
            let lighter = self.solve(&Vec::from_iter(
                allowed.chain([Change::CountLoad(vec![site])]),
            ));
            if let Some(lighter) = lighter.as_ref().and_then(Outcome::design) {
                design = lighter.clone();
            }
        }
        let additions = limited.iter().filter_map(|&(site, capacity)| {
            let more = shortage(design.load(site), capacity)?;
            Some(format!(
                "{} at {:?}",
                number(more),
                self.problem.instance[site].name
            ))
        });
        let additions: Vec<_> = additions.collect();
        match additions.split_last() {
            Some((last, others)) if !others.is_empty() => {
                format!(
                    "more capacity would do: {} and {last} together",
                    others.join(", ")
                )
            }
            _ => format!("more capacity would do: {}", listed(additions)),
        }
    }

    fn rules_in_the_way(&self) -> Vec<String> {
        let rules = [
            (Change::NoMaxUnits, "the offers' max_units"),
            (
                Change::NoSourcingRules,
                "min_sites, max_sites and min_share",
            ),
        ];
        let in_the_way = rules.into_iter().filter_map(|(change, rule)| {
            if changed(self.problem.instance, std::slice::from_ref(&change)).ok()?
                == *self.problem.instance
            {
                return None;
            }
            self.solve(&[change, Change::CountLoad(Vec::new())])?
                .design()?;
            Some(format!("there would be a design without {rule}"))
        });
        in_the_way.collect()
    }
}

/// By how much `load` exceeds `capacity`, rounded up to two decimals so that it is still enough.
fn shortage(load: f64, capacity: f64) -> Option<f64> {
    let excess = load - capacity;
    (excess > CAPACITY_TOLERANCE)
        .then(|| ((excess - CAPACITY_TOLERANCE / 2.0) * 100.0).ceil() / 100.0)
}
