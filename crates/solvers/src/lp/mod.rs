//! A linear program that gains rows and columns as it is solved, by the dual simplex method.
//!
//! Rows and costs are written in *variables*, which lie between 0 and 1. A *column* is a set of
//! variables that rise together, such as the product-module pairs of one BOM. So a new column needs
//! no change to any row, and a new row covers the columns still to come. Every column and slack has
//! two finite bounds, which makes any basis dual feasible: a solve starts from wherever the last
//! one ended.
//!
//! Nothing relies on its answers being exact. [`Lp::lagrangian`] turns any duals into a valid
//! bound.

mod dual;
mod factor;
pub mod master;
mod master_simplex;
#[cfg(test)]
mod tests;

pub use self::dual::End;
use self::factor::{Entry, Factor, Vectors};

pub type Variable = u32;
pub type ColumnId = u32;

/// Σ coefficient × variable ≤ limit, or = limit.
#[derive(Clone, Debug, Default)]
pub struct Constraint {
    /// No variable comes twice.
    pub terms: Vec<(Variable, f64)>,
    pub limit: f64,
}

impl Constraint {
    pub fn at_most_zero(terms: impl IntoIterator<Item = (Variable, f64)>) -> Self {
        Self {
            terms: terms.into_iter().collect(),
            limit: 0.0,
        }
    }
}

/// What a row demands, and whether it may be dropped.
#[derive(Clone, Copy, PartialEq)]
pub enum RowKind {
    Equation,
    Inequality,
    /// An inequality that leaves once it has long been slack.
    Cut,
}

#[derive(Clone)]
struct Row {
    /// Scaled so that no coefficient is above 1.
    constraint: Constraint,
    scale: f64,
    /// The sum of the sizes of all its numbers.
    size: f64,
    kind: RowKind,
    slack: ColumnId,
    /// The solves in a row that ended with its slack in the basis.
    idle: u32,
}

/// What a column is made of.
#[derive(Clone, Copy)]
enum Body {
    /// A range of [`Lp::members`].
    Variables(u32, u32),
    Slack(u32),
}

#[derive(Clone, Copy)]
struct Column {
    body: Body,
    cost: f64,
    lower: f64,
    upper: f64,
    reduced_cost: f64,
    /// Its place in the basis, if it is in it.
    position: Option<u32>,
    at_upper: bool,
}

/// A column of the basis.
#[derive(Clone, Copy)]
struct Basic {
    column: ColumnId,
    value: f64,
    lower: f64,
    upper: f64,
    /// The squared length of its row of the inverse, for steepest-edge pricing.
    weight: f64,
}

#[derive(Clone, Default)]
pub struct Lp {
    costs: Vec<f64>,
    /// For each variable, its rows and its coefficients there.
    occurrences: Vec<Vec<Entry>>,
    rows: Vec<Row>,
    columns: Vec<Column>,
    members: Vec<Variable>,
    /// Slacks of rows that were dropped.
    spare_columns: Vec<ColumnId>,
    /// So many of the first columns hold just the variable with their own number.
    own_columns: usize,
    /// The other columns of variables whose bounds differ.
    movable: Vec<(ColumnId, u32, u32)>,

    /// By the row that each pivots on, while the factor is current.
    basis: Vec<Basic>,
    factor: Factor,
    /// The pivots since the basis was factored; `None` once the rows have changed.
    updates: Option<usize>,
    /// The size of the factor before those pivots.
    fresh_entries: usize,
    objective: f64,
    /// The step from the basis's duals that the last solve found to raise the objective without
    /// end.
    ray: Vec<f64>,

    /// The relative error that is allowed in reduced costs, and by which costs are perturbed
    /// against ties.
    precision: f64,
    /// About what the optimum costs.
    pub cost_scale: f64,
    scratch: dual::Scratch,
    /// Multiplications so far, roughly.
    pub work: u64,
}

