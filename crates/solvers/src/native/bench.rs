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
    pub fn each_kernel(
        problem: &Problem,
        mut measure: impl FnMut(String, &mut dyn FnMut() -> f64),
    ) {
        for instructions in InstructionSet::available() {
            let family = &Family {
                instructions,
                ..Family::new(*problem, None, Clock::start(&Settings::default()))
            };
            let Ok(mut node) = root::build(family, Room::SMALL) else {
                return;
            };
            let (mut ascent, mut safe_bound) = (Ascent::default(), SafeBound::default());
            ascent.start(family, &mut node, f64::INFINITY);
            let pricing = &mut ascent.pricing;

            measure(format!("soft-paths-and-step/{instructions:?}"), &mut || {
                let value = pricing.soften(family, &node);
                pricing.step(family, &mut node, 1.0, 0.0, true);
                value
            });
            measure(format!("forward/{instructions:?}"), &mut || {
                pricing.cheapest(family, &mut node)
            });
            measure(format!("certify/{instructions:?}"), &mut || {
                let (safe_bound, node) = (&mut safe_bound, &mut node);
                instructions.run(Evaluate {
                    safe_bound,
                    family,
                    node,
                    pricing,
                    target: f64::MAX,
                    cutoff: f64::MAX,
                })
            });
        }
    }
}
