//! Each rule that the checker can see broken, and the cost that it computes.

use famopt_core::spec::{FORMAT, InstanceSpec, ModuleSpec, OfferSpec, ProductSpec, SiteSpec};
use famopt_core::{
    CheckedDesign, Cost, Design, Instance, ModuleId, NamedDesign, Problem, SiteId, Violation, check,
};

/// Product P wants a and b. A module's name is its functions, and sites X and Y offer them all.
struct Case {
    spec: InstanceSpec,
    strategy: &'static str,
    max_time: f64,
    design: NamedDesign,
}

const AB: usize = 0;

impl Case {
    /// P is built from `bom`, and X makes all 10 units of each module.
    fn new(strategy: &'static str, bom: &[&str]) -> Self {
        let letters = |name: &str| name.chars().map(String::from).collect();
        let offer = |site: &str, fixed_cost, unit_cost, workload| OfferSpec {
            site: site.into(),
            fixed_cost,
            unit_cost,
            workload,
            min_share: None,
        };
        let module = |name: &str| ModuleSpec {
            name: name.into(),
            functions: letters(name),
            fixed_cost: 100.0,
            unit_cost: 2.0,
            supply: vec![
                offer("X", 30.0, 5.0, Some(3.0)),
                offer("Y", 40.0, 7.0, None),
            ],
            ..Default::default()
        };
        let spec = InstanceSpec {
            format: FORMAT.into(),
            functions: letters("abcd"),
            sites: ["X", "Y", "Z"]
                .map(|name| SiteSpec {
                    name: name.into(),
                    capacity: None,
                })
                .into(),
            products: vec![ProductSpec {
                name: "P".into(),
                functions: letters("ab"),
                demand: 10,
                ..Default::default()
            }],
            modules: ["ab", "a", "b", "ac", "bc", "bd", "abc"].map(module).into(),
        };
        let design = NamedDesign {
            boms: [(
                "P".into(),
                bom.iter().map(|&module| module.into()).collect(),
            )]
            .into(),
            production: bom
                .iter()
                .map(|&module| (module.into(), [("X".into(), 10)].into()))
                .collect(),
        };
        Self {
            spec,
            strategy,
            max_time: 4.0,
            design,
        }
    }

    /// P is the one module ab, made as `plan` says.
    fn sourced(plan: &[(&str, u64)]) -> Self {
        Self::new("basic", &["ab"]).making("ab", plan)
    }

    fn making(mut self, module: &str, plan: &[(&str, u64)]) -> Self {
        self.design.production.insert(
            module.into(),
            plan.iter()
                .map(|&(site, units)| (site.into(), units))
                .collect(),
        );
        self
    }

    fn with(mut self, change: impl FnOnce(&mut Self)) -> Self {
        change(&mut self);
        self
    }

    fn check_changed(&self, change: impl FnOnce(&mut Design)) -> Result<CheckedDesign, Violation> {
        let instance = Instance::try_from(self.spec.clone()).unwrap();
        let mut design = self.design.resolve(&instance)?;
        change(&mut design);
        check(
            &Problem {
                instance: &instance,
                strategy: self.strategy.parse().unwrap(),
                max_time: self.max_time,
            },
            design,
        )
    }

    fn check(&self) -> Result<CheckedDesign, Violation> {
        self.check_changed(|_| {})
    }

    #[track_caller]
    fn passes(&self) {
        assert_eq!(self.check().err(), None);
    }
}

macro_rules! assert_breaks {
    ($case:expr, $rule:pat $(if $guard:expr)?) => {{
        let result = $case.check();
        assert!(matches!(&result, Err($rule) $(if $guard)?), "{result:?}");
    }};
}