/// The terms of a Lagrangian bound: every solution costs at least `constant` + Σ price × variable.
#[derive(Clone, Default)]
pub struct Lagrangian {
    pub constant: f64,
    pub prices: Vec<f64>,
    /// What the multiples of the rows add up to in size, which limits the error of rounding.
    pub size: f64,
    duals: Vec<f64>,
}

/// A solve to come back to.
#[derive(Clone, Default)]
pub struct Checkpoint {
    columns: Vec<Column>,
    basis: Vec<Basic>,
    factor_len: usize,
    updates: Option<usize>,
    objective: f64,
}

impl Lp {
    pub fn new(precision: f64) -> Self {
        Self {
            precision,
            ..Self::default()
        }
    }

    pub fn add_variable(&mut self, cost: f64) -> Variable {
        self.costs.push(cost);
        self.occurrences.push(Vec::new());
        self.costs.len() as Variable - 1
    }

    pub fn variable_count(&self) -> usize {
        self.costs.len()
    }

    pub fn row_count(&self) -> usize {
        self.rows.len()
    }

    /// Adds a column between 0 and 1.
    pub fn add_column(&mut self, variables: &[Variable]) -> ColumnId {
        if self.own_columns == self.columns.len() && variables == [self.own_columns as Variable] {
            self.own_columns += 1;
        }
        let first = self.members.len() as u32;
        self.members.extend_from_slice(variables);
        let cost: f64 = variables
            .iter()
            .map(|&variable| self.costs[variable as usize])
            .sum();
        // Multiples of the golden ratio spread evenly between 0 and 1.
        let noise = (self.columns.len() as f64 * 0.618_033_988_749_895).fract();
        let cost = cost * (1.0 + PERTURBATION * self.precision * noise);
        self.columns.push(Column::new(
            Body::Variables(first, self.members.len() as u32),
            cost,
            1.0,
        ));
        self.columns.len() as ColumnId - 1
    }

    pub fn variables_of(&self, column: ColumnId) -> &[Variable] {
        match self.columns[column as usize].body {
            Body::Variables(first, end) => &self.members[first as usize..end as usize],
            Body::Slack(_) => &[],
        }
    }

    /// Adds a row and returns its number, which holds for good unless it is a cut or comes after
    /// one.
    pub fn add_row(&mut self, mut constraint: Constraint, kind: RowKind) -> usize {
        let row = self.rows.len() as u32;
        constraint.terms.retain(|term| term.1 != 0.0);
        let largest = constraint
            .terms
            .iter()
            .fold(0.0, |most, term| term.1.abs().max(most));
        // A power of two scales without rounding.
        let scale = if largest > 0.0 {
            (-largest.log2().ceil()).clamp(-1000.0, 1000.0).exp2()
        } else {
            1.0
        };
        constraint.limit *= scale;
        let mut size = constraint.limit.abs();
        for (variable, coefficient) in &mut constraint.terms {
            *coefficient *= scale;
            size += coefficient.abs();
            self.occurrences[*variable as usize].push((row, *coefficient));
        }

        let upper = if kind == RowKind::Equation {
            0.0
        } else {
            2.0 * size
        };
        let column = Column {
            position: Some(row),
            ..Column::new(Body::Slack(row), 0.0, upper)
        };
        let slack = self.spare_columns.pop().unwrap_or_else(|| {
            self.columns.push(column);
            self.columns.len() as ColumnId - 1
        });
        self.columns[slack as usize] = column;
        self.basis.push(Basic {
            column: slack,
            value: 0.0,
            lower: 0.0,
            upper,
            weight: 1.0,
        });
        self.rows.push(Row {
            constraint,
            scale,
            size,
            kind,
            slack,
            idle: 0,
        });
        self.updates = None;
        row as usize
    }

