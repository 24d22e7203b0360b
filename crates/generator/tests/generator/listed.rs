//! The user's own products under generated costs.

use famopt_core::draft::{Draft, ProductDraft};
use famopt_core::spec::ProductSpec;
use famopt_generator::{Family, Recipe};

use crate::{draw, recipe};

fn product(name: &str, functions: &str, demand: u64) -> ProductSpec {
    let functions = functions.split_whitespace().map(Into::into).collect();
    ProductSpec {
        name: name.into(),
        functions,
        demand,
        ..ProductSpec::default()
    }
}

fn bikes(modules: usize) -> Recipe {
    let products = vec![
        ProductSpec {
            max_extra: Some(1),
            ..product("City", "light bell rack", 900)
        },
        product("Tour", "light rack gps", 40),
        product("Race", "gps meter", 7),
    ];
    recipe(|r| (r.listed_products, r.modules) = (products, modules))
}

#[test]
fn listed_products_stay_as_they_are_while_costs_are_drawn() {
    let [first, second] = [1, 2].map(|replicate| Draft::from(&draw(&bikes(31), 7, replicate)));
    assert_eq!(first.functions, ["light", "bell", "rack", "gps", "meter"]);
    let listed = Vec::from_iter(
        bikes(31)
            .listed_products
            .into_iter()
            .map(ProductDraft::from),
    );
    assert_eq!((&first.products, &second.products), (&listed, &listed));
    assert_eq!(first.modules.len(), 31);
    assert_ne!(first.modules, second.modules);
    assert_eq!(first.sites[0].capacity, Some(6.0 * (2700.0 + 120.0 + 14.0)));
}

#[test]
fn a_short_catalogue_has_the_functions_the_products_and_what_two_share() {
    let instance = Draft::from(&draw(&bikes(30), 7, 1));
    let mut modules: Vec<_> = instance
        .modules
        .iter()
        .map(|module| module.functions.join(" "))
        .collect();
    modules.sort();
    let expected =
        "bell, gps, gps meter, light, light bell rack, light rack, light rack gps, meter, rack";
    assert_eq!(modules.join(", "), expected);

    let refusal = Family::draw(&bikes(8), 7, 1).unwrap_err().to_string();
    assert!(
        refusal.starts_with("modules: must be at least 9, not 8"),
        "{refusal}"
    );
}

#[test]
fn products_that_make_no_family_are_refused() {
    let many: Vec<_> = (0..129).map(|function| format!("f{function}")).collect();
    for listed in [
        product("Wide", &many.join(" "), 1),
        product("Bare", "", 1),
        product("Unsold", "gps", 0),
    ] {
        let recipe = recipe(|r| r.listed_products = vec![listed]);
        assert_eq!(recipe.validate().unwrap_err().key, "products_from");
    }
}
