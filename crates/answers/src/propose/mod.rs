//! From orders to a catalogue of modules.
//!
//! Any set of functions can be a module, at a price that `candidates` works out. Where the sets that
//! can be of use are few, `useful` lists them all. Otherwise `grow` collects those of good designs:
//! `start` builds a first design, `anneal` improves it with any set that it likes, and the solver
//! chooses the sites and has the last word on the cost.

mod anneal;
mod candidates;
mod cheapest_bom;
mod estimate;
mod grow;
mod pool;
mod sourcing;
mod start;
mod state;
mod useful;

use famopt_core::files::{InputError, Orders};
use famopt_core::{CheckedDesign, Instance, Problem, Strategy, diagnose, limits};
use famopt_display::text::counted;
use famopt_solvers::{Settings, Solver};

use self::candidates::Candidates;
use crate::deadline::Deadline;
use crate::show::words::number;

/// The problem that a catalogue is for, and what every new module costs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Request {
    /// What a BOM may hold.
    pub strategy: Strategy,
    /// The longest that assembling a product may take. A new module takes 1.
    pub max_time: f64,
    /// Paid once for each new module that is used.
    pub module_cost: f64,
    /// Paid for each unit of a new module that is fitted.
    pub handling_cost: f64,
    /// The most modules in the catalogue, with those that the family has already.
    pub modules: usize,
    /// The seed of the search's random choices.
    pub seed: u64,
}

impl Request {
    /// The default of [`modules`](Self::modules).
    pub const MODULES: usize = 500;

    /// With no cost but those of the functions and the sites.
    pub fn new(strategy: Strategy, max_time: f64) -> Self {
        Self {
            strategy,
            max_time,
            module_cost: 0.0,
            handling_cost: 0.0,
            modules: Self::MODULES,
            seed: 0,
        }
    }

    fn validate(&self, kept: usize) -> Result<(), InputError> {
        for (name, cost) in [
            ("module_cost", self.module_cost),
            ("handling_cost", self.handling_cost),
        ] {
            if !(0.0..=limits::NUMBER).contains(&cost) {
                let cause = format!("must be a number from 0 to {}, not {cost}", limits::NUMBER);
                return Err(InputError::option(name, cause));
            }
        }
        if !(kept.max(1)..=limits::MODULES).contains(&self.modules) {
            let cause = format!(
                "must be from {} to {}, not {}; it counts the {} that the family has",
                kept.max(1),
                limits::MODULES,
                self.modules,
                counted(kept, "module")
            );
            return Err(InputError::option("--modules", cause));
        }
        Ok(())
    }

    fn problem<'a>(&self, instance: &'a Instance) -> Problem<'a> {
        Problem {
            instance,
            strategy: self.strategy,
            max_time: self.max_time,
        }
    }
}

/// Why a catalogue has no more modules.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// It holds every useful set of functions, so that its optimum is that of all modules, for the
    /// strategy and the time of the request.
    Complete,
    /// Longer searches found no cheaper design.
    NoGain,
    /// The time limit ended the search.
    TimeLimit,
    /// The interrupt ended the search.
    Interrupted,
}

impl Ending {
    /// Why a search must end now, if it must.
    fn by(deadline: &Deadline) -> Option<Self> {
        if deadline.is_interrupted() {
            return Some(Self::Interrupted);
        }
        deadline.has_passed().then_some(Self::TimeLimit)
    }
}

/// How far [`propose`] has come.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Growth {
    /// The rounds of the search that have ended.
    pub rounds: usize,
    /// The cost of the best design so far.
    pub cost: Option<f64>,
}

/// A family with its catalogue.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Proposal {
    /// The family. The modules that it had come first, as they were.
    pub instance: Instance,
    /// Whether the catalogue is complete, or what ended its growth.
    pub ending: Ending,
    /// The best design that the search found. A complete catalogue needs no search, and has none.
    pub design: Option<CheckedDesign>,
    /// What the user should hear of, such as why no design exists.
    pub warnings: Vec<String>,
    kept: usize,
}

/// Gives the family of `orders` a catalogue of at most [`Request::modules`] modules.
///
/// The time limit of `settings` is for the whole search, which uses its threads. When it or the interrupt ends the search,
/// the catalogue is that of the best design so far. `on_progress` is called after each round.
pub fn propose(
    orders: &Orders,
    request: &Request,
    solver: &dyn Solver,
    settings: &Settings,
    on_progress: &dyn Fn(Growth),
) -> Result<Proposal, InputError> {
    crate::answer::validate(request.max_time, settings)?;
    let kept = orders.family.modules.len();
    request.validate(kept)?;
    let family = orders
        .validate()
        .map_err(|invalid| InputError::option("orders", invalid))?;
    let candidates = Candidates::new(orders, request, &family);
    let (instance, ending, design) = match useful::sets(&candidates) {
        Some(sets) if sets.is_empty() && kept == 0 => return Err(candidates.no_bom_for(0)),
        Some(sets) => (candidates.catalogue(sets)?.instance, Ending::Complete, None),
        None => grow::grow(&candidates, solver, settings, on_progress)?,
    };

    let mut warnings = Vec::new();
    let mut functions = orders.functions.iter();
    if functions.all(|terms| terms.unit_cost + terms.fixed_cost == 0.0) {
        let cause = "no function has a unit_cost or a fixed_cost, so the new modules hold them for \
                     free; give those columns in a table \"functions\"";
        warnings.push(cause.into());
    }
    if design.is_none() {
        let obstacles = diagnose(&request.problem(&instance));
        let causes = obstacles.iter().take(MOST_OBSTACLES);
        warnings.extend(causes.map(|cause| format!("these modules allow no design: {cause}")));
    }
    Ok(Proposal {
        instance,
        ending,
        design,
        warnings,
        kept,
    })
}

/// `solve` lists the others.
const MOST_OBSTACLES: usize = 3;

impl Proposal {
    /// What the catalogue holds, and what `optimal` will mean for it.
    pub fn to_text(&self) -> String {
        let new = self.instance.modules().len() - self.kept;
        let mut text = format!("proposed {}", counted(new, "new module"));
        if self.kept > 0 {
            text += &format!(", and kept {}", counted(self.kept, "module"));
        }
        let reason = match self.ending {
            Ending::Complete => {
                return text
                    + "\ncomplete: it holds every useful set of functions\n\
                       For this strategy and time, `optimal` will mean the best of all modules.\n";
            }
            Ending::NoGain => "it stopped gaining",
            Ending::TimeLimit => "the time limit",
            Ending::Interrupted => "the interrupt",
        };
        let best = self
            .design
            .as_ref()
            .map_or("no design was found".into(), |design| {
                let modules = counted(design.modules(), "module");
                format!(
                    "the best design costs {} with {modules}",
                    number(design.cost().total())
                )
            });
        format!(
            "{text}\ngrown until {reason}: {best}\n\
             The useful sets of functions are too many, so `optimal` will mean the best of these \
             modules only.\n"
        )
    }
}
