//! The figures of an explanation, as its JSON has them.

use famopt_core::{Outcome, Status};
use serde::{Serialize, Serializer};

use super::questions::Questions;
use super::trials::Trials;
use crate::change::Change;

#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Explanation {
    #[serde(serialize_with = "by_name")]
    pub without_module: Vec<(String, Loss)>,
    #[serde(serialize_with = "by_name")]
    pub without_site: Vec<(String, Loss)>,
    /// The nearest first.
    #[serde(serialize_with = "by_name")]
    pub near_misses: Vec<(String, NearMiss)>,
    #[serde(serialize_with = "by_name")]
    pub more_capacity: Vec<(String, MoreCapacity)>,
    pub demand: Vec<OtherDemand>,
    pub cost_by_modules: Vec<CurvePoint>,
    /// The unused modules that might be near misses too.
    pub untried_modules: usize,
}

/// The outcome of one trial.
#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Finding {
    pub status: Status,
    pub cost: Option<f64>,
    pub bound: Option<f64>,
}

/// Where a figure lies. The ends are equal if its solves are proved, and `high` may be unknown.
#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Estimate {
    pub low: f64,
    pub high: Option<f64>,
    /// What the best designs found make of it, which is the best guess.
    pub found: Option<f64>,
}

/// The best design without something.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Loss {
    #[serde(flatten)]
    pub finding: Finding,
    pub extra_cost: Option<Estimate>,
    /// The modules that it brings in.
    pub new_modules: Vec<String>,
}

/// The best design if an unused module had no fixed cost.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct NearMiss {
    #[serde(flatten)]
    pub finding: Finding,
    pub fixed_cost: f64,
    /// How much lower that must be for the module to be in a best design; none if 0 is too much.
    pub reduction: Option<Estimate>,
}

/// The best design if a site had this capacity.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct MoreCapacity {
    #[serde(flatten)]
    pub finding: Finding,
    pub capacity: f64,
    pub saving: Option<Estimate>,
    /// The load of the design that is explained, and the site's own capacity.
    #[serde(skip)]
    pub today: (f64, Option<f64>),
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct OtherDemand {
    pub factor: f64,
    /// Whether the design's modules and sites can meet it, if that is known.
    pub survives: Option<bool>,
    /// The best design with no others.
    pub kept: Finding,
    /// The best design of all.
    pub new: Finding,
    pub saving: Option<Estimate>,
}

/// The best design with at most so many modules.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct CurvePoint {
    pub max_modules: u32,
    #[serde(flatten)]
    pub finding: Finding,
}

fn by_name<S: Serializer>(
    entries: &[(String, impl Serialize)],
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.collect_map(entries.iter().map(|(name, entry)| (name, entry)))
}

impl From<&Outcome> for Finding {
    fn from(outcome: &Outcome) -> Self {
        Self {
            status: outcome.status(),
            cost: outcome.cost(),
            bound: outcome.bound(),
        }
    }
}

impl Finding {
    /// The least cost, unless there is no design.
    pub fn estimate(self) -> Option<Estimate> {
        let low = match self.status {
            Status::Infeasible => return None,
            Status::Optimal => self.cost,
            Status::Feasible | Status::Unknown => self.bound,
        };
        Some(Estimate {
            low: low.unwrap_or(0.0).max(0.0),
            high: self.cost,
            found: self.cost,
        })
    }

    /// How much more the least cost is here than for `looser`, which allows every design of this.
    fn above(self, looser: Self) -> Option<Estimate> {
        let (own, other) = (self.estimate()?, looser.estimate()?);
        Some(Estimate {
            low: other.high.map_or(0.0, |other| (own.low - other).max(0.0)),
            high: own.high.map(|own| (own - other.low).max(0.0)),
            found: self
                .cost
                .zip(looser.cost)
                .map(|(own, other)| (own - other).max(0.0)),
        })
    }
}

