//! The digest by which a plan knows the parts that its shards wrote.

use famopt_solvers::{ExternalSolver, Formulation};
use serde::Serialize;
use serde_json::json;

use super::{Choices, Plan, Source};
use crate::text::{digest, instance_digest};

impl Plan {
    /// Equal for plans that put the same problems to the same solvers, however their experiment
    /// files are laid out or commented. The solvers' revisions are no part of it: a manifest lists
    /// those beside it.
    pub(crate) fn fingerprint(&self) -> String {
        self.fingerprint_with(
            self.solvers
                .values()
                .map(|solver| &solver.choices)
                .collect(),
        )
    }

    /// Whether this program or release 0.1.0, on this machine, would give the plan this
    /// fingerprint.
    pub(crate) fn has_fingerprint(&self, fingerprint: &str) -> bool {
        self.had_fingerprint(fingerprint, |name| {
            match self.solvers[name].version.as_str() {
                env!("CARGO_PKG_VERSION") => "0.1.0",
                of_another_program => of_another_program,
            }
        })
    }

    /// As [`Self::has_fingerprint`], where the solvers of release 0.1.0 had these versions.
    pub(crate) fn had_fingerprint<'a>(
        &self,
        fingerprint: &str,
        version_of: impl Fn(&str) -> &'a str,
    ) -> bool {
        let texts = self.solvers.iter();
        let texts =
            texts.map(|(name, solver)| first_release_text(&solver.choices, version_of(name)));
        fingerprint == self.fingerprint()
            || texts
                .collect::<Option<_>>()
                .is_some_and(|texts| fingerprint == self.fingerprint_with(texts))
    }

    fn fingerprint_with(&self, solvers: Vec<impl Serialize>) -> String {
        let source = match &self.source {
            Source::Experiment(experiment) => match experiment.seed {
                Some(seed) => digest(&seed),
                None => digest(&Vec::from_iter(
                    experiment
                        .inputs
                        .list
                        .instances
                        .iter()
                        .map(|file| &file.digest),
                )),
            },
            Source::Sweep(instance) => instance_digest(instance),
        };
        let on_one_thread = digest(&(
            self.kind,
            &self.name,
            source,
            &self.variants,
            self.gap,
            solvers,
        ));
        if self.threads.get() == 1 {
            on_one_thread
        } else {
            digest(&(on_one_thread, self.threads))
        }
    }
}

/// The text by which release 0.1.0 knew a solver, so that its parts still merge. `None` for choices
/// that it did not have.
fn first_release_text(choices: &Choices, version: &str) -> Option<String> {
    let Choices {
        name,
        formulation,
        memory_limit,
        seed,
        iterations,
        external,
        algorithm,
        base,
        options,
    } = choices;
    if algorithm.is_some() || base.is_some() || !options.is_empty() {
        return None;
    }
    // The strong formulation was its default.
    let formulation = match formulation {
        Formulation::Paper => "Paper",
        Formulation::Strong | Formulation::Auto => "Strong",
        _ => return None,
    };
    let external = external.as_ref().map_or(String::new(), |external| {
        let ExternalSolver {
            name,
            command,
            model,
            solution,
            version,
            ..
        } = external;
        let (model, solution) = (capitalized(model), capitalized(solution));
        format!(
            "ExternalSolver {{ name: {name:?}, command: {command:?}, model: {model}, solution: \
             {solution}, version: {version:?} }}"
        )
    });
    Some(format!(
        "{name} {version} SolverOptions {{ formulation: {formulation}, external: [{external}], \
         worker: None, memory_limit: {memory_limit:?}, seed: {seed}, iterations: {iterations:?} \
         }}"
    ))
}

/// A format as experiments name it, with a capital first letter.
fn capitalized(format: &impl Serialize) -> String {
    let mut name = json!(format).as_str().unwrap_or_default().to_owned();
    if let Some(first) = name.get_mut(..1) {
        first.make_ascii_uppercase();
    }
    name
}
