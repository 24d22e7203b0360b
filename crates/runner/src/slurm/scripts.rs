//! The batch scripts of a submission.

use std::path::{self, Path, PathBuf};

use famopt_core::files::{InputError, write_atomically};

use crate::error::cannot;
use crate::shell::command_line;
use crate::{Plan, RunError, RunOptions};

/// The two scripts, with the sbatch options that the user's own may override.
pub(super) struct Scripts {
    pub shard: PathBuf,
    pub shard_options: Vec<String>,
    pub merge: PathBuf,
    pub merge_options: Vec<String>,
}

impl Scripts {
    /// Writes the scripts into `home`, with a copy of the experiment, so that edits do not reach queued jobs.
    pub fn write(plan: &Plan, options: &RunOptions, count: usize, home: &Path) -> Result<Self, RunError> {
        let (Some(experiment), Some(program)) = (plan.experiment(), &plan.scope.program) else {
            return Err(InputError::option("--slurm", "needs an experiment and the path of famopt").into());
        };
        let out = Path::new(".").join(&options.out);
        let copy = home.join(&plan.name).with_added_extension("toml");
        write_atomically(&copy, &experiment.text)?;

        let command = |verb: &str| -> Result<_, RunError> {
            let words = [absolute(program)?, verb.into(), absolute(&copy)?, "--out".into(), absolute(&out)?];
            Ok(command_line(words.into_iter().chain(plan.scope.arguments("--solver"))))
        };
        let script = |name: &str, command: String| -> Result<_, RunError> {
            let path = home.join(name);
            write_atomically(&path, format!("#!/bin/sh\nexec {command}\n"))?;
            Ok(path)
        };
        let task = format!(r#"--shard "$SLURM_ARRAY_TASK_ID/{count}" --jobs "${{SLURM_CPUS_PER_TASK:-1}}""#);

        // Slurm reads % in a log's path as the start of a pattern.
        let logs = absolute(home)?.replace('%', "%%");
        let mut shard_options =
            vec![format!("--job-name=famopt-{}", plan.name), format!("--output={logs}/shard-%a.log")];
        shard_options.extend(options.jobs.map(|jobs| format!("--cpus-per-task={jobs}")));
        Ok(Self {
            shard: script("shard.sh", format!("{} {task}", command("run")?))?,
            shard_options,
            merge: script("merge.sh", format!("{} --shards {count}", command("merge")?))?,
            merge_options: vec![
                format!("--job-name=famopt-{}-merge", plan.name),
                format!("--output={logs}/merge.log"),
            ],
        })
    }
}

fn absolute(path: &Path) -> Result<String, RunError> {
    let whole = path::absolute(path).map_err(cannot("find", path))?.into_os_string();
    Ok(whole.into_string().map_err(|_| InputError::new(path, "a path in a batch script must be UTF-8"))?)
}
