//! The best prices for capacity, by column generation.
//!
//! A column is a whole plan that ignores capacity. The master LP mixes columns to fit, and its duals are the
//! next prices. The bound is always computed from prices, never read from the LP, so a numerical slip here can
//! weaken a bound but not falsify it.

/// The cheapest plan at some prices.
pub struct Column<P> {
    pub plan: P,
    /// Without the price of capacity.
    pub cost: f64,
    pub loads: Vec<f64>,
}

pub struct Mix<P> {
    /// No plan that fits costs less.
    pub bound: f64,
    /// The prices that prove it.
    pub tolls: Vec<f64>,
    /// The plans of the best mix, with their weights, heaviest first.
    pub plans: Vec<(P, f64)>,
}

/// The cost, in multiples of the first plan's, of overloading a site by its whole capacity.
const OVERLOAD_COST: f64 = 1e7;
const TOLERANCE: f64 = 1e-9;

/// Raises the bound until it is the LP's or reaches `target`. `cheapest` gives the best plan at some prices and
/// the bound that they prove, or `None` to give up. No price goes above its ceiling.
pub fn solve<P>(
    capacities: &[Option<f64>],
    start: &[f64],
    ceilings: Option<&[f64]>,
    target: f64,
    mut cheapest: impl FnMut(&[f64]) -> Option<(Column<P>, f64)>,
) -> Option<Mix<P>> {
    let limited: Vec<(usize, f64)> =
        capacities.iter().enumerate().filter_map(|(s, c)| Some((s, (*c)?))).collect();
    let (first, mut bound) = cheapest(start)?;
    let mut best_tolls = start.to_vec();
    let scale = if first.cost > 0.0 { first.cost } else { target.clamp(1.0, 1e30) };
    let size = |capacity: f64| capacity.max(1e-3);
    let normalized = |column: &Column<P>| {
        let excess = limited.iter().map(|&(site, capacity)| (column.loads[site] - capacity) / size(capacity));
        (column.cost / scale, excess.chain([1.0]).collect())
    };

    let overload = |&(site, capacity): &(usize, f64)| {
        ceilings.map_or(OVERLOAD_COST, |most| most[site] * size(capacity) / scale)
    };
    let overloads: Vec<f64> = limited.iter().map(overload).collect();
    let mut lp = Simplex::new(normalized(&first), &overloads);
    let mut plans = vec![first.plan];
    for _ in 0..50 + 40 * limited.len() {
        let duals = lp.optimize();
        if bound >= target || lp.value() * scale - bound <= 1e-12 * scale {
            break;
        }
        let mut tolls = vec![0.0; capacities.len()];
        for ((&(site, capacity), dual), &most) in limited.iter().zip(&duals).zip(&overloads) {
            tolls[site] = 0_f64.max(-dual).min(most) * scale / size(capacity);
        }
        let (column, value) = cheapest(&tolls)?;
        if value > bound {
            (bound, best_tolls) = (value, tolls);
        }
        lp.columns.push(normalized(&column));
        plans.push(column.plan);
        if lp.reduced_cost(lp.columns.len() - 1, &duals) > -TOLERANCE {
            break;
        }
    }

    let weights = (2 * limited.len()..).map(|column| lp.weight(column));
    let mut plans: Vec<_> = plans.into_iter().zip(weights).collect();
    plans.sort_by(|a, b| b.1.total_cmp(&a.1));
    plans.truncate(plans.iter().filter(|(_, weight)| *weight > 1e-12).count().max(1));
    Some(Mix { bound, tolls: best_tolls, plans })
}

/// A revised simplex with a row for each limited site, and a last row that makes the weights add up to one.
struct Simplex {
    /// Cost and coefficients: each site's slack and overload, then the plans.
    columns: Vec<(f64, Vec<f64>)>,
    basis: Vec<usize>,
    /// The inverse of the basis, by rows. The right-hand side is the last unit vector, so each row's last
    /// entry is the value of its basic column.
    inverse: Vec<Vec<f64>>,
}

impl Simplex {
    fn new(first: (f64, Vec<f64>), overloads: &[f64]) -> Self {
        let sites = first.1.len() - 1;
        let unit = |row: usize, value: f64| {
            (0..=sites).map(|r| if r == row { value } else { 0.0 }).collect::<Vec<_>>()
        };
        let mut lp = Self { columns: Vec::new(), basis: Vec::new(), inverse: Vec::new() };
        for (site, &excess) in first.1[..sites].iter().enumerate() {
            lp.columns.extend([(0.0, unit(site, 1.0)), (overloads[site], unit(site, -1.0))]);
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

    fn weight(&self, column: usize) -> f64 {
        self.basis.iter().position(|&basic| basic == column).map_or(0.0, |row| self.level(row))
    }

    fn value(&self) -> f64 {
        self.basis.iter().enumerate().map(|(row, &column)| self.columns[column].0 * self.level(row)).sum()
    }

    fn duals(&self) -> Vec<f64> {
        let dual =
            |k: usize| self.basis.iter().zip(&self.inverse).map(|(&c, row)| self.columns[c].0 * row[k]).sum();
        (0..self.basis.len()).map(dual).collect()
    }

    fn reduced_cost(&self, column: usize, duals: &[f64]) -> f64 {
        self.columns[column].0 - dot(&self.columns[column].1, duals)
    }

    /// Pivots until no known column pays, and returns the duals. The limit on pivots ends any cycle.
    fn optimize(&mut self) -> Vec<f64> {
        for _ in 0..10 * self.basis.len() {
            let duals = self.duals();
            let outside = (0..self.columns.len()).filter(|column| !self.basis.contains(column));
            match outside.map(|c| (c, self.reduced_cost(c, &duals))).min_by(|a, b| a.1.total_cmp(&b.1)) {
                Some((column, reduced_cost)) if reduced_cost < -TOLERANCE && self.pivot(column) => {}
                _ => return duals,
            }
        }
        self.duals()
    }

    fn pivot(&mut self, column: usize) -> bool {
        let change: Vec<f64> = self.inverse.iter().map(|row| dot(row, &self.columns[column].1)).collect();
        let ratio = |&row: &usize| self.level(row).max(0.0) / change[row];
        let blocking = (0..change.len()).filter(|&row| change[row] > TOLERANCE);
        let Some(leaving) = blocking.min_by(|a, b| ratio(a).total_cmp(&ratio(b))) else { return false };
        let pivot_row: Vec<f64> = self.inverse[leaving].iter().map(|entry| entry / change[leaving]).collect();
        for (row, change) in self.inverse.iter_mut().zip(&change) {
            row.iter_mut().zip(&pivot_row).for_each(|(entry, pivot)| *entry -= change * pivot);
        }
        self.inverse[leaving] = pivot_row;
        self.basis[leaving] = column;
        true
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
