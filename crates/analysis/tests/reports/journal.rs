//! Figures and tables for a two-column article.

use std::fs;

use serde_json::json;

use crate::fixture::{Output, Results, Root, assert_has, configs};

fn for_journal(root: &Root, results: &Results) -> Output {
    let mut options = famopt_analysis::Options::default();
    options.journal = true;
    root.report_with(results, &options)
}

/// The width of a PDF figure in points, and the characters that it shows.
fn read_pdf(output: &Output, name: &str) -> (f64, String) {
    let file = fs::read(output.figures.join(format!("{name}.pdf"))).unwrap();
    let file = String::from_utf8_lossy(&file);
    assert!(file.starts_with("%PDF-") && file.contains("/FontFile2"));
    let width = file
        .split("/MediaBox [0 0 ")
        .nth(1)
        .unwrap()
        .split(' ')
        .next();
    let pairs = file.split("beginbfchar\n").nth(1).unwrap().lines();
    let codes = pairs.map_while(|pair| u32::from_str_radix(pair.get(8..12)?, 16).ok());
    (
        width.unwrap().parse().unwrap(),
        codes.filter_map(char::from_u32).collect(),
    )
}

#[test]
fn a_figure_is_a_column_wide_and_its_words_are_in_its_caption() {
    let results = Results::grid(configs(1..=27), 2, &["basic", "red"], &[4.0])
        .with("provisional", json!(true));
    let root = Root::new();
    let output = for_journal(&root, &results);

    let (width, characters) = read_pdf(&output, "fig03-red-gap");
    assert!((width / 72.0 - 3.3).abs() < 1e-3, "{width}");
    // Only the title has an F, the warning a P and the notes an M.
    assert!(
        characters.contains('G') && !characters.contains(['F', 'P', 'M']),
        "{characters}"
    );
    let caption = output.figure("fig03-red-gap.txt");
    let start = "Provisional: 108 of 108 solves. Gap to Basic under Red, T = 4. Means of 2";
    assert!(caption.starts_with(start), "{caption}");
    let float = output.figure("fig03-red-gap.tex");
    assert_has(&float, r"\begin{figure}");
    assert_has(&float, r"with 95\% Student-t");

    root.report(&results);
    assert!(
        !output.figures.join("fig03-red-gap.pdf").exists(),
        "it would go stale"
    );
    assert_has(&output.text("tables/gap.tex"), r"\begin{longtable}");
}

#[test]
fn a_table_that_is_too_large_for_a_page_is_cut_into_parts_that_lose_nothing() {
    let strategies = [
        "basic", "red", "st1", "st2", "st3", "st4", "st5", "st", "stred",
    ];
    let results = Results::grid(configs(1..=27), 2, &strategies, &[3.0, 4.0])
        .edit(|row| row.modules = 1000 * row.replicate);
    let root = Root::new();
    let table = for_journal(&root, &results).text("tables/requirement.tex");

    let parts: Vec<_> = table.split(r"\begin{table").skip(1).collect();
    assert!(parts.len() > 2 && !table.contains("longtable"));
    for part in parts {
        assert_has(part, "Config & T & ");
        assert!(part.matches(r"\\").count() < 48 && part.matches(" & ").count() < 48 * 7);
    }
    assert_eq!(table.matches(r"150,000 $\pm$ 635,310").count(), 27 * 2 * 9);
    assert_eq!(table.matches(r"\label{tab:requirement}").count(), 1);
}

#[test]
fn a_strategy_looks_the_same_whatever_else_a_study_has() {
    let looks = |strategies: &[&'static str]| {
        let root = Root::new();
        let output = root.report(&Results::grid(configs([1]), 1, strategies, &[4.0]));
        let svg = output.figure("fig07-st-size.svg");
        let markers = svg.lines().filter(|line| line.starts_with("<polygon"));
        markers.map(String::from).collect::<Vec<_>>()
    };
    let alone = looks(&["st"]);
    assert!(!alone.is_empty());
    assert_eq!(alone, looks(&["basic", "red", "st"]));
}
