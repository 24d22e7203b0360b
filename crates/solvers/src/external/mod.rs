//! Other people's solvers: MILP models and back ends, users' algorithms, and the worker processes
//! that contain them.

pub(crate) mod algorithm;
pub(crate) mod child;
pub(crate) mod evidence;
pub(crate) mod milp;
mod report;
pub(crate) mod worker;
