//! The dual simplex method, with steepest-edge pricing and a ratio test that flips bounds.

use super::factor::TINY;
use super::{Basic, Body, ColumnId, Lp};

/// How far a basic value may lie outside its bounds.
const FEASIBILITY: f64 = 1e-9;
/// No smaller entry is a pivot.
const LEAST_PIVOT: f64 = 1e-9;
/// The pivots after which the basis is factored anew.
const MOST_UPDATES: usize = 64;
/// So it is once the pivots have made the factor this many times as large, counting one entry more
/// for each row.
const MOST_GROWTH: usize = 3;

/// Why a solve ended.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum End {
    Optimal,
    /// The objective passed the limit, or the rows cannot be met.
    AboveLimit,
    OutOfPivots,
}

/// A column whose reduced cost shrinks as the leaving one's grows.
#[derive(Clone, Copy)]
struct Breakpoint {
    column: ColumnId,
    /// The step at which its reduced cost is zero.
    step: f64,
    /// The size of its entry in the pivot row.
    rate: f64,
    /// By how much flipping it to its other bound lowers the slope of the objective.
    drop: f64,
}

#[derive(Clone, Default)]
pub(super) struct Scratch {
    /// The leaving position's row of the inverse.
    inverse_row: Vec<f64>,
    by_variable: Vec<f64>,
    /// The pivot row, for the columns that can move.
    pivot_row: Vec<(ColumnId, f64)>,
    breakpoints: Vec<Breakpoint>,
    flips: Vec<Breakpoint>,
    dense: Vec<f64>,
}

impl Lp {
    /// Pivots until the solution is feasible or the objective is above `limit`.
    pub fn solve(&mut self, limit: f64, most_pivots: usize) -> End {
        let mut pivots_left = most_pivots;
        loop {
            if self.is_worn() {
                self.refactor();
            }
            self.recompute();
            let end = self.iterate(limit, &mut pivots_left, true);
            if end != End::OutOfPivots || pivots_left == 0 {
                if self.updates.is_none() {
                    self.refactor();
                    self.recompute();
                }
                return end;
            }
        }
    }

    /// Narrows some columns' bounds after a solve, and goes on for a few pivots without a new
    /// factorization.
    pub fn probe(
        &mut self,
        bounds: &[(ColumnId, f64, f64)],
        limit: f64,
        most_pivots: usize,
    ) -> End {
        let mut shift = self.zeros();
        for &(id, lower, upper) in bounds {
            let column = &mut self.columns[id as usize];
            let before = column.bound();
            (column.lower, column.upper) = (lower, upper);
            if let Some(position) = column.position {
                let basic = &mut self.basis[position as usize];
                (basic.lower, basic.upper) = (lower, upper);
            } else if column.bound() != before {
                let change = column.bound() - before;
                self.objective += change * column.reduced_cost;
                self.add_multiple(id, change, &mut shift);
            }
        }
        self.shift_basis(shift);
        self.iterate(limit, &mut { most_pivots }, false)
    }

    /// Whether the basis should be factored anew.
    fn is_worn(&self) -> bool {
        let is_large =
            self.factor.entry_count() > MOST_GROWTH * (self.fresh_entries + self.rows.len());
        self.updates
            .is_none_or(|updates| updates >= MOST_UPDATES || is_large)
    }

    /// Computes reduced costs, values and the objective from the basis, with each column outside it
    /// at the bound that its reduced cost prefers.
    fn recompute(&mut self) {
        let (mut duals, mut prices) = (self.zeros(), std::mem::take(&mut self.scratch.by_variable));
        self.duals(&mut duals);
        self.combine_rows(&duals, &mut prices);
        let tolerance = self.tolerance();
        let mut remainder = std::mem::take(&mut self.scratch.inverse_row);
        remainder.clear();
        remainder.extend(self.rows.iter().map(|row| row.constraint.limit));
        self.movable.clear();
        let mut objective = 0.0;
        for id in 0..self.columns.len() {
            let column = &mut self.columns[id];
            let can_move = column.lower < column.upper;
            let charged = match column.body {
                Body::Variables(first, end) if can_move => {
                    self.movable.extend((id >= self.own_columns).then_some((
                        id as ColumnId,
                        first,
                        end,
                    )));
                    self.members[first as usize..end as usize]
                        .iter()
                        .map(|&v| prices[v as usize])
                        .sum()
                }
                Body::Variables(..) => column.cost,
                Body::Slack(row) => duals[row as usize],
            };
            if column.position.is_some() {
                column.reduced_cost = 0.0;
                continue;
            }
            column.reduced_cost = column.cost - charged;
            if column.reduced_cost.abs() > tolerance {
                column.at_upper = column.reduced_cost < 0.0;
            }
            let value = column.bound();
            if value != 0.0 {
                objective += column.cost * value;
                self.add_multiple(id as ColumnId, -value, &mut remainder);
            }
        }
        self.factor.solve(&mut remainder);
        for (basic, &value) in self.basis.iter_mut().zip(&remainder) {
            let column = &self.columns[basic.column as usize];
            (basic.value, basic.lower, basic.upper) = (value, column.lower, column.upper);
            objective += column.cost * value;
        }
        self.objective = objective;
        self.work += 8 * self.columns.len() as u64 + 2 * self.factor.entry_count() as u64;
        (
            self.scratch.dense,
            self.scratch.by_variable,
            self.scratch.inverse_row,
        ) = (duals, prices, remainder);
    }

