//! What a report is about, and the terms that it uses. Both come before any finding.

use famopt_core::Strategy;
use famopt_generator::Recipe;

use crate::distinct::distinct;
use crate::results::{Kind, Results, Solve};
use crate::text::{counted, listed, strategy_label};

/// The experiment's own title, or else one that its results suggest.
pub(crate) fn title(results: &Results) -> String {
    if let Some(title) = &results.details.title {
        return title.clone();
    }
    let strategies = occurring(results, |solve| solve.id.strategy);
    let allows = |kind: fn(Strategy) -> bool| strategies.iter().copied().any(kind);
    let subject = match (
        allows(Strategy::allows_extra),
        allows(Strategy::allows_redundant),
    ) {
        (true, true) => "What standardization and redundancy save",
        (true, false) => "What standardization saves",
        (false, true) => "What redundancy saves",
        (false, false) => "What modules and sites cost",
    };
    match results.manifest.kind {
        Kind::Comparison => format!("A comparison of {}", solvers(results)),
        Kind::Sweep => format!("{subject} in the family {}", results.manifest.name),
        Kind::Study => format!("{subject} in product families"),
    }
}

/// The experiment's own paragraphs, and then what was solved.
pub(crate) fn paragraphs(results: &Results) -> Vec<String> {
    let own = results
        .details
        .about
        .iter()
        .flat_map(|about| about.split("\n\n"));
    let own = own.map(str::trim).filter(|paragraph| !paragraph.is_empty());
    let solved = (!results.solves.is_empty()).then(|| scope(results));
    own.map(String::from).chain(solved).collect()
}

fn scope(results: &Results) -> String {
    let configs = occurring(results, |solve| &solve.id.config).len();
    let variants = occurring(results, |solve| &solve.id.variant);
    let mut families = if results.manifest.kind == Kind::Sweep {
        "one family".into()
    } else if !results.manifest.inputs.instances.is_empty() {
        counted(configs, "instance file")
    } else {
        let recipes = variants
            .iter()
            .map(|variant| results.settings(variant).recipe);
        let size = match &distinct(recipes.map(size))[..] {
            [Some(size)] => format!(" of {size}"),
            _ => String::new(),
        };
        format!(
            "generated families{size}, with {} and {}",
            counted(
                occurring(results, |solve| solve.id.replicate).len(),
                "replicate"
            ),
            counted(configs, "cost configuration")
        )
    };
    if variants.len() > 1 {
        families += &format!(", in {}", counted(variants.len(), "variant"));
        let keys = results.varied_keys();
        if !keys.is_empty() {
            families += &format!(" that differ in {}", listed(keys));
        }
    }
    format!(
        "A product is assembled from modules, each of which holds some functions and is made at \
         one site or more. Each solve looks for the modules and sites of least cost for a whole \
         family of products. The solves are by {}, on {families}.",
        solvers(results)
    )
}

fn size(recipe: Option<Recipe>) -> Option<String> {
    let recipe = recipe.filter(|recipe| recipe.products_from.is_none())?;
    let counts = [
        (recipe.functions, "function"),
        (recipe.products, "product"),
        (recipe.sites, "site"),
    ];
    Some(listed(counts.map(|(count, noun)| counted(count, noun))))
}

/// Each term with its meaning: Basic, Red and St, which the paper's claims and figures name even
/// where a study lacks them, and whatever else the results have.
pub(crate) fn terms(results: &Results) -> Vec<(String, String)> {
    let strategies = occurring(results, |solve| solve.id.strategy);
    let mut terms = vec![
        (
            "Basic".into(),
            "The strategy in which a product holds exactly the functions that were \
             ordered, each once."
                .into(),
        ),
        (
            "Red".into(),
            "Redundancy: a product may hold an ordered function twice.".into(),
        ),
        (
            "St".into(),
            "Standardization: a product may hold extra functions that were not \
             ordered, so that more products can share a module."
                .into(),
        ),
    ];
    let mut define = |term: String, meaning: &str| terms.push((term, meaning.into()));
    if strategies
        .iter()
        .any(|s| s.allows_extra() && s.allows_redundant())
    {
        define("StRed".into(), "Both standardization and redundancy.");
    }
    let limited = strategies
        .iter()
        .filter(|strategy| strategy.max_added().is_some());
    let limited: Vec<_> = limited.copied().map(strategy_label).collect();
    if !limited.is_empty() {
        let meaning = "The number, which the paper calls α, is the most functions that the \
             strategy may add to one product.";
        define(limited.join(", "), meaning);
    }
    define(
        "T".into(),
        "The longest that assembling a product may take.",
    );
    if results.manifest.kind == Kind::Comparison {
        let problem =
            "A problem is one instance, strategy and T. A trial is one problem with one seed.";
        define("Problem, trial".into(), problem);
        let integral = "The area under (cost − best cost) / cost against time, where having no \
                        design counts as 1. It is less for a solver that has good designs sooner.";
        define("Primal integral".into(), integral);
    } else {
        let meaning = "What a strategy saves, as a share of Basic's cost on the same instance \
             and T.";
        define("Gap, or saving".into(), meaning);
    }
    if results
        .manifest
        .configs
        .iter()
        .any(|config| config.ratios().is_some())
    {
        let meaning = "Three ratios: X of assembly to production costs, and Y and Z of fixed \
             to variable costs in assembly and in production. It is in zone A, B or C \
             as X is above, at or below 1.";
        define("Cost configuration".into(), meaning);
    }
    terms
}

fn solvers(results: &Results) -> String {
    match &occurring(results, |solve| &solve.id.solver)[..] {
        [only] => format!("the solver {only}"),
        several => format!("the solvers {}", listed(several.iter().copied())),
    }
}

fn occurring<'a, T: PartialEq>(results: &'a Results, of: impl Fn(&'a Solve) -> T) -> Vec<T> {
    distinct(results.solves.iter().map(of))
}
