//! Writes results folders, and reads what the report makes of them.

use std::collections::HashMap;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use famopt_analysis::Options;
use famopt_core::files::spreadsheet_text;
use flate2::Compression;
use flate2::write::GzEncoder;
use serde_json::{Value, json};
use tempfile::TempDir;

#[derive(Clone)]
pub struct Row {
    pub variant: String,
    pub config: String,
    pub replicate: u32,
    pub strategy: &'static str,
    pub time: f64,
    pub solver: &'static str,
    pub status: &'static str,
    pub cost: f64,
    /// The bound as a fraction of the cost.
    pub bound: f64,
    /// The four terms as fractions of the cost.
    pub shares: [f64; 4],
    pub modules: u32,
    /// The number of modules in each BOM.
    pub boms: Vec<usize>,
    pub seconds: f64,
}

#[derive(Clone)]
pub struct Results {
    pub manifest: Value,
    pub rows: Vec<Row>,
}

/// Holds `results/` and `figures/`.
pub struct Root(TempDir);

pub struct Output {
    pub results: PathBuf,
    pub figures: PathBuf,
    pub notes: Vec<String>,
}

/// The paper's configurations of these numbers.
pub fn configs(numbers: impl IntoIterator<Item = usize>) -> Vec<Value> {
    let config = |number: usize| {
        let [x, y, z] = [9, 3, 1].map(|weight| [5.0, 1.0, 0.2][(number - 1) / weight % 3]);
        json!({"name": format!("C{number}"), "x": x, "y": y, "z": z})
    };
    numbers.into_iter().map(config).collect()
}

impl Results {
    /// A full grid in which every solve is optimal at a cost of 1,000.
    pub fn grid(
        configs: Vec<Value>,
        replicates: u32,
        strategies: &[&'static str],
        times: &[f64],
    ) -> Self {
        let mut rows = Vec::new();
        for config in &configs {
            for replicate in 1..=replicates {
                for &strategy in strategies {
                    rows.extend(times.iter().map(|&time| Row {
                        variant: String::new(),
                        config: config["name"].as_str().unwrap().into(),
                        replicate,
                        strategy,
                        time,
                        solver: "native",
                        status: "optimal",
                        cost: 1000.0,
                        bound: 1.0,
                        shares: [1.0, 0.0, 0.0, 0.0],
                        modules: 10,
                        boms: vec![3],
                        seconds: 1.0,
                    }));
                }
            }
        }
        let manifest = json!({
            "format": "famopt-results/1", "kind": "study", "name": "made-up", "provisional": false,
            "solves_done": rows.len(), "solves_total": rows.len(), "gap": 1e-4, "time_limit": null,
            "configs": configs, "variants": [], "experiment": "seed = 2009", "command": "famopt run made-up",
            "program": "famopt 0.1.0", "solvers": [{"name": "native", "version": "0.1.0"}],
            "hardware": {"cpu": "a processor", "cores": 2, "os": "linux"}, "wall_seconds": 1.5,
            "peak_memory_bytes": 1_000_000, "a_later_field": true,
        });
        Self { manifest, rows }
    }

    pub fn edit(mut self, edit: impl FnMut(&mut Row)) -> Self {
        self.rows.iter_mut().for_each(edit);
        self
    }

    pub fn with(mut self, key: &str, value: Value) -> Self {
        self.manifest[key] = value;
        self
    }

    /// The same rows once for each variant, given by name and values.
    pub fn in_variants(mut self, variants: &[(&str, Value)]) -> Self {
        let copy = |name: &str| self.clone().edit(|row| row.variant = name.into()).rows;
        self.rows = variants.iter().flat_map(|(name, _)| copy(name)).collect();
        self.with(
            "variants",
            variants
                .iter()
                .map(|(name, values)| json!({"name": name, "values": values}))
                .collect(),
        )
    }

    fn write(&self, folder: &Path) {
        const KEY: &str = "variant,config,replicate,strategy,max_time,solver";
        let mut solves = format!(
            "{KEY},status,cost,bound,modules,requirement,assembly_fixed,assembly_variable,production_fixed,\
             production_variable,proof,reason\n"
        );
        let mut timings = format!("{KEY},seconds,nodes,root_bound,peak_memory_bytes\n");
        let mut designs = Vec::new();
        for row in &self.rows {
            let Row {
                replicate,
                strategy,
                time,
                solver,
                status,
                cost,
                modules,
                ..
            } = row;
            let [variant, config] =
                [&row.variant, &row.config].map(|name| spreadsheet_text(name).replace('"', "\"\""));
            let key = format!("\"{variant}\",\"{config}\",{replicate},{strategy},{time},{solver}");
            timings += &format!("{key},{},,,{}\n", row.seconds, row.seconds * 2e7);
            if matches!(*status, "infeasible" | "unknown") {
                solves += &format!("{key},{status},,,,,,,,,,T is too short\n");
                continue;
            }
            solves += &format!(
                "{key},{status},{cost},{},{modules},{},{},,\n",
                cost * row.bound,
                100 * modules,
                row.shares.map(|share| (share * cost).to_string()).join(",")
            );
            designs.push(row.design_line());
        }
        fs::create_dir_all(folder).unwrap();
        fs::write(folder.join("manifest.json"), self.manifest.to_string()).unwrap();
        fs::write(folder.join("solves.csv"), solves).unwrap();
        fs::write(folder.join("timings.csv"), timings).unwrap();
        // Two gzip members, as joining two files makes.
        let (first, second) = designs.split_at(designs.len() / 2);
        fs::write(
            folder.join("designs.jsonl.gz"),
            [first, second].map(|lines| gzip(&lines.concat())).concat(),
        )
        .unwrap();
    }
}

impl Row {
    fn design_line(&self) -> String {
        let boms: HashMap<_, _> = (1..)
            .zip(&self.boms)
            .map(|(id, &size)| (format!("P{id}"), vec!["M"; size]))
            .collect();
        let line = json!({
            "variant": self.variant, "config": self.config, "replicate": self.replicate, "strategy": self.strategy,
            "max_time": self.time, "solver": self.solver, "design": {"boms": boms, "production": {"M": {"S": 1}}},
        });
        format!("{line}\n")
    }
}

fn gzip(text: &str) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

impl Root {
    /// With `FAMOPT_KEEP_REPORTS` set, the folder outlives the test, for a look at the figures.
    pub fn new() -> Self {
        let prefix = format!(
            "famopt-{}-",
            std::thread::current()
                .name()
                .unwrap_or_default()
                .replace("::", "-")
        );
        let keep = std::env::var_os("FAMOPT_KEEP_REPORTS").is_some();
        Self(
            tempfile::Builder::new()
                .prefix(&prefix)
                .disable_cleanup(keep)
                .tempdir()
                .unwrap(),
        )
    }

