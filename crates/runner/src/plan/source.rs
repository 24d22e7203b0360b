//! The instances of a plan, and their permutations.

use std::borrow::Cow;
use std::path::Path;

use famopt_core::Instance;
use famopt_core::draft::Draft;
use famopt_core::files::{InputError, read_instance};
use famopt_results::{INSTANCE, MANIFEST, Manifest, SolveId};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use crate::Experiment;
use crate::experiment::Origin;

/// Where the instances come from.
pub(crate) enum Source {
    Experiment(Box<Experiment>),
    Sweep(Instance),
}

impl Source {
    /// The source of the results in `folder`, from what they hold themselves.
    pub fn of_results(folder: &Path, manifest: &Manifest) -> Result<Self, InputError> {
        Ok(match &manifest.experiment {
            Some(text) => {
                let copies = Origin::Copies(folder, &manifest.inputs);
                Self::Experiment(
                    Experiment::parse_with(&folder.join(MANIFEST), text, folder, copies)?.into(),
                )
            }
            None => Self::Sweep(read_instance(&folder.join(INSTANCE))?),
        })
    }

    /// The instance of a solve, as it was generated or read.
    pub fn instance(&self, id: &SolveId) -> Result<Cow<'_, Instance>, InputError> {
        match self {
            Self::Experiment(experiment) => experiment
                .instance(Some(&id.variant), &id.config, id.replicate)
                .map(Cow::Owned),
            Self::Sweep(instance) => Ok(Cow::Borrowed(instance)),
        }
    }

    /// The instance as the solver gets it: from the second repeat on, in another order.
    pub fn permuted_instance(&self, id: &SolveId) -> Result<Cow<'_, Instance>, InputError> {
        let instance = self.instance(id)?;
        Ok(if id.repeat > 1 {
            Cow::Owned(permuted(&instance, id.repeat))
        } else {
            instance
        })
    }
}

/// The same family with every list shuffled. A solver's time can depend on that order as much as on
/// its seed. The names stay, so a design of the one is a design of the other.
fn permuted(instance: &Instance, repeat: u32) -> Instance {
    let mut draft = Draft::from(instance);
    let rng = &mut ChaCha8Rng::seed_from_u64(repeat.into());
    draft.functions.shuffle(rng);
    draft.sites.shuffle(rng);
    draft.products.shuffle(rng);
    draft.modules.shuffle(rng);
    draft
        .modules
        .iter_mut()
        .for_each(|module| module.supply.shuffle(rng));
    Instance::try_from(draft).expect("no rule of an instance depends on the order of its lists")
}