    /// Counts one more solve, and drops the cuts that were slack in the last `patience`, once there
    /// are enough of them to pay for a new factorization.
    pub fn drop_idle_cuts(&mut self, patience: u32) {
        const WORTHWHILE_PART: usize = 10;
        for row in &mut self.rows {
            row.idle = if self.columns[row.slack as usize].position.is_some() {
                row.idle + 1
            } else {
                0
            };
        }
        let is_idle = |row: &Row| row.kind == RowKind::Cut && row.idle > patience;
        if self.rows.iter().filter(|row| is_idle(row)).count() * WORTHWHILE_PART <= self.rows.len()
        {
            return;
        }
        for row in self.rows.extract_if(.., |row| is_idle(row)) {
            self.columns[row.slack as usize] = Column::new(Body::Slack(0), 0.0, 0.0);
            self.spare_columns.push(row.slack);
        }
        self.basis
            .retain(|basic| self.columns[basic.column as usize].position.is_some());
        for (basic, position) in self.basis.iter().zip(0..) {
            self.columns[basic.column as usize].position = Some(position);
        }
        self.occurrences.iter_mut().for_each(Vec::clear);
        for (row, index) in self.rows.iter().zip(0..) {
            self.columns[row.slack as usize].body = Body::Slack(index);
            for &(variable, coefficient) in &row.constraint.terms {
                self.occurrences[variable as usize].push((index, coefficient));
            }
        }
        self.updates = None;
    }

    /// Goes back to the basis of all slacks, whose duals are zero.
    pub fn forget_basis(&mut self) {
        self.columns
            .iter_mut()
            .for_each(|column| column.position = None);
        for ((basic, row), position) in self.basis.iter_mut().zip(&self.rows).zip(0..) {
            (basic.column, basic.weight) = (row.slack, 1.0);
            self.columns[row.slack as usize].position = Some(position);
        }
        self.updates = None;
    }

    /// Takes effect at the next [`Self::solve`].
    #[inline]
    pub fn set_bounds(&mut self, column: ColumnId, lower: f64, upper: f64) {
        let column = &mut self.columns[column as usize];
        (column.lower, column.upper) = (lower, upper);
    }

    #[inline]
    pub fn bounds(&self, column: ColumnId) -> [f64; 2] {
        let column = &self.columns[column as usize];
        [column.lower, column.upper]
    }

    /// By variable.
    pub fn costs(&self) -> &[f64] {
        &self.costs
    }

    /// How far a reduced cost may have the wrong sign.
    pub fn tolerance(&self) -> f64 {
        self.precision * self.cost_scale
    }

    /// By how much an objective of this size may exceed what its duals prove.
    pub fn error_near(&self, objective: f64) -> f64 {
        2.0 * PERTURBATION * self.precision * objective.abs()
    }

    pub fn objective(&self) -> f64 {
        self.objective
    }

    #[inline]
    pub fn value(&self, column: ColumnId) -> f64 {
        let column = &self.columns[column as usize];
        column.position.map_or(column.bound(), |position| {
            self.basis[position as usize].value
        })
    }

    /// Writes the value of each variable.
    pub fn solution(&self, values: &mut Vec<f64>) {
        values.clear();
        values.resize(self.costs.len(), 0.0);
        for column in 0..self.columns.len() as ColumnId {
            let value = self.value(column);
            if value != 0.0 {
                self.variables_of(column)
                    .iter()
                    .for_each(|&variable| values[variable as usize] += value);
            }
        }
    }

    /// Moves every row into the costs, at the duals of the last solve.
    pub fn lagrangian(&mut self, into: &mut Lagrangian) {
        self.duals(&mut into.duals);
        into.duals
            .iter_mut()
            .zip(&self.ray)
            .for_each(|(dual, step)| *dual += step);
        into.prices.clone_from(&self.costs);
        (into.constant, into.size) = (0.0, 0.0);
        for (row, dual) in self.rows.iter().zip(&mut into.duals) {
            if !dual.is_finite() || row.kind != RowKind::Equation && *dual > 0.0 {
                *dual = 0.0;
            }
            if *dual != 0.0 {
                into.constant += *dual * row.constraint.limit;
                into.size += dual.abs() * row.size;
                for &(variable, coefficient) in &row.constraint.terms {
                    into.prices[variable as usize] -= *dual * coefficient;
                }
            }
        }
    }

