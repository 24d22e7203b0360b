//! Reports on made-up results, whose right numbers are known.

mod bad_input;
mod claims;
mod comparison;
mod figures;
mod fixture;
mod sweep;
mod tables;
mod variants;
