use std::fs;
use std::path::Path;

use crate::support::Folder;

/// Runs the page's `sh` blocks in order. The lines of a `text` block must be in the output of the
/// one before it.
#[test]
fn adding_a_cost_configuration_works_as_the_docs_say() {
    let page = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs/add-a-cost-configuration.md");
    let (page, folder) = (fs::read_to_string(page).unwrap(), Folder::with(""));
    let mut output = String::new();
    for block in page.split("```").skip(1).step_by(2) {
        match block.split_once('\n').unwrap() {
            ("sh", script) => output = folder.ok(script),
            (_, lines) => lines
                .lines()
                .for_each(|line| assert!(output.contains(line), "{line:?} is not in:\n{output}")),
        }
    }
    assert!(
        folder
            .read("results/mine/solves.csv")
            .contains(",dear-tooling,3,st,4,native,optimal,")
    );
    assert!(
        folder
            .read("results/mine/report.html")
            .contains("dear-tooling")
    );
}
