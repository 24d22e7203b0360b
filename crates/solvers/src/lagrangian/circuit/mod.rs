//! All BOMs of a block of products as one min-plus circuit.
//!
//! A circuit is a list of rows, each with a value for every product. The first rows are the
//! modules' prices. Then come constants, which are free for some products and closed to the others.
//! The rest are gates: the least, over their edges, of the sum of two earlier rows. The last gate
//! is the price of the cheapest BOM.
//!
//! Every true BOM is a path, apart from modules that it could do without. A path need not be a true
//! BOM: the circuit serves bounds, and leaves are closed under the true rules.

mod build;
mod pieces;
mod prune;
mod rules;

pub use build::build;
pub use rules::Detail;

use super::simd::{LANES, Lanes, Words};
use crate::shared::bits::ones;

/// Two rows to add.
pub type Edge = [u32; 2];

#[derive(Clone, Debug, Default)]
pub struct Circuit {
    modules: usize,
    constants: Vec<Lanes>,
    /// Where each gate's edges start, and where the last one's end.
    starts: Vec<u32>,
    edges: Vec<Edge>,
}

impl Circuit {
    fn new(modules: usize, constants: Vec<Lanes>) -> Self {
        Self {
            modules,
            constants,
            starts: vec![0],
            edges: Vec::new(),
        }
    }

    /// Makes a gate of the edges from the last gate's up to `end`, and returns its row.
    fn end_gate(&mut self, end: usize) -> u32 {
        let (row, start) = (self.rows() as u32, self.starts[self.gate_count()] as usize);
        // The forward kernel relies on this for memory safety.
        assert!(
            self.edges[start..end]
                .as_flattened()
                .iter()
                .fold(true, |earlier, &operand| earlier & (operand < row))
        );
        self.starts.push(end as u32);
        row
    }

    #[inline(always)]
    fn first_gate(&self) -> usize {
        self.modules + self.constants.len()
    }

    pub fn rows(&self) -> usize {
        self.first_gate() + self.gate_count()
    }

    pub fn gate_count(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn edge_count(&self) -> usize {
        self.edges.len()
    }

    pub fn output(&self) -> usize {
        self.rows() - 1
    }

    /// The rows of the gates, operands first.
    #[inline(always)]
    pub fn gate_rows(&self) -> std::ops::Range<usize> {
        self.first_gate()..self.rows()
    }

    /// The positions of a gate's edges among all.
    #[inline(always)]
    pub fn span(&self, row: usize) -> std::ops::Range<usize> {
        let gate = row - self.first_gate();
        self.starts[gate] as usize..self.starts[gate + 1] as usize
    }

    #[inline(always)]
    pub fn edges_of(&self, row: usize) -> &[Edge] {
        &self.edges[self.span(row)]
    }

    /// Sizes `values` for this circuit, and writes the constants into it.
    pub fn prepare(&self, values: &mut Vec<Words>) {
        values.resize(self.rows(), Words::ZERO);
        for (value, &lanes) in values[self.modules..].iter_mut().zip(&self.constants) {
            *value = Words::free_in(lanes);
        }
    }

    /// Follows each gate's chosen edge from the output, for each of `lanes`, and returns the (row,
    /// lane) of every module on the way.
    pub fn trace<'a>(
        &self,
        choices: &[Words],
        lanes: Lanes,
        steps: &'a mut Steps,
    ) -> &'a [(u32, u32)] {
        let (modules, first_gate) = (self.modules as u32, self.first_gate() as u32);
        let Steps { gates, found } = steps;
        let (mut next, mut end, mut count) = (0, 0, 0);
        gates.resize(gates.len().max(LANES), (0, 0));
        for lane in ones(lanes) {
            gates[end] = (self.output() as u32, lane as u32);
            end += 1;
        }
        // Level by level, so that the lanes' loads overlap. Each operand is written to both lists
        // and only the right one advances, since which it is cannot be predicted.
        while next < end {
            let room = 2 * (end - next) + 1;
            gates.resize(gates.len().max(end + room), (0, 0));
            found.resize(found.len().max(count + room), (0, 0));
            let (gates, found) = (&mut gates[..], &mut found[..]);
            for index in std::mem::replace(&mut next, end)..next {
                let (row, lane) = gates[index];
                let gate = (row - first_gate) as usize;
                let chosen = self.starts[gate] as usize
                    + usize::from(choices[gate].0[lane as usize % LANES]);
                for operand in self.edges[chosen] {
                    gates[end] = (operand, lane);
                    end += usize::from(operand >= first_gate);
                    found[count] = (operand, lane);
                    count += usize::from(operand < modules);
                }
            }
        }
        &found[..count]
    }
}

/// The working memory of [`Circuit::trace`].
#[derive(Default)]
pub struct Steps {
    gates: Vec<(u32, u32)>,
    found: Vec<(u32, u32)>,
}