    pub fn store(&self, name: &str, results: &Results) -> PathBuf {
        let folder = self.0.path().join("results").join(name);
        results.write(&folder);
        folder
    }

    pub fn report(&self, results: &Results) -> Output {
        self.report_with(results, &Options::default())
    }

    pub fn report_with(&self, results: &Results, options: &Options) -> Output {
        let (results, figures) = (self.store("study", results), self.0.path().join("figures"));
        let notes = famopt_analysis::report_with(&results, &figures, options)
            .unwrap()
            .notes()
            .to_vec();
        Output {
            results,
            figures,
            notes,
        }
    }
}

impl Output {
    pub fn text(&self, name: &str) -> String {
        fs::read_to_string(self.results.join(name)).unwrap()
    }

    pub fn figure(&self, name: &str) -> String {
        fs::read_to_string(self.figures.join(name)).unwrap()
    }

    /// The text that a figure shows, on one line.
    pub fn words(&self, name: &str) -> String {
        let svg = self.figure(&format!("{name}.svg"));
        svg.lines()
            .filter(|line| !line.starts_with('<'))
            .collect::<Vec<_>>()
            .join(" ")
    }

    pub fn has_note(&self, part: &str) -> bool {
        self.notes.iter().any(|note| note.contains(part))
    }
}

/// The one row of a CSV text that has all these values.
pub fn find(csv: &str, wanted: &[(&str, &str)]) -> HashMap<String, String> {
    let rows =
        csv::Reader::from_reader(csv.as_bytes()).into_deserialize::<HashMap<String, String>>();
    let mut rows = rows
        .map(Result::unwrap)
        .filter(|row| wanted.iter().all(|(key, value)| row[*key] == *value));
    let row = rows
        .next()
        .unwrap_or_else(|| panic!("no row has {wanted:?} in\n{csv}"));
    assert!(rows.next().is_none(), "several rows have {wanted:?}");
    row
}

#[track_caller]
pub fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "{part:?} is not in:\n{text}");
}

#[track_caller]
pub fn assert_near(field: &str, expected: f64) {
    let value: f64 = field.parse().unwrap();
    assert!((value - expected).abs() < 1e-3, "{value} is not {expected}");
}
