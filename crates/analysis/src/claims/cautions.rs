//! What a reader should know beside a verdict. A caution is measured like the verdict, and never
//! changes it.

use famopt_core::Strategy;
use famopt_generator::Recipe;

use super::premises::{Contrast, furthest, measured, steepest};
use super::savings::SMALL_GAP;
use super::{Evidence, solving};
use crate::statistics::{mean, range, saving};
use crate::study::{Measure, Study, strategy};
use crate::text::{counted, listed, percent};

/// Claim 1 is judged on means, which single instances can exceed.
pub(super) fn single_instances(evidence: &Evidence) -> Option<String> {
    let (study, time) = (evidence.study, evidence.study.reference_time());
    let pairs = solving::pairs(&study.solves, |solve| {
        let is_judged = solve.id.strategy == strategy("red") && solve.id.max_time == time;
        is_judged.then_some((Strategy::BASIC, time))
    });
    let gaps = || (pairs.iter()).filter_map(|[red, basic]| saving(basic.cost?, red.cost?));
    let (above, (_, most)) = (
        gaps().filter(|&gap| gap > SMALL_GAP).count(),
        range(gaps())?,
    );
    (above > 0).then(|| {
        format!(
            "The rule is on means. Red saves more than {SMALL_GAP}% on {above} of {} at T = \
             {time}, and up to {}.",
            counted(gaps().count(), "instance"),
            percent(most)
        )
    })
}

/// Claim 2 under other shapes of production costs.
pub(super) fn zones_by_cost_shape(evidence: &Evidence) -> Option<String> {
    contrast(evidence, "cost-shapes", |studies, recipe| {
        let [(own, _), (steepest, other)] = steepest(studies, recipe)?;
        let by_zone = |study: &Study| {
            let gaps = study.by_config(Measure::Gap, strategy("red"), study.reference_time());
            let of_zone = |zone| {
                let within = gaps
                    .iter()
                    .filter(|(config, _)| config.zone() == Some(zone));
                mean(within.map(|(_, gap)| gap.mean))
            };
            Some([of_zone(0)?, of_zone(1)?, of_zone(2)?])
        };
        let (before, after) = (by_zone(own)?, by_zone(steepest)?);
        let is_reversed = before[0] < before[2] && after[0] > after[2];
        Some(format!(
            "over {}, Red saves {} in zones A, B and C with these production costs. It saves {} \
             where the fixed ones grow with a module's functions to the power {} and the unit ones \
             to the power {}.{}",
            counted(own.configs.len(), "configuration"),
            listed(before.map(percent)),
            listed(after.map(percent)),
            other.production_fixed_exponent,
            other.production_unit_exponent,
            if is_reversed {
                " So the order rests on the shape of production costs: zone A then saves more than C."
            } else {
                ""
            }
        ))
    })
}

/// Claim 6 fails where the gap stays the same, as well as where it rises.
pub(super) fn ties(evidence: &Evidence) -> Option<String> {
    let study = evidence.study;
    let (&shortest, &longest) = (study.times.first()?, study.times.last()?);
    let mut rises = Vec::new();
    for strategy in study.standardizing() {
        for config in &study.configs {
            let gap = |time| Some(study.estimate(Measure::Gap, config, strategy, time)?.mean);
            rises.extend(
                gap(shortest)
                    .zip(gap(longest))
                    .map(|(before, after)| after - before),
            );
        }
    }
    rises.retain(|&rise| rise >= -evidence.tolerance());
    let ties = rises
        .iter()
        .filter(|&&rise| rise <= evidence.tolerance())
        .count();
    let rest = if ties == rises.len() {
        "none"
    } else {
        "the others"
    };
    (ties > 0).then(|| {
        format!(
            "Of the {} that fail, {ties} are ties: the gap is the same at T = {shortest} and \
             {longest}. It rises in {rest}.",
            counted(rises.len(), "case")
        )
    })
}

/// Claim 8 with more capacity.
pub(super) fn sizes_by_capacity(evidence: &Evidence) -> Option<String> {
    contrast(evidence, "sensitivity", |studies, recipe| {
        let capacity = |recipe: &Recipe| recipe.capacity;
        let copy = |changed: &mut Recipe, to: &Recipe| changed.capacity = to.capacity;
        let [(own, _), (roomiest, other)] = furthest(studies, recipe, capacity, copy)?;
        let several = |study: &Study| -> Vec<String> {
            let sizes = study.by_config(Measure::Modules, strategy("st"), study.reference_time());
            let sizes = sizes.into_iter().filter(|(_, size)| size.mean > 1.0);
            sizes.map(|(config, _)| config.name.clone()).collect()
        };
        let (before, after) = (several(own), several(roomiest));
        let dropped: Vec<_> = before.iter().filter(|name| !after.contains(name)).collect();
        (!dropped.is_empty()).then(|| {
            format!(
                "St's size is above 1 in {} with our capacity of {}, and in {} with a capacity of \
                 {}: one module is then enough in {}. So the list depends on our capacity.",
                counted(before.len(), "configuration"),
                recipe.capacity,
                after.len(),
                other.capacity,
                listed(dropped)
            )
        })
    })
}

fn contrast(evidence: &Evidence, experiment: &str, contrast: Contrast) -> Option<String> {
    let recipe = evidence.study.settings.recipe.as_ref()?;
    measured(
        evidence.variants,
        evidence.results,
        experiment,
        recipe,
        contrast,
    )
}
