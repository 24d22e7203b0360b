//! Tables, claims, figures and reports from famopt results.

pub mod comparison;
