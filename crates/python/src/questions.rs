//! What is asked of one family: `solve`, `explain`, `check` and `propose`.

use std::fs::File;
use std::io::{self, BufReader};
use std::path::PathBuf;

use famopt::progress;
use famopt_answers::certificate::{Certificate, OnCertificate};
use famopt_answers::paths::family_name;
use famopt_answers::propose::{Ending, Request};
use famopt_answers::{Answer, Baseline, Out, threads_for};
use famopt_core::draft::Draft;
use famopt_core::files::{self, Orders, orders_from_grids, read_orders};
use famopt_core::{Problem, Strategy, limits};
use famopt_runner::SolverChoice;
use famopt_solvers::{Formulation, Native, Progress, Settings, Solver, options_of};
use pyo3::prelude::*;

use crate::call::{Call, Reply, interruptible};
use crate::errors::{CheckError, exception};
use crate::family::Family;
use crate::keywords::Keywords;
use crate::tables::{self, Rows};

/// An answer in all its forms, so that Python's object holds only plain values and pickles.
#[derive(IntoPyObject)]
pub struct Shown {
    json: String,
    text: String,
    page: String,
    fragment: String,
    tables: Vec<Rows>,
    /// Why a file of `out`, or the certificate, could not be written.
    failure: Option<PyErr>,
}

/// What `solve` and `explain` share.
struct Question {
    family: famopt_answers::Family,
    source: Option<PathBuf>,
    strategy: Strategy,
    max_time: f64,
    choice: SolverChoice,
    formulation: Formulation,
    settings: Settings,
    baseline: Option<Baseline>,
    outs: Vec<PathBuf>,
    is_quiet: bool,
}

impl Question {
    fn new(given: &Family, keywords: &Keywords) -> PyResult<Self> {
        let family = given.supposing(keywords)?;
        let baseline = keywords.design("baseline")?;
        let baseline = baseline.map(|design| Baseline::new(&family, &design));
        let mut settings = keywords.settings()?;
        settings.gap = keywords.get("gap")?;
        settings.progress = Progress::start();
        Ok(Self {
            source: given.path.clone(),
            strategy: keywords.parsed("strategy")?,
            max_time: keywords.get("max_time")?,
            choice: keywords.solver()?,
            formulation: keywords.parsed("formulation")?,
            baseline: baseline.transpose().map_err(exception)?,
            outs: keywords.list("out")?,
            is_quiet: keywords.get("quiet")?,
            family,
            settings,
        })
    }

    /// Gives the solver, and heeds the call's interrupt from now on.
    fn start(&mut self, call: &Call) -> Result<Box<dyn Solver>, files::InputError> {
        self.settings.interrupt = call.stop.clone();
        self.choice.solver(self.formulation)
    }

    /// Checks the places for the answer, has `find` find it, and writes it there.
    fn answer(
        &self,
        call: &mut Call,
        find: impl FnOnce(&famopt_answers::Family, Strategy, f64) -> Result<Answer, files::InputError>,
    ) -> anyhow::Result<(Answer, Shown)> {
        let outs = (self.outs.iter()).map(|out| Out::new(out, self.source.as_deref()));
        let outs = outs.collect::<Result<Vec<_>, _>>()?;
        let mut answer = find(&self.family, self.strategy, self.max_time)?;
        call.warnings.extend_from_slice(answer.solver_warnings());
        if let Some(baseline) = &self.baseline {
            answer = answer.against(baseline.clone())?;
        }
        // A solve can take hours, so one file that fails must lose neither the others nor the answer.
        let written: Vec<_> = outs.iter().map(|out| out.write(&answer)).collect();
        let shown = Shown {
            json: answer.to_json(),
            text: answer.to_text(),
            page: answer.to_page(),
            fragment: answer.to_fragment(),
            tables: answer.tables().into_iter().map(tables::rows).collect(),
            failure: written
                .into_iter()
                .find_map(io::Result::err)
                .map(Into::into),
        };
        Ok((answer, shown))
    }
}

#[pyfunction]
pub fn solve(family: &Family, keywords: Keywords) -> PyResult<Reply<Shown>> {
    let mut question = Question::new(family, &keywords)?;
    let threads = keywords.threads()?;
    let has_statistics = keywords.get("statistics")?;
    let certificate: Option<PathBuf> = keywords.get("certificate")?;
    interruptible(keywords.py(), move |call| {
        let solver = &*question.start(call)?;
        let (threads, unheeded) = threads_for(solver, threads);
        question.settings.threads = threads;
        call.warnings.extend(unheeded);
        let certificate = (certificate.as_deref())
            .map(|path| Certificate::create(path, question.source.as_deref()))
            .transpose()?;

        let settings = &question.settings;
        let (answer, mut shown) = question.answer(call, |family, strategy, max_time| {
            let answer = progress::solving(question.is_quiet, settings, || {
                famopt_answers::solve(family, strategy, max_time, solver, settings)
            })?;
            Ok(if has_statistics {
                answer.with_statistics()
            } else {
                answer
            })
        })?;
        if let Some(certificate) = certificate {
            match certificate.write(answer.problem(), answer.outcome(), settings) {
                Ok(warning) => call.warnings.extend(warning),
                Err(error) => shown.failure = Some(error.into()),
            }
        }
        Ok(shown)
    })
}

