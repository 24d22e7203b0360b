//! Tiny problems with the rules of `famopt-instance/2` and with equal shares, alone and together.

use famopt_core::draft::{Draft, ModuleDraft, OfferDraft, ProductDraft, SiteDraft};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{Tiny, cost, pick, sometimes};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rule {
    MaxModules,
    NeverExtra,
    Exclusive,
    SiteCost,
    MaxUnits,
    EqualShares,
}

pub const RULES: [Rule; 6] = [
    Rule::MaxModules,
    Rule::NeverExtra,
    Rule::Exclusive,
    Rule::SiteCost,
    Rule::MaxUnits,
    Rule::EqualShares,
];

/// A stream of its own for each purpose, so that one seed serves them all.
fn stream(seed: u64, purpose: u64) -> ChaCha8Rng {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    rng.set_stream(purpose + 1);
    rng
}

impl Tiny {
    /// Every twelve seeds give each rule alone, all of `famopt-instance/2`, two mixtures, and twin
    /// modules, like sites and both under a mixture.
    pub fn draw_rules(seed: u64) -> Self {
        let rng = &mut stream(seed, 10);
        let mixture: Vec<_> = RULES.into_iter().filter(|_| rng.random_bool(0.4)).collect();
        let twins = |tiny: Self| tiny.with_twins_under_rules(seed);
        match seed as usize % 12 {
            alone @ 0..6 => Self::draw_with(&RULES[alone..=alone], seed),
            6 => Self::draw_with(&RULES[..5], seed),
            7 | 8 => Self::draw_with(&mixture, seed),
            9 => twins(Self::draw_with(&mixture, seed)),
            10 => Self::draw_with(&mixture, seed).with_like_sites_under_rules(seed),
            _ => twins(Self::draw_with(&mixture, seed).with_like_sites_under_rules(seed)),
        }
    }

    /// A problem with `rules`, of a kind in which they tend to bind.
    pub fn draw_with(rules: &[Rule], seed: u64) -> Self {
        let is_about_boms = rules.iter().any(|rule| RULES[..3].contains(rule));
        let plain = match (stream(seed, 11).random_range(0..4), is_about_boms) {
            (0, _) => Self::draw(seed),
            (1, _) | (_, true) => Self::draw_options(seed),
            _ => Self::draw_sourcing(seed),
        };
        let add = |tiny: Self, &rule: &Rule| tiny.with_rule(rule, seed);
        rules.iter().fold(plain, add)
    }

    /// Products of few functions and modules that bring others along, with room at the sites.
    pub fn draw_options(seed: u64) -> Self {
        let rng = &mut stream(seed, 12);
        let mut draft = Draft::default();
        draft.functions = (0..5).map(|f| format!("f{f}")).collect();
        // Most orders are of the first three functions, so the others come as extras.
        let (common, rare) = draft.functions.split_at(3);
        for index in 0..rng.random_range(2..=3) {
            let mut site = SiteDraft::new(format!("s{index}"));
            site.capacity = sometimes(rng, 0.4, &[4.0, 6.5, 9.0]);
            draft.sites.push(site);
        }
        for index in 0..rng.random_range(2..=3) {
            let count = pick(rng, &[1, 2, 2, 3]);
            let mut functions: Vec<_> = common.sample(rng, count).collect();
            functions.extend(rare.choose(rng).filter(|_| rng.random_bool(0.15)));
            let demand = rng.random_range(1..=3);
            let product = ProductDraft::new(format!("p{index}"), functions, demand);
            draft.products.push(product);
        }
        for index in 0..8 {
            let (mut functions, others) = match index {
                0..3 => (vec![&common[index]], &[][..]),
                3..6 => (vec![&common[index - 3]], rare),
                _ => (common.sample(rng, index - 4).collect(), rare),
            };
            functions.extend(others.choose(rng).filter(|_| rng.random_bool(0.8)));
            let size = [2.0, 2.0, 2.0, 1.0, 1.0, 1.0, 4.0, 8.0][index];
            let (fixed, unit) = (size * cost(rng, 8), size * cost(rng, 3));
            let mut module = ModuleDraft::new(format!("m{index}"), functions, fixed, unit);
            for site in &draft.sites {
                let offer = OfferDraft::new(&site.name, cost(rng, 4), cost(rng, 4));
                module.supply.extend(rng.random_bool(0.9).then_some(offer));
            }
            draft.modules.push(module);
        }
        let strategies = ["st", "st", "st", "st2", "st1", "stred", "stred2", "basic"];
        Self {
            instance: draft.try_into().unwrap(),
            strategy: pick(rng, &strategies).parse().unwrap(),
            max_time: pick(rng, &[2.0, 3.0, 3.0, 4.0]),
        }
    }

