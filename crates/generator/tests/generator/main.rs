//! The generator, through its public interface.

mod catalogue;
mod listed;
mod paper;
mod refusals;
mod shapes;
mod trims;

use famopt_core::Instance;
use famopt_generator::{CostRatios, Family, Recipe};
use sha2::{Digest, Sha256};

const EVEN: CostRatios = CostRatios {
    x: 1.0,
    y: 1.0,
    z: 1.0,
};

/// The paper's recipe after `change`.
fn recipe(change: impl FnOnce(&mut Recipe)) -> Recipe {
    let mut recipe = Recipe::default();
    change(&mut recipe);
    recipe
}

fn draw(recipe: &Recipe, seed: u64, replicate: u32) -> Instance {
    Family::draw(recipe, seed, replicate)
        .unwrap()
        .instance(EVEN)
        .unwrap()
}

/// A digest of every name and number that the generator sets, whatever the file formats and types
/// become.
fn checksum(instances: impl IntoIterator<Item = Instance>) -> String {
    let mut hash = Sha256::new();
    for instance in instances {
        let mut add = |name: &str, numbers: &[f64]| {
            hash.update(name);
            numbers
                .iter()
                .for_each(|number| hash.update(number.to_le_bytes()));
        };
        for site in instance.sites() {
            add(&site.name, &[site.capacity.unwrap()]);
        }
        for product in instance.products() {
            add(&product.name, &[product.demand as f64]);
            product
                .functions
                .iter()
                .for_each(|function| add(&instance.functions()[function], &[]));
        }
        for module in instance.modules() {
            add(
                &module.name,
                &[module.fixed_cost, module.unit_cost, module.time],
            );
            module
                .functions
                .iter()
                .for_each(|function| add(&instance.functions()[function], &[]));
            for offer in &module.supply {
                add(
                    &instance[offer.site].name,
                    &[offer.fixed_cost, offer.unit_cost, offer.workload],
                );
            }
        }
    }
    hash.finalize()
        .iter()
        .take(16)
        .map(|byte| format!("{byte:02x}"))
        .collect()
}
