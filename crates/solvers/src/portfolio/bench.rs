//! The kernels at the root of a real search, for `benches/kernels.rs`. No part of the stable API.

use famopt_core::Problem;

use crate::Settings;
use crate::lagrangian::ascent::Ascent;
use crate::lagrangian::layout::Layout;
use crate::lagrangian::root::{self, RootLimits};
use crate::lagrangian::safe_bound::{Evaluate, SafeBound};
use crate::lagrangian::simd::InstructionSet;
use crate::options::Options;
use crate::shared::clock::Clock;
use crate::shared::family::Family;

impl super::Native {
    /// Calls `measure` with a name and a closure for each kernel and instruction set.
    #[doc(hidden)]
    pub fn each_kernel(
        problem: &Problem,
        mut measure: impl FnMut(String, &mut dyn FnMut() -> f64),
    ) {
        let family = Family::new(
            *problem,
            None,
            Clock::start(&Settings::default()),
            Options::default(),
        );
        let modules: Vec<_> = family.fits.usable().collect();
        for instructions in InstructionSet::available() {
            let layout = &Layout {
                instructions,
                ..Layout::new(&family)
            };
            let Ok(mut node) = root::build(layout, &modules, RootLimits::SMALL) else {
                return;
            };
            let (mut ascent, mut safe_bound) = (Ascent::default(), SafeBound::default());
            ascent.start(layout, &mut node, f64::INFINITY);
            let pricing = &mut ascent.pricing;

            measure(format!("soft-paths-and-step/{instructions:?}"), &mut || {
                let value = pricing.soften(layout, &node);
                pricing.step(layout, &mut node, 1.0, 0.0, true);
                value
            });
            measure(format!("forward/{instructions:?}"), &mut || {
                pricing.cheapest(layout, &mut node)
            });
            measure(format!("certify/{instructions:?}"), &mut || {
                let (safe_bound, node) = (&mut safe_bound, &mut node);
                instructions.run(Evaluate {
                    safe_bound,
                    layout,
                    node,
                    pricing,
                    target: f64::MAX,
                    cutoff: f64::MAX,
                })
            });
        }
    }
}
