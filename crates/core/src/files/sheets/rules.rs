//! The rules of the whole family, as a table with a row for each.

use super::label::bare;
use super::record::Record;
use super::{Result, Row};
use crate::did_you_mean;
use crate::draft::Draft;
use crate::files::Cell;
use crate::files::warning::Topic;

pub(super) const MAX_MODULES: &str = "max_modules";
pub(super) const NEVER_EXTRA: &str = "never_extra";
pub(super) const EXCLUSIVE: &str = "exclusive";
pub(super) const NAMES: [&str; 3] = [MAX_MODULES, NEVER_EXTRA, EXCLUSIVE];

/// The rule that `text` names, in any case and spacing.
pub(super) fn named(text: &str) -> Option<&'static str> {
    NAMES.into_iter().find(|rule| bare(rule) == bare(text))
}

/// Whether a table called "rules" is famopt's, and not the user's own list in words.
pub(super) fn are_stated(rows: &[Row]) -> bool {
    let mut texts = rows
        .iter()
        .flat_map(|row| &row.cells)
        .filter_map(|cell| cell.value.text().ok());
    texts.any(|text| {
        bare(&text) == "value" || !did_you_mean(&bare(&text), NAMES.map(bare)).is_empty()
    })
}

/// Adds the rule of `record` to `draft`. Gives its name, once for each entry that it has gained.
pub(super) fn read(record: &mut Record, draft: &mut Draft) -> Result<Option<Vec<&'static str>>> {
    let name = record.name("rule")?;
    let Some(rule) = named(&name) else {
        let (cause, hint) = (format!("unknown rule {name:?}"), did_you_mean(&name, NAMES));
        if !hint.is_empty() {
            return Err(record.fault("rule", cause + &hint));
        }
        let cause = format!(
            "the {cause} is passed over; famopt knows {}",
            NAMES.join(", ")
        );
        record.warn(Topic::Row, "rule", cause);
        return Ok(None);
    };
    if rule == MAX_MODULES && draft.max_modules.is_some() {
        return Err(record.fault("rule", format!("{rule} comes twice")));
    }
    let entries = if rule == MAX_MODULES {
        draft.max_modules = record.count("value")?;
        usize::from(draft.max_modules.is_some())
    } else if rule == NEVER_EXTRA {
        let functions = record.list("value")?;
        draft.never_extra.extend_from_slice(&functions);
        functions.len()
    } else {
        let group = Some(record.list("value")?).filter(|group| !group.is_empty());
        draft.exclusive.extend(group.clone());
        usize::from(group.is_some())
    };
    if entries == 0 {
        record.warn(
            Topic::Row,
            "value",
            format!("{rule} sets no limit here, and is passed over"),
        );
    }
    Ok(Some(vec![rule; entries]))
}

pub(super) fn rows(draft: &Draft) -> Vec<[Cell; 2]> {
    let cap = draft
        .max_modules
        .map(|most| [MAX_MODULES.into(), f64::from(most).into()]);
    let never_extra = (!draft.never_extra.is_empty()).then_some((NEVER_EXTRA, &draft.never_extra));
    let lists = never_extra
        .into_iter()
        .chain(draft.exclusive.iter().map(|group| (EXCLUSIVE, group)));
    cap.into_iter()
        .chain(lists.map(|(rule, functions)| [rule.into(), Cell::List(functions.clone())]))
        .collect()
}
