//! What the portfolio asks of each search.

use super::incumbent::Incumbent;

/// A method of solving, which one or more threads carry out.
pub trait Search {
    /// How many threads it can keep busy. None once it has given up.
    fn width(&mut self) -> usize;

    /// One searcher for each of `threads`, which are no more than [`Self::width`] has just given.
    fn deal(&mut self, threads: usize) -> Vec<&mut dyn Searcher>;

    /// No design that is still to be searched costs less. Infinite once none is left.
    fn bound(&self) -> f64;

    /// The nodes that it has visited.
    fn nodes(&self) -> u64;
}

/// One thread's part of a search, which goes on a step at a time.
pub trait Searcher: Send {
    /// Takes one step. `false` if nothing is left to do.
    fn step(&mut self, incumbent: &mut Incumbent) -> bool;
}
