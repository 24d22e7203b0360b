//! All BOMs of a block of products as one min-plus circuit.
//!
//! A circuit is a list of rows, each with a value for every product. The first rows are the modules' prices.
//! Then come constants, which are free for some products and closed to the others. The rest are gates: the
//! least, over their edges, of the sum of two earlier rows. The last gate is the price of the cheapest BOM.
//!
//! Every true BOM is a path, apart from modules that it could do without. A path need not be a true BOM: the
//! circuit serves bounds, and leaves are closed under the true rules.

mod build;
mod pieces;
mod prune;

pub use build::{Detail, build};

use super::kernels::{Lanes, Words, ones};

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
        Self { modules, constants, starts: vec![0], edges: Vec::new() }
    }

    /// Makes a gate of the edges pushed since the last gate, and returns its row.
    fn end_gate(&mut self) -> u32 {
        self.starts.push(self.edges.len() as u32);
        self.output() as u32
    }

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

    /// The row and edges of each gate, operands first.
    #[inline(always)]
    pub fn gates(&self) -> impl DoubleEndedIterator<Item = (usize, &[Edge])> {
        let edges = self.starts.windows(2).map(|range| &self.edges[range[0] as usize..range[1] as usize]);
        (self.first_gate()..self.rows()).zip(edges)
    }

    /// Sizes `values` for this circuit, and writes the constants into it.
    pub fn prepare(&self, values: &mut Vec<Words>) {
        values.resize(self.rows(), Words::ZERO);
        for (value, &lanes) in values[self.modules..].iter_mut().zip(&self.constants) {
            *value = Words::free_in(lanes);
        }
    }

    /// Follows each gate's chosen edge from the output, for each of `lanes`. Leaves in `steps` every
    /// (row, lane) met that is a module.
    pub fn trace(&self, choices: &[Words], lanes: Lanes, steps: &mut Steps) {
        let (modules, first_gate) = (self.modules as u32, self.first_gate() as u32);
        let Steps { gates, found, len } = steps;
        gates.clear();
        gates.extend(ones(lanes).map(|lane| (self.output() as u32, lane as u32)));
        let (mut next, mut end, mut count) = (0, gates.len(), 0);
        // Breadth first, writing each operand to both lists and advancing the right one: which it is cannot
        // be predicted, and the lanes' loads overlap.
        while next < end {
            if gates.len() < end + 2 || found.len() < count + 2 {
                gates.resize(2 * end + 256, (0, 0));
                found.resize(found.len().max(2 * count + 256), (0, 0));
            }
            let (row, lane) = gates[next];
            let gate = (row - first_gate) as usize;
            let chosen = self.starts[gate] as usize + usize::from(choices[gate].0[lane as usize % 32]);
            for operand in self.edges[chosen] {
                gates[end] = (operand, lane);
                end += usize::from(operand >= first_gate);
                found[count] = (operand, lane);
                count += usize::from(operand < modules);
            }
            next += 1;
        }
        *len = count;
    }
}

/// The result of [`Circuit::trace`], and its scratch space.
#[derive(Default)]
pub struct Steps {
    gates: Vec<(u32, u32)>,
    found: Vec<(u32, u32)>,
    len: usize,
}

impl Steps {
    /// The (module row, lane) pairs of the cheapest BOMs.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        self.found[..self.len].iter().map(|&(row, lane)| (row as usize, lane as usize))
    }
}