    fn iterate(&mut self, limit: f64, pivots_left: &mut usize, may_refactor: bool) -> End {
        self.ray.clear();
        while *pivots_left > 0 && !(may_refactor && self.is_worn()) {
            *pivots_left -= 1;
            if self.objective > limit {
                return End::AboveLimit;
            }
            let Some(position) = self.leaving() else {
                return End::Optimal;
            };
            let Basic {
                value,
                lower,
                upper,
                ..
            } = self.basis[position];
            let (sign, excess) = if value > upper {
                (1.0, value - upper)
            } else {
                (-1.0, lower - value)
            };
            self.compute_pivot_row(position, sign);
            match self.ratio_test(excess) {
                Ok(entering) if self.pivot(position, sign, excess, entering) => {}
                Ok(_) => {
                    self.updates = None;
                    break;
                }
                Err(slope) => {
                    let passed = self
                        .scratch
                        .flips
                        .iter()
                        .fold(0.0, |most, flip| flip.step.max(most));
                    let rise =
                        2.0 * (limit.min(1e300) - self.objective) + 1e-3 * self.objective.abs();
                    let step = sign * (passed + rise / slope);
                    self.ray
                        .extend(self.scratch.inverse_row.iter().map(|entry| step * entry));
                    self.objective += rise;
                    return End::AboveLimit;
                }
            }
        }
        End::OutOfPivots
    }

    /// The position that is furthest outside its bounds, for the length of its edge.
    fn leaving(&self) -> Option<usize> {
        let (mut best, mut best_score) = (None, 0.0);
        for (position, basic) in self.basis.iter().enumerate() {
            let (below, above) = (basic.lower - basic.value, basic.value - basic.upper);
            let excess = if below > above { below } else { above };
            if excess > FEASIBILITY && excess * excess > best_score * basic.weight {
                (best, best_score) = (Some(position), excess * excess / basic.weight);
            }
        }
        best
    }

    /// Fills the pivot row, times `sign`, and its breakpoints.
    fn compute_pivot_row(&mut self, position: usize, sign: f64) {
        let mut scratch = std::mem::take(&mut self.scratch);
        let Scratch {
            inverse_row,
            by_variable,
            pivot_row,
            breakpoints,
            ..
        } = &mut scratch;
        inverse_row.clear();
        inverse_row.resize(self.rows.len(), 0.0);
        inverse_row[position] = 1.0;
        self.factor.solve_transposed(inverse_row);
        self.combine_rows(inverse_row, by_variable);

        pivot_row.clear();
        breakpoints.clear();
        let mut note = |id: ColumnId, entry: f64| {
            let column = &self.columns[id as usize];
            if column.position.is_some() || column.lower == column.upper {
                return;
            }
            pivot_row.push((id, sign * entry));
            let way = if column.at_upper { -1.0 } else { 1.0 };
            let rate = way * sign * entry;
            if rate > LEAST_PIVOT {
                let step = (way * column.reduced_cost).max(0.0) / rate;
                breakpoints.push(Breakpoint {
                    column: id,
                    step,
                    rate,
                    drop: rate * (column.upper - column.lower),
                });
            }
        };
        for (id, &entry) in (0..)
            .zip(&by_variable[..self.own_columns])
            .filter(|(_, entry)| entry.abs() > TINY)
        {
            note(id, entry);
        }
        for &(id, first, end) in &self.movable {
            let members = &self.members[first as usize..end as usize];
            let entry: f64 = members
                .iter()
                .map(|&variable| by_variable[variable as usize])
                .sum();
            if entry.abs() > TINY {
                note(id, entry);
            }
        }
        for (row, &entry) in self
            .rows
            .iter()
            .zip(&*inverse_row)
            .filter(|(_, entry)| entry.abs() > TINY)
        {
            note(row.slack, entry);
        }
        self.work += (2 * self.own_columns
            + 6 * self.movable.len()
            + 4 * self.factor.entry_count()
            + 20 * self.rows.len()) as u64;
        self.scratch = scratch;
    }

