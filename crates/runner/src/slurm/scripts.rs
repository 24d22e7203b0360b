//! The batch scripts of a submission.

use std::num::NonZeroUsize;
use std::path::{self, Path, PathBuf};

use famopt_core::files::{InputError, write_atomically};

use super::job::Role;
use crate::error::cannot;
use crate::text::command_line;
use crate::{Plan, RunError, RunOptions};

/// The two scripts, which are written.
pub(super) struct Scripts {
    /// The absolute path of their folder, which also gets the logs.
    home: String,
    cpus_per_task: Option<NonZeroUsize>,
}

impl Scripts {
    /// Writes the scripts into `home`, with a copy of the experiment, so that edits do not reach
    /// queued jobs.
    pub fn write(
        plan: &Plan,
        options: &RunOptions,
        count: usize,
        home: &Path,
    ) -> Result<Self, RunError> {
        let (Some(experiment), Some(program)) = (plan.experiment(), &plan.scope.program) else {
            return Err(InputError::option(
                "--slurm",
                "needs an experiment and the path of famopt",
            )
            .into());
        };
        let out = Path::new(".").join(&options.out);
        let copy = experiment.snapshot(home)?;

        let command = |verb: &str| -> Result<_, RunError> {
            let words = [
                absolute(program)?,
                verb.into(),
                absolute(&copy)?,
                "--out".into(),
                absolute(&out)?,
            ];
            Ok(command_line(
                words.into_iter().chain(plan.scope.arguments("--solver")),
            ))
        };
        let (cpus, threads) = ("${SLURM_CPUS_PER_TASK:-1}", plan.threads);
        let jobs = match threads.get() {
            1 => cpus.into(),
            _ => format!("$(({cpus} > {threads} ? {cpus} / {threads} : 1))"),
        };
        let task = format!(r#"--shard "$SLURM_ARRAY_TASK_ID/{count}" --jobs "{jobs}""#);
        let lines = [
            (Role::Shards, format!("{} {task}", command("run")?)),
            (
                Role::Merge,
                format!("{} --shards {count}", command("merge")?),
            ),
        ];
        for (role, line) in lines {
            write_atomically(
                &home.join(role.script()),
                format!("#!/bin/sh\nexec {line}\n"),
            )?;
        }
        let for_jobs = options.jobs.map(|jobs| jobs.saturating_mul(threads));
        Ok(Self {
            home: absolute(home)?,
            cpus_per_task: for_jobs.or((threads.get() > 1).then_some(threads)),
        })
    }

    pub fn path(&self, role: Role) -> PathBuf {
        Path::new(&self.home).join(role.script())
    }

    /// The options for sbatch that the user's own may override.
    pub fn options(&self, role: Role) -> Vec<String> {
        let (log, cpus) = match role {
            Role::Shards => ("shard-%a.log", self.cpus_per_task),
            Role::Merge => ("merge.log", None),
        };
        // Slurm reads % in a log's path as the start of a pattern.
        let output = format!("--output={}/{log}", self.home.replace('%', "%%"));
        [output]
            .into_iter()
            .chain(cpus.map(|cpus| format!("--cpus-per-task={cpus}")))
            .collect()
    }
}

fn absolute(path: &Path) -> Result<String, RunError> {
    let whole = path::absolute(path)
        .map_err(cannot("find", path))?
        .into_os_string();
    Ok(whole
        .into_string()
        .map_err(|_| InputError::new(path, "a path in a batch script must be UTF-8"))?)
}
