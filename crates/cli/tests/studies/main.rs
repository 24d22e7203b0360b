//! The commands that run experiments, tested through the program.
#![cfg(unix)]

mod commands;
mod durability;
mod fixtures;
mod slurm;
mod support;
mod walk_through;
