//! Arguments that several commands take.

pub mod numbers;
pub mod options;
pub mod output;
pub mod problem;
pub mod scope;
pub mod solver;
pub mod what_if;
pub mod work;
