//! Which functions the products and modules of each design hold, which the designs do not say.

use std::collections::{BTreeMap, HashMap};

use famopt_core::files::{read_instance, read_text};
use famopt_core::{FunctionSet, Instance};
use famopt_generator::{CostRatios, Family};
use famopt_results::{INSTANCE, ProductsFile};
use serde::Serialize;

use crate::results::{Designs, Families, Kind, Results, SolveId};

/// The `Functions` of `designs.js`. A function is its position in `names`.
#[derive(PartialEq, Serialize)]
pub(super) struct Functions {
    names: Vec<String>,
    products: BTreeMap<String, Vec<usize>>,
    /// Only those that some design uses.
    modules: BTreeMap<String, Vec<usize>>,
}

/// The functions of each distinct family, and for each solve the position of its own. A solve has
/// none if its family cannot be had again: the page then shows its design without the picture.
pub(super) fn of_solves(
    results: &Results,
    designs: &Designs,
) -> (Vec<Functions>, Vec<Option<usize>>) {
    let (mut all, mut known) = (Vec::new(), HashMap::new());
    let is_generated = results.manifest.inputs.instances.is_empty();
    let mut positions = Vec::new();
    for solve in &results.solves {
        let id = &solve.id;
        // The configurations of a generated family differ in their costs alone.
        let source = if is_generated {
            &id.variant
        } else {
            &id.config
        };
        positions.push(*known.entry((source, id.replicate)).or_insert_with(|| {
            let functions = Functions::new(&instance(results, id)?, designs);
            all.iter()
                .position(|other| *other == functions)
                .or_else(|| {
                    all.push(functions);
                    Some(all.len() - 1)
                })
        }));
    }
    (all, positions)
}

impl Functions {
    fn new(instance: &Instance, designs: &Designs) -> Self {
        let entry = |name: &String, set: FunctionSet| (name.clone(), set.iter().collect());
        let used =
            (instance.modules().iter()).filter(|module| designs.modules.contains(&module.name));
        Self {
            names: instance.functions().into(),
            products: (instance.products().iter())
                .map(|product| entry(&product.name, product.functions))
                .collect(),
            modules: used
                .map(|module| entry(&module.name, module.functions))
                .collect(),
        }
    }
}

/// An instance with the products and modules of the solve, at any costs.
fn instance(results: &Results, id: &SolveId) -> Option<Instance> {
    let (folder, inputs) = (&results.folder, &results.manifest.inputs);
    if results.manifest.kind == Kind::Sweep {
        return read_instance(&folder.join(INSTANCE)).ok();
    }
    if let Some(file) = inputs.instances.iter().find(|file| file.name == id.config) {
        return read_instance(&folder.join(file.copy())).ok();
    }
    let mut recipe = results.settings(&id.variant).recipe?;
    if let Some(path) = &recipe.products_from {
        let index = inputs.products.iter().position(|file| file.path == *path)?;
        let copy = read_text(&folder.join(ProductsFile::copy(index))).ok()?;
        recipe.listed_products = serde_json::from_str(&copy).ok()?;
    }
    let family = Family::draw(
        &recipe,
        Families::of(&results.manifest)?.seed?,
        id.replicate,
    )
    .ok()?;
    family
        .instance(CostRatios {
            x: 1.0,
            y: 1.0,
            z: 1.0,
        })
        .ok()
}
