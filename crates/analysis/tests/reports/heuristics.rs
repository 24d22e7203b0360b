//! Comparisons in which designs matter more than proofs.

use crate::comparison::{Solve, crash, design, proof, report};
use crate::fixture::{assert_has, assert_near, find};

#[test]
fn heuristics_alone_are_ranked_by_their_designs() {
    let mut solves = Vec::new();
    for (problem, cost) in (1..).zip(["101", "102", "103", "104", "105", "106", "100"]) {
        solves.push(design(problem, "rough", 1.0, cost));
        solves.push(Solve {
            progress: &["1,200,", "2,100,"],
            ..design(problem, "fine", 10.0, "100")
        });
    }
    let (_folder, output) = report(&solves);

    let notes = output.notes.join("\n");
    assert_has(&output.notes[0], "none of which is proved optimal");
    assert_has(
        &output.notes[1],
        "fine found the best cost in 7 of 7 problems, after a median of 2.0 s. Its primal \
         integral is 1.5 s.",
    );
    assert_has(
        &output.notes[2],
        "rough found the best cost in 1 of 7 problems, after a median of 1.0 s. Its designs cost \
         3.00% more on average, and 6.00% more at worst.",
    );
    // Six signs of six are alike with a chance of 2 / 64.
    assert_has(
        &notes,
        "fine has better designs than rough on average. It is cheaper on 6 of 7 problems and \
         dearer on 0 (Wilcoxon's signed-rank test, 7 pairs, 6 untied, p = 0.031). That is more \
         than chance.",
    );
    for about_proofs in ["times as fast", "proved 0", "stopped early", "speed ratio"] {
        assert!(!notes.contains(about_proofs), "{notes}");
    }

    let test = find(&output.text("tables/paired.csv"), &[("Measure", "cost")]);
    assert_eq!(
        ["Solver", "Pairs", "Better", "Worse", "Tied", "p"].map(|column| &*test[column]),
        ["rough", "7", "0", "6", "1", "0.03125"]
    );
    assert_has(
        &output.text("tables/by-instance.md"),
        "| C1 | 1 | Basic | 3 | 100.00† | 3.00 | 0.00 |",
    );
    let cell = [("max_time", "3"), ("solver", "fine")];
    let cell = find(&output.text("tables/by-instance.csv"), &cell);
    assert_eq!((&*cell["hits"], &*cell["seconds_to_best"]), ("1", "2"));
    let all = [("series", "fine"), ("percent", "100")];
    assert_near(&find(&output.figure("reached.csv"), &all)["seconds"], 2.0);
}

#[test]
fn heuristics_with_the_same_costs_are_told_apart_by_their_primal_integrals() {
    let solves = [1, 2].map(|at| {
        [
            design(at, "late", 4.0, "100"),
            design(at, "soon", 1.0, "100"),
        ]
    });
    let (_folder, output) = report(&solves.concat());
    assert_has(
        &output.notes.join("\n"),
        "soon and late reach the same costs. The primal integral of soon is lower, so its designs \
         come sooner, on 2 of 2 problems and higher on 0 (Wilcoxon's signed-rank test, 2 pairs, 2 \
         untied, p = 0.500). It takes 6 untied pairs to rule out chance.",
    );
}

#[test]
fn a_heuristic_that_proves_now_and_then_gets_no_speed_ratio() {
    let problem = |at| {
        let tabu = if at == 1 {
            proof(at, "tabu", 8.0)
        } else {
            Solve {
                bound: "90",
                ..design(at, "tabu", 10.0, "100.001")
            }
        };
        [proof(at, "native", 1.0), tabu]
    };
    let (_folder, output) = report(&(1..=6).flat_map(problem).collect::<Vec<_>>());
    assert!(output.has_note("tabu found the optimum in 6 of 6 problems"));
    assert!(!output.has_note("times as fast"), "{:?}", output.notes);
    assert_has(
        &output.text("tables/speed.md"),
        "| tabu | 6 | of a heuristic | – |",
    );
}

#[test]
fn a_heuristic_that_failed_was_not_beaten() {
    let (_folder, output) = report(&[
        design(1, "sure", 1.0, "110"),
        design(1, "frail", 1.0, "100"),
        design(2, "sure", 1.0, "100"),
        crash(2, "frail", 1.0),
    ]);
    let notes = output.notes.join("\n");
    assert_has(&notes, "and no design in 1");
    assert_has(
        &notes,
        "frail has better designs than sure on average. It is cheaper on 1 of 1 problem",
    );
    assert_has(&notes, "frail failed on 1 problem");
}
