//! Experiments that name files: `instances` and `products_from`.

use std::fs;

use famopt_core::files::{
    InputError, instance_to_json, instance_to_tables, write_atomically, write_csv_folder,
};
use famopt_runner::{Experiment, Plan, Scope, merge, read_solver_options, verify};

use crate::support::{Out, TINY, edit, experiment, manifest, no_report, refusal};

const FILES: &str = r#"
name = "tiny"
instances = ["a.json", "plants/*"]
strategies = ["basic", "st"]
max_times = [2, 3]
"#;
/// Its name holds what a pattern would misread.
const HOME: &str = "study [1]";
const PRODUCTS: &str =
    "name,functions,demand\nCity,radio,100\nTourer,radio;gps,40\nRacer,gps;alarm,7\n";

fn json(config: &str) -> String {
    instance_to_json(&experiment(TINY).instance(None, config, 1).unwrap())
}

fn put(out: &Out, file: &str, text: &str) {
    write_atomically(&out.path(HOME).join(file), text).unwrap();
}

/// The three instances of `TINY`'s first replicate: two as JSON files and one as a folder of
/// tables.
fn with_instances() -> Out {
    let out = Out::new();
    put(&out, "a.json", &json("C1"));
    put(&out, "plants/b [old].json", &json("C2"));
    let tables = instance_to_tables(&experiment(TINY).instance(None, "C3", 1).unwrap());
    write_csv_folder(&out.path(HOME).join("plants/c.v2"), &tables).unwrap();
    put(&out, "plants/~$open.xlsx", "a lock file");
    put(&out, "plants/.DS_Store", "");
    out
}

fn load(out: &Out, text: &str) -> Result<Experiment, InputError> {
    put(out, "tiny.toml", text);
    Experiment::load(&out.path(HOME).join("tiny.toml"))
}

fn study(out: &Out, text: &str) -> Plan {
    Plan::study(&load(out, text).unwrap(), &Scope::default()).unwrap()
}

fn column(out: &Out, name: &str) -> Vec<String> {
    out.rows()
        .into_iter()
        .map(|row| row[name].clone())
        .collect()
}

#[test]
fn files_are_solved_as_the_instances_that_they_hold_and_verified_without_them() {
    let out = with_instances();
    out.run(&study(&out, FILES));
    let mut names = column(&out, "config");
    names.dedup();
    assert_eq!(names, ["a", "b [old]", "c.v2"]);
    assert_eq!(
        manifest(&out.results())["instances"][1]["path"],
        "plants/b [old].json"
    );

    let generated = edit(
        &edit(TINY, "replicates = 2", "replicates = 1"),
        r#""red", "st1", "st", "stred""#,
        r#""st""#,
    );
    assert_eq!(
        column(&out, "cost"),
        column(&Out::after(&generated), "cost")
    );

    fs::remove_dir_all(out.path(HOME)).unwrap();
    assert_eq!(verify(&out.results()).unwrap().faults(), [""; 0]);
    fs::write(out.results().join("instances/a.json"), json("C2")).unwrap();
    assert!(
        verify(&out.results())
            .unwrap_err()
            .to_string()
            .contains("a.json: this copy has been changed")
    );
}

#[test]
fn a_changed_file_is_solved_again_and_the_copy_of_a_dropped_one_is_removed() {
    let out = with_instances();
    out.run(&study(&out, FILES));
    put(&out, "a.json", &json("C1").replace('\n', "\r\n  "));
    assert_eq!(out.to_do(&study(&out, FILES)), 0);
    put(
        &out,
        "a.json",
        &edit(&json("C1"), "\"demand\": ", "\"demand\": 1"),
    );
    assert_eq!(out.to_do(&study(&out, FILES)), 4);

    out.run(&study(
        &out,
        &edit(FILES, "plants/*", "plants/b [old].json"),
    ));
    assert_eq!(
        fs::read_dir(out.results().join("instances"))
            .unwrap()
            .count(),
        2
    );
    assert_eq!(verify(&out.results()).unwrap().faults(), [""; 0]);
}

#[test]
fn shards_of_files_merge_unless_a_file_has_changed() {
    let (whole, out) = (with_instances(), with_instances());
    whole.run(&study(&whole, FILES));
    for shard in ["1/2", "2/2"] {
        out.run_with(&study(&out, FILES), |options| {
            options.shard = Some(shard.parse().unwrap())
        });
    }
    let merged = || merge(&study(&out, FILES), &out.path(""), &[], None, &no_report);
    merged().unwrap();
    assert_eq!(out.repeatable_files(), whole.repeatable_files());

    put(&out, "a.json", &json("C3"));
    assert!(refusal(merged()).contains("its inputs"));
}

#[test]
fn configs_pick_files_by_name_and_a_file_that_matches_twice_comes_once() {
    let out = with_instances();
    assert_eq!(
        out.to_do(&study(&out, &format!("{FILES}configs = [\"c.v2\"]"))),
        4
    );
    assert_eq!(
        out.to_do(&study(
            &out,
            &edit(FILES, "\"a.json\"", "\"a.json\", \"./*.json\"")
        )),
        12
    );
}