    /// Passes breakpoints while the objective still rises, and picks the largest pivot of those
    /// within the tolerance of the last (Harris). The error is the slope that is left if it rises
    /// without end.
    fn ratio_test(&mut self, mut slope: f64) -> Result<Breakpoint, f64> {
        let tolerance = self.tolerance();
        let Scratch {
            breakpoints, flips, ..
        } = &mut self.scratch;
        flips.clear();
        while !breakpoints.is_empty() {
            let reach = |point: &Breakpoint| point.step + tolerance / point.rate;
            let furthest = breakpoints
                .iter()
                .map(reach)
                .fold(f64::INFINITY, |a, b| if b < a { b } else { a });
            let passed = flips.len();
            // Written so that a step that is not a number is passed too, and the loop ends.
            flips.extend(breakpoints.extract_if(.., |point| {
                point.step.total_cmp(&furthest).is_le() || point.step.is_nan()
            }));
            slope -= flips[passed..].iter().map(|point| point.drop).sum::<f64>();
            if slope <= FEASIBILITY {
                return flips
                    .drain(passed..)
                    .max_by(|a, b| a.rate.total_cmp(&b.rate))
                    .ok_or(FEASIBILITY);
            }
        }
        Err(slope)
    }

    /// Exchanges the column at `position` for `entering`. `false` if the factor has lost too much
    /// precision.
    fn pivot(&mut self, position: usize, sign: f64, excess: f64, entering: Breakpoint) -> bool {
        let mut column = self.zeros();
        self.add_multiple(entering.column, 1.0, &mut column);
        self.factor.solve(&mut column);
        let pivot = column[position];
        let agrees = (pivot.abs() - entering.rate).abs() <= 1e-6 * entering.rate;
        if !agrees && (self.updates != Some(0) || pivot.abs() < LEAST_PIVOT) {
            return false;
        }

        self.objective += entering.step * excess;
        for &(id, entry) in &self.scratch.pivot_row {
            self.columns[id as usize].reduced_cost -= entering.step * entry;
        }
        if !self.scratch.flips.is_empty() {
            let mut shift = self.zeros();
            for flip in &self.scratch.flips {
                let flipped = &mut self.columns[flip.column as usize];
                let before = flipped.bound();
                flipped.at_upper = !flipped.at_upper;
                let change = flipped.bound() - before;
                self.objective -= (entering.step - flip.step) * flip.drop;
                self.add_multiple(flip.column, change, &mut shift);
            }
            self.shift_basis(shift);
        }

        let old = self.basis[position];
        let leaving = &mut self.columns[old.column as usize];
        (leaving.position, leaving.at_upper, leaving.reduced_cost) =
            (None, sign > 0.0, -sign * entering.step);
        let change = (old.value - leaving.bound()) / pivot;

        // Forrest and Goldfarb's update of the weights.
        let products = &mut self.scratch.inverse_row;
        let weight: f64 = products.iter().map(|entry| entry * entry).sum();
        self.factor.solve(products);
        let (basis, reciprocal) = (&mut self.basis, 1.0 / pivot);
        let entries = (0..)
            .zip(column.iter().copied())
            .filter(|entry: &(u32, f64)| entry.1.abs() > TINY);
        let entries = entries.inspect(|&(row, entry)| {
            let (basic, ratio) = (&mut basis[row as usize], entry * reciprocal);
            basic.value -= change * entry;
            basic.weight =
                (basic.weight + ratio * (ratio * weight - 2.0 * products[row as usize])).max(1e-4);
        });
        self.factor.push(position as u32, pivot, entries);

        let new = &mut self.columns[entering.column as usize];
        (new.position, new.reduced_cost) = (Some(position as u32), 0.0);
        self.basis[position] = Basic {
            column: entering.column,
            value: new.bound() + change,
            lower: new.lower,
            upper: new.upper,
            weight: (weight * reciprocal * reciprocal).max(1e-4),
        };
        self.updates = self.updates.map(|updates| updates + 1);
        self.scratch.dense = column;
        true
    }

    /// Lets the basis make up for columns outside it that moved by `shift` in the rows.
    fn shift_basis(&mut self, mut shift: Vec<f64>) {
        self.factor.solve(&mut shift);
        self.basis
            .iter_mut()
            .zip(&shift)
            .for_each(|(basic, shift)| basic.value -= shift);
        self.scratch.dense = shift;
    }

    /// Writes each variable's coefficient in a sum of multiples of the rows.
    fn combine_rows(&self, multiples: &[f64], by_variable: &mut Vec<f64>) {
        by_variable.clear();
        by_variable.resize(self.costs.len(), 0.0);
        for (row, &multiple) in self
            .rows
            .iter()
            .zip(multiples)
            .filter(|(_, m)| m.abs() > TINY * TINY)
        {
            for &(variable, coefficient) in &row.constraint.terms {
                by_variable[variable as usize] += multiple * coefficient;
            }
        }
    }

    fn zeros(&mut self) -> Vec<f64> {
        let mut dense = std::mem::take(&mut self.scratch.dense);
        dense.clear();
        dense.resize(self.rows.len(), 0.0);
        dense
    }
}
