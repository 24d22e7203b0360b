//! Experiments that name files, from the command line and through Slurm's batch scripts.

use std::fs;

use crate::support::{Folder, TINY};

const FILES: &str = r#"
name = "files"
instances = ["plants/*"]
strategies = ["basic", "st"]
max_times = [2]
solvers = ["native", "sequential"]

[[algorithms]]
name = "mine"
command = ["sh", "mine.sh", "{instance}", "{strategy}", "{max_time}"]
"#;
const SCRIPT: &str =
    r#"famopt solve "$1" --strategy "$2" --max-time "$3" --json | tr -d '\n'; echo"#;

/// `lab/` holds `files.toml`, a JSON file and a workbook for it, and `orders.toml` with its
/// products.
fn lab() -> Folder {
    let folder = Folder::with(TINY);
    folder.ok("mkdir -p lab/plants bin
               famopt generate tiny.toml --config C1 --replicate 1 >lab/plants/a.json
               famopt generate tiny.toml --config C8 --replicate 1 >b.json
               famopt convert b.json lab/plants/b.xlsx
               printf 'name,functions,demand\\nCity,radio,100\\nTourer,radio;gps,40\\n' >lab/orders.csv");
    let orders = TINY
        .replace("tiny", "orders")
        .replace("products = 6", "products_from = \"orders.csv\"");
    for (file, text) in [
        ("files.toml", FILES),
        ("mine.sh", SCRIPT),
        ("orders.toml", &orders),
    ] {
        fs::write(folder.path("lab").join(file), text).unwrap();
    }
    folder
}

#[test]
fn results_of_files_are_verified_and_reported_without_the_files() {
    for command in ["run", "compare"] {
        let folder = lab();
        folder.ok(&format!(
            "famopt {command} lab/files.toml; rm -r lab results/files/report.html"
        ));
        assert!(folder.ok("famopt verify results/files").starts_with("OK: "));
        folder.ok("famopt report results/files; test -s results/files/report.html");
        assert_eq!(
            folder.read("results/files/instances/b.json"),
            folder.read("b.json")
        );
    }
}

#[test]
fn what_a_reader_passes_over_is_said_even_in_a_quiet_run() {
    let folder = lab();
    folder.ok("printf 'name,functions,demand,Colour\\nCity,radio,100,red\\n' >lab/orders.csv");
    let output = folder.ok("famopt run lab/orders.toml --quiet --configs C1 2>&1 >/dev/null");
    assert!(
        output.starts_with("warning: ") && output.contains("Colour"),
        "{output}"
    );
}

#[test]
fn queued_jobs_solve_the_inputs_as_they_were_submitted() {
    for (name, options) in [("files", "--solver mine"), ("orders", "--configs C1,C2")] {
        let folder = lab();
        let run = format!("famopt run lab/{name}.toml {options}");
        folder.ok(&format!(
            "printf '#!/bin/sh\\necho 101\\n' >bin/sbatch; printf '#!/bin/sh\\n' >bin/squeue; chmod +x bin/*
             {run} --out direct
             {run} --slurm --shards 2
             rm -r lab/plants lab/orders.csv lab/*.toml
             cd .famopt/{name}/slurm
             for task in 1 2; do SLURM_ARRAY_TASK_ID=$task sh shard.sh; done
             sh merge.sh"
        ));
        let solves = format!("results/{name}/solves.csv");
        assert_eq!(
            folder.read(&solves),
            folder.read(&format!("direct/{solves}"))
        );
        assert!(!folder.read(&solves).contains("unknown"));
        folder.ok(&format!("famopt verify results/{name}"));
    }
}
