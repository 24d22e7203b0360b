//! Tables and figures of a solver comparison.