#[test]
fn the_cost_has_four_terms_and_a_shared_module_pays_its_fixed_costs_once() {
    let case = Case::new("basic", &["a", "b"])
        .making("a", &[("X", 9), ("Y", 6)])
        .with(|case| {
            let second = ProductSpec {
                name: "Q".into(),
                functions: vec!["a".into()],
                demand: 5,
                ..Default::default()
            };
            case.spec.products.push(second);
            case.design.boms.insert("Q".into(), vec!["a".into()]);
        });
    let checked = case.check().unwrap();
    let expected = Cost {
        assembly_fixed: 100.0 + 100.0,
        assembly_variable: 2.0 * 15.0 + 2.0 * 10.0,
        production_fixed: 30.0 + 40.0 + 30.0,
        production_variable: 5.0 * 9.0 + 7.0 * 6.0 + 5.0 * 10.0,
    };
    assert_eq!((checked.cost(), checked.cost().total()), (expected, 487.0));
    assert_eq!((checked.modules(), checked.requirement()), (2, 25));
    assert_eq!(
        [0, 1, 2].map(|site| checked.load(SiteId(site))),
        [57.0, 6.0, 0.0]
    );
}

#[test]
fn a_design_of_another_instance_is_foreign() {
    assert_breaks!(Case::new("basic", &["abz"]), Violation::Foreign(what) if what.contains("abz"));
    assert_breaks!(Case::sourced(&[("W", 10)]), Violation::Foreign(what) if what.contains('W'));
    let changes: [fn(&mut Design); 3] = [
        |design| design.boms.push(Vec::new()),
        |design| design.boms[0].push(ModuleId(7)),
        |design| design.production = [(ModuleId(AB), [(SiteId(3), 10)].into())].into(),
    ];
    for change in changes {
        assert!(matches!(
            Case::new("basic", &["ab"]).check_changed(change),
            Err(Violation::Foreign(_))
        ));
    }
}

#[test]
fn a_bom_holds_a_module_once() {
    assert_breaks!(Case::new("red", &["a", "b", "a"]), Violation::RepeatedModule { module, .. } if module == "a");
}

#[test]
fn a_bom_has_every_ordered_function() {
    assert_breaks!(Case::new("stred", &["ac"]), Violation::MissingFunction { function, .. } if function == "b");
    assert_breaks!(Case::new("basic", &[]), Violation::MissingFunction { .. });
}

#[test]
fn an_ordered_function_comes_twice_at_most_and_another_once() {
    assert_breaks!(
        Case::new("stred", &["a", "ab", "ac"]),
        Violation::Copies { copies: 3, .. }
    );
    assert_breaks!(Case::new("stred", &["ac", "bc"]), Violation::Copies { function, copies: 2, .. } if function == "c");
}

#[test]
fn the_strategy_and_the_product_limit_extra_functions() {
    Case::new("st2", &["ac", "bd"]).passes();
    assert_breaks!(
        Case::new("basic", &["abc"]),
        Violation::Extra {
            count: 1,
            limit: 0,
            ..
        }
    );
    assert_breaks!(
        Case::new("red", &["abc"]),
        Violation::Extra {
            count: 1,
            limit: 0,
            ..
        }
    );
    assert_breaks!(
        Case::new("st1", &["ac", "bd"]),
        Violation::Extra {
            count: 2,
            limit: 1,
            ..
        }
    );
    let limited =
        Case::new("st", &["ac", "bd"]).with(|case| case.spec.products[0].max_extra = Some(1));
    assert_breaks!(
        limited,
        Violation::Extra {
            count: 2,
            limit: 1,
            ..
        }
    );
}

#[test]
fn the_strategy_and_the_product_limit_redundant_functions() {
    Case::new("red2", &["ab", "a", "b"]).passes();
    assert_breaks!(
        Case::new("st", &["ab", "a"]),
        Violation::Redundant {
            count: 1,
            limit: 0,
            ..
        }
    );
    assert_breaks!(
        Case::new("red1", &["ab", "a", "b"]),
        Violation::Redundant {
            count: 2,
            limit: 1,
            ..
        }
    );
    let limited =
        Case::new("red", &["ab", "a"]).with(|case| case.spec.products[0].max_redundant = Some(0));
    assert_breaks!(
        limited,
        Violation::Redundant {
            count: 1,
            limit: 0,
            ..
        }
    );
}

