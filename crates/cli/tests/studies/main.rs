//! The commands that run experiments, tested through the program.
#![cfg(unix)]

mod algorithms;
mod certificates;
mod commands;
mod durability;
mod fixtures;
mod inputs;
mod slurm;
mod support;
mod threads;
mod walk_through;
