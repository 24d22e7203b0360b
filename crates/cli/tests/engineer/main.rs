//! `solve`, `explain`, `check`, `convert`, `sweep` and what all commands share, as a user runs them.

mod check;
mod convert;
mod explain;
mod infeasible;
#[cfg(unix)]
mod long_solves;
mod manners;
#[cfg(unix)]
mod own_solvers;
mod page;
mod propose;
mod solve;
mod sweep;
mod threads;
mod walk_through;
mod what_if;

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

/// Under `basic` it needs both modules, and costs 2 × 1200 + 10 × 400 + 5 × 100 = 6900. Under `st1`
/// the console serves both products for 1200 + 10 × 500 = 6200.
const FAMILY: &str = r#"{
  "format": "famopt-instance/1",
  "functions": ["radio", "gps"],
  "sites": [{"name": "Tunis", "capacity": 2000}],
  "products": [{"name": "Tourer", "functions": ["radio", "gps"], "demand": 400},
               {"name": "Town", "functions": ["radio"], "demand": 100}],
  "modules": [{"name": "Console", "functions": ["radio", "gps"], "fixed_cost": 900, "unit_cost": 2.5, "time": 2,
               "supply": [{"site": "Tunis", "fixed_cost": 300, "unit_cost": 7.5, "workload": 3}]},
              {"name": "Tuner", "functions": ["radio"], "fixed_cost": 900, "unit_cost": 1,
               "supply": [{"site": "Tunis", "fixed_cost": 300, "unit_cost": 4}]}]
}"#;

/// An empty folder to work in, but for `family.json`.
struct Desk(TempDir);

struct Run {
    code: Option<i32>,
    stdout: String,
    stderr: String,
}

impl Desk {
    fn new() -> Self {
        Self::with(FAMILY)
    }

    fn with(family: &str) -> Self {
        let desk = Self(TempDir::new().unwrap());
        fs::write(desk.path("family.json"), family).unwrap();
        desk
    }

    /// With the shipped e-bikes as `family.json`.
    fn with_bikes() -> Self {
        let desk = Self::new();
        let mut convert = desk.command("convert --force");
        convert
            .arg(repository().join("examples/e-bikes"))
            .arg("family.json");
        assert!(convert.output().unwrap().status.success());
        desk
    }

    /// Writes `family.json` after `edit` as `edited.json`.
    fn edit(&self, edit: impl FnOnce(&mut Value)) {
        let mut family: Value = serde_json::from_str(&self.read("family.json")).unwrap();
        family["format"] = "famopt-instance/2".into();
        edit(&mut family);
        self.write("edited.json", family.to_string());
    }

    /// With `large.json`, a family too large to be solved at once.
    fn with_large_family() -> Self {
        let desk = Self::new();
        let experiment = "name = 'large'\nseed = 1\nreplicates = 1\n\
                          strategies = ['basic']\nmax_times = [4]\n\
                          family = { products = 120 }\ncosts = [{ name = 'C', x = 1, y = 1, z = 1 \
                          }]";
        fs::write(desk.path("large.toml"), experiment).unwrap();
        let family = desk
            .run("generate large.toml --config C --replicate 1")
            .exits(0);
        fs::write(desk.path("large.json"), family).unwrap();
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    #[track_caller]
    fn json(&self, arguments: &str, code: i32) -> Value {
        serde_json::from_str(&self.run(&format!("{arguments} --json")).exits(code)).unwrap()
    }

    /// The rows of a CSV file, each by column.
    fn rows(&self, name: &str) -> Vec<HashMap<String, String>> {
        let mut reader = csv::Reader::from_path(self.path(name)).unwrap();
        reader.deserialize().map(Result::unwrap).collect()
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_famopt"));
        command
            .current_dir(self.0.path())
            .args(arguments.split_whitespace());
        command
    }

    fn run(&self, arguments: &str) -> Run {
        let output = self.command(arguments).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run {
            code: output.status.code(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }
}

impl Run {
    #[track_caller]
    fn exits(self, code: i32) -> String {
        assert_eq!(self.code, Some(code), "{}{}", self.stdout, self.stderr);
        self.stdout
    }

    #[track_caller]
    fn refuses(self, cause: &str) {
        assert!(
            self.stderr.contains(cause),
            "{:?} should hold {cause:?}",
            self.stderr
        );
        assert_eq!(self.exits(2), "");
    }
}

/// The entries of one list of a family.
fn entries<'a>(owner: &'a mut Value, list: &str) -> &'a mut Vec<Value> {
    owner[list].as_array_mut().unwrap()
}

fn named<'a>(family: &'a mut Value, list: &str, name: &str) -> &'a mut Value {
    entries(family, list)
        .iter_mut()
        .find(|entry| entry["name"] == name)
        .unwrap()
}

/// Keeps the offers for whose module and site `is_kept` holds.
fn keep_offers(family: &mut Value, is_kept: impl Fn(&str, &str) -> bool) {
    for module in entries(family, "modules") {
        let name = module["name"].as_str().unwrap().to_owned();
        entries(module, "supply").retain(|offer| is_kept(&name, offer["site"].as_str().unwrap()));
    }
}

fn scale_demand(family: &mut Value, factor: f64) {
    for product in entries(family, "products") {
        product["demand"] =
            (((product["demand"].as_f64().unwrap() * factor).round()) as u64).into();
    }
}

fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}
