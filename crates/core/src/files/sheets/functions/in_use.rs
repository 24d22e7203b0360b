//! The functions of a family that does not list them: the names in use, once none of them looks
//! like a slip.

use std::collections::HashMap;

use super::spelling::{Likeness, Words};
use super::{FunctionLists, Result, Spot, quoted};
use crate::files::warning::{Topic, Warnings};
use crate::name_index::canonical;
use crate::{FunctionSet, did_you_mean, limits};

const REMEDY: &str = "list all functions in a table \"functions\"";

/// A name, where it first comes, and how it is used.
struct Mention<'a> {
    name: &'a str,
    spot: Spot,
    count: usize,
    /// The names that share an entry with it.
    companions: FunctionSet,
    /// Whether it comes in the products, and in the modules.
    is_in: [bool; 2],
    /// Whether some module has just this function.
    has_own_module: bool,
}

/// The names that the tables use, in the order in which they first come.
pub(super) fn functions(tables: &[FunctionLists], warnings: &mut Warnings) -> Result<Vec<String>> {
    let mut in_use = NamesInUse::default();
    let counted = in_use.count(tables);
    // Lists that were not split soon pass the limit, and the user should hear of the cause.
    let words: Vec<_> = in_use
        .mentions
        .iter()
        .map(|mention| Words::of(mention.name))
        .collect();
    refuse_lists(&in_use.mentions, &words, tables, warnings)?;
    counted?;
    if tables.len() > 1 {
        refuse_placeholders(&in_use.mentions)?;
    }
    judge_lookalikes(&in_use.mentions, &words, tables.len() > 1, warnings)?;
    if let [products, modules] = tables {
        refuse_flags(&in_use.mentions, 1, modules, products)?;
        refuse_flags(&in_use.mentions, 0, products, modules)?;
    }
    Ok(in_use
        .mentions
        .iter()
        .map(|mention| mention.name.into())
        .collect())
}

#[derive(Default)]
struct NamesInUse<'a> {
    mentions: Vec<Mention<'a>>,
    positions: HashMap<std::borrow::Cow<'a, str>, usize>,
}

impl<'a> NamesInUse<'a> {
    fn count(&mut self, tables: &'a [FunctionLists]) -> Result<()> {
        for (side, table) in tables.iter().enumerate() {
            for (name, spot) in &table.columns {
                self.position(name, || spot.clone())?;
            }
            for (entry, list) in table.lists.iter().enumerate() {
                let set = list
                    .iter()
                    .map(|name| self.position(name, || table.spot(entry)));
                let set: FunctionSet = set.collect::<Result<_>>()?;
                for function in set.iter() {
                    let mention = &mut self.mentions[function];
                    mention.count += 1;
                    mention.companions = mention.companions | (set - FunctionSet::single(function));
                    mention.is_in[side] = true;
                    mention.has_own_module |= side == 1 && set.len() == 1;
                }
            }
        }
        Ok(())
    }

    fn position(&mut self, name: &'a str, spot: impl FnOnce() -> Spot) -> Result<usize> {
        let position = *self
            .positions
            .entry(canonical(name))
            .or_insert(self.mentions.len());
        if position == limits::FUNCTIONS {
            return Err(spot().fault(format!(
                "with {name:?}, the functions are over the limit of {position}"
            )));
        } else if position == self.mentions.len() {
            let (companions, is_in) = Default::default();
            self.mentions.push(Mention {
                name,
                spot: spot(),
                count: 0,
                companions,
                is_in,
                has_own_module: false,
            });
        }
        Ok(position)
    }
}

