//! The library refuses what the command line would not have let through.

use std::path::Path;
use std::time::Duration;

use famopt_answers::{Baseline, Family, StoredDesign, WhatIf, explain, solve};
use famopt_core::Strategy;
use famopt_solvers::{Native, Settings};

fn bikes() -> Family {
    Family::read(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples/e-bikes")).unwrap()
}

#[test]
fn a_bad_number_is_refused_by_name() {
    let family = bikes();
    let refuses = |name: &str, max_time: f64, edit: fn(&mut Settings)| {
        let mut settings = Settings::default();
        edit(&mut settings);
        for result in [
            solve(&family, Strategy::BASIC, max_time, &Native, &settings),
            explain(
                &family,
                Strategy::BASIC,
                max_time,
                &Native,
                &settings,
                &|_| {},
            ),
        ] {
            assert!(result.unwrap_err().to_string().starts_with(name));
        }
    };
    refuses("max_time", f64::NAN, |_| {});
    refuses("max_time", -1.0, |_| {});
    refuses("gap", 4.0, |settings| settings.gap = f64::NAN);
    refuses("time_limit", 4.0, |settings| {
        settings.time_limit = Some(Duration::MAX)
    });
}

#[test]
fn a_baseline_belongs_to_the_family_that_it_was_costed_for() {
    let family = bikes();
    let answer =
        |family| solve(family, Strategy::BASIC, 4.0, &Native, &Settings::default()).unwrap();
    let stored = StoredDesign::parse(Path::new("old"), &answer(&family).to_json()).unwrap();
    let baseline = Baseline::new(&family, &stored).unwrap();
    assert!(answer(&family).against(baseline.clone()).is_ok());

    let mut what_if = WhatIf::default();
    what_if.demand = Some(0.5);
    let other = Family::new("half", family.what_if(&what_if).unwrap().instance().clone());
    assert!(answer(&other).against(baseline).is_err());
}

#[test]
fn an_explanation_with_no_time_limit_ends_with_every_proof() {
    let tally = std::sync::Mutex::default();
    let on_progress = |latest| *tally.lock().unwrap() = latest;
    explain(
        &bikes(),
        Strategy::BASIC,
        4.0,
        &Native,
        &Settings::default(),
        &on_progress,
    )
    .unwrap();
    let tally = tally.into_inner().unwrap();
    assert!(
        tally.solves > 20 && tally.proved == tally.solves,
        "{tally:?}"
    );
}
