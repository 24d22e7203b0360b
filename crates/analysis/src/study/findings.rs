//! A study's main results in words.

use famopt_core::Strategy;

use super::{Measure, Study};
use crate::text::{counted, number, percent, strategy_label};

pub(super) fn findings(study: &Study) -> Vec<String> {
    study.alternatives().into_iter().filter_map(|strategy| saving(study, strategy)).collect()
}

fn saving(study: &Study, strategy: Strategy) -> Option<String> {
    let time = study.reference_time();
    let gap = study.overall(Measure::Gap, strategy, time)?;
    let mut sentence =
        format!("{} saves {} of Basic's cost at T = {time}", strategy_label(strategy), percent(gap.mean));

    let mut gaps = study.by_config(Measure::Gap, strategy, time);
    gaps.sort_by(|a, b| a.1.mean.total_cmp(&b.1.mean));
    if let [least, .., most] = &gaps[..] {
        let [least, most] =
            [least, most].map(|(config, gap)| format!("{} in {}", percent(gap.mean), config.name));
        sentence +=
            &format!(" on average over {}, from {least} to {most}", counted(gaps.len(), "configuration"));
    }
    let size = |strategy| Some(number(study.overall(Measure::Modules, strategy, time)?.mean, 1));
    if let (Some(own), Some(basic)) = (size(strategy), size(Strategy::BASIC)) {
        sentence += &format!(". It uses {own} modules where Basic uses {basic}");
    }
    Some(sentence + if gap.unproved { ". This rests on solves that are not proved." } else { "." })
}
