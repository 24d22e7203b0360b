//! The commands that run experiments, tested through the program.
#![cfg(unix)]

mod algorithms;
mod benchmark;
mod certificates;
mod commands;
mod diff;
mod durability;
mod evidence;
mod fixtures;
mod inputs;
mod options;
mod slurm;
mod support;
mod threads;
mod walk_through;
