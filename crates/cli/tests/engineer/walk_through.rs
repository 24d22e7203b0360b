//! The commands of the walk-through run, and print what it says.

use std::fs;

use crate::{Desk, repository};

#[test]
fn solve_your_own_family() {
    let desk = Desk::new();
    for example in ["examples/e-bikes", "examples/e-bike-orders"] {
        fs::create_dir_all(desk.path(example)).unwrap();
        for file in fs::read_dir(repository().join(example)).unwrap() {
            let file = file.unwrap();
            fs::copy(file.path(), desk.path(example).join(file.file_name())).unwrap();
        }
    }

    let page = fs::read_to_string(repository().join("docs/solve-your-own-family.md")).unwrap();
    let blocks = page
        .split("```console\n")
        .skip(1)
        .map(|rest| rest.split("```").next().unwrap());
    let steps: Vec<_> = blocks
        .flat_map(|block| block.split("$ famopt ").skip(1))
        .collect();
    assert!(steps.len() >= 4);
    for step in steps {
        let (arguments, shown) = step.split_once('\n').unwrap();
        let code = if shown.contains("no design exists") {
            3
        } else {
            0
        };
        let printed = desk.run(arguments).exits(code);
        // "..." stands for what the page leaves out: lines, or the end of one.
        let mut lines = printed.lines();
        for expected in shown.lines().filter(|line| line.trim() != "...") {
            let matches = |line: &str| {
                expected
                    .strip_suffix("...")
                    .map_or(line == expected, |start| line.starts_with(start))
            };
            assert!(
                lines.any(matches),
                "{expected:?} is not in the output of {arguments}:\n{printed}"
            );
        }
    }
}
