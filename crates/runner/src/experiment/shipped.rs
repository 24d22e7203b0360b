//! The experiments that the program carries with it.

/// Name and text of each file in `experiments/`.
const SHIPPED: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/shipped.rs"));

pub(super) fn names() -> Vec<&'static str> {
    SHIPPED.iter().map(|&(name, _)| name).collect()
}

pub(super) fn text(name: &str) -> Option<&'static str> {
    SHIPPED
        .iter()
        .find(|&&(shipped, _)| shipped == name)
        .map(|&(_, text)| text)
}
