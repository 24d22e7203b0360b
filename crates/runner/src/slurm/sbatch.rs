//! The user's own options for sbatch.

use std::env;

use famopt_core::files::InputError;

const EVERY_CLUSTER: &str = "all";

pub(super) struct UserOptions<'a>(&'a [String]);

impl<'a> UserOptions<'a> {
    pub fn new(words: &'a [String]) -> Result<Self, InputError> {
        let is_ours = |word: &&String| {
            ["-a", "--array", "--wrap"]
                .iter()
                .any(|ours| word.starts_with(ours))
        };
        match words.iter().find(is_ours) {
            Some(word) => Err(InputError::option(
                word,
                "famopt sets the array and the script: use --shards and --throttle, before the --",
            )),
            None => Ok(Self(words)),
        }
    }

    pub fn job_name(&self) -> Option<&str> {
        self.value("-J", &["--job-name"])
    }

    /// The clusters among which sbatch will choose: none where it will take this machine's own.
    pub fn clusters(&self) -> Vec<String> {
        let given = self
            .value("-M", &["--clusters", "--cluster"])
            .map(String::from);
        let list = given.or_else(|| {
            env::var("SBATCH_CLUSTERS")
                .or_else(|_| env::var("SLURM_CLUSTERS"))
                .ok()
        });
        list.iter()
            .flat_map(|list| list.split(','))
            .filter(|name| !name.is_empty())
            .map(String::from)
            .collect()
    }

    pub fn only_cluster(&self) -> Option<String> {
        let [name] = self.clusters().try_into().ok()?;
        Some(name).filter(|name| name != EVERY_CLUSTER)
    }

    /// Whether jobs may go to `cluster`. Options that name no cluster allow any.
    pub fn allows(&self, cluster: Option<&str>) -> bool {
        let named = self.clusters();
        named.is_empty()
            || cluster.is_some_and(|cluster| {
                named
                    .iter()
                    .any(|name| name == cluster || name == EVERY_CLUSTER)
            })
    }

    /// The last value of an option, given as `-M a`, `-Ma`, `--clusters a` or `--clusters=a`.
    fn value(&self, short: &str, longs: &[&str]) -> Option<&str> {
        self.0.iter().enumerate().rev().find_map(|(at, word)| {
            if word == short || longs.contains(&word.as_str()) {
                return self.0.get(at + 1).map(String::as_str);
            }
            let long = word
                .split_once('=')
                .filter(|(option, _)| longs.contains(option));
            long.map(|(_, value)| value)
                .or_else(|| word.strip_prefix(short))
        })
    }
}
