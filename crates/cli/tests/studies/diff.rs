//! `famopt diff`.

use std::fs;

use crate::support::{Folder, TINY};

const A: &str = "a/results/tiny";
const B: &str = "b/results/tiny";
const DIFF: &str = "famopt diff a/results/tiny b/results/tiny";

fn after(options_a: &str, options_b: &str) -> Folder {
    let folder = Folder::with(TINY);
    folder.ok(&format!(
        "famopt run tiny.toml --out a {options_a}; famopt run tiny.toml --out b {options_b}"
    ));
    folder
}

#[test]
fn a_difference_counts_only_beyond_the_gap() {
    let folder = after("--configs C1", "--configs C1");
    assert!(
        folder
            .ok(DIFF)
            .ends_with("AGREE: 6 solves compared, all within the gap of 0.0001.\n")
    );
    assert_eq!(
        folder
            .ok(&format!("{DIFF} --all"))
            .matches("C1, replicate 1")
            .count(),
        6
    );

    let table = folder.read(&format!("{A}/solves.csv"));
    let (header, rows) = table.split_once('\n').unwrap();
    let (first, rest) = rows.split_once('\n').unwrap();
    let change = |column: &str, new: &dyn Fn(&str) -> String| {
        let fields = header.split(',').zip(first.split(','));
        let fields: Vec<_> = fields
            .map(|(name, old)| if name == column { new(old) } else { old.into() })
            .collect();
        let table = format!("{header}\n{}\n{rest}", fields.join(","));
        fs::write(folder.path(B).join("solves.csv"), table).unwrap();
    };
    let assert_differs_in = |column: &str| {
        let output = folder.fails(1, DIFF);
        assert!(
            output.contains(&format!(" {column}\n")) && output.contains("DIFFER: 1 of 6"),
            "{output}"
        );
    };
    for column in ["cost", "bound"] {
        let times =
            |factor: f64| move |old: &str| (old.parse::<f64>().unwrap() * factor).to_string();
        change(column, &times(1.00009));
        folder.ok(DIFF);
        change(column, &times(1.00011));
        assert_differs_in(column);
        change(column, &|_| String::new());
        assert_differs_in(column);
    }
    change("status", &|_| "feasible".into());
    assert_differs_in("status");
}

#[test]
fn folders_that_share_only_some_rows_differ_unless_the_others_are_left_out() {
    let folder = after("--configs C1,C2", "--configs C2,C3 --max-times 2");
    let output = folder.fails(1, DIFF);
    for part in [
        "3 solves in common",
        "Only in A: 9 solves, such as C1",
        "Only in B: 3 solves, such as C3",
    ] {
        assert!(output.contains(part), "{output}");
    }
    assert!(
        folder
            .ok(&format!("{DIFF} --common"))
            .contains("AGREE: 3 solves")
    );

    folder.ok("famopt run tiny.toml --out b --configs C8");
    assert!(
        folder
            .fails(1, &format!("{DIFF} --common"))
            .contains("no solve is in both")
    );
}

#[test]
fn two_solvers_are_paired_and_so_are_two_sweeps() {
    let only = "--configs C1 --strategies basic";
    let folder = after(only, &format!("{only} --solver microlp"));
    assert!(folder.ok(DIFF).contains("AGREE: 2 solves"));
    let sweeps = "for name in old new; do
                      famopt generate tiny.toml --config C1 >$name.json
                      famopt sweep $name.json --strategies basic --max-times 2 >/dev/null
                  done
                  famopt diff results/old results/new";
    assert!(folder.ok(sweeps).contains("AGREE: 1 solve "));
}

#[test]
fn a_folder_that_cannot_be_read_is_trouble_and_no_difference() {
    let folder = after("--configs C1", "--configs C1");
    assert!(
        folder
            .fails(2, &format!("famopt diff {A} nowhere"))
            .contains("nowhere")
    );
    folder.ok(&format!("tail -n 1 {A}/solves.csv >>{B}/solves.csv"));
    assert!(folder.fails(2, DIFF).contains("comes twice"));
}
