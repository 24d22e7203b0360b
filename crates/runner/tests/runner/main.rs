//! The runner as a library, without the analysis. What needs a process of its own is in the CLI's
//! tests.

mod experiments;
mod inputs;
mod journal;
mod library;
mod publishing;
mod repeats;
mod rules;
mod shards;
mod sharing;
mod support;
mod variants;
mod verify;
