//! The small experiments beside a study that claims 9, 11 and 12 and the premises need.

use famopt_generator::Recipe;

use super::Evidence;
use crate::results::{Families, Results};

/// What ties a sibling's results to the study.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Tie {
    /// It solves instances of the study.
    SameFamilies,
    /// It solves a scaled-down copy of the paper's families, so it speaks for a study of those
    /// alone.
    PaperScaledDown,
}

/// The results in the folder `name` beside the study's, or the reason why they say nothing about
/// the study.
pub(super) fn read(evidence: &Evidence, name: &str, tie: Tie) -> Result<Results, String> {
    let study = evidence.study;
    if !study.name.is_empty() {
        return Err(format!("the {name} experiment does not cover variants"));
    }
    let sibling = open(evidence.results, name)?;

    let same_families = Families::of(study.manifest)
        .zip(Families::of(&sibling.manifest))
        .is_some_and(|(own, other)| match tie {
            Tie::SameFamilies => own == other,
            Tie::PaperScaledDown => {
                let mut resized = other.family;
                (resized.functions, resized.products) = (own.family.functions, own.family.products);
                resized.product_functions = own.family.product_functions;
                own.seed == other.seed && own.family == Recipe::default() && own.family == resized
            }
        });
    if !same_families
        || sibling
            .solves
            .iter()
            .any(|solve| !solve.id.variant.is_empty())
    {
        return Err(format!(
            "the {name} experiment has another seed or family than this study"
        ));
    }
    let is_in_study = |ratios| study.configs.iter().any(|config| config.ratios() == ratios);
    if !sibling
        .manifest
        .configs
        .iter()
        .all(|config| is_in_study(config.ratios()))
    {
        return Err(format!(
            "the {name} experiment has cost configurations that this study lacks"
        ));
    }
    Ok(sibling)
}

/// The complete results in the folder `name` beside `own`, whatever they are of.
pub(super) fn open(own: &Results, name: &str) -> Result<Results, String> {
    let folder = own
        .folder
        .canonicalize()
        .ok()
        .map(|own| own.with_file_name(name));
    let Some(folder) = folder.filter(|folder| folder.is_dir()) else {
        return Err(format!(
            "it needs the results of the {name} experiment beside these"
        ));
    };
    // The cause names paths, which do not belong in a report that is passed on.
    let sibling = Results::read(&folder).map_err(|_| {
        format!("the results of {name} cannot be read (famopt report on their folder says why)")
    })?;
    if sibling.manifest.provisional {
        return Err(format!("the results of {name} are not complete"));
    }
    Ok(sibling)
}