/// Refuses a name that is a list with the wrong separator. An author who writes commas in both
/// tables, and has such a name in both, more likely means it.
fn refuse_lists(
    mentions: &[Mention],
    words: &[Words],
    tables: &[FunctionLists],
    warnings: &mut Warnings,
) -> Result<()> {
    let all_have_lists = tables
        .iter()
        .all(|table| table.lists.iter().any(|list| list.len() > 1));
    let has_lists = mentions
        .iter()
        .any(|mention| !mention.companions.is_empty());
    for (mention, own) in mentions.iter().zip(words) {
        // An entry that lists "usb" beside "usb charger" shows that these are two things.
        let parts = own
            .split(words)
            .filter(|parts| !parts.iter().any(|&part| mention.companions.contains(part)));
        let parts = parts.map(|parts| parts.into_iter().map(|part| mentions[part].name).collect());
        let parts = parts.or_else(|| {
            (!has_lists)
                .then(|| shared_parts(mention.name, mentions))
                .flatten()
        });
        let Some(parts) = parts else { continue };
        let doubt = format!("{:?} looks like a list of {}", mention.name, quoted(&parts));
        if all_have_lists && mention.is_in == [true, true] && !own.has_conjunction() {
            let cause = format!("{doubt}, but is read as one function; to silence this, {REMEDY}");
            warnings.add(Topic::Spelling, mention.spot.fault(cause));
        } else {
            return Err(mention.spot.fault(format!(
                "{doubt}: separate functions with commas, or, if it is one function, {REMEDY}"
            )));
        }
    }
    Ok(())
}

/// Refuses what stands in the place of a function and is none, such as "all" or a dash.
fn refuse_placeholders(mentions: &[Mention]) -> Result<()> {
    const PLACEHOLDERS: [&str; 14] = [
        "all", "none", "n/a", "tbd", "same", "ditto", "idem", "etc.", "-", "–", "—", "\"", "?",
        "...",
    ];
    for Mention {
        name, spot, is_in, ..
    } in mentions
    {
        // A bare product may have the function "none", with a module to match.
        let is_meant = *is_in == [true, true] && !name.eq_ignore_ascii_case("all");
        if !is_meant
            && PLACEHOLDERS
                .iter()
                .any(|word| word.eq_ignore_ascii_case(name))
        {
            return Err(spot.fault(format!(
                "{name:?} is no function: write out what it stands for, or {REMEDY}"
            )));
        }
    }
    Ok(())
}

/// Refuses a column of marks such as "In stock" in the matrix of one `side`, 0 or 1. As a function
/// that the other side lacks, it would bar its modules or its products. A true function of that
/// kind shows by a module of its own, or by standing among the others.
fn refuse_flags(
    mentions: &[Mention],
    side: usize,
    table: &FunctionLists,
    other: &FunctionLists,
) -> Result<()> {
    let is_named = |name: &str, used: &str| canonical(used) == canonical(name);
    let mention = |name: &str| mentions.iter().find(|mention| is_named(name, mention.name));
    let is_shared = |(name, _): &(String, Spot)| {
        mention(name).is_some_and(|mention| mention.is_in[1 - side])
            || other.columns.iter().any(|(used, _)| is_named(name, used))
    };
    for (at, (name, spot)) in table.columns.iter().enumerate() {
        let is_among_others =
            table.columns[..=at].iter().any(is_shared) && table.columns[at..].iter().any(is_shared);
        if !is_among_others
            && mention(name).is_some_and(|mention| mention.is_in[side] && !mention.has_own_module)
        {
            let lack = ["no module has", "no product orders"][side];
            return Err(spot.fault(format!(
                "the column {name:?}, which {lack}, may be no function: start its name with # to \
                 have it passed over, or {REMEDY}"
            )));
        }
    }
    Ok(())
}

