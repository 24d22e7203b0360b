//! The claims on what standardized designs look like: 5, 7 and 8.

use famopt_core::Strategy;

use super::{Cases, Evidence, Judgement, Verdict};
use crate::results::Config;
use crate::study::Measure::{Modules, Requirement};
use crate::study::strategy;
use crate::text::{listed, number, percent, strategy_label};

/// The paper's configurations in which St uses more than one module.
const SEVERAL_MODULES: [usize; 6] = [9, 17, 18, 21, 22, 27];

pub(super) fn fewer_modules(evidence: &Evidence) -> Judgement {
    let study = evidence.study;
    study.require(&[Strategy::BASIC])?;
    let (strategies, time) = (study.standardizing(), study.reference_time());
    if strategies.is_empty() {
        return Err("it needs an St strategy".into());
    }
    let cases = Cases::new(study.configs.iter().flat_map(|&config| {
        strategies.iter().filter_map(move |&strategy| {
            let mean = |measure, strategy| evidence.mean(measure, config, strategy, time);
            let is_lower =
                |measure| Some(mean(measure, strategy)? < mean(measure, Strategy::BASIC)?);
            Some((
                config.name.clone(),
                is_lower(Modules)? && is_lower(Requirement)?,
            ))
        })
    }))?;
    let averages = [Strategy::BASIC]
        .into_iter()
        .chain(strategies)
        .filter_map(|strategy| {
            let mean = |measure, decimals| {
                Some(number(
                    study.overall(measure, strategy, time)?.mean,
                    decimals,
                ))
            };
            Some(format!(
                "{} {} and {}",
                strategy_label(strategy),
                mean(Modules, 1)?,
                mean(Requirement, 0)?
            ))
        });
    let averages = averages.collect::<Vec<_>>().join("; ");
    Ok((
        cases.verdict(),
        format!("Mean size and requirement: {averages}. {cases}"),
    ))
}

pub(super) fn two_modules(evidence: &Evidence) -> Judgement {
    let (study, time) = (evidence.study, evidence.study.reference_time());
    let (mut cases, mut shares) = (Vec::new(), Vec::new());
    for strategy in study.standardizing() {
        let is_judged = matches!(strategy.max_added(), Some(1..=3));
        let mut counts = [0; 3];
        for (position, design) in &evidence.designs.of_solve {
            let solve = &evidence.results.solves[*position];
            if solve.id.variant == study.name
                && solve.id.strategy == strategy
                && solve.id.max_time == time
            {
                evidence.rests_on(!is_judged || solve.status.is_proved());
                counts = [0, 1, 2].map(|size| counts[size] + design.bom_sizes[size]);
            }
        }
        let ([one, two, _], all) = (counts, counts.iter().sum::<usize>());
        if all > 0 {
            cases.extend(is_judged.then(|| (strategy_label(strategy), 2 * two > all && one > 0)));
            let [one, two] = [one, two].map(|count| percent(100.0 * count as f64 / all as f64));
            shares.push(format!("{} {two} and {one}", strategy_label(strategy)));
        }
    }
    let cases = Cases::new(cases).map_err(|_| "it needs designs of St1, St2 or St3")?;
    Ok((
        cases.verdict(),
        format!(
            "BOMs of two modules and of one: {}. {cases}",
            shares.join("; ")
        ),
    ))
}

pub(super) fn several_modules(evidence: &Evidence) -> Judgement {
    evidence.study.require(&[strategy("st")])?;
    let is_listed = |config: &Config| {
        config
            .paper_number()
            .is_some_and(|number| SEVERAL_MODULES.contains(&number))
    };
    let (listed_ones, others): (Vec<_>, Vec<_>) = evidence
        .means(Modules, strategy("st"))
        .into_iter()
        .partition(|(config, _)| is_listed(config));
    if listed_ones.is_empty() {
        return Err(
            "no configuration with a design has the levels of one that the paper lists".into(),
        );
    }
    let above_one = |sizes: &[(&Config, f64)]| -> Vec<_> {
        sizes
            .iter()
            .filter(|(_, size)| *size > 1.0)
            .map(|(config, size)| format!("{} ({})", config.name, number(*size, 1)))
            .collect()
    };
    let (agreeing, further) = (above_one(&listed_ones), above_one(&others));
    let verdict = Verdict::first_met(
        agreeing.len() == listed_ones.len() && further.is_empty(),
        2 * agreeing.len() > listed_ones.len(),
    );
    let figure = format!(
        "St's size is above 1 in {} of the {} listed configurations that the study has: {}. It is \
         above 1 in {} of the other {}: {}.",
        agreeing.len(),
        listed_ones.len(),
        listed(&agreeing),
        further.len(),
        others.len(),
        listed(&further),
    );
    Ok((verdict, figure))
}