impl Explanation {
    pub(super) fn new(questions: &Questions, trials: &Trials) -> Self {
        let (instance, base) = (trials.problem.instance, Finding::from(trials.outcome()));
        let finding = |change| Finding::from(&trials.known(&[change]));
        let loss = |name: &String, change| {
            let outcome = trials.known(&[change]);
            let modules = outcome
                .design()
                .into_iter()
                .flat_map(|design| design.design().production.keys());
            let new = modules.filter(|module| !questions.footprint.modules.contains(module));
            let loss = Loss {
                finding: Finding::from(&outcome),
                extra_cost: Finding::from(&outcome).above(base),
                new_modules: new.map(|&module| instance[module].name.clone()).collect(),
            };
            (name.clone(), loss)
        };
        let without_module = (questions.modules.iter())
            .map(|&id| loss(&instance[id].name, Change::WithoutModule(id)));
        let without_site =
            (questions.sites.iter()).map(|&id| loss(&instance[id].name, Change::WithoutSite(id)));
        let more_capacity = questions.capacities.iter().map(|&(site, capacity)| {
            let finding = finding(Change::Capacity(site, Some(capacity)));
            let more = MoreCapacity {
                finding,
                capacity,
                saving: base.above(finding),
                today: (trials.design().load(site), instance[site].capacity),
            };
            (instance[site].name.clone(), more)
        });
        let demand = questions.demands.map(|factor| {
            let kept = Finding::from(&trials.known(&questions.kept_at(factor)));
            let new = finding(Change::Demand(factor));
            OtherDemand {
                factor,
                survives: (kept.status != Status::Unknown).then_some(kept.cost.is_some()),
                kept,
                new,
                saving: kept.above(new),
            }
        });
        let curve = questions.caps.iter().map(|&max_modules| CurvePoint {
            max_modules,
            finding: finding(Change::MaxModules(Some(max_modules))),
        });
        Self {
            without_module: without_module.collect(),
            without_site: without_site.collect(),
            near_misses: near_misses(questions, trials),
            more_capacity: more_capacity.collect(),
            demand: demand.into(),
            cost_by_modules: curve.collect(),
            untried_modules: questions.untried_modules,
        }
    }

    pub fn is_proved(&self) -> bool {
        let losses = self.without_module.iter().chain(&self.without_site);
        (losses.map(|(_, loss)| loss.finding))
            .chain(self.near_misses.iter().map(|(_, miss)| miss.finding))
            .chain(self.more_capacity.iter().map(|(_, more)| more.finding))
            .chain(self.demand.iter().flat_map(|other| [other.kept, other.new]))
            .chain(self.cost_by_modules.iter().map(|point| point.finding))
            .all(|finding| finding.status.is_proved())
    }
}

/// If having no fixed cost would save `s`, then a module ties with the best design once its fixed
/// cost is `s`: the designs that use it all get cheaper alike, and the others do not.
fn near_misses(questions: &Questions, trials: &Trials) -> Vec<(String, NearMiss)> {
    let base = Finding::from(trials.outcome());
    let mut misses = Vec::new();
    for &id in &questions.near_misses {
        let module = &trials.problem.instance[id];
        let outcome = trials.known(&[Change::NoFixedCost(id)]);
        let finding = Finding::from(&outcome);
        let is_used = outcome
            .design()
            .is_some_and(|design| design.design().production.contains_key(&id));
        let may_pay = is_used || !(finding.status.is_proved() && base.status.is_proved());
        let reduction = base
            .above(finding)
            .filter(|_| may_pay)
            .map(|saving| Estimate {
                low: (module.fixed_cost - saving.high.unwrap_or(f64::INFINITY)).max(0.0),
                high: (saving.low > 0.0 || saving.high == Some(0.0))
                    .then_some((module.fixed_cost - saving.low).max(0.0))
                    .filter(|_| is_used),
                found: saving
                    .found
                    .filter(|_| is_used)
                    .map(|saving| (module.fixed_cost - saving).max(0.0)),
            });
        let miss = NearMiss {
            finding,
            fixed_cost: module.fixed_cost,
            reduction,
        };
        misses.push((module.name.clone(), miss));
    }
    let distance = |miss: &NearMiss| {
        miss.reduction.map_or([f64::INFINITY; 2], |reduction| {
            [reduction.found.unwrap_or(f64::MAX), reduction.low]
        })
    };
    misses.sort_by(|(_, a), (_, b)| {
        distance(a)
            .partial_cmp(&distance(b))
            .expect("costs are numbers")
    });
    misses
}
