//! The 0-1 knapsack problem, by dynamic programming over the room.
//!
//! Where the room is large or the weights are not whole, both are scaled and rounded down. Every
//! true packing then still fits, so the gain can only be overstated.

use crate::shared::work;

/// The most room that a table tells apart.
const MOST_CELLS: f64 = 1024.0;
/// Keeps rounding from making a weight heavier or a room smaller.
const MARGIN: f64 = 1e-12;

#[derive(Clone, Copy)]
pub struct Item {
    /// What the caller knows it by.
    pub key: usize,
    pub weight: f64,
    /// Positive.
    pub gain: f64,
}

/// A solved knapsack, whose memory serves the next.
#[derive(Clone, Default)]
pub struct Knapsack {
    /// No packing gains more.
    pub gain: f64,
    /// The items that gain so much.
    pub packed: Vec<Item>,
    /// The cells for a unit of weight.
    scale: f64,
    /// Row k holds the best gain of the first k items, for each number of cells. Empty if all fit.
    table: Vec<f64>,
    width: usize,
}

impl Knapsack {
    /// `room` must not be negative.
    pub fn solve(&mut self, items: impl Iterator<Item = Item>, room: f64) {
        self.table.clear();
        self.packed.clear();
        self.packed.extend(items.filter(|item| item.weight <= room));
        if self.packed.iter().map(|item| item.weight).sum::<f64>() <= room {
            self.gain = self.packed.iter().map(|item| item.gain).sum();
            return;
        }
        let is_whole = self.packed.iter().all(|item| item.weight.fract() == 0.0);
        self.scale = if is_whole && room <= MOST_CELLS {
            1.0
        } else {
            MOST_CELLS / room
        };
        self.width = self.cells_of_room(room) + 1;
        self.fill_table();
        self.gain = self.table[self.table.len() - 1];

        let mut cells = self.width - 1;
        for index in (0..self.packed.len()).rev() {
            if self.table[(index + 1) * self.width + cells] > self.table[index * self.width + cells]
            {
                cells -= self.cells_of_weight(self.packed[index].weight);
            } else {
                self.packed.swap_remove(index);
            }
        }
    }

    /// No packing of the same items gains more in this smaller `room`.
    pub fn gain_within(&self, room: f64) -> f64 {
        match self
            .table
            .len()
            .checked_sub(self.width)
            .filter(|_| !self.table.is_empty())
        {
            Some(last_row) => self.table[last_row + self.cells_of_room(room).min(self.width - 1)],
            None => self.gain,
        }
    }

    fn fill_table(&mut self) {
        let width = self.width;
        self.table.resize(width, 0.0);
        for (index, item) in self.packed.iter().enumerate() {
            let weight = self.cells_of_weight(item.weight).min(width);
            self.table.extend_from_within(index * width..);
            let (before, after) = self.table[index * width..].split_at_mut(width);
            for (cell, rest) in after[weight..].iter_mut().zip(&*before) {
                let with_item = rest + item.gain;
                *cell = if with_item > *cell { with_item } else { *cell };
            }
        }
        work::spend(self.packed.len() * (20 + width / 2));
    }

    fn cells_of_room(&self, room: f64) -> usize {
        (room * self.scale * (1.0 + MARGIN)) as usize
    }

    fn cells_of_weight(&self, weight: f64) -> usize {
        (weight * self.scale) as usize
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::shared::bits::ones;

    #[test]
    fn whole_weights_are_packed_exactly_and_others_never_understated() {
        let (mut rng, mut knapsack) = (ChaCha8Rng::seed_from_u64(1), Knapsack::default());
        for unit in [1.0, 0.37, 1e5].repeat(200) {
            let item = |key| Item {
                key,
                weight: unit * f64::from(rng.random_range(0..20)),
                gain: f64::from(rng.random_range(1..50)),
            };
            let items: Vec<Item> = (0..8).map(item).collect();
            let best = |room: f64| {
                let sum = |set: u64, of: fn(&Item) -> f64| {
                    ones(set).map(|at| of(&items[at])).sum::<f64>()
                };
                let fitting = (0..256).filter(|&set| sum(set, |item| item.weight) <= room);
                fitting
                    .map(|set| sum(set, |item| item.gain))
                    .fold(0.0, f64::max)
            };
            let room = unit * f64::from(rng.random_range(0..90));
            knapsack.solve(items.iter().copied(), room);
            assert_eq!(
                knapsack.packed.iter().map(|item| item.gain).sum::<f64>(),
                knapsack.gain
            );
            assert!(
                knapsack.gain >= best(room) && knapsack.gain_within(room / 2.0) >= best(room / 2.0)
            );
            assert!(unit != 1.0 || knapsack.gain == best(room));
        }
    }
}
