//! Runs famopt experiments: jobs, journal and results.

pub mod compare;
