//! The problems of the ablation: a few of every kind that some part of the solver is meant for.

use std::error::Error;

use famopt_core::draft::Draft;
use famopt_core::{Instance, Problem, Strategy};
use famopt_generator::{CostRatios, Family, Recipe};

use crate::assignment;
use crate::engineering::{Engineering, KINDS};

/// No constant of the solver was fitted on seeds from this one on.
const FIRST_SEED: u64 = 900;
/// This kind needs some seconds for a first design, and so runs only when it is asked for.
pub const LARGEST: &str = "largest";

pub struct Case {
    pub kind: &'static str,
    instance: Instance,
    strategy: Strategy,
    max_time: f64,
}

impl Case {
    pub fn problem(&self) -> Problem<'_> {
        Problem {
            instance: &self.instance,
            strategy: self.strategy,
            max_time: self.max_time,
        }
    }

    fn of_engineering(kind: &'static str, family: Engineering) -> Self {
        let Problem {
            strategy, max_time, ..
        } = family.problem();
        Self {
            kind,
            instance: family.instance,
            strategy,
            max_time,
        }
    }
}

type Cases = Result<Vec<Case>, Box<dyn Error>>;

pub fn all() -> Cases {
    let mut cases = Vec::new();
    for (kind, seed) in KINDS.into_iter().zip((FIRST_SEED..).step_by(3)) {
        let draw = |seed| Case::of_engineering(kind.name, Engineering::draw(kind, seed));
        cases.extend((seed..seed + 3).map(draw));
    }
    cases.append(&mut with_rules()?);
    cases.append(&mut of_the_recipe()?);
    for (kind, modules, sites, site_costs) in [
        ("assignment", 60, 8, false),
        ("facility location", 30, 12, true),
    ] {
        for seed in FIRST_SEED..FIRST_SEED + 3 {
            let instance = assignment::draw(modules, sites, site_costs, seed);
            let Problem {
                strategy, max_time, ..
            } = assignment::problem(&instance);
            cases.push(Case {
                kind,
                instance,
                strategy,
                max_time,
            });
        }
    }
    Ok(cases)
}

/// Plain engineering families with one rule each.
fn with_rules() -> Cases {
    type Rule = fn(&mut Draft);
    let rules: [(&str, Rule); 4] = [
        ("cap on modules", |draft| {
            draft.max_modules = Some(draft.functions.len() as u32)
        }),
        ("sites' costs", |draft| {
            draft
                .sites
                .iter_mut()
                .for_each(|site| site.fixed_cost = Some(1e5))
        }),
        ("offers' limits", |draft| {
            let offers = draft
                .modules
                .iter_mut()
                .flat_map(|module| &mut module.supply);
            offers.for_each(|offer| offer.max_units = Some(20_000));
        }),
        ("equal shares", |draft| {
            // The modules of one function stay free, so that odd demands have somewhere to go.
            for module in &mut draft.modules[draft.functions.len()..] {
                module.min_sites = Some(2);
                module
                    .supply
                    .iter_mut()
                    .for_each(|offer| offer.min_share = Some(0.5));
            }
        }),
    ];
    let mut cases = Vec::new();
    for (kind, rule) in rules {
        for seed in FIRST_SEED..FIRST_SEED + 3 {
            let mut family = Engineering::draw(KINDS[0], seed);
            let mut draft = Draft::from(&family.instance);
            rule(&mut draft);
            family.instance = draft.try_into()?;
            cases.push(Case::of_engineering(kind, family));
        }
    }
    Ok(cases)
}

/// The paper's recipe, as it is and with one thing changed.
fn of_the_recipe() -> Cases {
    type Change = fn(&mut Recipe);
    let kinds: [(&str, Change, &[&str]); 7] = [
        (
            "the paper's",
            |_| {},
            &["basic", "red", "st2", "st3", "stred", "st1"],
        ),
        (
            "the paper's, 8 sites",
            |recipe| recipe.sites = 8,
            &["st", "st", "st3"],
        ),
        (
            "the paper's, capped",
            |recipe| recipe.max_modules = Some(4),
            &["st2", "st3", "st4"],
        ),
        (
            "large",
            |recipe| {
                (recipe.functions, recipe.products, recipe.product_functions) = (12, 150, [4, 8])
            },
            &["basic", "st2", "red"],
        ),
        (
            "trims",
            |recipe| {
                (recipe.functions, recipe.products, recipe.product_functions) = (20, 600, [6, 11]);
                (recipe.trims, recipe.modules, recipe.demand_skew) = (5, 1500, 1.0);
                recipe.production_unit_exponent = 1.0;
            },
            &["basic", "st1", "st2"],
        ),
        (
            "larger",
            |recipe| {
                (recipe.functions, recipe.products, recipe.product_functions) = (20, 300, [6, 12]);
                (recipe.modules, recipe.sites) = (6000, 4);
            },
            &["basic", "st2"],
        ),
        (
            LARGEST,
            |recipe| {
                (recipe.functions, recipe.products, recipe.product_functions) = (24, 1000, [8, 16]);
                recipe.sites = 8;
            },
            &["basic", "st2", "st3"],
        ),
    ];
    let costs =
        [[1.0, 1.0, 1.0], [5.0, 5.0, 5.0], [0.2, 1.0, 0.2]].map(|[x, y, z]| CostRatios { x, y, z });
    let mut cases = Vec::new();
    for (kind, change, strategies) in kinds {
        let mut recipe = Recipe::default();
        change(&mut recipe);
        for ((strategy, &costs), seed) in strategies
            .iter()
            .zip(costs.iter().cycle())
            .zip(FIRST_SEED..)
        {
            let instance = Family::draw(&recipe, seed, 1)?.instance(costs)?;
            cases.push(Case {
                kind,
                instance,
                strategy: strategy.parse()?,
                max_time: 4.0,
            });
        }
    }
    Ok(cases)
}
