//! The simplex methods on random programs. A solution that keeps every row, with duals that prove
//! its cost, is optimal, so no other solver is needed.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::master::{self, Column};
use super::{Checkpoint, Constraint, End, Lagrangian, Lp, RowKind};

const VARIABLES: u32 = 8;
/// Above every cost that these programs can have.
const CEILING: f64 = 1000.0;
const TOLERANCE: f64 = 1e-5;

/// Each variable has a column of its own.
struct Program {
    lp: Lp,
    rows: Vec<(Constraint, RowKind)>,
    rng: ChaCha8Rng,
}

impl Program {
    fn draw(seed: u64) -> Self {
        let (mut lp, mut rng) = (Lp::new(1e-10), ChaCha8Rng::seed_from_u64(seed));
        lp.cost_scale = 10.0;
        for _ in 0..VARIABLES {
            let variable = lp.add_variable(f64::from(rng.random_range(0..10)));
            lp.add_column(&[variable]);
        }
        let mut program = Self {
            lp,
            rows: Vec::new(),
            rng,
        };
        for kind in [RowKind::Equation, RowKind::Inequality, RowKind::Inequality] {
            program.add_row(kind);
        }
        program
    }

    fn add_row(&mut self, kind: RowKind) {
        let term = |variable| (variable, f64::from(self.rng.random_range(-3..=2)));
        let terms = (0..VARIABLES).map(term).collect();
        let row = Constraint {
            terms,
            limit: f64::from(self.rng.random_range(-3..=1)),
        };
        self.lp.add_row(row.clone(), kind);
        self.rows.push((row, kind));
    }

    /// Solves it, checks the proof, and returns the optimum if there is one.
    fn solve(&mut self) -> Option<f64> {
        let end = self.lp.solve(CEILING, 1000);
        let (mut duals, mut values) = (Lagrangian::default(), Vec::new());
        self.lp.lagrangian(&mut duals);
        let least = |(&price, column): (&f64, u32)| {
            price * self.lp.bounds(column)[usize::from(price < 0.0)]
        };
        let bound = duals.constant + duals.prices.iter().zip(0..).map(least).sum::<f64>();
        if end != End::Optimal {
            assert!(
                bound > CEILING / 2.0,
                "no proof that it is infeasible: {bound}"
            );
            return None;
        }
        self.lp.solution(&mut values);
        for (row, kind) in &self.rows {
            let sum: f64 = row
                .terms
                .iter()
                .map(|&(at, factor)| factor * values[at as usize])
                .sum();
            assert!(sum <= row.limit + TOLERANCE);
            assert!(*kind != RowKind::Equation || sum >= row.limit - TOLERANCE);
        }
        for (&value, column) in values.iter().zip(0..) {
            let [lower, upper] = self.lp.bounds(column);
            assert!((lower - TOLERANCE..=upper + TOLERANCE).contains(&value));
        }
        let cost: f64 = values
            .iter()
            .zip(self.lp.costs())
            .map(|(value, cost)| value * cost)
            .sum();
        assert!((cost - bound).abs() < TOLERANCE, "{cost} against {bound}");
        Some(cost)
    }
}

#[test]
fn every_solve_proves_its_answer_as_rows_and_bounds_change() {
    let (mut optimal, mut infeasible) = (0, 0);
    for seed in 0..300 {
        let mut program = Program::draw(seed);
        for change in 0..8 {
            match program.solve() {
                Some(_) => optimal += 1,
                None => infeasible += 1,
            }
            let (column, value) = (
                program.rng.random_range(0..VARIABLES),
                f64::from(change % 2),
            );
            match change % 3 {
                0 => program.add_row(RowKind::Cut),
                1 => program.lp.set_bounds(column, value, value),
                _ => (0..VARIABLES).for_each(|column| program.lp.set_bounds(column, 0.0, 1.0)),
            }
        }
    }
    assert!(
        optimal > 500 && infeasible > 50,
        "{optimal} and {infeasible}"
    );
}

#[test]
fn a_probe_sees_what_a_solve_would_and_leaves_no_trace() {
    for seed in 0..200 {
        let (mut program, mut checkpoint) = (Program::draw(seed), Checkpoint::default());
        let Some(optimum) = program.solve() else {
            continue;
        };
        program.lp.save(&mut checkpoint);
        program.lp.probe(&[(0, 1.0, 1.0)], CEILING, 100);
        let probed = program.lp.objective();
        program.lp.restore(&checkpoint);
        assert!((program.solve().unwrap() - optimum).abs() < TOLERANCE);
        program.lp.set_bounds(0, 1.0, 1.0);
        assert!(
            program
                .solve()
                .is_none_or(|cost| (cost - probed).abs() < TOLERANCE)
        );
    }
}

#[test]
fn the_master_mixes_plans_to_fit_and_prices_the_full_site() {
    // Ten units cost 1 each at a site that takes four, and 3 each at one with no limit.
    let cheapest = |prices: &[f64]| {
        let site = usize::from(1.0 + prices[0] > 3.0);
        let (cost, mut loads) = ([10.0, 30.0][site], vec![0.0; 2]);
        loads[site] = 10.0;
        let bound = cost + prices[0] * (loads[0] - 4.0);
        Some((
            Column {
                plan: site,
                cost,
                loads,
            },
            bound,
        ))
    };
    let mix = master::solve(
        &[Some(4.0), None],
        &[0.0; 2],
        None,
        f64::INFINITY,
        |_| false,
        cheapest,
    )
    .unwrap();
    assert!((mix.capacity_prices[0] - 2.0).abs() < TOLERANCE);
    let plans: Vec<_> = mix
        .plans
        .iter()
        .map(|&(site, weight)| (site, (10.0 * weight).round()))
        .collect();
    assert_eq!(plans, [(1, 6.0), (0, 4.0)]);
}
