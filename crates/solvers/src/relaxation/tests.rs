//! Every bound of the ascent against the optimum, on tiny problems with every rule.

use famopt_core::Outcome;

use super::{NoRelaxation, Relaxation};
use crate::options::Options;
use crate::shared::clock::Clock;
use crate::shared::costs::cost_ceiling;
use crate::shared::family::Family;
use crate::support::{Tiny, brute_force};
use crate::{Native, Settings, Solver};

/// Returns how many problems it bounded within 1%.
fn holds(draw: fn(u64) -> Tiny, bom_graphs: bool) -> usize {
    let (settings, mut tight) = (
        Settings {
            gap: 0.0,
            ..Settings::default()
        },
        0,
    );
    for seed in 0..300 {
        let tiny = draw(seed);
        let (problem, options) = (
            tiny.problem(),
            Options {
                bom_graphs,
                ..Options::default()
            },
        );
        let optimum = brute_force(&problem);
        let family = Family::new(problem, None, Clock::start(&settings), options);
        let mut relaxation = match Relaxation::new(&family, cost_ceiling(problem.instance)) {
            Ok(relaxation) => relaxation,
            Err(cause) => {
                assert!(
                    matches!(cause, NoRelaxation::Infeasible) && optimum.is_none(),
                    "seed {seed}"
                );
                continue;
            }
        };
        let (Some(optimum), Outcome::Optimal { design, .. }) =
            (optimum, Native.solve(&problem, &settings).outcome)
        else {
            continue;
        };
        let most = optimum * (1.0 + 1e-12);
        for _ in 0..150 {
            let Some(bound) = relaxation.climb() else {
                continue;
            };
            assert!(
                bound.value <= most,
                "seed {seed}: {} for {optimum}",
                bound.value
            );
            for prospect in relaxation.prospects(bound) {
                let is_used = design.design().production.contains_key(&prospect.module);
                assert!(
                    !is_used || prospect.if_open <= most,
                    "seed {seed}: {} for {optimum}",
                    prospect.if_open
                );
            }
        }
        tight += usize::from(relaxation.value() >= 0.99 * optimum);
    }
    tight
}

#[test]
fn no_bound_passes_the_optimum_or_rules_out_its_modules() {
    let draws: [fn(u64) -> Tiny; 4] = [Tiny::draw, Tiny::draw_sourcing, Tiny::draw_rules, |seed| {
        Tiny::draw_rules(seed).with_scattered_costs(seed)
    }];
    for draw in draws {
        let [whole, fractions] = [true, false].map(|bom_graphs| holds(draw, bom_graphs));
        assert!(whole >= fractions && fractions > 15, "{whole}, {fractions}");
    }
}
