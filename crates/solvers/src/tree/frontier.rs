//! The nodes that wait, and the order in which a search takes them: best bound first, with plunges.
//!
//! Taking the least bound first makes the bound of the whole search rise. Going on with a child or
//! a near relative is quicker, and a dive to the bottom finds designs. Once the nodes fill their
//! memory, the search goes depth first until there is room again.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

/// A plunge follows children whatever their bound, and goes on with other nodes whose bound has
/// closed no more than this part of the gap.
const PLUNGE_REACH: f64 = 0.4;
/// A plunge takes at most this many nodes, and a tenth of those taken before it.
const PLUNGE_NODES: u64 = 50;

pub struct Frontier<T> {
    best_first: BinaryHeap<Waiting<T>>,
    /// The nodes of this plunge, whose bounds rise from first to last.
    plunge: Vec<Waiting<T>>,
    bytes: usize,
    room: usize,
    pushed: u64,
    taken: u64,
    /// How many nodes were taken when this plunge began.
    plunge_start: u64,
    /// Whether the last node of the plunge is a child of the one taken last.
    has_child: bool,
}

pub struct Waiting<T> {
    pub bound: f64,
    serial: u64,
    pub bytes: usize,
    pub node: T,
}

impl<T> Frontier<T> {
    /// A frontier that searches depth first while it holds more than `room` bytes.
    pub fn new(room: usize) -> Self {
        let (best_first, plunge) = (BinaryHeap::new(), Vec::new());
        let (pushed, taken, plunge_start) = (0, 0, 0);
        Self {
            best_first,
            plunge,
            bytes: 0,
            room,
            pushed,
            taken,
            plunge_start,
            has_child: false,
        }
    }

    /// Adds a child of the node that was taken last. The child that is added last comes first.
    pub fn push(&mut self, bound: f64, bytes: usize, node: T) {
        let waiting = self.admit(bound, bytes, node);
        self.plunge.push(waiting);
        self.has_child = true;
    }

    /// Adds a node that should wait until its bound is the least.
    pub fn postpone(&mut self, bound: f64, bytes: usize, node: T) {
        let waiting = self.admit(bound, bytes, node);
        self.best_first.push(waiting);
    }

    /// The next node and its bound, in a search that ends when all bounds reach `target`.
    pub fn pop(&mut self, target: f64) -> Option<(f64, T)> {
        let is_diving = std::mem::take(&mut self.has_child);
        let least = self.least_bound();
        let is_young = self.taken - self.plunge_start < PLUNGE_NODES + self.plunge_start / 10;
        let is_full = self.bytes() > self.room;
        let goes_on = |next: &mut Waiting<T>| {
            is_diving
                || is_full
                || is_young && next.bound <= least + PLUNGE_REACH * (target - least)
        };
        let next = self.plunge.pop_if(goes_on).or_else(|| {
            self.plunge_start = self.taken;
            self.best_first.extend(self.plunge.drain(..));
            self.best_first.pop()
        })?;
        self.bytes -= next.bytes;
        self.taken += 1;
        Some((next.bound, next.node))
    }

    /// Infinite if no node waits.
    pub fn least_bound(&self) -> f64 {
        let firsts = self
            .best_first
            .peek()
            .into_iter()
            .chain(self.plunge.first());
        firsts.fold(f64::INFINITY, |least, waiting| least.min(waiting.bound))
    }

    pub fn bytes(&self) -> usize {
        self.bytes + self.len() * size_of::<Waiting<T>>()
    }

    pub fn len(&self) -> usize {
        self.best_first.len() + self.plunge.len()
    }

    /// Gives up at most `count` nodes of the least bounds, but not the last `kept` of the plunge.
    pub fn hand_in(&mut self, count: usize, kept: usize) -> Vec<Waiting<T>> {
        let mut nodes: Vec<_> = std::iter::from_fn(|| self.best_first.pop())
            .take(count)
            .collect();
        let from_plunge = self
            .plunge
            .len()
            .saturating_sub(kept)
            .min(count - nodes.len());
        nodes.extend(self.plunge.drain(..from_plunge));
        self.bytes -= nodes.iter().map(|node| node.bytes).sum::<usize>();
        nodes
    }

    fn admit(&mut self, bound: f64, bytes: usize, node: T) -> Waiting<T> {
        self.bytes += bytes;
        self.pushed += 1;
        Waiting {
            bound,
            serial: self.pushed,
            bytes,
            node,
        }
    }
}

/// The greatest has the least bound, and is the newest of those.
impl<T> Ord for Waiting<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        other
            .bound
            .total_cmp(&self.bound)
            .then(self.serial.cmp(&other.serial))
    }
}

impl<T> PartialOrd for Waiting<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> PartialEq for Waiting<T> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<T> Eq for Waiting<T> {}
