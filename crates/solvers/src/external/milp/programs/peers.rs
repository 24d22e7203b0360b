//! The external solvers that need no `[[external]]` table, and how each is found on a machine.

use std::env;
use std::path::Path;
use std::process::Command;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use super::program::{OPTIONS_FILE, Output};
use super::{Program, SolutionFormat, driver};
use crate::external::child::Supervised;
use crate::external::child::template::find_program;
use crate::external::milp::{Engine, ModelFormat};

/// A solver that runs as its maker's program, or else through its maker's Python package.
pub(crate) struct Peer {
    /// The name that `--solver` takes.
    pub name: &'static str,
    /// Its maker's name for it.
    pub title: &'static str,
    program: Option<CommandLine>,
    /// The package's name, to pip and to Python alike.
    package: Option<&'static str>,
    /// Whether it takes every column for an integer.
    integer_only: bool,
}

struct CommandLine {
    program: &'static str,
    arguments: &'static [&'static str],
    /// The text of [`OPTIONS_FILE`], for what it takes as no argument.
    options: Option<&'static str>,
    /// The arguments at which it prints its version and ends.
    version: &'static [&'static str],
    solution: SolutionFormat,
}

pub(crate) const PEERS: [Peer; 7] = [
    Peer {
        name: "gurobi",
        title: "Gurobi",
        package: Some("gurobipy"),
        integer_only: false,
        program: Some(CommandLine {
            program: "gurobi_cl",
            version: &["--version"],
            solution: SolutionFormat::Gurobi,
            options: None,
            arguments: &[
                "Threads={threads}",
                "TimeLimit={seconds}",
                "MIPGap={gap}",
                "Seed={seed}",
                "ResultFile={solution}",
                "{model}",
            ],
        }),
    },
    Peer {
        name: "cplex",
        title: "CPLEX",
        package: Some("cplex"),
        integer_only: false,
        program: Some(CommandLine {
            program: "cplex",
            version: &["-c", "quit"],
            solution: SolutionFormat::Cplex,
            options: None,
            arguments: &[
                "-c",
                "read {model}",
                "set threads {threads}",
                "set timelimit {seconds}",
                "set randomseed {seed}",
                "set mip tolerances mipgap {gap}",
                "optimize",
                "write {solution}",
            ],
        }),
    },
    Peer {
        name: "scip",
        title: "SCIP",
        package: Some("pyscipopt"),
        integer_only: false,
        program: Some(CommandLine {
            program: "scip",
            version: &["--version"],
            solution: SolutionFormat::Scip,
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
        package: Some("ortools"),
        integer_only: true,
        program: None,
    },
    Peer {
        name: "highs-program",
        title: "HiGHS",
        package: Some("highspy"),
        integer_only: false,
        program: Some(CommandLine {
            program: "highs",
            version: &["--version"],
            solution: SolutionFormat::Highs,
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
        integer_only: false,
        program: Some(CommandLine {
            program: "cbc",
            version: &["-quit"],
            solution: SolutionFormat::Cbc,
            options: None,
            arguments: &[
                "{model}",
                "timeMode",
                "elapsed",
                "seconds",
                "{seconds}",
                "ratioGap",
                "{gap}",
                "solve",
                "solution",
                "{solution}",
            ],
        }),
    },
    Peer {
        name: "glpk",
        title: "GLPK",
        package: None,
        integer_only: false,
        program: Some(CommandLine {
            program: "glpsol",
            version: &["--version"],
            solution: SolutionFormat::Glpk,
            options: None,
            arguments: &[
                "--lp",
                "{model}",
                "--tmlim",
                "{seconds}",
                "--mipgap",
                "{gap}",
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

impl Peer {
    /// The engine that runs it and its version, if this machine has it. This starts a program to
    /// ask.
    pub fn engine(&self) -> Option<(Engine, String)> {
        let (mut program, version) = self.as_program().or_else(|| self.as_package())?;
        program.runs_in_folder = true;
        program.whole_seconds = self
            .program
            .as_ref()
            .is_some_and(|line| line.solution == SolutionFormat::Glpk);
        program.integer_only = self.integer_only;
        Some((Engine::External(program), version))
    }

    /// What the user can do to get it.
    pub fn how_to_install(&self) -> String {
        let program = self
            .program
            .as_ref()
            .map(|line| format!("put the program {} on the PATH", line.program));
        let package = self
            .package
            .map(|package| format!("run `python3 -m pip install {package}`"));
        program
            .into_iter()
            .chain(package)
            .collect::<Vec<_>>()
            .join(", or ")
    }

    fn as_program(&self) -> Option<(Program, String)> {
        let line = self.program.as_ref()?;
        let file = find_program(line.program, Path::new(""))?
            .into_os_string()
            .into_string()
            .ok()?;
        let version =
            ask_version(&file, line.version).unwrap_or_else(|| "of unknown version".into());
        let command = [file]
            .into_iter()
            .chain(line.arguments.iter().map(|&word| word.into()))
            .collect();
        let mut program = Program::new(command, ModelFormat::Lp, Output::File(line.solution));
        program.options = line.options.map(String::from);
        Some((program, format!("{} {version}", self.title)))
    }

    fn as_package(&self) -> Option<(Program, String)> {
        let package = self.package?;
        let python = env::var(PYTHON_VARIABLE).unwrap_or_else(|_| "python3".into());
        let python = find_program(&python, Path::new(""))?
            .into_os_string()
            .into_string()
            .ok()?;
        let version = ask_version(&python, &["-c", PACKAGE_VERSION, package])?;
        let command = [
            &python,
            driver::FILE,
            package,
            "{model}",
            "{seconds}",
            "{gap}",
            "{seed}",
            "{threads}",
        ];
        let program = Program::new(
            command.map(String::from).into(),
            ModelFormat::Mps,
            Output::Driver,
        );
        Some((program, format!("{} from {package} {version}", self.title)))
    }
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
