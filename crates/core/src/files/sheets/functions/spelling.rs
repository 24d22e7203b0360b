//! Takes the name of a function apart, to see whether it is several, or another one misspelt.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// Words that join the items of a list.
const CONJUNCTIONS: [&str; 11] = [
    "and", "with", "plus", "und", "mit", "et", "avec", "y", "e", "en", "och",
];
/// Signs that join them.
const JOINERS: [char; 6] = ['+', '/', '&', '\\', '、', '，'];
/// Signs that make another name of a name, as in A+ and <5.
const SIGNIFICANT: [char; 7] = ['+', '#', '<', '>', '=', '%', '°'];
/// A word shorter than this is a code, as in "sensor A", and meant to be like others.
const SHORTEST_WORD: usize = 3;
/// A word of this length may have two slips, and a shorter one only one.
const LONG_WORD: usize = 6;
/// Edit distance is quadratic, and nobody misspells a word of so many letters.
const TOO_LONG_WORD: usize = 100;
/// From here on, Unicode has the East Asian scripts, in which one character is a word.
const FIRST_IDEOGRAPH: char = '\u{2e80}';

/// The words and numbers of a name, in lower case and without accents: `f`, `1`, `f`, `2` for
/// `F1+F2`.
pub(super) struct Words {
    words: Vec<String>,
    signs: String,
    has_joiner: bool,
}

/// How alike two names are.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Likeness {
    /// They differ in case, accents, spaces or punctuation alone.
    Same,
    /// They differ as a typing slip does: light and lights, alarm and alram.
    Slip,
    /// They differ as little, but as real words often do: lock and clock, ABS and ACS.
    Rhyme,
}

impl Words {
    pub fn of(name: &str) -> Self {
        let mut words: Vec<String> = Vec::new();
        let mut last = ' ';
        for c in name
            .nfkd()
            .filter(|&c| !is_combining_mark(c) || c > '\u{36f}')
        {
            if c.is_alphanumeric() || is_combining_mark(c) {
                let goes_on = (last.is_alphanumeric() || is_combining_mark(last))
                    && last.is_numeric() == c.is_numeric()
                    && !(last.is_lowercase() && c.is_uppercase());
                match words.last_mut().filter(|_| goes_on) {
                    Some(word) => word.extend(c.to_lowercase()),
                    None => words.push(c.to_lowercase().collect()),
                }
            }
            last = c;
        }
        let is_sign = |&(at, c): &(usize, char)| {
            SIGNIFICANT.contains(&c)
                || c == '-' && (at == 0 && !name.starts_with("- ") || at + 1 == name.len())
                || words.is_empty()
        };
        let signs = name
            .char_indices()
            .filter(is_sign)
            .map(|(_, c)| c)
            .collect();
        Self {
            words,
            signs,
            has_joiner: name.contains(JOINERS),
        }
    }

    /// The fewest of the `known` names that make up this one, if nothing but conjunctions is left
    /// over.
    pub fn split(&self, known: &[Self]) -> Option<Vec<usize>> {
        // For each number of words from the start, the best way to account for them.
        let mut best: Vec<Option<Vec<usize>>> = vec![None; self.words.len() + 1];
        best[0] = Some(Vec::new());
        for at in 0..self.words.len() {
            let Some(parts) = best[at].take() else {
                continue;
            };
            let mut reach = |end: usize, part: Option<usize>| {
                let parts: Vec<_> = parts.iter().copied().chain(part).collect();
                if best[end]
                    .as_ref()
                    .is_none_or(|other| parts.len() < other.len())
                {
                    best[end] = Some(parts);
                }
            };
            if CONJUNCTIONS.contains(&self.words[at].as_str()) {
                reach(at + 1, None);
            }
            for (part, other) in known
                .iter()
                .enumerate()
                .filter(|(part, _)| !parts.contains(part))
            {
                let is_proper = (1..self.words.len()).contains(&other.words.len());
                if is_proper
                    && other.signs.chars().all(|sign| self.signs.contains(sign))
                    && self.words[at..].starts_with(&other.words)
                {
                    reach(at + other.words.len(), Some(part));
                }
            }
        }
        // "and alarm" is the end of a list, but "Radio plus" is a better radio, and "e-call" no
        // call.
        let is_end = || matches!(self.words[0].as_str(), "and" | "und" | "et");
        let is_list = |parts: &Vec<usize>| parts.len() > 1 || parts.len() == 1 && is_end();
        best.pop().flatten().filter(is_list)
    }

    pub fn has_conjunction(&self) -> bool {
        self.words
            .iter()
            .any(|word| CONJUNCTIONS.contains(&word.as_str()))
    }

    /// Whether this name joins `other` to something more, as `gps + horn` does `gps`.
    pub fn joins(&self, other: &Self) -> bool {
        let is_joined =
            self.has_joiner || self.words.iter().any(|word| word == "and" || word == "or");
        is_joined
            && (1..self.words.len()).contains(&other.words.len())
            && (self.words.starts_with(&other.words) || self.words.ends_with(&other.words))
    }

    pub fn likeness(&self, other: &Self) -> Option<Likeness> {
        if self.signs != other.signs {
            return None;
        } else if self.skeleton() == other.skeleton() {
            return Some(Likeness::Same);
        }
        let mut differing = self.words.iter().zip(&other.words).filter(|(a, b)| a != b);
        let (a, b) = differing
            .next()
            .filter(|_| self.words.len() == other.words.len() && differing.next().is_none())?;
        let letters = |word: &str| {
            word.chars()
                .map(|c| (c.is_alphabetic() && c < FIRST_IDEOGRAPH).then_some(c))
                .collect::<Option<Vec<_>>>()
        };
        let (mut left, mut right) = (letters(a)?, letters(b)?);
        let (shorter, longer) = (left.len().min(right.len()), left.len().max(right.len()));
        let allowed = if longer >= LONG_WORD { 2 } else { 1 };
        (shorter >= SHORTEST_WORD && longer < TOO_LONG_WORD).then_some(())?;
        let is_plural = |one: &str, many: &str| {
            many.strip_suffix("es").is_some_and(|stem| {
                stem == one || one.strip_suffix('y') == stem.strip_suffix('i').or(Some(""))
            })
        };
        let distance = if is_plural(a, b) || is_plural(b, a) {
            1
        } else {
            strsim::osa_distance(a, b)
        };
        (distance <= allowed).then_some(())?;
        let starts_alike = left[0] == right[0];
        left.sort_unstable();
        right.sort_unstable();
        let is_slip = left == right || starts_alike && longer > SHORTEST_WORD && distance == 1;
        Some(if is_slip {
            Likeness::Slip
        } else {
            Likeness::Rhyme
        })
    }

    /// The words run together, but for the point that keeps 1.5 from 15.
    fn skeleton(&self) -> String {
        let mut skeleton = String::new();
        for word in &self.words {
            if skeleton.ends_with(char::is_numeric) && word.starts_with(char::is_numeric) {
                skeleton.push('.');
            }
            skeleton += word;
        }
        skeleton
    }
}
