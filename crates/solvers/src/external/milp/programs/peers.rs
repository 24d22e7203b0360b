//! The external solvers that need no `[[external]]` table, and how each is found on a machine.

use std::env;
use std::path::Path;
use std::process::Command;
use std::sync::OnceLock;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use super::program::{OPTIONS_FILE, Output};
use super::syntax::{PARAMETERS, Syntax};
use super::{Program, SolutionFormat, driver};
use crate::external::child::Supervised;
use crate::external::child::template::find_program;
use crate::external::milp::parameters::{Parameter, tables};
use crate::external::milp::{Engine, ModelFormat};

/// A solver that runs as its maker's program, or else through its maker's Python package.
pub(crate) struct Peer {
    /// The name that `--solver` takes.
    pub name: &'static str,
    /// Its maker's name for it.
    pub title: &'static str,
    program: Option<CommandLine>,
    package: Option<Package>,
    pub parameters: &'static [Parameter],
    /// Whether it takes every column for an integer.
    integer_only: bool,
}

struct Package {
    /// Its name, to pip and to Python alike.
    name: &'static str,
    /// The first version that has all that the driver calls, or 0 where none is known to lack any.
    oldest: &'static str,
}

struct CommandLine {
    program: &'static str,
    arguments: &'static [&'static str],
    /// The text of [`OPTIONS_FILE`], for what it takes as no argument.
    options: Option<&'static str>,
    /// The arguments at which it prints its version and ends.
    version: &'static [&'static str],
    solution: SolutionFormat,
    syntax: Syntax,
}

pub(crate) const PEERS: [Peer; 7] = [
    Peer {
        name: "gurobi",
        title: "Gurobi",
        package: Some(Package {
            name: "gurobipy",
            oldest: "0",
        }),
        parameters: tables::GUROBI,
        integer_only: false,
        program: Some(CommandLine {
            program: "gurobi_cl",
            version: &["--version"],
            solution: SolutionFormat::Gurobi,
            syntax: Syntax::Assignments,
            options: None,
            arguments: &[
                "Threads={threads}",
                "TimeLimit={seconds}",
                "MIPGap={gap}",
                "Seed={seed}",
                PARAMETERS,
                "ResultFile={solution}",
                "{model}",
            ],
        }),
    },
    Peer {
        name: "cplex",
        title: "CPLEX",
        package: Some(Package {
            name: "cplex",
            oldest: "0",
        }),
        parameters: tables::CPLEX,
        integer_only: false,
        program: Some(CommandLine {
            program: "cplex",
            version: &["-c", "quit"],
            solution: SolutionFormat::Cplex,
            syntax: Syntax::Cplex,
            options: None,
            arguments: &[
                "-c",
                "read {model}",
                "set threads {threads}",
                "set timelimit {seconds}",
                "set randomseed {seed}",
                "set mip tolerances mipgap {gap}",
                PARAMETERS,
                "optimize",
                "write {solution}",
            ],
        }),
    },
    Peer {
        name: "scip",
        title: "SCIP",
        package: Some(Package {
            name: "pyscipopt",
            oldest: "6.0",
        }),
        parameters: tables::SCIP,
        integer_only: false,
        program: Some(CommandLine {
            program: "scip",
            version: &["--version"],
            solution: SolutionFormat::Scip,
            syntax: Syntax::Assignments,
            options: Some(
                "limits/time = {seconds}\nlimits/gap = {gap}\n\
                           randomization/randomseedshift = {seed}\n",
            ),
            arguments: &[
                "-s",
                OPTIONS_FILE,
                "-c",
                "read {model} optimize write solution {solution} quit",
            ],
        }),
    },
    Peer {
        name: "cp-sat",
        title: "OR-Tools CP-SAT",
        package: Some(Package {
            name: "ortools",
            oldest: "9.15",
        }),
        parameters: tables::CP_SAT,
        integer_only: true,
        program: None,
    },
    Peer {
        name: "highs-program",
        title: "HiGHS",
        package: Some(Package {
            name: "highspy",
            oldest: "1.8",
        }),
        parameters: tables::HIGHS,
        integer_only: false,
        program: Some(CommandLine {
            program: "highs",
            version: &["--version"],
            solution: SolutionFormat::Highs,
            syntax: Syntax::Assignments,
            options: Some(
                "threads = {threads}\nmip_rel_gap = {gap}\n\
                           mip_abs_gap = 0\nrandom_seed = {seed}\n",
            ),
            arguments: &[
                "--options_file",
                OPTIONS_FILE,
                "--time_limit",
                "{seconds}",
                "--solution_file",
                "{solution}",
                "{model}",
            ],
        }),
    },
    Peer {
        name: "cbc-program",
        title: "CBC",
        package: None,
        parameters: tables::CBC,
        integer_only: false,
        program: Some(CommandLine {
            program: "cbc",
            version: &["-quit"],
            solution: SolutionFormat::Cbc,
            syntax: Syntax::Cbc,
            options: None,
            arguments: &["{model}", PARAMETERS, "solve", "solution", "{solution}"],
        }),
    },
    Peer {
        name: "glpk",
        title: "GLPK",
        package: None,
        parameters: tables::GLPK,
        integer_only: false,
        program: Some(CommandLine {
            program: "glpsol",
            version: &["--version"],
            solution: SolutionFormat::Glpk,
            syntax: Syntax::Flags,
            options: None,
            arguments: &[
                "--lp",
                "{model}",
                "--tmlim",
                "{seconds}",
                "--mipgap",
                "{gap}",
                PARAMETERS,
                "--write",
                "{solution}",
            ],
        }),
    },
];

