//! The kernels at the root of a real search, for `benches/kernels.rs`. No part of the stable API.

use famopt_core::Problem;

use super::ascent::Ascent;
use super::certificate::{Certificate, Certify};
use super::family::Family;
use super::kernels::InstructionSet;
use super::root::{self, Room};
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
            let (mut ascent, mut certificate) = (Ascent::default(), Certificate::default());
            ascent.start(family, &mut node, f64::INFINITY);
            let pricing = &mut ascent.pricing;

            measure(format!("forward/{instructions:?}"), &mut || pricing.cheapest(family, &node));
            measure(format!("reprice-and-forward/{instructions:?}"), &mut || {
                pricing.reprice_all(family, &mut node)
            });
            measure(format!("certify/{instructions:?}"), &mut || {
                let (certificate, node, values) = (&mut certificate, &mut node, &pricing.values);
                instructions.run(Certify {
                    certificate,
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
