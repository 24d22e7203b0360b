//! A first BOM for every product, from few modules and with no function added.
//!
//! The functions are split into as many blocks as a BOM has time for, and each product takes one
//! module for what it orders of each block.

use famopt_core::FunctionSet;
use famopt_core::bom_rules::{Partial, Rules};
use famopt_core::files::InputError;
use rustc_hash::FxHashSet;

use super::candidates::{Boms, Candidate, Candidates, NEW_TIME};

/// How often each function may change its block.
const PASSES: usize = 3;
/// The most steps of the search for the BOM of a product that the blocks do not suit.
const MOST_STEPS: usize = 100_000;

pub(super) fn boms(candidates: &Candidates) -> Result<Boms, InputError> {
    let blocks = blocks(candidates);
    let bom = |(product, rules): (usize, &Rules)| {
        let sets = blocks.iter().map(|&block| block & rules.wanted);
        let sets: Vec<_> = sets.filter(|set| !set.is_empty()).collect();
        let bom = if !candidates.can_be_together(rules.wanted) {
            None
        } else if sets.len() as f64 * NEW_TIME <= rules.max_time {
            Some(sets.into_iter().map(Candidate::New).collect())
        } else {
            let mut search = Search {
                candidates,
                rules,
                steps: 0,
            };
            search.with_kept(&Partial::default(), 0)
        };
        bom.ok_or_else(|| candidates.no_bom_for(product))
    };
    candidates.rules.iter().enumerate().map(bom).collect()
}

/// Puts each function in turn into the block where it adds the fewest modules. A block is within
/// one zone, so the zones may call for more blocks than there is time for.
fn blocks(candidates: &Candidates) -> Vec<FunctionSet> {
    let modules = |block: FunctionSet| {
        let sets = candidates.rules.iter().map(|rules| rules.wanted & block);
        sets.filter(|set| !set.is_empty())
            .collect::<FxHashSet<_>>()
            .len()
    };
    let functions = candidates.family.functions().len();
    let count = (candidates.request.max_time / NEW_TIME) as usize;
    let mut blocks = vec![FunctionSet::EMPTY; count.min(functions)];
    for function in (0..functions).cycle().take(PASSES * functions) {
        let function = FunctionSet::single(function);
        blocks
            .iter_mut()
            .for_each(|block| *block = *block - function);
        let in_a_zone = |set: FunctionSet| candidates.zones.iter().any(|&zone| set.is_subset(zone));
        let best = blocks
            .iter_mut()
            .filter(|block| in_a_zone(**block | function))
            .min_by_key(|block| modules(**block | function) - modules(**block));
        match best {
            Some(block) => *block = *block | function,
            None => blocks.push(function),
        }
    }
    blocks
}

/// A depth-first search for any BOM of one product.
struct Search<'a> {
    candidates: &'a Candidates<'a>,
    rules: &'a Rules,
    steps: usize,
}

impl Search<'_> {
    /// What completes `partial`: new modules, and kept ones but for the first `skipped`.
    fn with_kept(&mut self, partial: &Partial, skipped: usize) -> Option<Vec<Candidate>> {
        let (candidates, rules) = (self.candidates, self.rules);
        self.with_new(partial).or_else(|| {
            let mut kept = candidates.kept().enumerate().skip(skipped);
            kept.find_map(|(at, (id, module))| {
                let is_needed = module.functions.intersects(rules.wanted - partial.held);
                (is_needed && self.steps < MOST_STEPS).then_some(())?;
                let partial = rules.extend(partial, &rules.addition_of(module))?;
                let mut bom = self.with_kept(&partial, at + 1)?;
                bom.push(Candidate::Kept(id));
                Some(bom)
            })
        })
    }

    /// What completes `partial` with new modules, each of which takes all that its zone can.
    fn with_new(&mut self, partial: &Partial) -> Option<Vec<Candidate>> {
        let (candidates, rules) = (self.candidates, self.rules);
        let missing = rules.wanted - partial.held;
        let Some(function) = missing.first() else {
            return Some(Vec::new());
        };
        self.steps += 1;
        candidates.zones.iter().find_map(|&zone| {
            (zone.contains(function) && self.steps < MOST_STEPS).then_some(())?;
            let partial = rules.extend(partial, &rules.addition(missing & zone, NEW_TIME))?;
            let mut bom = self.with_new(&partial)?;
            bom.push(Candidate::New(missing & zone));
            Some(bom)
        })
    }
}
