//! Times the native solver's kernels on a paper-size St1 problem, for each instruction set of this
//! processor.

use criterion::Criterion;
use famopt_core::Problem;
use famopt_generator::{CostRatios, Family, Recipe};
use famopt_solvers::Native;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let instance = Family::draw(&Recipe::default(), 1, 1)?.instance(CostRatios {
        x: 1.0,
        y: 1.0,
        z: 1.0,
    })?;
    let problem = Problem {
        instance: &instance,
        strategy: "st1".parse()?,
        max_time: 4.0,
    };
    let mut criterion = Criterion::default().configure_from_args();
    Native::each_kernel(&problem, |name, kernel| {
        criterion.bench_function(&name, |bencher| bencher.iter(&mut *kernel));
    });
    criterion.final_summary();
    Ok(())
}
