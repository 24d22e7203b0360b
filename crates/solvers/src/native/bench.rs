//! The kernels at the root of a real search, for `benches/kernels.rs`. No part of the stable API.

use famopt_core::Problem;

use super::ascent::Ascent;
use super::family::Family;
use super::kernels::InstructionSet;
use super::root::{self, Room};
use super::safe_bound::{Evaluate, SafeBound};
use crate::Settings;
use crate::clock::Clock;

impl super::Native {
    /// Calls `measure` with a name and a closure for each kernel and instruction set.
    #[doc(hidden)]
    pub fn each_kernel(problem: &Problem, mut measure: impl FnMut(String, &mut dyn FnMut() -> f64)) {
        for instructions in InstructionSet::available() {
            let family =
                &Family { instructions, ..Family::new(*problem, None, Clock::start(&Settings::default())) };
            let Ok(mut node) = root::build(family, Room::SMALL) else { return };
            let (mut ascent, mut safe_bound) = (Ascent::default(), SafeBound::default());
            ascent.start(family, &mut node, f64::INFINITY);
            let pricing = &mut ascent.pricing;

            measure(format!("forward/{instructions:?}"), &mut || pricing.cheapest(family, &node));
            measure(format!("reprice-and-forward/{instructions:?}"), &mut || {
                pricing.reprice_all(family, &mut node)
            });
            measure(format!("certify/{instructions:?}"), &mut || {
                let (safe_bound, node, values) = (&mut safe_bound, &mut node, &pricing.values);
                instructions.run(Evaluate {
                    safe_bound,
                    family,
                    node,
                    values,
                    target: f64::MAX,
                    cutoff: f64::MAX,
                })
            });
        }
    }
}
