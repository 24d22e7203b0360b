//! One branch-and-bound search on several threads.
//!
//! Each member has its own working memory and its own part of the nodes that wait. Before each
//! round the most promising nodes of all are dealt out anew, so that every member has work, and
//! work that matters.

use super::frontier::Frontier;
use crate::shared::search::{Search, Searcher};

/// The nodes that each member hands in before a round.
const HANDED_IN: usize = 32;
/// A team takes no further member once its members' working memory would pass this.
const TEAM_BYTES: usize = 4 << 30;

/// A search whose nodes can pass from one copy of it to another.
pub trait TreeSearch: Searcher {
    type Waiting;

    fn frontier(&mut self) -> &mut Frontier<Self::Waiting>;

    /// A copy with all that this one has learnt, and none of its nodes.
    fn fork(&mut self) -> Self;

    /// No design that is still to be searched costs less. Infinite once the search is over.
    fn bound(&self) -> f64;

    /// The nodes that it has visited.
    fn nodes(&self) -> u64;

    /// Roughly the memory of a fork.
    fn fork_bytes(&self) -> usize;

    /// Whether it is in the middle of a node, which cannot be passed on.
    fn is_busy(&self) -> bool {
        false
    }
}

pub struct Team<S> {
    /// Never empty.
    members: Vec<S>,
}

impl<S: TreeSearch> Team<S> {
    pub fn new(first: S) -> Self {
        Self {
            members: vec![first],
        }
    }

    /// A member, for what all have in common.
    pub fn any(&self) -> &S {
        &self.members[0]
    }

    pub fn any_mut(&mut self) -> &mut S {
        &mut self.members[0]
    }
}

impl<S: TreeSearch> Search for Team<S> {
    fn bound(&self) -> f64 {
        self.members
            .iter()
            .map(S::bound)
            .fold(f64::INFINITY, f64::min)
    }

    fn nodes(&self) -> u64 {
        self.members.iter().map(S::nodes).sum()
    }

    fn width(&mut self) -> usize {
        let open = |member: &mut S| member.frontier().len() + usize::from(member.is_busy());
        let nodes: usize = self.members.iter_mut().map(open).sum();
        nodes
            .min(TEAM_BYTES / self.any().fork_bytes().max(1))
            .max(1)
    }

    fn deal(&mut self, threads: usize) -> Vec<&mut dyn Searcher> {
        while self.members.len() < threads {
            let fork = self.members[0].fork();
            self.members.push(fork);
        }
        if self.members.len() > 1 {
            self.members.sort_by_key(|member| !member.is_busy());
            let mut nodes = Vec::new();
            for (index, member) in self.members.iter_mut().enumerate() {
                // One that works keeps the node that its plunge goes on with.
                let kept = usize::from(index < threads);
                nodes.append(&mut member.frontier().hand_in(HANDED_IN, kept));
            }
            nodes.sort_by(|a, b| a.bound.total_cmp(&b.bound));
            let mut takers: Vec<_> = self.members[..threads]
                .iter_mut()
                .map(S::frontier)
                .collect();
            takers.sort_by_key(|frontier| frontier.len());
            for (node, turn) in nodes.into_iter().zip((0..threads).cycle()) {
                takers[turn].postpone(node.bound, node.bytes, node.node);
            }
        }
        self.members[..threads]
            .iter_mut()
            .map(|member| member as _)
            .collect()
    }
}
