//! The binary with general MILP solvers: `solvers`, `export`, real workers and `compare`.

#[cfg(unix)]
mod algorithms;
mod commands;
mod compare;
#[cfg(target_os = "linux")]
mod workers;

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use famopt_core::Instance;
use famopt_core::files::instance_to_json;
use famopt_generator::{CostRatios, Family, Recipe};

const FAMOPT: &str = env!("CARGO_BIN_EXE_famopt");

fn famopt(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(FAMOPT);
    command
        .current_dir(folder)
        .args(arguments.split_whitespace());
    command
}

fn stdout(output: &Output) -> String {
    assert!(output.status.success(), "{}", stderr(output));
    String::from_utf8(output.stdout.clone()).unwrap()
}

fn stderr(output: &Output) -> String {
    String::from_utf8_lossy(&output.stderr).into()
}

fn family(recipe: &Recipe) -> Instance {
    Family::draw(recipe, 1, 1)
        .unwrap()
        .instance(CostRatios {
            x: 1.0,
            y: 5.0,
            z: 5.0,
        })
        .unwrap()
}

/// A family that any solver proves at once.
fn easy_family() -> Instance {
    let mut recipe = Recipe::default();
    (recipe.functions, recipe.products, recipe.product_functions) = (3, 3, [1, 3]);
    family(&recipe)
}

fn save(instance: &Instance, folder: &Path) -> PathBuf {
    let path = folder.join("family.json");
    std::fs::write(&path, instance_to_json(instance)).unwrap();
    path
}
