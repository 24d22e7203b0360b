//! Shrinks a circuit to the paths that some product can still take.

use super::Circuit;
use crate::lagrangian::simd::Lanes;

/// For each row of a circuit, the products that can use it.
pub struct Reach {
    /// Those for which the row has a value.
    below: Vec<Lanes>,
    /// Those with a whole path through the row.
    through: Vec<Lanes>,
}

impl Reach {
    pub fn through(&self, row: usize) -> Lanes {
        self.through[row]
    }
}

const DROPPED: u32 = u32::MAX;

impl Circuit {
    /// Who can use what, given who may take each module and which edges are `useful`.
    pub fn reach(&self, users: impl Iterator<Item = Lanes>, useful: &[bool]) -> Reach {
        let keep = |edge: usize| if useful[edge] { Lanes::MAX } else { 0 };
        let mut below = Vec::with_capacity(self.rows());
        below.extend(users.chain(self.constants.iter().copied()));
        for row in self.gate_rows() {
            let lanes = self
                .edges_of(row)
                .iter()
                .zip(self.span(row))
                .map(|(&[a, b], edge)| below[a as usize] & below[b as usize] & keep(edge));
            below.push(lanes.fold(0, |all, lanes| all | lanes));
        }

        let mut through = vec![0; self.rows()];
        through[self.output()] = below[self.output()];
        for row in self.gate_rows().rev() {
            let above = through[row];
            for (&[a, b], edge) in self.edges_of(row).iter().zip(self.span(row)) {
                let lanes = above & below[a as usize] & below[b as usize] & keep(edge);
                through[a as usize] |= lanes;
                through[b as usize] |= lanes;
            }
        }
        Reach { below, through }
    }

    /// The circuit without what nobody can reach, and with only the modules that are `kept`, which
    /// must include all that are reached. The output must be reached.
    pub fn pruned(&self, reach: &Reach, useful: &[bool], kept: &[bool]) -> Self {
        let Reach { below, through } = reach;
        let live = |row: usize, [a, b]: super::Edge, edge: usize| {
            useful[edge] & (through[row] & below[a as usize] & below[b as usize] != 0)
        };

        // Row numbers in the new circuit. A gate that reads no module becomes a constant.
        let mut renamed = vec![DROPPED; self.rows()];
        let mut modules = 0;
        for (name, _) in renamed.iter_mut().zip(kept).filter(|(_, kept)| **kept) {
            *name = modules;
            modules += 1;
        }
        let mut constants = vec![Lanes::MAX];
        let mut constant = |row: usize| {
            let fits = |&lanes: &Lanes| {
                through[row] & !lanes == 0
                    && (lanes & !below[row] == 0 || below[row] == through[self.output()])
            };
            // Looking back a short way finds most twins, and keeps this linear.
            let twin = constants.iter().take(64).position(fits);
            modules
                + twin.unwrap_or_else(|| {
                    constants.push(below[row]);
                    constants.len() - 1
                }) as u32
        };
        for row in (self.modules..self.first_gate()).filter(|&row| through[row] != 0) {
            renamed[row] = constant(row);
        }
        for row in self.gate_rows().filter(|&row| through[row] != 0) {
            let is_constant = |row: u32| (modules..DROPPED).contains(&renamed[row as usize]);
            if self
                .edges_of(row)
                .iter()
                .zip(self.span(row))
                .all(|(&[a, b], edge)| !live(row, [a, b], edge) || is_constant(a) && is_constant(b))
            {
                renamed[row] = constant(row);
            }
        }

        let free = modules;
        let mut pruned = Self::new(modules as usize, constants);
        pruned.starts.reserve(self.gate_count());
        pruned.edges.resize(self.edges.len() + 1, [0; 2]);
        let mut end = 0;
        for row in self.gate_rows() {
            if through[row] == 0 || renamed[row] != DROPPED {
                continue;
            }
            let first = end;
            for (&[a, b], edge) in self.edges_of(row).iter().zip(self.span(row)) {
                pruned.edges[end] = [renamed[a as usize], renamed[b as usize]];
                end += usize::from(live(row, [a, b], edge));
            }
            renamed[row] = match pruned.edges[first..end] {
                [[only, other]] | [[other, only]] if other == free && row != self.output() => {
                    end = first;
                    only
                }
                _ => pruned.end_gate(end),
            };
        }
        pruned.edges.truncate(end);
        if pruned.gate_count() == 0 {
            pruned.edges.push([renamed[self.output()], free]);
            pruned.end_gate(1);
        }
        pruned
    }
}
