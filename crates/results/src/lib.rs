//! The files of a results folder, format `famopt-results/1`, which `docs/results.md` describes.
//!
//! The runner writes a [`Manifest`] and a [`Row`] for each solve, and the analysis reads them. This
//! crate is what the two share. What the format has gained since [`Manifest`] and [`Row`] were
//! released has readers of its own, such as [`Details::read`].
//!
//! ```
//! # let scratch = tempfile::tempdir()?;
//! # let folder = scratch.path();
//! # std::fs::write(
//! #     folder.join("solves.csv"),
//! #     "variant,config,replicate,strategy,max_time,solver,status,cost,bound,proof,reason\n\
//! #      ,C14,1,st,4,native,feasible,1000,750,,\n",
//! # )?;
//! let rows = famopt_results::read_solves(folder)?;
//! assert_eq!(rows[0].id.to_string(), "C14, replicate 1, st, T = 4, native");
//! assert_eq!(rows[0].certified_gap(), Some(0.25));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod config;
mod details;
mod id;
mod inputs;
mod manifest;
mod read;
mod row;
mod threads;
mod write;

pub use config::Config;
pub use details::Details;
pub use id::{InstanceKey, ProblemKey, SolveId};
pub use inputs::{InputList, InstanceFile, ProductsFile};
pub use manifest::{AbsentSolver, FORMAT, Hardware, Kind, Manifest, SolverRecord, Variant};
pub use read::{
    DesignLine, read_certified, read_cpu_seconds, read_progress, read_rows, read_solves,
    read_timings,
};
pub use row::{Certification, Failure, Measures, Point, Row, SEARCH, StoredDesign, Timing};
pub use threads::Threads;
pub use write::{
    certified_file, designs_file, progress_file, solves_file, timings_file, timings_file_with_cpu,
};

/// The solver of results that name no other, and the one that a comparison measures the others
/// against.
pub const DEFAULT_SOLVER: &str = "native";
/// The solver of rows whose BOMs were chosen before their sites.
pub const TWO_STEP_SOLVER: &str = "sequential";

/// Whether this is the name of one of famopt's own solvers, which solve no MILP and start no
/// program.
pub fn is_own_solver(name: &str) -> bool {
    [DEFAULT_SOLVER, "tabu", TWO_STEP_SOLVER].contains(&name)
}

/// The file of the answers.
pub const SOLVES: &str = "solves.csv";
/// The file of what each solve took.
pub const TIMINGS: &str = "timings.csv";
/// The file of the designs.
pub const DESIGNS: &str = "designs.jsonl.gz";
/// The file that says what the others are.
pub const MANIFEST: &str = "manifest.json";
/// In a comparison, the file of cost and bound against time.
pub const PROGRESS: &str = "progress.csv";
/// In a sweep, the instance that it was made from.
pub const INSTANCE: &str = "instance.json";
/// The file of the bounds that `famopt certify` has checked.
pub const CERTIFIED: &str = "certified.csv";