#[pyfunction]
pub fn explain(family: &Family, keywords: Keywords) -> PyResult<Reply<Shown>> {
    let mut question = Question::new(family, &keywords)?;
    interruptible(keywords.py(), move |call| {
        let solver = &*question.start(call)?;
        let settings = &question.settings;
        let (_, shown) = question.answer(call, |family, strategy, max_time| {
            progress::explaining(question.is_quiet, settings, |on_progress| {
                famopt_answers::explain(family, strategy, max_time, solver, settings, on_progress)
            })
        })?;
        Ok(shown)
    })
}

/// The strategy, and the time if it is limited.
fn limits_of(keywords: &Keywords) -> PyResult<(Strategy, f64)> {
    let max_time = keywords.number("max_time", limits::NUMBER)?;
    Ok((
        keywords.parsed("strategy")?,
        max_time.unwrap_or(f64::INFINITY),
    ))
}

#[pyfunction]
pub fn check(family: &Family, keywords: Keywords) -> PyResult<f64> {
    let family = family.supposing(&keywords)?;
    let (instance, (strategy, max_time)) = (family.instance(), limits_of(&keywords)?);
    let stored = keywords.design("design")?.ok_or_else(|| {
        exception(files::InputError::option(
            "design",
            "there is none to check",
        ))
    })?;
    let design = stored.resolve(instance).map_err(exception)?;
    let problem = Problem {
        instance,
        strategy,
        max_time,
    };
    match famopt_core::check(&problem, design) {
        Ok(checked) => Ok(checked.cost().total()),
        Err(violation) => Err(CheckError::new_err(violation.to_string())),
    }
}

#[pyfunction]
pub fn check_certificate(family: &Family, keywords: Keywords) -> PyResult<Reply<Option<f64>>> {
    let family = family.supposing(&keywords)?;
    let (strategy, max_time) = limits_of(&keywords)?;
    let gap = keywords.number("gap", 1.0)?.unwrap_or_default();
    let path: PathBuf = keywords.get("certificate")?;
    let (verdict, warnings, interrupt) = interruptible(keywords.py(), move |call| {
        let file = File::open(&path).map_err(|error| files::InputError::new(&path, error))?;
        let file = BufReader::new(call.until_stopped(file));
        let problem = Problem {
            instance: family.instance(),
            strategy,
            max_time,
        };
        Ok(OnCertificate::check(&problem, &path, file, gap))
    })?;
    match verdict.reason {
        Some(reason) => Err(interrupt.unwrap_or_else(|| CheckError::new_err(reason))),
        None => Ok((verdict.cost, warnings, interrupt)),
    }
}

#[derive(FromPyObject)]
pub enum GivenOrders {
    Family(Py<Family>),
    Path(PathBuf),
    Tables(Vec<Rows>),
}

#[derive(IntoPyObject)]
pub struct Proposed {
    family: Family,
    complete: bool,
    cost: Option<f64>,
    summary: String,
}

#[pyfunction]
pub fn propose(orders: GivenOrders, keywords: Keywords) -> PyResult<Reply<Proposed>> {
    let mut request = Request::new(keywords.parsed("strategy")?, keywords.get("max_time")?);
    request.module_cost = keywords.get("module_cost")?;
    request.handling_cost = keywords.get("handling_cost")?;
    request.modules = keywords.get("modules")?;
    request.seed = keywords.get("seed")?;
    let mut settings = keywords.settings()?;
    let is_quiet = keywords.get("quiet")?;
    interruptible(keywords.py(), move |call| {
        let (name, (orders, warnings)) = match orders {
            GivenOrders::Family(given) => {
                let family = &given.get().family;
                let orders = Orders::from(Draft::from(family.instance()));
                (family.name().into(), (orders, Vec::new()))
            }
            GivenOrders::Path(path) => (family_name(&path), read_orders(&path)?),
            GivenOrders::Tables(rows) => {
                ("family".into(), orders_from_grids(&tables::grids(rows))?)
            }
        };
        call.warnings
            .extend(warnings.iter().map(ToString::to_string));
        settings.interrupt = call.stop.clone();
        let proposal = progress::proposing(is_quiet, |on_progress| {
            famopt_answers::propose::propose(&orders, &request, &Native, &settings, on_progress)
        })?;
        call.warnings.extend_from_slice(&proposal.warnings);
        Ok(Proposed {
            complete: proposal.ending == Ending::Complete,
            cost: proposal.design.as_ref().map(|design| design.cost().total()),
            summary: proposal.to_text(),
            family: Family::in_memory(name, (proposal.instance, Vec::new())),
        })
    })
}

#[derive(IntoPyObject)]
pub struct Entry {
    name: &'static str,
    version: Option<String>,
    about: String,
    /// The key, the default and the meaning of each.
    options: Vec<(&'static str, String, &'static str)>,
}

#[pyfunction]
pub fn solvers(py: Python) -> Vec<Entry> {
    let entries = py.detach(famopt_solvers::solvers).into_iter();
    let entries = entries.map(|entry| Entry {
        options: (options_of(entry.name).into_iter())
            .map(|option| (option.key, option.default, option.meaning))
            .collect(),
        name: entry.name,
        version: entry.version,
        about: entry.about,
    });
    entries.collect()
}
