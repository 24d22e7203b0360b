//! What a program that calls the runner can count on.

use std::env;
use std::num::NonZeroUsize;
use std::process::Command;
use std::time::Duration;

use famopt_core::Strategy;
use famopt_runner::{Plan, Scope, certify};

use crate::support::{Out, TINY, experiment, manifest, plan, refusal, scoped};

#[test]
fn a_number_out_of_range_is_refused_by_every_plan() {
    type Change = fn(&mut Scope);
    let changes: [(&str, Change); 6] = [
        ("--gap", |scope| scope.gap = Some(f64::NAN)),
        ("--gap", |scope| scope.gap = Some(-0.1)),
        ("--max-times", |scope| scope.max_times = vec![f64::INFINITY]),
        ("--max-times", |scope| scope.max_times = vec![2.0, -1.0]),
        ("--time-limit", |scope| {
            scope.time_limit = Some(Duration::MAX)
        }),
        ("--threads", |scope| scope.threads = Some(NonZeroUsize::MAX)),
    ];
    let (experiment, out) = (experiment(TINY), Out::after(TINY));
    for (option, change) in changes {
        let mut scope = Scope::default();
        (scope.strategies, scope.max_times) = (vec![Strategy::BASIC], vec![2.0]);
        scope.solvers = vec!["native".into()];
        change(&mut scope);
        let instance = experiment.instance(None, "C1", 1).unwrap();
        let plans = [
            Plan::study(&experiment, &scope),
            Plan::comparison(&experiment, &scope),
            Plan::sweep("mine", instance, &scope, &[]),
        ];
        let messages = plans.map(|plan| plan.err().unwrap().to_string());
        let certified = refusal(certify(&out.results(), &scope, &out.options()));
        for message in messages.into_iter().chain([certified]) {
            assert!(
                message.starts_with(&format!("{option}: must be")),
                "{message}"
            );
        }
    }
}

/// Only another process can see what is printed, so the test starts itself.
#[test]
fn a_run_prints_only_when_asked_and_returns_its_warnings() {
    const PRINT: &str = "FAMOPT_TEST_PRINT";
    if let Ok(print) = env::var(PRINT) {
        let crowded = scoped(TINY, |scope| {
            scope.threads = NonZeroUsize::new(1024);
            (scope.solvers, scope.configs) = (vec!["microlp".into()], vec!["C1".into()]);
            (scope.strategies, scope.replicates) = (vec![Strategy::BASIC], vec![1]);
        });
        let summary = Out::new().run_with(&crowded, |options| options.print = print == "yes");
        return assert!(summary.warnings()[0].contains("1024 threads"));
    }
    let printed = |print| {
        let mut test = Command::new(env::current_exe().unwrap());
        let output = test
            .arg("a_run_prints_only_when_asked")
            .env(PRINT, print)
            .output()
            .unwrap();
        assert!(output.status.success(), "{output:?}");
        String::from_utf8(output.stderr).unwrap()
    };
    assert_eq!(printed("no"), "");
    let asked = printed("yes");
    assert!(
        asked.contains("to do") && asked.contains("warning: a solve has"),
        "{asked}"
    );
}

#[test]
fn the_title_and_what_it_is_about_reach_the_manifest_and_change_no_solve() {
    let out = Out::after(TINY);
    let before = manifest(&out.results());
    assert!(before.get("title").is_none() && before.get("about").is_none());
    let titled = plan(&format!(
        "title = 'A <b> study'\nabout = '''\nOne.\nTwo.\n'''{TINY}"
    ));
    assert_eq!(out.to_do(&titled), 0);
    out.run(&titled);
    let details = famopt_results::Details::read(&out.results()).unwrap();
    assert_eq!(details.title.unwrap(), "A <b> study");
    assert_eq!(details.about.unwrap(), "One.\nTwo.");
    assert_eq!(manifest(&out.results())["plan"], before["plan"]);
}
