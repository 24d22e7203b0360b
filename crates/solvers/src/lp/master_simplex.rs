//! A revised simplex for the master LP: a row for each limited site, and a last row that makes the
//! weights of the plans add up to one.

pub const TOLERANCE: f64 = 1e-9;

pub struct Simplex {
    /// Cost and coefficients: each site's slack and overload, then the plans.
    pub columns: Vec<(f64, Vec<f64>)>,
    basis: Vec<usize>,
    /// The inverse of the basis, by rows. The right-hand side is the last unit vector, so each
    /// row's last entry is the value of its basic column.
    inverse: Vec<Vec<f64>>,
}

impl Simplex {
    pub fn new(first: (f64, Vec<f64>), overloads: &[f64]) -> Self {
        let sites = first.1.len() - 1;
        let unit = |row: usize, value: f64| {
            (0..=sites)
                .map(|r| if r == row { value } else { 0.0 })
                .collect::<Vec<_>>()
        };
        let mut lp = Self {
            columns: Vec::new(),
            basis: Vec::new(),
            inverse: Vec::new(),
        };
        for (site, &excess) in first.1[..sites].iter().enumerate() {
            lp.columns
                .extend([(0.0, unit(site, 1.0)), (overloads[site], unit(site, -1.0))]);
            lp.basis.push(2 * site + usize::from(excess > 0.0));
            let mut row = unit(site, if excess > 0.0 { -1.0 } else { 1.0 });
            row[sites] = excess.abs();
            lp.inverse.push(row);
        }
        lp.basis.push(2 * sites);
        lp.inverse.push(unit(sites, 1.0));
        lp.columns.push(first);
        lp
    }

    fn level(&self, row: usize) -> f64 {
        self.inverse[row][self.basis.len() - 1]
    }

    pub fn weight(&self, column: usize) -> f64 {
        self.basis
            .iter()
            .position(|&basic| basic == column)
            .map_or(0.0, |row| self.level(row))
    }

    pub fn value(&self) -> f64 {
        self.basis
            .iter()
            .enumerate()
            .map(|(row, &column)| self.columns[column].0 * self.level(row))
            .sum()
    }

    fn duals(&self) -> Vec<f64> {
        let dual = |k: usize| {
            self.basis
                .iter()
                .zip(&self.inverse)
                .map(|(&c, row)| self.columns[c].0 * row[k])
                .sum()
        };
        (0..self.basis.len()).map(dual).collect()
    }

    pub fn reduced_cost(&self, column: usize, duals: &[f64]) -> f64 {
        self.columns[column].0 - dot(&self.columns[column].1, duals)
    }

    /// Pivots until no known column pays, and returns the duals. The limit on pivots ends any
    /// cycle.
    pub fn optimize(&mut self) -> Vec<f64> {
        for _ in 0..10 * self.basis.len() {
            let duals = self.duals();
            let outside = (0..self.columns.len()).filter(|column| !self.basis.contains(column));
            match outside
                .map(|c| (c, self.reduced_cost(c, &duals)))
                .min_by(|a, b| a.1.total_cmp(&b.1))
            {
                Some((column, reduced_cost)) if reduced_cost < -TOLERANCE && self.pivot(column) => {
                }
                _ => return duals,
            }
        }
        self.duals()
    }

    fn pivot(&mut self, column: usize) -> bool {
        let change: Vec<f64> = self
            .inverse
            .iter()
            .map(|row| dot(row, &self.columns[column].1))
            .collect();
        let ratio = |&row: &usize| self.level(row).max(0.0) / change[row];
        let blocking = (0..change.len()).filter(|&row| change[row] > TOLERANCE);
        let Some(leaving) = blocking.min_by(|a, b| ratio(a).total_cmp(&ratio(b))) else {
            return false;
        };
        let pivot_row: Vec<f64> = self.inverse[leaving]
            .iter()
            .map(|entry| entry / change[leaving])
            .collect();
        for (row, change) in self.inverse.iter_mut().zip(&change) {
            row.iter_mut()
                .zip(&pivot_row)
                .for_each(|(entry, pivot)| *entry -= change * pivot);
        }
        self.inverse[leaving] = pivot_row;
        self.basis[leaving] = column;
        true
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
