//! What a solve found, as JSON and as the tables that every other output shows.

use famopt_core::files::{Cell, Table};
use famopt_core::{CheckedDesign, FunctionSet, NamedDesign, Outcome, Problem, Status, diagnose};
use serde::Serialize;

/// Ten thousand products that are all too slow make their point in fewer lines.
const MOST_REASONS: usize = 10;

pub struct Answer<'a> {
    pub family: String,
    pub problem: Problem<'a>,
    pub solver: &'a str,
    pub outcome: Outcome,
    /// Why there is no design; empty if there is one.
    pub reasons: Vec<String>,
}

impl<'a> Answer<'a> {
    pub fn new(
        family: String,
        problem: Problem<'a>,
        solver: &'a str,
        mut outcome: Outcome,
    ) -> Self {
        let obstacles = if outcome.design().is_none() {
            diagnose(&problem)
        } else {
            Vec::new()
        };
        let mut reasons: Vec<_> = obstacles
            .iter()
            .take(MOST_REASONS)
            .map(ToString::to_string)
            .collect();
        if obstacles.len() > MOST_REASONS {
            reasons.push(format!(
                "and {} more like these",
                obstacles.len() - MOST_REASONS
            ));
        }
        match &outcome {
            // An obstacle is a proof, even where the solver ran out of time or is only a heuristic.
            _ if !obstacles.is_empty() => outcome = Outcome::Infeasible,
            Outcome::Infeasible => reasons.push(
                "the solver proved that capacities, sourcing rules and BOM limits cannot all be \
                 met, but no single cause was found"
                    .into(),
            ),
            Outcome::Unknown { reason, .. } => reasons.push(reason.clone()),
            Outcome::Optimal { .. } | Outcome::Feasible { .. } => {}
        }
        Self {
            family,
            problem,
            solver,
            outcome,
            reasons,
        }
    }

    fn reason(&self) -> Option<String> {
        (!self.reasons.is_empty()).then(|| self.reasons.join("; "))
    }

    pub fn to_text(&self) -> String {
        crate::text::render(self)
    }

    pub fn to_json(&self) -> String {
        #[derive(Serialize)]
        struct Json {
            status: Status,
            cost: Option<f64>,
            bound: Option<f64>,
            design: Option<NamedDesign>,
            #[serde(skip_serializing_if = "Option::is_none")]
            reason: Option<String>,
        }
        let json = Json {
            status: self.outcome.status(),
            cost: self.outcome.cost(),
            bound: self.outcome.bound(),
            design: self
                .outcome
                .design()
                .map(|checked| checked.design().named(self.problem.instance)),
            reason: self.reason(),
        };
        serde_json::to_string(&json).expect("an answer has only text keys") + "\n"
    }

    /// The problem and its outcome, for a spreadsheet.
    pub fn summary(&self) -> Table {
        let design = self.outcome.design();
        let row = [
            self.family.as_str().into(),
            Cell::Text(self.problem.strategy.to_string()),
            self.problem.max_time.into(),
            self.solver.into(),
            Cell::Text(self.outcome.status().to_string()),
            self.outcome.cost().into(),
            self.outcome.bound().into(),
            design.map(|design| design.modules() as f64).into(),
            design.map(|design| design.requirement() as f64).into(),
            self.reason().as_deref().into(),
        ];
        let header = [
            "family",
            "strategy",
            "max_time",
            "solver",
            "status",
            "cost",
            "bound",
            "modules_used",
            "requirement",
            "reason",
        ];
        Table::new("summary", &header, [row])
    }

    /// The design, each table with a title. Without a design they have no rows.
    pub fn tables(&self) -> [(&'static str, Table); 4] {
        let table = |name, header: &[_], rows: fn(&Self, &CheckedDesign) -> Vec<Vec<Cell>>| {
            Table::new(
                name,
                header,
                self.outcome
                    .design()
                    .map(|design| rows(self, design))
                    .unwrap_or_default(),
            )
        };
        let boms = ["product", "demand", "time", "modules", "extra", "redundant"];
        [
            (
                "Costs",
                table("costs", &["term", "cost", "percent"], Self::costs),
            ),
            ("Bills of materials", table("boms", &boms, Self::boms)),
            (
                "Production",
                table(
                    "production",
                    &["module", "site", "units", "load"],
                    Self::production,
                ),
            ),
            (
                "Sites",
                table(
                    "loads",
                    &["site", "load", "capacity", "percent"],
                    Self::loads,
                ),
            ),
        ]
    }

    fn costs(&self, design: &CheckedDesign) -> Vec<Vec<Cell>> {
        let cost = design.cost();
        let terms = [
            ("assembly fixed", cost.assembly_fixed),
            ("assembly variable", cost.assembly_variable),
            ("production fixed", cost.production_fixed),
            ("production variable", cost.production_variable),
            ("total", cost.total()),
        ];
        terms
            .map(|(term, value)| {
                vec![
                    term.into(),
                    value.into(),
                    percent(value, Some(cost.total())),
                ]
            })
            .into()
    }

    fn boms(&self, design: &CheckedDesign) -> Vec<Vec<Cell>> {
        let instance = self.problem.instance;
        let names = |set: FunctionSet| {
            Cell::List(
                set.iter()
                    .map(|f| instance.functions()[f].clone())
                    .collect(),
            )
        };
        let rows = instance
            .products()
            .iter()
            .zip(&design.design().boms)
            .map(|(product, bom)| {
                let modules = bom.iter().map(|&module| &instance[module]);
                let (held, doubled) =
                    modules
                        .clone()
                        .fold(Default::default(), |(held, doubled), module| {
                            (module.functions | held, (module.functions & held) | doubled)
                        });
                vec![
                    product.name.as_str().into(),
                    Cell::Number(product.demand as f64),
                    Cell::Number(modules.clone().map(|module| module.time).sum()),
                    Cell::List(modules.map(|module| module.name.clone()).collect()),
                    names(held - product.functions),
                    names(doubled),
                ]
            });
        rows.collect()
    }

    fn production(&self, design: &CheckedDesign) -> Vec<Vec<Cell>> {
        let instance = self.problem.instance;
        let rows = design
            .design()
            .production
            .iter()
            .flat_map(|(&module, plan)| {
                plan.iter().map(move |(&site, &units)| {
                    vec![
                        instance[module].name.as_str().into(),
                        instance[site].name.as_str().into(),
                        Cell::Number(units as f64),
                        instance[module]
                            .offer(site)
                            .map(|offer| offer.workload * units as f64)
                            .into(),
                    ]
                })
            });
        rows.collect()
    }

    fn loads(&self, design: &CheckedDesign) -> Vec<Vec<Cell>> {
        let instance = self.problem.instance;
        let rows = instance.site_ids().map(|id| {
            let (site, load) = (&instance[id], design.load(id));
            vec![
                site.name.as_str().into(),
                load.into(),
                site.capacity.into(),
                percent(load, site.capacity),
            ]
        });
        rows.collect()
    }
}

fn percent(part: f64, whole: Option<f64>) -> Cell {
    whole
        .filter(|&whole| whole > 0.0)
        .map(|whole| (1000.0 * part / whole).round() / 10.0)
        .into()
}
