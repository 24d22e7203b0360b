//! What a run takes from the journal, and what it does not.

use std::sync::atomic::Ordering;
use std::time::Duration;
use std::{fs, thread};

use famopt_runner::{RunError, backlog, run};

use crate::support::{Out, TINY, TINY_SOLVES, edit, manifest, no_report, plan, refusal, scoped};

#[test]
fn only_what_is_new_is_solved() {
    let out = Out::after(TINY);
    let to_do = |text: &str| out.to_do(&plan(text));
    assert_eq!(to_do(&format!("# A comment\n{TINY}")), 0);
    assert_eq!(to_do(&edit(TINY, "replicates = 2", "replicates = 3")), 30);
    assert_eq!(
        to_do(&format!(
            "{TINY}[[costs]]\nname = \"new\"\nx = 3\ny = 2\nz = 1"
        )),
        20
    );
    assert_eq!(to_do(&edit(TINY, "[5, 1, 0.1]", "[5, 1, 0.3]")), 20);

    let (journal, seconds) = (
        fs::read(out.journal()).unwrap(),
        manifest(&out.results())["wall_seconds"].clone(),
    );
    assert!(
        out.run(&plan(TINY))
            .to_string()
            .contains("0 solved now and 60 taken from the journal")
    );
    assert_eq!(fs::read(out.journal()).unwrap(), journal);
    assert_eq!(manifest(&out.results())["wall_seconds"], seconds);
}

#[test]
fn nothing_is_reused_once_the_instance_or_a_setting_has_changed() {
    let out = Out::after(TINY);
    for setting in [
        "seed = 8",
        "seed = 7\ngap = 1e-5",
        "seed = 7\ntime_limit = 500",
        "seed = 7\nsolver = \"tabu\"",
    ] {
        assert_eq!(
            out.to_do(&plan(&edit(TINY, "seed = 7", setting))),
            TINY_SOLVES,
            "{setting}"
        );
    }
    assert_eq!(
        out.to_do(&plan(&edit(
            TINY,
            "products = 6",
            "products = 6\ncapacity = 13"
        ))),
        TINY_SOLVES
    );
    assert_eq!(
        out.to_do(&scoped(TINY, |scope| scope.time_limit =
            Some(Duration::from_secs(9)))),
        TINY_SOLVES
    );
}

#[test]
fn results_are_never_taken_for_the_journal() {
    let out = Out::after(TINY);
    fs::remove_dir_all(out.path(".famopt")).unwrap();
    assert_eq!(out.to_do(&plan(TINY)), TINY_SOLVES);
    assert!(!out.path(".famopt").exists(), "counting writes nothing");
}

#[test]
fn a_fresh_run_solves_again_and_a_filtered_one_spares_the_rest() {
    let out = Out::after(TINY);
    let summary = out.run_with(
        &scoped(TINY, |scope| scope.replicates = vec![1]),
        |options| options.fresh = true,
    );
    assert!(summary.to_string().contains("30 solved now and 0 taken"));
    assert_eq!(out.to_do(&plan(TINY)), 0);
    assert!(
        out.run_with(&plan(TINY), |options| options.fresh = true)
            .to_string()
            .contains("60 solved now")
    );
}

#[test]
fn damage_costs_one_group_at_most_and_changes_no_result() {
    let out = Out::after(TINY);
    let (whole, expected) = (fs::read(out.journal()).unwrap(), out.repeatable_files());
    let overwritten = |at: usize, byte: u8| [&whole[..at], &[byte], &whole[at + 1..]].concat();
    let middle = whole.len() / 2;
    let digit = middle
        + whole[middle..]
            .windows(8)
            .position(|key| key == b"\"bound\":")
            .unwrap()
        + 8;
    let cases = [
        (
            "a torn last record",
            whole[..whole.len() - 40].to_vec(),
            1..=10,
        ),
        (
            "a last record without its line's end",
            whole[..whole.len() - 1].to_vec(),
            0..=0,
        ),
        (
            "zeros after a power cut",
            [&whole[..], &[0; 4096]].concat(),
            0..=0,
        ),
        (
            "another digit",
            overwritten(digit, if whole[digit] == b'1' { b'2' } else { b'1' }),
            1..=10,
        ),
        ("a byte that is not UTF-8", overwritten(digit, 0xff), 1..=10),
        ("a damaged first line", overwritten(2, b'?'), 0..=0),
        ("an empty file", Vec::new(), TINY_SOLVES..=TINY_SOLVES),
    ];
    for (damage, bytes, lost) in cases {
        fs::write(out.journal(), bytes).unwrap();
        assert!(lost.contains(&out.to_do(&plan(TINY))), "{damage}");
        out.run(&plan(TINY));
        assert_eq!(out.repeatable_files(), expected, "{damage}");
        assert_eq!(out.to_do(&plan(TINY)), 0, "{damage}");
    }
}

#[test]
fn a_newer_journal_is_refused_and_kept() {
    let out = Out::after(TINY);
    let newer = edit(
        &fs::read_to_string(out.journal()).unwrap(),
        "famopt-journal/1",
        "famopt-journal/2",
    );
    fs::write(out.journal(), &newer).unwrap();
    assert!(refusal(run(&plan(TINY), &out.options(), &no_report)).contains("upgrade famopt"));
    assert_eq!(fs::read_to_string(out.journal()).unwrap(), newer);
}

#[test]
fn an_interrupted_search_is_not_journaled() {
    let endless = edit(
        &edit(
            TINY,
            "functions = 4\nproducts = 6",
            "functions = 11\nproducts = 150",
        ),
        "[1, 3]",
        "[5, 8]",
    );
    let plan = scoped(&endless, |scope| {
        scope.strategies = vec!["st1".parse().unwrap()]
    });
    let out = Out::new();
    let options = out.options();
    let ending = thread::scope(|scope| {
        let running = scope.spawn(|| run(&plan, &options, &no_report));
        thread::sleep(Duration::from_millis(700));
        options.stop.store(true, Ordering::SeqCst);
        running.join().unwrap()
    });
    assert!(
        matches!(
            ending,
            Err(RunError::Stopped {
                kept: 0,
                total: 12,
                ..
            })
        ),
        "{ending:?}"
    );
    assert_eq!(backlog(&plan, &out.options()).unwrap().done, 0);
    assert!(!out.results().exists());
}
