//! The claims on what the strategies save: 1 to 4, and 6.

use famopt_core::Strategy;

use super::{Cases, Evidence, Judgement, Verdict};
use crate::statistics::{mean, range, saving};
use crate::study::Measure::{Cost, Gap};
use crate::study::strategy;
use crate::text::{listed, percent, strategy_label};

/// Claim 1: the most that redundancy saves, in per cent.
pub(super) const SMALL_GAP: f64 = 10.0;
/// Claims 2 and 6: a saving below this many per cent is almost nothing.
const NEGLIGIBLE: f64 = 1.0;
/// Claim 3: a gap is much more than another if it is this many times as large,
const MUCH_MORE_FACTOR: f64 = 2.0;
/// and larger by this many points.
const MUCH_MORE_POINTS: f64 = 5.0;
/// Claim 6: Basic gains from time if its cost falls by this many per cent.
const CLEAR_GAIN: f64 = 2.0;

pub(super) fn redundancy_is_small(evidence: &Evidence) -> Judgement {
    evidence
        .study
        .require(&[Strategy::BASIC, strategy("red")])?;
    let gaps = evidence.means(Gap, strategy("red"));
    let cases = Cases::new(
        gaps.iter()
            .map(|(config, gap)| (config.name.clone(), *gap <= SMALL_GAP)),
    )?;
    Ok((
        cases.verdict(),
        format!(
            "Red's gap is {}. {cases}",
            span(gaps.iter().map(|(_, gap)| *gap))
        ),
    ))
}

pub(super) fn redundancy_by_zone(evidence: &Evidence) -> Judgement {
    evidence
        .study
        .require(&[Strategy::BASIC, strategy("red")])?;
    let gaps = evidence.means(Gap, strategy("red"));
    let of_zone = |zone| {
        mean(
            gaps.iter()
                .filter(|(config, _)| config.zone() == Some(zone))
                .map(|(_, gap)| *gap),
        )
    };
    let [Some(a), Some(b), Some(c)] = [0, 1, 2].map(of_zone) else {
        return Err("it needs Red's gap in all three zones".into());
    };
    let is_below = |low: f64, high: f64| low + evidence.tolerance() < high;
    let verdict = Verdict::first_met(
        a < NEGLIGIBLE && is_below(a, b) && is_below(b, c),
        is_below(a.max(b), c),
    );
    let [a, b, c] = [a, b, c].map(percent);
    Ok((
        verdict,
        format!("Red's gap averages {a} in zone A, {b} in B and {c} in C."),
    ))
}

pub(super) fn standardization_beats_redundancy(evidence: &Evidence) -> Judgement {
    let [red, st] = ["red", "st"].map(strategy);
    evidence.study.require(&[Strategy::BASIC, red, st])?;
    let time = evidence.study.reference_time();
    let with_red = |(config, st)| Some((config, st, evidence.mean(Gap, config, red, time)?));
    let gaps: Vec<_> = evidence
        .means(Gap, st)
        .into_iter()
        .filter_map(with_red)
        .collect();
    let cases = Cases::new(gaps.iter().map(|&(config, st, red)| {
        (
            config.name.clone(),
            st >= MUCH_MORE_FACTOR * red && st >= red + MUCH_MORE_POINTS,
        )
    }))?;
    let (st, red) = (
        span(gaps.iter().map(|gaps| gaps.1)),
        span(gaps.iter().map(|gaps| gaps.2)),
    );
    Ok((
        cases.verdict(),
        format!("St's gap is {st}, and Red's {red}. {cases}"),
    ))
}

pub(super) fn gap_grows_with_alpha(evidence: &Evidence) -> Judgement {
    let study = evidence.study;
    study.require(&[Strategy::BASIC])?;
    let (strategies, time, tolerance) = (
        study.standardizing(),
        study.reference_time(),
        evidence.tolerance(),
    );
    if strategies.len() < 2 {
        return Err("it needs two or more St strategies".into());
    }
    let cases = Cases::new(study.configs.iter().filter_map(|&config| {
        let gaps = strategies
            .iter()
            .map(|&strategy| evidence.mean(Gap, config, strategy, time));
        let gaps: Vec<_> = gaps.collect::<Option<_>>()?;
        let never_falls = gaps.windows(2).all(|pair| pair[1] >= pair[0] - tolerance);
        Some((
            config.name.clone(),
            never_falls && gaps[gaps.len() - 1] > gaps[0] + tolerance,
        ))
    }))?;
    let averages = strategies.iter().filter_map(|&strategy| {
        Some(format!(
            "{} for {}",
            percent(study.overall(Gap, strategy, time)?.mean),
            strategy_label(strategy)
        ))
    });
    Ok((
        cases.verdict(),
        format!("The gap averages {}. {cases}", listed(averages)),
    ))
}

pub(super) fn gap_falls_with_time(evidence: &Evidence) -> Judgement {
    let study = evidence.study;
    study.require(&[Strategy::BASIC])?;
    let strategies = study.standardizing();
    let (Some(&loosest), &[shortest, .., longest]) = (strategies.last(), &study.times[..]) else {
        return Err("it needs an St strategy and two or more values of T".into());
    };
    let at_both_ends = |measure, config, strategy| {
        evidence
            .mean(measure, config, strategy, shortest)
            .zip(evidence.mean(measure, config, strategy, longest))
    };
    let cases = Cases::new(study.configs.iter().flat_map(|&config| {
        strategies.iter().filter_map(move |&strategy| {
            let (before, after) = at_both_ends(Gap, config, strategy)?;
            Some((config.name.clone(), after < before - evidence.tolerance()))
        })
    }))?;
    let gain = |strategy| {
        let costs = study
            .configs
            .iter()
            .filter_map(|&config| at_both_ends(Cost, config, strategy));
        mean(costs.filter_map(|(before, after)| saving(before, after)))
            .ok_or("no configuration has costs at both ends of T")
    };
    let (basic, standardized) = (gain(Strategy::BASIC)?, gain(loosest)?);
    let verdict = match cases.verdict() {
        Verdict::Holds => {
            Verdict::first_met(basic >= CLEAR_GAIN && standardized < NEGLIGIBLE, true)
        }
        verdict => verdict,
    };
    let (basic, standardized, loosest) = (
        percent(basic),
        percent(standardized),
        strategy_label(loosest),
    );
    let gains = format!(
        "From T = {shortest} to {longest}, Basic's cost falls by {basic} and {loosest}'s by \
         {standardized}."
    );
    Ok((verdict, format!("{gains} {cases}")))
}

/// "1.0% to 2.5%".
fn span(gaps: impl Iterator<Item = f64>) -> String {
    let (least, most) = range(gaps).unwrap_or_default();
    let [least, most] = [least, most].map(percent);
    if least == most {
        least
    } else {
        format!("{least} to {most}")
    }
}
