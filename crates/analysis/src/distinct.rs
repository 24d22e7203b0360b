//! The values that occur in a column.

use std::collections::HashMap;
use std::hash::Hash;

/// Each item once, in the order of first appearance. Meant for the few values of an axis.
pub(crate) fn distinct<T: PartialEq>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut seen = Vec::new();
    for item in items {
        if !seen.iter().rev().any(|other| *other == item) {
            seen.push(item);
        }
    }
    seen
}

/// The items that have the same key, for each key in the order of its first item.
pub(crate) fn grouped<T: Copy, Key: Eq + Hash>(
    items: impl IntoIterator<Item = T>,
    key: impl Fn(T) -> Key,
) -> Vec<Vec<T>> {
    let (mut positions, mut groups) = (HashMap::new(), Vec::<Vec<T>>::new());
    for item in items {
        let position = *positions.entry(key(item)).or_insert(groups.len());
        groups.resize_with(positions.len(), Vec::new);
        groups[position].push(item);
    }
    groups
}