    /// What a unit more of a row's limit would save.
    pub fn shadow_price(&self, row: usize) -> f64 {
        let row = &self.rows[row];
        self.columns[row.slack as usize].reduced_cost.max(0.0) * row.scale
    }

    pub fn save(&self, into: &mut Checkpoint) {
        into.columns.clone_from(&self.columns);
        into.basis.clone_from(&self.basis);
        (into.factor_len, into.updates, into.objective) =
            (self.factor.len(), self.updates, self.objective);
    }

    /// Goes back to a checkpoint, since which there may have been only [`Self::probe`]s.
    pub fn restore(&mut self, from: &Checkpoint) {
        self.columns.copy_from_slice(&from.columns);
        self.basis.copy_from_slice(&from.basis);
        self.factor.truncate(from.factor_len);
        (self.updates, self.objective) = (from.updates, from.objective);
        self.ray.clear();
        self.work += self.columns.len() as u64;
    }

    fn duals(&self, duals: &mut Vec<f64>) {
        duals.clear();
        duals.extend(
            self.basis
                .iter()
                .map(|basic| self.columns[basic.column as usize].cost),
        );
        self.factor.solve_transposed(duals);
    }

    /// Adds a multiple of a column to a dense vector.
    #[inline]
    fn add_multiple(&self, column: ColumnId, multiple: f64, dense: &mut [f64]) {
        if let Body::Slack(row) = self.columns[column as usize].body {
            dense[row as usize] += multiple;
        }
        for &variable in self.variables_of(column) {
            for &(row, coefficient) in &self.occurrences[variable as usize] {
                dense[row as usize] += multiple * coefficient;
            }
        }
    }

    /// Factors the basis anew. Slacks replace the columns that turn out to depend on the others.
    fn refactor(&mut self) {
        let (mut matrix, mut dense) = (Vectors::default(), vec![0.0; self.rows.len()]);
        let (mut taken, mut structural) = (vec![false; self.rows.len()], Vec::new());
        let slack = |row: &Row| Basic {
            column: row.slack,
            value: 0.0,
            lower: 0.0,
            upper: 0.0,
            weight: 1.0,
        };
        let mut basis: Vec<Basic> = self.rows.iter().map(slack).collect();
        for &basic in &self.basis {
            if let Body::Slack(row) = self.columns[basic.column as usize].body {
                (taken[row as usize], basis[row as usize]) = (true, basic);
                continue;
            }
            self.add_multiple(basic.column, 1.0, &mut dense);
            for &variable in self.variables_of(basic.column) {
                let rows = self.occurrences[variable as usize].iter();
                let entries = rows.map(|&(row, _)| (row, std::mem::take(&mut dense[row as usize])));
                matrix
                    .entries
                    .extend(entries.filter(|entry| entry.1 != 0.0));
            }
            matrix.end_vector();
            structural.push(basic);
        }

        for (basic, row) in structural
            .into_iter()
            .zip(self.factor.factorize(&matrix, &mut taken))
        {
            self.columns[basic.column as usize].position = None;
            if let Some(row) = row {
                basis[row as usize] = basic;
            }
        }
        for (basic, position) in basis.iter().zip(0..) {
            self.columns[basic.column as usize].position = Some(position);
        }
        (self.basis, self.updates) = (basis, Some(0));
        self.fresh_entries = self.factor.entry_count();
        self.work += 40 * (self.fresh_entries + self.rows.len()) as u64;
    }
}

/// Costs are raised by up to this many times the precision.
const PERTURBATION: f64 = 100.0;

impl Column {
    fn new(body: Body, cost: f64, upper: f64) -> Self {
        Self {
            body,
            cost,
            lower: 0.0,
            upper,
            reduced_cost: 0.0,
            position: None,
            at_upper: false,
        }
    }

    /// Its value outside the basis.
    #[inline]
    fn bound(&self) -> f64 {
        if self.at_upper {
            self.upper
        } else {
            self.lower
        }
    }
}