/// Names the Python that has the packages, where that is not `python3`.
const PYTHON_VARIABLE: &str = "FAMOPT_PYTHON";
/// Prints the version of the package `sys.argv[1]` without importing it, or fails if there is none.
const PACKAGE_VERSION: &str =
    "import importlib.metadata, sys; print(importlib.metadata.version(sys.argv[1]))";
/// How long a program may take to tell its version.
const PATIENCE: Duration = Duration::from_secs(20);

static HOST_PYTHON: OnceLock<String> = OnceLock::new();

/// Names the Python that this process is, which is asked for a solver's package before `python3`.
pub fn set_host_python(program: String) {
    HOST_PYTHON.get_or_init(|| program);
}

/// Those to ask for a package, in order.
fn pythons() -> Vec<String> {
    match env::var(PYTHON_VARIABLE) {
        Ok(named) => vec![named],
        Err(_) => Vec::from_iter(
            HOST_PYTHON
                .get()
                .cloned()
                .into_iter()
                .chain(["python3".into()]),
        ),
    }
}

impl Peer {
    /// The engine that runs it and its version, or what the user can do to get it. This starts a
    /// program to ask.
    pub fn engine(&self) -> Result<(Engine, String), String> {
        let (mut program, version) = match self.as_program() {
            Some(found) => found,
            None => self.as_package()?,
        };
        program.runs_in_folder = true;
        program.integer_only = self.integer_only;
        Ok((Engine::External(program), version))
    }

    /// What the user can do to get it.
    fn how_to_install(&self) -> String {
        let program = self
            .program
            .as_ref()
            .map(|line| format!("put the program {} on the PATH", line.program));
        let package = self
            .package
            .as_ref()
            .map(|package| format!("run `python3 -m pip install {}`", package.name));
        program
            .into_iter()
            .chain(package)
            .collect::<Vec<_>>()
            .join(", or ")
    }

    fn as_program(&self) -> Option<(Program, String)> {
        let line = self.program.as_ref()?;
        let file = find(line.program)?;
        let version =
            ask_version(&file, line.version).unwrap_or_else(|| "of unknown version".into());
        let command = [file]
            .into_iter()
            .chain(line.arguments.iter().map(|&word| word.into()))
            .collect();
        let mut program = Program::new(command, ModelFormat::Lp, Output::File(line.solution));
        program.options = line.options.map(String::from);
        program.syntax = line.syntax;
        program.whole_seconds = line.solution == SolutionFormat::Glpk;
        Some((program, format!("{} {version}", self.title)))
    }

    fn as_package(&self) -> Result<(Program, String), String> {
        let installed = self.package.as_ref().and_then(|package| {
            pythons().iter().find_map(|python| {
                let python = find(python)?;
                let version = ask_version(&python, &["-c", PACKAGE_VERSION, package.name])?;
                Some((package, python, version))
            })
        });
        let (&Package { name, oldest }, python, version) =
            installed.ok_or_else(|| self.how_to_install())?;
        if numbers(&version) < numbers(oldest) {
            return Err(format!(
                "{name} {version} is too old, and famopt needs {oldest} or later: run `python3 -m \
                 pip install --upgrade {name}`"
            ));
        }
        let command = [
            &python,
            driver::FILE,
            name,
            "{model}",
            "{seconds}",
            "{gap}",
            "{seed}",
            "{threads}",
            PARAMETERS,
        ];
        let mut program = Program::new(
            command.map(String::from).into(),
            ModelFormat::Mps,
            Output::Driver,
        );
        program.whole_seconds = false;
        Ok((program, format!("{} from {name} {version}", self.title)))
    }
}

/// The file that runs as `program`.
fn find(program: &str) -> Option<String> {
    find_program(program, Path::new(""))?
        .into_os_string()
        .into_string()
        .ok()
}

/// The numbers of a version, which compare as the versions do.
fn numbers(version: &str) -> Vec<u64> {
    version
        .split(|letter: char| !letter.is_ascii_digit())
        .map_while(|number| number.parse().ok())
        .collect()
}

/// The first word like `1.2` or `1.2.3` that the program prints, if it succeeds.
fn ask_version(program: &str, arguments: &[&str]) -> Option<String> {
    let mut command = Command::new(program);
    command.args(arguments);
    // Some programs leave a log wherever they start.
    let folder = tempfile::tempdir();
    if let Ok(folder) = &folder {
        command.current_dir(folder);
    }
    let ended =
        Supervised::new(command, Some(PATIENCE), &AtomicBool::new(false)).run(&mut |_| false);
    let is_version = |word: &&str| {
        word.contains('.') && word.starts_with(|letter: char| letter.is_ascii_digit())
    };
    ended
        .log
        .split_whitespace()
        .find(is_version)
        .filter(|_| ended.fault.is_none())
        .map(String::from)
}