    pub fn with_rule(self, rule: Rule, seed: u64) -> Self {
        let rng = &mut stream(seed, rule as u64);
        self.edited(|draft| match rule {
            Rule::MaxModules => draft.max_modules = Some(pick(rng, &[1, 2, 2, 2, 3, 4])),
            Rule::NeverExtra => {
                let count = rng.random_range(1..=2);
                draft.never_extra = draft.functions.sample(rng, count).cloned().collect();
            }
            Rule::Exclusive => draft.exclusive = groups(draft, rng),
            Rule::SiteCost => {
                for site in &mut draft.sites {
                    site.fixed_cost = Some(cost(rng, 24));
                }
            }
            Rule::MaxUnits => {
                for offer in draft.modules.iter_mut().flat_map(|m| &mut m.supply) {
                    offer.max_units = sometimes(rng, 0.6, &[0, 1, 2, 2, 3, 4]);
                }
            }
            Rule::EqualShares => {
                for module in draft.modules.iter_mut().filter(|m| m.supply.len() > 1) {
                    let sites = pick(rng, &[1, 2, 2, 2, 3]).min(module.supply.len() as u32);
                    if sites > 1 {
                        (module.min_sites, module.max_sites) = (Some(sites), None);
                        for offer in &mut module.supply {
                            offer.min_share = Some(1.0 / f64::from(sites));
                        }
                    }
                }
            }
        })
    }

    /// With twins of the first two modules, in the place of the last two if there are eight.
    /// `max_units` or a cap on the modules may make a twin better, worse or needed as well.
    pub fn with_twins_under_rules(self, seed: u64) -> Self {
        let rng = &mut stream(seed, 13);
        self.edited(|draft| {
            draft.modules.truncate(6);
            for index in 0..2 {
                let mut twin = draft.modules[index].clone();
                twin.name = format!("twin{index}");
                twin.fixed_cost += pick(rng, &[0.0, 0.0, 0.25]);
                // Whether the first is limited, and whether its twin is.
                let limited = pick(rng, &[[true, true], [true, false], [false, true]]);
                let limit = Some(rng.random_range(1..=2));
                let pair = [&mut draft.modules[index], &mut twin];
                for (module, is_limited) in pair.into_iter().zip(limited) {
                    for offer in &mut module.supply {
                        offer.max_units = limit.filter(|_| is_limited);
                    }
                }
                draft.modules.push(twin);
            }
            draft.max_modules = draft.max_modules.or(sometimes(rng, 0.3, &[2, 3, 4]));
        })
    }

    /// With three sites, of which the last two are the same, or differ only in their fixed cost or
    /// in some `max_units`.
    pub fn with_like_sites_under_rules(self, seed: u64) -> Self {
        let rng = &mut stream(seed, 14);
        self.edited(|draft| {
            draft.sites.truncate(2);
            let original = draft.sites.last_mut().unwrap();
            original.fixed_cost = original.fixed_cost.or(sometimes(rng, 0.5, &[2.0, 6.0]));
            let (name, mut copy) = (original.name.clone(), original.clone());
            copy.name = "like".into();
            let difference = rng.random_range(0..3);
            if difference == 0 {
                copy.fixed_cost = Some(cost(rng, 8));
            }
            for module in &mut draft.modules {
                let is_kept = |offer: &OfferDraft| draft.sites.iter().any(|s| s.name == offer.site);
                module.supply.retain(is_kept);
                let Some(offer) = module.supply.iter_mut().find(|offer| offer.site == name) else {
                    continue;
                };
                let mut like = offer.clone();
                like.site = copy.name.clone();
                if difference == 1 {
                    offer.max_units = sometimes(rng, 0.7, &[1, 2]);
                    like.max_units = sometimes(rng, 0.5, &[1, 2, 3]);
                }
                module.supply.push(like);
            }
            draft.sites.push(copy);
        })
    }
}

/// One or two groups, which may overlap. Few are such that a product orders two of their functions.
fn groups(draft: &Draft, rng: &mut ChaCha8Rng) -> Vec<Vec<String>> {
    let is_ordered = |group: &Vec<String>| {
        let members = |p: &ProductDraft| group.iter().filter(|f| p.functions.contains(f)).count();
        draft.products.iter().any(|product| members(product) > 1)
    };
    let mut groups = Vec::new();
    for _ in 0..rng.random_range(1..=2) {
        let mut group = Vec::new();
        for _ in 0..6 {
            let size = pick(rng, &[2, 2, 3]);
            group = draft.functions.sample(rng, size).cloned().collect();
            if !is_ordered(&group) {
                break;
            }
        }
        groups.push(group);
    }
    groups
}
