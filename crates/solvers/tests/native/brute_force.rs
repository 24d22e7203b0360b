use famopt_core::Status;
use famopt_core::spec::{FORMAT, InstanceSpec, ModuleSpec, OfferSpec, ProductSpec, SiteSpec};
use famopt_solvers::{Native, Settings, Solver};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::support::{Tiny, brute_force};
use crate::{exactly, same_cost};

#[test]
fn agrees_on_tiny_problems() {
    let mut feasible = 0;
    for seed in 0..1500 {
        let tiny = Tiny::draw(seed);
        let (found, optimum) = (
            exactly(&tiny.problem()).cost(),
            brute_force(&tiny.problem()),
        );
        assert!(
            same_cost(found, optimum),
            "seed {seed}: {found:?}, not {optimum:?}"
        );
        feasible += u32::from(optimum.is_some());
    }
    assert!(
        (900..1400).contains(&feasible),
        "{feasible} of 1500 are feasible"
    );
}

#[test]
fn agrees_where_sourcing_is_the_hard_part() {
    for seed in 5000..5600 {
        let tiny = Tiny::draw_sourcing(seed);
        let tiny = match seed % 4 {
            0 => tiny,
            1 => tiny.with_scattered_costs(seed),
            2 => tiny.with_twins(seed),
            _ => tiny.with_alike_sites(),
        };
        let (found, optimum) = (
            exactly(&tiny.problem()).cost(),
            brute_force(&tiny.problem()),
        );
        assert!(
            same_cost(found, optimum),
            "seed {seed}: {found:?}, not {optimum:?}"
        );
    }
}

/// Whole costs let bounds be rounded up; the others strain the 16-bit prices.
#[test]
fn agrees_on_costs_of_any_scale() {
    for seed in 2000..2400 {
        let tiny = Tiny::draw(seed).with_scaled_costs(seed);
        let problem = tiny.problem();
        let (found, optimum) = (exactly(&problem).cost(), brute_force(&problem));
        assert!(
            same_cost(found, optimum),
            "seed {seed}: {found:?}, not {optimum:?}"
        );
    }
}

#[test]
fn a_wide_gap_still_gives_a_true_bound() {
    let mut settings = Settings::default();
    settings.gap = 0.3;
    let mut stopped_early = 0;
    for seed in 3000..3400 {
        let tiny = Tiny::draw(seed);
        let outcome = Native.solve(&tiny.problem(), &settings).outcome;
        let Some(optimum) = brute_force(&tiny.problem()) else {
            continue;
        };
        assert_eq!(outcome.status(), Status::Optimal, "seed {seed}");
        assert!(outcome.bound().unwrap() <= optimum + 1e-9, "seed {seed}");
        stopped_early += u32::from(outcome.bound().unwrap() < optimum - 1e-3);
    }
    assert!(stopped_early > 0);
}

/// Generalized assignment: each product is one unit of its own module, and the sites are nearly
/// full.
#[test]
fn agrees_on_tight_assignments() {
    let mut feasible = 0;
    for seed in 0..200 {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let functions: Vec<String> = (0..7).map(|job| format!("f{job}")).collect();
        let sites: Vec<_> = (0..3)
            .map(|site| SiteSpec {
                name: format!("s{site}"),
                capacity: Some(rng.random_range(14..24).into()),
            })
            .collect();
        let scale = if seed % 2 == 0 { 1.0 } else { 0.37 };
        let mut offer = |site: &SiteSpec| OfferSpec {
            site: site.name.clone(),
            unit_cost: f64::from(rng.random_range(5..25)) * scale,
            workload: Some(rng.random_range(4..14).into()),
            ..OfferSpec::default()
        };
        let module = |name: &String| ModuleSpec {
            name: name.clone(),
            functions: vec![name.clone()],
            supply: sites.iter().map(&mut offer).collect(),
            ..ModuleSpec::default()
        };
        let modules = functions.iter().map(module).collect();
        let product = |name: &String| ProductSpec {
            name: name.clone(),
            functions: vec![name.clone()],
            demand: 1,
            ..ProductSpec::default()
        };
        let products = functions.iter().map(product).collect();
        let instance = InstanceSpec {
            format: FORMAT.into(),
            functions,
            sites,
            products,
            modules,
        }
        .try_into()
        .unwrap();
        let problem = crate::problem(&instance, "basic", 1.0);
        let (found, optimum) = (exactly(&problem).cost(), brute_force(&problem));
        assert!(
            same_cost(found, optimum),
            "seed {seed}: {found:?}, not {optimum:?}"
        );
        feasible += u32::from(optimum.is_some());
    }
    assert!(
        (40..190).contains(&feasible),
        "{feasible} of 200 are feasible"
    );
}