#[test]
fn a_search_of_all_folders_passes_over_what_a_run_wrote_there() {
    let out = with_instances();
    let text = edit(FILES, r#""a.json", "plants/*""#, r#""**/*.json""#);
    for shard in [None, Some("1/1".parse().unwrap())] {
        out.run_with(&study(&out, &text), |options| {
            (options.out, options.shard) = (out.path(HOME), shard)
        });
    }
    assert_eq!(out.to_do(&study(&out, &text)), 8);
}

#[test]
fn bad_lists_of_instances_are_refused() {
    let out = with_instances();
    put(&out, "other/A.json", &json("C1"));
    put(&out, "broken.json", "{");
    let cases: [(&str, &str, &[&str]); 10] = [
        (
            "plants/*",
            "plants/*.xlsx",
            &["instances[1]", "\"plants/*.xlsx\" matches nothing"],
        ),
        (
            "a.json",
            "absent.json",
            &["instances[0]", "\"absent.json\" matches nothing"],
        ),
        (
            "plants/*",
            "other/*",
            &["a.json and ", "other/A.json", "rename one"],
        ),
        ("plants/*", "plants/[a", &["instances[1]", "is no pattern"]),
        ("plants/*", "", &["instances[1]", "blank"]),
        (
            "plants/*",
            "broken.json",
            &["instances[1]", "broken.json: "],
        ),
        (
            r#""a.json", "plants/*""#,
            "",
            &["instances: must not be empty"],
        ),
        (
            "max_times",
            "seed = 1\nmax_times",
            &["seed: ", "`solver_seed`"],
        ),
        (
            "max_times",
            "replicates = 2\nmax_times",
            &["replicates: ", "`repeats`"],
        ),
        (
            "max_times",
            "family.sites = 2\nmax_times",
            &["family: ", "`instances`"],
        ),
    ];
    for (old, new, expected) in cases {
        let message = load(&out, &edit(FILES, old, new)).unwrap_err().to_string();
        assert!(
            expected
                .iter()
                .chain(&["tiny.toml: "])
                .all(|part| message.contains(part)),
            "{message}"
        );
    }
}

#[test]
fn a_products_table_is_found_beside_the_experiment_kept_and_solved_again_when_it_changes() {
    let out = Out::new();
    let text = edit(TINY, "products = 6", "products_from = \"data/orders.csv\"");
    let message = load(&out, &text).unwrap_err().to_string();
    assert!(
        message.contains("family.products_from: ") && message.contains("orders.csv"),
        "{message}"
    );

    put(&out, "data/orders.csv", PRODUCTS);
    let instance = load(&out, &text).unwrap().instance(None, "C1", 1).unwrap();
    assert_eq!(
        instance
            .products()
            .iter()
            .map(|product| product.demand)
            .collect::<Vec<_>>(),
        [100, 40, 7]
    );
    out.run(&study(&out, &text));
    assert_eq!(out.to_do(&study(&out, &text)), 0);
    put(&out, "data/orders.csv", &edit(PRODUCTS, "40", "41"));
    assert_eq!(out.to_do(&study(&out, &text)), 60);

    fs::remove_dir_all(out.path(HOME)).unwrap();
    assert_eq!(verify(&out.results()).unwrap().faults(), [""; 0]);
}

#[test]
fn a_study_can_vary_its_products_table() {
    let out = Out::new();
    put(&out, "now.csv", PRODUCTS);
    put(&out, "next.csv", &edit(PRODUCTS, "40", "4000"));
    out.run(&study(
        &out,
        &format!("{TINY}[vary]\nproducts_from = [\"now.csv\", \"next.csv\"]"),
    ));
    let rows = out.rows();
    assert_eq!(
        [&rows[0]["variant"], &rows[60]["variant"]],
        ["products_from=now.csv", "products_from=next.csv"]
    );
    assert_ne!(rows[0]["requirement"], rows[60]["requirement"]);
    assert_eq!(verify(&out.results()).unwrap().faults(), [""; 0]);
}

#[test]
fn solvers_are_read_from_a_file_that_holds_nothing_else() {
    let out = Out::new();
    let table = "[[algorithms]]\nname = \"mine\"\ncommand = [\"sh\", \"{instance}\"]\n";
    let read = |text: &str| {
        put(&out, "solvers.toml", text);
        read_solver_options(&out.path(HOME).join("solvers.toml"))
    };
    let options = read(&format!("solver_seed = 5\n{table}")).unwrap();
    assert_eq!(
        (options.seed, &options.algorithms[0].folder),
        (5, &out.path(HOME))
    );
    assert!(
        read(&table.repeat(2))
            .unwrap_err()
            .to_string()
            .contains("\"mine\" comes twice")
    );
}
