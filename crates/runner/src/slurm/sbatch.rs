//! The user's own options for sbatch.

use std::env;

use famopt_core::files::InputError;

const EVERY_CLUSTER: &str = "all";

/// The short options that take no value, and so may share a word with the next: `-vQ`.
const SWITCHES: [char; 5] = ['H', 'O', 's', 'v', 'W'];

const SETS_THE_JOB: &str =
    "famopt sets the array and the script: use --shards and --throttle, before the --";
const HIDES_THE_ID: &str = "sbatch would submit the job and not say its id, which famopt needs";
const SUBMITS_NOTHING: &str = "sbatch would submit nothing; to count the solves, use --dry-run";

/// What sbatch cannot be given, and why.
const REFUSED: [(Name, &str); 7] = [
    (Name::new(Some('a'), "array"), SETS_THE_JOB),
    (Name::new(None, "wrap"), SETS_THE_JOB),
    (Name::new(Some('Q'), "quiet"), HIDES_THE_ID),
    (Name::new(None, "test-only"), SUBMITS_NOTHING),
    (Name::new(Some('h'), "help"), SUBMITS_NOTHING),
    (Name::new(None, "usage"), SUBMITS_NOTHING),
    (Name::new(Some('V'), "version"), SUBMITS_NOTHING),
];
const JOB_NAME: Name = Name::new(Some('J'), "job-name");
const CLUSTERS: Name = Name::new(Some('M'), "clusters");

/// An option of sbatch.
#[derive(Clone, Copy)]
struct Name {
    short: Option<char>,
    long: &'static str,
}

impl Name {
    const fn new(short: Option<char>, long: &'static str) -> Self {
        Self { short, long }
    }

    /// `None` unless `word` gives this option, and then the value that the word itself holds, if
    /// any. As sbatch does, this takes any start of the long name.
    fn given_by(self, word: &str) -> Option<Option<&str>> {
        match Spelling::of(word)? {
            Spelling::Long(name, value) => self.long.starts_with(name).then_some(value),
            Spelling::Short(letter, value) => (self.short == Some(letter)).then_some(value),
        }
    }
}

/// A word that is an option, with the value that it holds: `--time=5`, `-t5`.
enum Spelling<'a> {
    Long(&'a str, Option<&'a str>),
    Short(char, Option<&'a str>),
}

impl<'a> Spelling<'a> {
    fn of(word: &'a str) -> Option<Self> {
        if let Some(long) = word.strip_prefix("--") {
            let (name, value) = long.split_once('=').unzip();
            let name = name.unwrap_or(long);
            return (!name.is_empty()).then_some(Self::Long(name, value));
        }
        let letters = word.strip_prefix('-')?;
        let mut rest = letters.trim_start_matches(SWITCHES).chars();
        Some(match rest.next() {
            Some(letter) => Self::Short(letter, Some(rest.as_str()).filter(|v| !v.is_empty())),
            None => Self::Short(letters.chars().last()?, None),
        })
    }

    /// Whether the next word could be its value.
    fn is_open(&self) -> bool {
        match *self {
            Self::Long(_, value) => value.is_none(),
            Self::Short(letter, value) => value.is_none() && !SWITCHES.contains(&letter),
        }
    }
}

pub(super) struct UserOptions<'a>(&'a [String]);

impl<'a> UserOptions<'a> {
    /// Refuses words with which sbatch would not submit famopt's job and say its id.
    pub fn new(words: &'a [String]) -> Result<Self, InputError> {
        let mut may_be_value = false;
        for word in words {
            if let Some((_, why)) = REFUSED
                .iter()
                .find(|(name, _)| name.given_by(word).is_some())
            {
                return Err(InputError::option(word, why));
            }
            may_be_value = match Spelling::of(word) {
                Some(option) => option.is_open(),
                None if may_be_value && word != "--" => false,
                None => {
                    let cause = "sbatch would take this for the end of its options, and famopt \
                                 sets the script";
                    return Err(InputError::option(word, cause));
                }
            };
        }
        Ok(Self(words))
    }

    pub fn job_name(&self) -> Option<&str> {
        self.value(JOB_NAME)
    }

    /// The clusters among which sbatch will choose: none where it will take this machine's own.
    pub fn clusters(&self) -> Vec<String> {
        let given = self.value(CLUSTERS).map(String::from);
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
    fn value(&self, name: Name) -> Option<&str> {
        self.0.iter().enumerate().rev().find_map(|(at, word)| {
            name.given_by(word)?
                .or(self.0.get(at + 1).map(String::as_str))
        })
    }
}
