//! The results of a study as means over replicates, and the findings, figures and tables made of
//! those.

mod axis;
mod caps;
mod data;
mod factors;
pub(crate) mod figures;
pub(crate) mod findings;
pub(crate) mod maps;
pub(crate) mod ratios;
mod sourcing;
mod summary;
pub(crate) mod tables;
pub(crate) mod trends;
pub(crate) mod variants;

pub(crate) use caps::Caps;
pub(crate) use data::{PAPER_CONFIGS, PAPER_TIME, Study, strategy};
pub(crate) use sourcing::Sourcing;
pub(crate) use summary::{Estimate, Measure};
