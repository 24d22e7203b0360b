//! A mixed-integer linear program as plain data, which a back end solves or an exporter writes.

use std::fmt;

/// Minimize the cost of the columns subject to the rows. Every column is bounded, and no cost is
/// negative.
#[derive(Debug, Default)]
pub(crate) struct Model {
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
}

/// A position in [`Model::columns`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct ColumnId(pub usize);

/// A variable from 0 to `upper`.
#[derive(Debug)]
pub(crate) struct Column {
    pub name: Name,
    pub cost: f64,
    pub upper: f64,
    pub integer: bool,
}

/// A constraint. It has at least one term, and holds no column twice.
#[derive(Debug)]
pub(crate) struct Row {
    pub name: Name,
    pub terms: Vec<Term>,
    pub relation: Relation,
    pub limit: f64,
}

pub(crate) type Term = (ColumnId, f64);

#[derive(Clone, Copy, Debug)]
pub(crate) enum Relation {
    AtMost,
    Equal,
    AtLeast,
}

/// A word and up to three positions, shown from 1 as in `X_3_17`. It holds none of the user's text,
/// so it is legal and distinct in every file format.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Name {
    stem: &'static str,
    numbers: [u32; 3],
}

pub(super) fn name<const N: usize>(stem: &'static str, positions: [usize; N]) -> Name {
    const { assert!(N <= 3) };
    Name {
        stem,
        numbers: std::array::from_fn(|at| positions.get(at).map_or(0, |&at| at as u32 + 1)),
    }
}

/// Whether `number` has at most five decimals.
pub(super) fn is_round(number: f64) -> bool {
    let steps = number * 1e5;
    (steps - steps.round()).abs() <= 4.0 * f64::EPSILON * steps.abs()
}

/// The limit for a sum of integer columns that is to be at most `limit`, where the checker accepts
/// up to `accepted`.
///
/// Where every number has at most five decimals, a sum that exceeds the limit does so by more than
/// any of the checker's tolerances. The limit then stays as it is, which is kinder to a solver's
/// numerics.
pub(super) fn working_limit(terms: &[Term], limit: f64, accepted: f64) -> f64 {
    let all_round = is_round(limit) && terms.iter().all(|&(_, factor)| is_round(factor));
    if all_round { limit } else { accepted }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.stem)?;
        self.numbers
            .iter()
            .take_while(|&&number| number > 0)
            .try_for_each(|number| write!(f, "_{number}"))
    }
}

impl Model {
    pub fn binary(&mut self, name: Name, cost: f64) -> ColumnId {
        self.integer(name, cost, 1.0)
    }

    pub fn integer(&mut self, name: Name, cost: f64, upper: f64) -> ColumnId {
        self.column(Column {
            name,
            cost,
            upper,
            integer: true,
        })
    }

    pub fn continuous(&mut self, name: Name, cost: f64, upper: f64) -> ColumnId {
        self.column(Column {
            name,
            cost,
            upper,
            integer: false,
        })
    }

    /// A free-of-charge continuous column from 0 to 1.
    pub fn fraction(&mut self, name: Name) -> ColumnId {
        self.continuous(name, 0.0, 1.0)
    }

    fn column(&mut self, column: Column) -> ColumnId {
        self.columns.push(column);
        ColumnId(self.columns.len() - 1)
    }

    pub fn at_most(&mut self, name: Name, terms: impl IntoIterator<Item = Term>, limit: f64) {
        self.row(name, terms, Relation::AtMost, limit);
    }

    pub fn equal(&mut self, name: Name, terms: impl IntoIterator<Item = Term>, limit: f64) {
        self.row(name, terms, Relation::Equal, limit);
    }

    pub fn at_least(&mut self, name: Name, terms: impl IntoIterator<Item = Term>, limit: f64) {
        self.row(name, terms, Relation::AtLeast, limit);
    }

    /// An upper limit on integer columns, of which the checker accepts up to `accepted`.
    pub fn nearly_at_most(&mut self, name: Name, terms: Vec<Term>, limit: f64, accepted: f64) {
        let limit = working_limit(&terms, limit, accepted);
        self.at_most(name, terms, limit);
    }

    fn row(
        &mut self,
        name: Name,
        terms: impl IntoIterator<Item = Term>,
        relation: Relation,
        limit: f64,
    ) {
        let mut terms: Vec<Term> = terms
            .into_iter()
            .filter(|&(_, factor)| factor != 0.0)
            .collect();
        if terms.is_empty() {
            match relation {
                Relation::AtMost if limit >= 0.0 => return,
                Relation::Equal if limit == 0.0 => return,
                Relation::AtLeast if limit <= 0.0 => return,
                // Not every solver takes an empty row, so one that cannot hold gets a column fixed
                // at 0.
                _ => terms.push((
                    self.integer(self::name("Nothing", [self.rows.len()]), 0.0, 0.0),
                    1.0,
                )),
            }
        }
        self.rows.push(Row {
            name,
            terms,
            relation,
            limit,
        });
    }

    /// Multiplies costs that are small enough to drown in a solver's absolute tolerances by a power
    /// of two, which loses no digit, and returns the factor.
    pub fn magnify_costs(&mut self) -> f64 {
        let factor = self.median_cost().map_or(1.0, |median| {
            (-median.log2().floor()).clamp(0.0, 1000.0).exp2()
        });
        self.columns
            .iter_mut()
            .for_each(|column| column.cost *= factor);
        factor
    }

    /// The median of the costs that are not 0.
    pub fn median_cost(&self) -> Option<f64> {
        let mut costs: Vec<f64> = self
            .columns
            .iter()
            .map(|c| c.cost)
            .filter(|&cost| cost > 0.0)
            .collect();
        let middle = costs.len() / 2;
        (!costs.is_empty()).then(|| *costs.select_nth_unstable_by(middle, f64::total_cmp).1)
    }

    /// The objective at `values`.
    pub fn cost(&self, values: &[f64]) -> f64 {
        self.columns
            .iter()
            .zip(values)
            .map(|(column, value)| column.cost * value)
            .sum()
    }
}
