//! Runs famopt experiments: jobs, journal and results.
//!
//! An [`Experiment`] and a [`Scope`] make a [`Plan`]: groups of solves in a fixed order. [`run`] takes from
//! the journal what it can, solves the rest, and writes a results folder, which [`verify`] can check again.
//! A plan can also be run in [`Shard`]s, by hand or through [`slurm`], and joined with [`merge`].

mod agenda;
mod agreement;
pub mod compare;
mod digest;
mod entrants;
mod error;
mod experiment;
mod group;
mod journal;
mod machine;
mod merge;
mod plan;
mod pool;
mod progress;
mod publish;
mod results;
mod run;
mod scope;
mod shard;
mod sharing;
mod shell;
pub mod slurm;
mod verify;
mod words;
mod work_folder;

pub use error::RunError;
pub use experiment::Experiment;
pub use merge::merge;
pub use plan::Plan;
pub use publish::{Reporter, Summary};
pub use run::{Backlog, RunOptions, backlog, run};
pub use scope::Scope;
pub use shard::Shard;
pub use verify::{Verdict, verify};
