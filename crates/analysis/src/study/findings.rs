//! A study's main results in words.

use famopt_core::Strategy;

use super::{Measure, Study};
use crate::text::{counted, number, percent, strategy_label};

pub(crate) fn findings(study: &Study) -> Vec<String> {
    let time = study.reference_time();
    let savings: Vec<_> = study
        .alternatives()
        .into_iter()
        .filter_map(|strategy| saving(study, strategy, time))
        .collect();
    let size = study
        .overall(Measure::Modules, Strategy::BASIC, time)
        .filter(|_| !savings.is_empty());
    let reference = size.map(|size| {
        let configs = counted(study.configs.len(), "cost configuration");
        let variant = if study.name.is_empty() {
            String::new()
        } else {
            format!(" in the variant {}", study.name)
        };
        format!(
            "At T = {time}, on average over {configs}{variant}, Basic uses {} modules. Savings \
             are of its cost.",
            number(size.mean, 1)
        )
    });
    reference.into_iter().chain(savings).collect()
}

fn saving(study: &Study, strategy: Strategy, time: f64) -> Option<String> {
    let gap = study.overall(Measure::Gap, strategy, time)?;
    let size = number(study.overall(Measure::Modules, strategy, time)?.mean, 1);
    let mut sentence = format!(
        "{} saves {} with {size} modules",
        strategy_label(strategy),
        percent(gap.mean)
    );

    let mut gaps = study.by_config(Measure::Gap, strategy, time);
    gaps.sort_by(|a, b| a.1.mean.total_cmp(&b.1.mean));
    if let [least, .., most] = &gaps[..] {
        let [least, most] =
            [least, most].map(|(config, gap)| format!("{} in {}", percent(gap.mean), config.name));
        sentence += &format!(": from {least} to {most}");
    }
    sentence += if gap.unproved {
        ". This rests on solves that are not proved"
    } else {
        ""
    };
    sentence += if gap.incomplete {
        ". Instances without a design are left out"
    } else {
        ""
    };
    Some(sentence + ".")
}
