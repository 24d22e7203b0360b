//! Which groups of a run are finished, and in what order the others are taken up.

use std::collections::HashMap;

use crate::plan::Group;
use crate::results::TimedRow;

pub(super) struct Schedule<'a> {
    groups: &'a [Group<'a>],
    /// What is known of each group.
    rows: Vec<Vec<TimedRow>>,
    /// The number of unfinished groups in each replicate that has any.
    unfinished: HashMap<u32, usize>,
}

impl<'a> Schedule<'a> {
    pub fn new(groups: &'a [Group<'a>], rows: Vec<Vec<TimedRow>>) -> Self {
        let mut schedule = Self {
            groups,
            rows,
            unfinished: HashMap::new(),
        };
        for at in schedule.queue() {
            *schedule.unfinished.entry(groups[at].replicate).or_default() += 1;
        }
        schedule
    }

    /// The unfinished groups, earliest replicate first. With one queue for all, no core idles at
    /// the end of one.
    pub fn queue(&self) -> Vec<usize> {
        let mut queue: Vec<_> = (0..self.groups.len())
            .filter(|&at| !self.is_finished(at))
            .collect();
        queue.sort_by_key(|&at| self.groups[at].replicate);
        queue
    }

    /// Takes the rows of a group from the queue, and tells whether they finish its replicate.
    pub fn record(&mut self, at: usize, rows: Vec<TimedRow>) -> bool {
        self.rows[at] = rows;
        if !self.is_finished(at) {
            return false;
        }
        let replicate = self.groups[at].replicate;
        let is_last = *self
            .unfinished
            .entry(replicate)
            .and_modify(|left| *left -= 1)
            .or_default()
            == 0;
        if is_last {
            self.unfinished.remove(&replicate);
        }
        is_last
    }

    pub fn is_done(&self) -> bool {
        self.unfinished.is_empty()
    }

    /// The rows of whole replicates, so that means over them stay paired.
    pub fn finished_replicates(&self) -> Vec<&TimedRow> {
        let groups = self.groups.iter().zip(&self.rows);
        groups
            .filter(|(group, _)| !self.unfinished.contains_key(&group.replicate))
            .flat_map(|(_, rows)| rows)
            .collect()
    }

    pub fn into_rows(self) -> Vec<TimedRow> {
        self.rows.into_iter().flatten().collect()
    }

    fn is_finished(&self, at: usize) -> bool {
        self.rows[at].len() == self.groups[at].jobs.len()
    }
}
