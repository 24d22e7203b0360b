//! Reports on made-up results, whose right numbers are known.

mod bad_input;
mod caps;
mod claims;
mod comparison;
mod figures;
mod fixture;
mod heuristics;
mod journal;
mod sweep;
mod tables;
mod variants;
