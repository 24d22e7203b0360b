//! The values that occur in a column.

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