#[test]
fn extra_and_redundant_functions_count_together_as_added() {
    Case::new("stred2", &["ab", "ac"]).passes();
    assert_breaks!(
        Case::new("stred1", &["ab", "ac"]),
        Violation::Added {
            count: 2,
            limit: 1,
            ..
        }
    );
    let limited =
        Case::new("stred", &["ab", "ac"]).with(|case| case.spec.products[0].max_added = Some(1));
    assert_breaks!(
        limited,
        Violation::Added {
            count: 2,
            limit: 1,
            ..
        }
    );
}

#[test]
fn assembly_keeps_to_the_time_but_for_rounding() {
    let within = |max_time| {
        Case::new("basic", &["a", "b"]).with(|case| {
            (case.spec.modules[1].time, case.spec.modules[2].time) = (Some(0.1), Some(0.2));
            case.max_time = max_time;
        })
    };
    within(0.3).passes();
    assert_breaks!(within(0.299_999), Violation::Time { .. });
}

#[test]
fn only_used_modules_are_made() {
    let case = Case::new("basic", &["ab"]).making("a", &[("X", 0)]);
    assert_breaks!(case, Violation::UnusedModule { module } if module == "a");
}

#[test]
fn production_equals_the_requirement() {
    assert_breaks!(
        Case::sourced(&[]),
        Violation::Quantity {
            made: 0,
            required: 10,
            ..
        }
    );
    assert_breaks!(
        Case::sourced(&[("X", 9)]),
        Violation::Quantity { made: 9, .. }
    );
    assert_breaks!(
        Case::sourced(&[("X", 6), ("Y", 5)]),
        Violation::Quantity { made: 11, .. }
    );
    // This sum wraps round to 10 in 64 bits.
    assert_breaks!(
        Case::sourced(&[("X", u64::MAX), ("Y", 11)]),
        Violation::Quantity { .. }
    );
}

#[test]
fn a_site_makes_only_what_it_offers() {
    assert_breaks!(Case::sourced(&[("Z", 10)]), Violation::NotOffered { site, .. } if site == "Z");
}

#[test]
fn a_module_keeps_to_its_most_sites() {
    let at_most = |n| {
        Case::sourced(&[("X", 5), ("Y", 5)]).with(|case| case.spec.modules[AB].max_sites = Some(n))
    };
    at_most(2).passes();
    assert_breaks!(
        at_most(1),
        Violation::TooManySites {
            count: 2,
            limit: 1,
            ..
        }
    );
}

#[test]
fn a_module_has_its_fewest_sites() {
    let at_least =
        |n| Case::sourced(&[("X", 10)]).with(|case| case.spec.modules[AB].min_sites = Some(n));
    at_least(1).passes();
    assert_breaks!(
        at_least(2),
        Violation::TooFewSites {
            count: 1,
            limit: 2,
            ..
        }
    );
}

#[test]
fn a_site_is_idle_only_where_min_sites_asks_for_it_and_then_is_paid_for() {
    let idle = Case::sourced(&[("X", 10), ("Y", 0)]);
    assert_breaks!(idle, Violation::IdleSite { site, .. } if site == "Y");
    let forced = idle.with(|case| case.spec.modules[AB].min_sites = Some(2));
    assert_eq!(forced.check().unwrap().cost().production_fixed, 70.0);
}

#[test]
fn a_chosen_site_makes_its_minimum_share() {
    let shared = |plan| {
        Case::sourced(plan).with(|case| case.spec.modules[AB].supply[1].min_share = Some(0.3))
    };
    shared(&[("X", 7), ("Y", 3)]).passes();
    shared(&[("X", 10)]).passes();
    assert_breaks!(
        shared(&[("X", 8), ("Y", 2)]),
        Violation::Share { units: 2, .. }
    );
}

#[test]
fn all_modules_of_a_site_share_its_capacity() {
    let with_room = |room| {
        Case::new("basic", &["a", "b"]).with(|case| case.spec.sites[0].capacity = Some(room))
    };
    with_room(60.0).passes();
    assert_breaks!(with_room(59.999), Violation::Capacity { site, load: 60.0, .. } if site == "X");
}
