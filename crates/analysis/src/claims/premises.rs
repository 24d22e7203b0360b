//! The choices of our recipe that the findings rest on, measured where some results vary them.
//!
//! The rule was fixed before those results were solved, and is not to be moved to suit them.

use famopt_core::Strategy;
use famopt_generator::Recipe;

use super::{siblings, solving};
use crate::results::{Families, Results};
use crate::study::{Measure, Study, strategy};
use crate::text::{counted, listed, number, percent, strategy_label};

/// A paragraph for each premise that bears on the first of `studies`.
pub(super) fn premises(studies: &[Study], results: &Results) -> Vec<String> {
    let Some(recipe) = &studies[0].settings.recipe else {
        return Vec::new();
    };
    let measured = |experiment, contrast| {
        measured(studies, results, experiment, recipe, contrast).unwrap_or_else(|| {
            format!(
                "These results do not measure that; the {experiment} experiment does, for the \
                 paper's family."
            )
        })
    };
    let mut premises = Vec::new();
    if !studies[0].standardizing().is_empty() {
        premises.push(format!(
            "{} {}",
            cost_shapes(recipe),
            measured("cost-shapes", saving_by_exponent)
        ));
    }
    if solving::stred_gains(&studies[0]).is_some_and(|(gains, _)| gains > 0) {
        premises.push(format!(
            "StRed is cheaper than St in some cases, against the paper's claim 10. Our production \
             costs vary at random by {}, which can make two overlapping modules a bargain, so \
             this may be our noise and not the paper's error. {}",
            noise(recipe),
            measured("sensitivity", gain_by_noise),
        ));
    }
    premises
}

fn cost_shapes(recipe: &Recipe) -> String {
    let (fixed, unit) = (
        recipe.production_fixed_exponent,
        recipe.production_unit_exponent,
    );
    let here = if fixed == 0.0 && unit == 0.0 {
        "a module of many functions costs no more to produce than a module of one. That is a \
         choice of our recipe, and it favours standardization"
            .into()
    } else {
        format!(
            "a module's fixed production costs grow with its functions to the power {fixed}, and \
             its unit costs to the power {unit}"
        )
    };
    format!(
        "What standardization saves depends on what the extra functions cost to make. Here {here}."
    )
}

/// Sets a finding under a recipe against the same finding under another choice, if the variants
/// have both.
pub(super) type Contrast = fn(&[Study], &Recipe) -> Option<String>;

/// The contrast within the study's own variants, or else within those of `experiment` beside it.
pub(super) fn measured(
    studies: &[Study],
    results: &Results,
    experiment: &str,
    recipe: &Recipe,
    contrast: Contrast,
) -> Option<String> {
    let seed = |results: &Results| Families::of(&results.manifest).map(|families| families.seed);
    let in_sibling = || {
        let sibling = siblings::open(results, experiment)
            .ok()
            .filter(|sibling| seed(sibling) == seed(results))?;
        Some(format!(
            "In the {experiment} experiment, {}",
            contrast(&Study::all(&sibling).ok()?, recipe)?
        ))
    };
    (contrast(studies, recipe).map(|figure| format!("In this study's variants, {figure}")))
        .or_else(in_sibling)
}

/// The variant of `recipe`, and the one whose production costs grow fastest with a module's
/// functions.
pub(super) fn steepest<'s, 'a>(
    studies: &'s [Study<'a>],
    recipe: &Recipe,
) -> Option<[(&'s Study<'a>, &'s Recipe); 2]> {
    let steepness =
        |recipe: &Recipe| recipe.production_fixed_exponent + recipe.production_unit_exponent;
    furthest(studies, recipe, steepness, |changed, to| {
        changed.production_fixed_exponent = to.production_fixed_exponent;
        changed.production_unit_exponent = to.production_unit_exponent;
    })
}

fn saving_by_exponent(studies: &[Study], recipe: &Recipe) -> Option<String> {
    let [(own, _), (steepest, other)] = steepest(studies, recipe)?;
    let (loosest, time): (Strategy, _) = (*own.standardizing().last()?, own.reference_time());
    let (before, after) = (
        own.overall(Measure::Gap, loosest, time)?,
        steepest.overall(Measure::Gap, loosest, time)?,
    );
    let (fixed, unit) = (
        other.production_fixed_exponent,
        other.production_unit_exponent,
    );
    Some(format!(
        "over {} at T = {time}, {} saves {} with these costs, and {} where fixed production costs \
         grow to the power {fixed} and unit costs to the power {unit} (1 is in proportion). {}",
        configs(own),
        strategy_label(loosest),
        percent(before.mean),
        percent(after.mean),
        ruling(before.mean, after.mean, before.unproved || after.unproved),
    ))
}

fn gain_by_noise(studies: &[Study], recipe: &Recipe) -> Option<String> {
    let calm = |recipe: &Recipe| -recipe.production_noise;
    let [(own, _), (calmest, other)] = furthest(studies, recipe, calm, |changed, to| {
        changed.production_noise = to.production_noise
    })?;
    let ((before, cases), (after, other_cases)) =
        (solving::stred_gains(own)?, solving::stred_gains(calmest)?);
    let is_compared = |compared| ["st", "stred"].map(strategy).contains(&compared);
    let unproved = own
        .solves
        .iter()
        .chain(&calmest.solves)
        .any(|solve| is_compared(solve.id.strategy) && !solve.status.is_proved());
    Some(format!(
        "over {}, StRed is cheaper in {before} of {} with this noise, and in {after} of \
         {other_cases} with {}. {}",
        configs(own),
        counted(cases, "case"),
        noise(other),
        ruling(
            before as f64 / cases as f64,
            after as f64 / other_cases as f64,
            unproved
        ),
    ))
}

/// The variant of `recipe`, and the one with the same configurations that differs from it only in
/// what `copy` copies and has the highest `score`, if that is above the recipe's.
pub(super) fn furthest<'s, 'a>(
    studies: &'s [Study<'a>],
    recipe: &Recipe,
    score: impl Fn(&Recipe) -> f64,
    copy: impl Fn(&mut Recipe, &Recipe),
) -> Option<[(&'s Study<'a>, &'s Recipe); 2]> {
    let variants = || {
        studies
            .iter()
            .filter_map(|study| Some((study, study.settings.recipe.as_ref()?)))
    };
    let own = variants().find(|(_, other)| *other == recipe)?;
    let others = variants().filter(|(study, other)| {
        let mut changed = recipe.clone();
        copy(&mut changed, other);
        changed == **other && study.configs == own.0.configs && score(other) > score(recipe)
    });
    Some([
        own,
        others.max_by(|a, b| score(a.1).total_cmp(&score(b.1)))?,
    ])
}

fn configs(study: &Study) -> String {
    match study.configs.len() {
        ..=4 => listed(study.configs.iter().map(|config| &config.name)),
        count => counted(count, "configuration"),
    }
}

fn noise(recipe: &Recipe) -> String {
    format!(
        "±{}%",
        number(100.0 * recipe.production_noise, 1).trim_end_matches(".0")
    )
}

/// A finding rests on a choice if another choice takes half of it or more away.
fn ruling(before: f64, after: f64, unproved: bool) -> String {
    let ruling = match before {
        ..=0.0 => "There is nothing to lose there, so that does not test it",
        _ if after <= before / 2.0 => "Half or more goes, so the finding rests on this choice",
        _ => "More than half stays, so the finding does not rest on this choice alone",
    };
    format!(
        "{ruling}{}.",
        if unproved {
            ", on solves that are not all proved"
        } else {
            ""
        }
    )
}
