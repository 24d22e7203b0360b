/// `"; did you mean \"x\"?"` for the candidate nearest to a misspelt `word`, or nothing if none is
/// near.
pub fn did_you_mean<S: AsRef<str>>(word: &str, candidates: impl IntoIterator<Item = S>) -> String {
    // Edit distance is quadratic, and nobody misspells a word this long.
    const LONGEST: usize = 200;
    let word = word.to_lowercase();
    let allowed = (word.chars().count() / 3).max(1);
    candidates
        .into_iter()
        .filter(|candidate| word.len().max(candidate.as_ref().len()) <= LONGEST)
        .map(|candidate| {
            (
                strsim::osa_distance(&word, &candidate.as_ref().to_lowercase()),
                candidate,
            )
        })
        .filter(|(distance, _)| *distance <= allowed)
        .min_by_key(|(distance, _)| *distance)
        .map_or_else(String::new, |(_, nearest)| {
            format!("; did you mean {:?}?", nearest.as_ref())
        })
}
