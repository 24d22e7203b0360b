use std::collections::BTreeMap;
use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};

use famopt_runner::{Experiment, Plan, RunError, RunOptions, Scope, Summary, backlog, run};
use tempfile::TempDir;

/// 3 configurations × 2 replicates × 5 strategies × 2 times.
pub const TINY: &str = r#"
name = "tiny"
seed = 7
replicates = 2
strategies = ["basic", "red", "st1", "st", "stred"]
max_times = [2, 3]

[family]
functions = 4
products = 6
product_functions = [1, 3]

[cost_grid]
x = [1]
y = [5, 1, 0.1]
z = [0.2]
"#;
pub const TINY_SOLVES: usize = 60;

pub type Record = BTreeMap<String, String>;

pub fn experiment(text: &str) -> Experiment {
    Experiment::parse(Path::new("tiny.toml"), text).unwrap()
}

pub fn plan(text: &str) -> Plan {
    scoped(text, |_| {})
}

pub fn scoped(text: &str, set: impl FnOnce(&mut Scope)) -> Plan {
    let mut scope = Scope::default();
    set(&mut scope);
    Plan::study(&experiment(text), &scope).unwrap()
}

/// `text` with `old`, which must be in it, replaced.
pub fn edit(text: &str, old: &str, new: &str) -> String {
    assert!(text.contains(old), "{old:?} is not in {text}");
    text.replacen(old, new, 1)
}

pub fn no_report(_: &Path, _: &Path) -> Result<Vec<String>, Box<dyn Error + Send + Sync>> {
    Ok(Vec::new())
}

/// The message of a fault in the input.
pub fn refusal<T>(result: Result<T, RunError>) -> String {
    match result {
        Err(RunError::Input(error)) => error.to_string(),
        Err(other) => panic!("not a fault in the input: {other}"),
        Ok(_) => panic!("not refused"),
    }
}

pub fn records(file: &Path) -> Vec<Record> {
    csv::Reader::from_path(file)
        .unwrap()
        .deserialize()
        .map(Result::unwrap)
        .collect()
}

pub fn manifest(results: &Path) -> serde_json::Value {
    serde_json::from_slice(&fs::read(results.join("manifest.json")).unwrap()).unwrap()
}

/// A folder to run in.
pub struct Out(TempDir);

impl Out {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// A folder in which `text` has been run.
    pub fn after(text: &str) -> Self {
        let out = Self::new();
        out.run(&plan(text));
        out
    }

    pub fn path(&self, within: &str) -> PathBuf {
        self.0.path().join(within)
    }

    pub fn options(&self) -> RunOptions {
        let mut options = RunOptions::default();
        options.out = self.0.path().into();
        options
    }

    pub fn run(&self, plan: &Plan) -> Summary {
        self.run_with(plan, |_| {})
    }

    pub fn run_with(&self, plan: &Plan, set: impl FnOnce(&mut RunOptions)) -> Summary {
        let mut options = self.options();
        set(&mut options);
        run(plan, &options, &no_report).unwrap()
    }

    pub fn to_do(&self, plan: &Plan) -> usize {
        backlog(plan, &self.options()).unwrap().to_do
    }

    pub fn results(&self) -> PathBuf {
        self.path("results/tiny")
    }

    pub fn journal(&self) -> PathBuf {
        self.path(".famopt/tiny/journal/main.journal")
    }

    pub fn solves(&self) -> String {
        fs::read_to_string(self.results().join("solves.csv")).unwrap()
    }

    /// The files that must not depend on how a study was run.
    pub fn repeatable_files(&self) -> (String, Vec<u8>) {
        (
            self.solves(),
            fs::read(self.results().join("designs.jsonl.gz")).unwrap(),
        )
    }

    pub fn rows(&self) -> Vec<Record> {
        records(&self.results().join("solves.csv"))
    }
}

/// Changes the first row of the `solves.csv` in `results` that `pick` accepts.
pub fn tamper(results: &Path, pick: impl Fn(&Record) -> bool, change: impl FnOnce(&mut Record)) {
    let file = results.join("solves.csv");
    let mut rows = records(&file);
    change(
        rows.iter_mut()
            .find(|row| pick(row))
            .expect("some row fits"),
    );
    let mut writer = csv::Writer::from_path(file).unwrap();
    writer.write_record(rows[0].keys()).unwrap();
    rows.iter()
        .for_each(|row| writer.write_record(row.values()).unwrap());
}

pub fn set(row: &mut Record, column: &str, value: impl ToString) {
    *row.get_mut(column).unwrap() = value.to_string();
}

pub fn number(row: &Record, column: &str) -> f64 {
    row[column].parse().unwrap()
}
