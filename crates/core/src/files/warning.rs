use std::fmt;

use super::InputError;

/// Something in a file that famopt passed over or had to guess: the file, the place in it and the
/// cause.
#[derive(Clone, Debug, PartialEq)]
pub struct Warning(String);

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// What a warning is about.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(not(feature = "sheets"), expect(dead_code))]
pub(super) enum Topic {
    Encoding,
    Table,
    OtherTable,
    Column,
    Unit,
    Row,
    Hidden,
    Offer,
    Demand,
    Number,
    Formula,
    Spelling,
    Function,
    Site,
    Module,
    Sourcing,
}

/// More warnings than this on one topic are only counted, so that they do not bury the others.
const SHOWN_PER_TOPIC: usize = 10;

/// The warnings of one reading, by topic.
#[derive(Default)]
pub(super) struct Warnings(Vec<Group>);

struct Group {
    topic: Topic,
    shown: Vec<Warning>,
    more: usize,
}

impl Warnings {
    /// What `read` gives, with its warnings.
    pub fn of<T>(
        read: impl FnOnce(&mut Self) -> Result<T, InputError>,
    ) -> Result<(T, Vec<Warning>), InputError> {
        let mut warnings = Self::default();
        Ok((read(&mut warnings)?, warnings.finish()))
    }

    /// A warning is placed and worded like an error.
    pub fn add(&mut self, topic: Topic, message: InputError) {
        let warning = Warning(message.to_string());
        match self.0.iter_mut().find(|group| group.topic == topic) {
            Some(group) if group.shown.len() == SHOWN_PER_TOPIC => group.more += 1,
            Some(group) => group.shown.push(warning),
            None => self.0.push(Group {
                topic,
                shown: vec![warning],
                more: 0,
            }),
        }
    }

    pub fn finish(self) -> Vec<Warning> {
        let groups = self.0.into_iter().flat_map(
            |Group {
                 mut shown, more, ..
             }| {
                if let Some(last) = shown.last_mut().filter(|_| more > 0) {
                    last.0 += &format!(" (and {more} more of this kind)");
                }
                shown
            },
        );
        groups.collect()
    }
}