/// In a family with no proper list, a part need not come alone to betray one: `F1 F2 F3` beside
/// `F1 F2` and `F2 F3`, or `ABC` beside `AB` and `C`. Gives the parts if each comes elsewhere, and
/// some name is made of them.
fn shared_parts<'a>(name: &'a str, mentions: &[Mention<'a>]) -> Option<Vec<&'a str>> {
    let are_letters = mentions
        .iter()
        .all(|mention| mention.name.as_bytes().is_sorted_by(|a, b| a < b))
        && mentions
            .iter()
            .all(|mention| mention.name.bytes().all(|byte| byte.is_ascii_alphabetic()));
    let parts_of = |name: &'a str| -> Vec<&'a str> {
        if are_letters {
            return name.matches(|_: char| true).collect();
        }
        name.split(|c: char| c.is_whitespace() || "+/&".contains(c))
            .filter(|part| !part.is_empty())
            .collect()
    };
    // The search below is quadratic in the parts.
    let parts =
        Some(parts_of(name)).filter(|parts| (2..=limits::FUNCTIONS).contains(&parts.len()))?;
    let others: Vec<_> = mentions
        .iter()
        .filter(|other| other.name != name)
        .map(|other| parts_of(other.name))
        .collect();
    let holds_another = others.iter().any(|other| {
        (1..parts.len()).contains(&other.len()) && other.iter().all(|part| parts.contains(part))
    });
    (holds_another
        && parts
            .iter()
            .all(|part| others.iter().any(|other| other.contains(part))))
    .then_some(parts)
}

/// Refuses a name that could be another one misspelt, and warns where that is less likely.
fn judge_lookalikes(
    mentions: &[Mention],
    words: &[Words],
    has_modules: bool,
    warnings: &mut Warnings,
) -> Result<()> {
    // A real function is both ordered and supplied, as a rule.
    let is_one_sided = |mention: &Mention| has_modules && mention.is_in != [true, true];
    // Of two names, the suspect is the one that is used on one side only, or less, or later.
    let standing = |at: usize| {
        (
            !is_one_sided(&mentions[at]),
            mentions[at].count,
            std::cmp::Reverse(at),
        )
    };
    for (at, suspect) in mentions.iter().enumerate() {
        for (other_at, other) in mentions
            .iter()
            .enumerate()
            .filter(|&(other_at, _)| other_at != at)
        {
            let (name, known) = (suspect.name, other.name);
            let are_together = suspect.companions.contains(other_at);
            if words[at].joins(&words[other_at]) && !are_together {
                let cause =
                    format!("{name:?} is read as one function, although {known:?} is one too");
                warnings.add(Topic::Spelling, suspect.spot.fault(cause));
            }
            if standing(at) > standing(other_at) {
                continue;
            }
            let are_distinct = are_together || suspect.has_own_module && other.has_own_module;
            let likeness = words[at].likeness(&words[other_at]);
            let is_slip = match likeness {
                _ if name.to_lowercase() == known.to_lowercase() => true,
                _ if has_modules && !are_together && is_lone_variant(suspect, other) => true,
                None => false,
                Some(Likeness::Same) => !are_together,
                Some(Likeness::Slip) => !are_together && (is_one_sided(suspect) || !are_distinct),
                Some(Likeness::Rhyme) => !are_distinct && is_one_sided(suspect),
            };
            if is_slip {
                let cause = format!(
                    "function {name:?} looks misspelt (if it is not, {REMEDY}); did you mean \
                     {known:?}?"
                );
                return Err(suspect.spot.fault(cause));
            } else if likeness.is_some() && !are_together {
                let cause = format!(
                    "{name:?} and {known:?} are read as two functions; to silence this, {REMEDY}"
                );
                warnings.add(Topic::Spelling, suspect.spot.fault(cause));
            }
        }
    }
    Ok(())
}

/// A name that comes only once is suspect at a greater distance. Codes such as F1 and F2 are meant
/// to be alike.
fn is_lone_variant(suspect: &Mention, other: &Mention) -> bool {
    let letters = |mention: &Mention| mention.name.replace(|c: char| c.is_ascii_digit(), "");
    suspect.count == 1
        && other.count > 1
        && letters(suspect).len() >= 3
        && letters(suspect) != letters(other)
        && !did_you_mean(suspect.name, [other.name]).is_empty()
}
