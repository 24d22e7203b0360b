//! Runs several solvers on the same solves.
