//! The rows of a group: from what its earlier solves proved, from the journal, or from a search.

use famopt_core::Problem;
use famopt_solvers::Settings;

use super::search::Searcher;
use super::sharing::BoundsAndDesigns;
use crate::RunError;
use crate::plan::Group;
use crate::results::{Rules, SEARCH, Search, TimedRow};
use crate::text::instance_digest;
use crate::work_folder::{Key, Records};

/// The rows, in their order. Some are missing if a search was needed and `searcher` was absent or
/// stopped.
pub(super) fn rows(
    group: &Group,
    records: &Records,
    searcher: Option<&Searcher>,
) -> Result<Vec<TimedRow>, RunError> {
    let plan = group.plan;
    let mut queue: Vec<_> = group.ids().enumerate().collect();
    queue.sort_by(|(_, a), (_, b)| Rules::of(a).loosest_first(Rules::of(b)));
    let instance = plan.source.permuted_instance(&queue[0].1)?;
    let instance_digest = instance_digest(&instance);

    let mut known = BoundsAndDesigns::default();
    let mut rows = Vec::new();
    let mut past_the_records = None;
    for (position, id) in queue {
        let rules @ Rules { strategy, max_time } = Rules::of(&id);
        let problem = Problem {
            instance: &instance,
            strategy,
            max_time,
        };
        let (search, proof) = match known.settle(&problem, plan.gap) {
            Some((outcome, source)) => (Search::from(outcome), source.as_proof()),
            None => {
                let solver = &plan.solvers[&id.solver];
                let mut settings = Settings::default();
                settings.gap = plan.gap;
                settings.threads = plan.threads;
                settings.time_limit = group.variant.time_limit;
                settings.head_start = known.head_start(&problem);
                let key = Key::new(
                    &instance_digest,
                    &id,
                    solver,
                    &settings,
                    plan.keeps_progress(),
                );

                let mut found = records.find(&key, &problem, settings.gap);
                if let (None, Some(searcher)) = (&found, searcher) {
                    past_the_records = Some(searcher);
                    found = searcher.search(&id, &key, &problem, settings)?;
                }
                let Some(search) = found else { break };
                known.learn(rules, &search.outcome);
                let proof = if search.outcome.status().is_proved() {
                    SEARCH
                } else {
                    ""
                };
                (search, proof.into())
            }
        };
        rows.push((position, search.into_row(id, &problem, proof)));
        past_the_records.inspect(|searcher| searcher.console.advance());
    }
    rows.sort_by_key(|&(position, _)| position);
    Ok(rows.into_iter().map(|(_, row)| row).collect())
}
