//! The digest by which a plan knows the parts that its shards wrote.

use famopt_core::spec::InstanceSpec;
use famopt_solvers::{ExternalSolver, Formulation};
use serde::Serialize;

use super::{Plan, SolverSetup, Source};
use crate::text::digest;

impl Plan {
    /// Equal for plans that put the same problems to the same solvers, however their experiment
    /// files are laid out or commented. The solvers' revisions are no part of it: a manifest lists
    /// those beside it.
    pub(crate) fn fingerprint(&self) -> String {
        self.fingerprint_with(self.solvers.values().map(|solver| &solver.setup).collect())
    }

    /// Whether this program or release 0.1.0, on this machine, would give the plan this
    /// fingerprint.
    pub(crate) fn has_fingerprint(&self, fingerprint: &str) -> bool {
        let version_then = |name: &str| match self.solvers[name].version.as_str() {
            env!("CARGO_PKG_VERSION") => "0.1.0",
            of_another_program => of_another_program,
        };
        fingerprint == self.fingerprint()
            || fingerprint == self.first_release_fingerprint(version_then)
    }

    /// The fingerprint that release 0.1.0 gave this plan, where its solvers had these versions.
    pub(crate) fn first_release_fingerprint<'a>(
        &self,
        version_of: impl Fn(&str) -> &'a str,
    ) -> String {
        let setups = self.solvers.values().map(|solver| &solver.setup);
        self.fingerprint_with(
            setups
                .map(|setup| first_release_text(setup, version_of(&setup.name)))
                .collect(),
        )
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
            Source::Sweep(instance) => digest(&InstanceSpec::from(instance)),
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

/// Release 0.1.0 knew a solver by the `Debug` text of its options, which is spelt out here as it
/// was then.
fn first_release_text(setup: &SolverSetup, version: &str) -> String {
    let SolverSetup {
        name,
        formulation,
        memory_limit,
        seed,
        iterations,
        external,
        ..
    } = setup;
    // It had two formulations, of which the strong one was the default.
    let formulation = if *formulation == Formulation::Paper {
        "Paper"
    } else {
        "Strong"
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
        format!(
            "ExternalSolver {{ name: {name:?}, command: {command:?}, model: {model:?}, solution: \
             {solution:?}, version: {version:?} }}"
        )
    });
    format!(
        "{name} {version} SolverOptions {{ formulation: {formulation}, external: [{external}], \
         worker: None, memory_limit: {memory_limit:?}, seed: {seed}, iterations: {iterations:?} \
         }}"
    )
}
