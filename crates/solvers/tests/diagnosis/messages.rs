//! What a user reads for each kind of cause.

use famopt_core::draft::{Draft, ModuleDraft, OfferDraft, ProductDraft, SiteDraft};
use famopt_core::{Problem, diagnose};

/// Each letter of a product's or a module's name is a function. East and West offer every module.
fn family(products: &[(&str, u64)], modules: &[&str]) -> Draft {
    let mut draft = Draft::default();
    draft.functions = "abcxy".chars().map(String::from).collect();
    draft.sites = ["East", "West", "North"].map(SiteDraft::new).into();
    for &(name, demand) in products {
        draft
            .products
            .push(ProductDraft::new(name, name.chars(), demand));
    }
    for &name in modules {
        let mut module = ModuleDraft::new(name, name.chars(), 1.0, 1.0);
        module.supply = ["East", "West"]
            .map(|site| OfferDraft::new(site, 1.0, 1.0))
            .into();
        draft.modules.push(module);
    }
    draft
}

fn causes(draft: &Draft, strategy: &str) -> Vec<String> {
    let obstacles = diagnose(&Problem {
        instance: &draft.clone().try_into().unwrap(),
        strategy: strategy.parse().unwrap(),
        max_time: 3.0,
    });
    obstacles.iter().map(ToString::to_string).collect()
}

#[test]
fn a_shortage_names_the_sites_that_share_it() {
    let mut draft = family(&[("a", 1000), ("b", 100)], &["a", "b"]);
    draft.modules[1]
        .supply
        .push(OfferDraft::new("North", 1.0, 1.0));
    for (site, capacity) in draft.sites.iter_mut().zip([400.0, 400.0, 5000.0]) {
        site.capacity = Some(capacity);
    }
    let cause = "capacity is short by at least 200: any design puts a load of 1000 or more on \
                 \"East\", \"West\", which can take 800";
    assert_eq!(causes(&draft, "basic"), [cause]);
}

#[test]
fn a_cap_is_held_against_the_strategy() {
    let mut draft = family(
        &[("a", 1), ("b", 1), ("abc", 1)],
        &["a", "b", "c", "ab", "abc"],
    );
    draft.max_modules = Some(1);
    let cause =
        |n| format!("max_modules is 1, and the products need at least {n} different modules");
    assert_eq!(causes(&draft, "basic"), [cause(3)]);
    assert_eq!(causes(&draft, "st1"), [cause(2)]);
    assert_eq!(causes(&draft, "st"), [""; 0]);
}

#[test]
fn the_functions_that_may_not_be_given_or_combined_are_named() {
    let mut draft = family(&[("ab", 1)], &["ax", "by"]);
    draft.exclusive = vec![vec!["a".into(), "b".into()]];
    let cause = r#"product "ab" orders both "a" and "b", which are exclusive"#;
    assert_eq!(causes(&draft, "st"), [cause]);

    draft.exclusive = vec![vec!["x".into(), "y".into()]];
    let cause =
        r#"product "ab" has no BOM under st, whatever the time: each breaks exclusive ("x", "y")"#;
    assert_eq!(causes(&draft, "st"), [cause]);

    draft.never_extra = vec!["y".into()];
    let cause = "product \"ab\" needs function \"b\", and each module that can supply it under st \
                 breaks never_extra (\"y\")";
    assert_eq!(causes(&draft, "st"), [cause]);
}

#[test]
fn too_few_units_are_counted() {
    let mut draft = family(&[("a", 700), ("ab", 300)], &["a", "ab"]);
    let mut limit = |units| {
        for offer in draft.modules.iter_mut().flat_map(|m| &mut m.supply) {
            offer.max_units = Some(units);
        }
        causes(&draft, "st")
    };
    let cause = "function \"a\" is short by at least 200 units: 1000 are ordered, and max_units, \
                 max_sites and the capacities allow 800 of the modules that have it (\"a\", \"ab\")";
    assert_eq!(limit(200), [cause]);
    let cause = "product \"a\" needs 700 units of each of its modules, and every BOM has one of \
                 which max_units, max_sites and the capacities allow at most 600 (\"a\", \"ab\")";
    assert_eq!(limit(300), [cause]);
    assert_eq!(limit(350), [""; 0]);
}

#[test]
fn an_odd_requirement_comes_with_its_remedy() {
    // The module "ab" has no shares, but only the product with an even demand can take it.
    let mut draft = family(
        &[("a", 7), ("ab", 10), ("ac", 4)],
        &["a", "ac", "ab", "b", "c"],
    );
    let mut split = |share| {
        for module in &mut draft.modules[..2] {
            module.min_sites = Some(2);
            module
                .supply
                .iter_mut()
                .for_each(|o| o.min_share = Some(share));
        }
        causes(&draft, "basic")
    };
    let cause = "the shares of each of the modules \"a\", \"ac\" come out in whole units only if \
                 its requirement is even, and their total is odd whatever the BOMs: lower a \
                 min_share a little, as to 0.49 from 0.5, or change a demand";
    assert_eq!(split(0.5), [cause]);
    assert_eq!(split(0.4), [""; 0]);
}
