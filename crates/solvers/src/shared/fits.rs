//! The usable pairs: which modules are worth putting into which products.

use famopt_core::bom_rules::Rules;
use famopt_core::sourcing_rules::can_be_made;
use famopt_core::{FunctionSet, Instance, Module, ModuleId, ProductId, limits};

use super::bits::ones;
use super::clock::Clock;
use super::work;

/// The sieve counts up to this many extra functions.
const COUNTED_EXTRAS: usize = 4;
/// Shortens the time that the missing functions need, so that rounding rules out no BOM.
const TIME_MARGIN: f64 = 1.0 - 1e-12;

/// One bit a product and module. It is set if the module can be made, brings an ordered function,
/// breaks none of the product's limits on its own, and leaves time for the functions that it lacks.
///
/// A valid BOM stays valid without its modules that do not fit, since those bring no ordered
/// function.
pub struct Fits {
    by_product: Vec<Bits>,
    by_module: Vec<Bits>,
    usable: Vec<ModuleId>,
    pairs: usize,
}

/// The words of a set of numbers up to its last member, and its size.
#[derive(Clone, Default)]
struct Bits {
    words: Vec<u64>,
    len: u32,
}

impl Bits {
    /// `member` must be larger than all before.
    fn push(&mut self, member: usize) {
        self.words.resize(member / 64 + 1, 0);
        self.words[member / 64] |= 1 << (member % 64);
        self.len += 1;
    }

    fn iter(&self) -> impl Iterator<Item = usize> + Clone {
        let words = self.words.iter().enumerate();
        words.flat_map(|(at, &word)| ones(word).map(move |bit| at * 64 + bit))
    }
}

impl Fits {
    /// With the `rules` of each product. It is cut short if the solve must end first, and nothing
    /// may then be concluded from it.
    pub fn new(instance: &Instance, rules: &[Rules], clock: &Clock) -> Self {
        let sieves: Vec<_> = instance.modules().chunks(64).map(Sieve::new).collect();
        let times = instance.modules().iter().map(|module| module.time);
        let least_time = times.fold(f64::MAX, f64::min);
        let mut fits = Self {
            by_product: vec![Bits::default(); rules.len()],
            by_module: vec![Bits::default(); instance.modules().len()],
            usable: Vec::new(),
            pairs: 0,
        };
        for (product, rules) in rules.iter().enumerate() {
            let is_alone = 2.0 * least_time > rules.max_time;
            let mut sifted = Vec::new();
            for (at, sieve) in sieves.iter().enumerate() {
                let passed = ones(sieve.pass(instance, rules, is_alone));
                sifted.extend(passed.map(|bit| ModuleId(at * 64 + bit)));
            }
            work::steps(sieves.len() + 2 * sifted.len());
            for module in in_time(instance, rules, sifted) {
                fits.by_product[product].push(module.0);
                fits.by_module[module.0].push(product);
                fits.pairs += 1;
            }
            if clock.is_up() {
                break;
            }
        }
        fits.usable = instance
            .module_ids()
            .filter(|&module| fits.reach(module) > 0)
            .collect();
        fits
    }

    #[inline]
    pub fn contains(&self, product: ProductId, module: ModuleId) -> bool {
        let word = self.by_product[product.0].words.get(module.0 / 64);
        word.is_some_and(|word| word >> (module.0 % 64) & 1 == 1)
    }

    /// The modules that fit `product`.
    pub fn modules(&self, product: ProductId) -> impl Iterator<Item = ModuleId> + Clone {
        self.by_product[product.0].iter().map(ModuleId)
    }

    /// The products that `module` fits.
    pub fn products(&self, module: ModuleId) -> impl Iterator<Item = ProductId> + Clone {
        self.by_module[module.0].iter().map(ProductId)
    }

    /// The number of products that `module` fits.
    pub fn reach(&self, module: ModuleId) -> u32 {
        self.by_module[module.0].len
    }

    /// The modules that fit some product.
    pub fn usable(&self) -> impl ExactSizeIterator<Item = ModuleId> {
        self.usable.iter().copied()
    }

    pub fn pairs(&self) -> usize {
        self.pairs
    }
}

/// Up to 64 modules, so that most of those which do not fit a product are ruled out at once.
struct Sieve {
    makeable: u64,
    /// By function, the modules that hold it.
    holders: [u64; limits::FUNCTIONS],
}

impl Sieve {
    fn new(modules: &[Module]) -> Self {
        let (mut makeable, mut holders) = (0, [0; limits::FUNCTIONS]);
        for (bit, module) in modules.iter().enumerate() {
            makeable |= u64::from(can_be_made(module)) << bit;
            for function in module.functions.iter() {
                holders[function] |= 1 << bit;
            }
        }
        Self { makeable, holders }
    }

    /// The modules that may fit a product, which has time for one module only if `is_alone`.
    fn pass(&self, instance: &Instance, rules: &Rules, is_alone: bool) -> u64 {
        let holders = |functions: FunctionSet| functions.iter().map(|at| self.holders[at]);
        let bringing = if is_alone {
            holders(rules.wanted).fold(u64::MAX, |all, holders| all & holders)
        } else {
            holders(rules.wanted).fold(0, |any, holders| any | holders)
        };
        let passed = self.makeable & bringing;
        let most_extras = rules.limits.extra.min(rules.limits.added) as usize;
        if passed == 0 || most_extras >= COUNTED_EXTRAS {
            return passed;
        }
        // The modules with more than 0, 1, 2 and 3 extra functions.
        let mut beyond = [0; COUNTED_EXTRAS];
        for function in (0..instance.functions().len()).filter(|&at| !rules.wanted.contains(at)) {
            for count in (1..COUNTED_EXTRAS).rev() {
                beyond[count] |= beyond[count - 1] & self.holders[function];
            }
            beyond[0] |= self.holders[function];
        }
        passed & !beyond[most_extras]
    }
}

/// Those of `modules` that keep the `rules` on their own, and leave the others time for the rest.
fn in_time(instance: &Instance, rules: &Rules, mut modules: Vec<ModuleId>) -> Vec<ModuleId> {
    modules.retain(|&module| rules.fits(&instance[module]));
    let brought = |module: &Module| (module.functions & rules.wanted).len();
    let (mut least_time, mut least_per_function) = (f64::MAX, f64::MAX);
    for module in modules.iter().map(|&module| &instance[module]) {
        least_time = least_time.min(module.time);
        least_per_function = least_per_function.min(module.time / f64::from(brought(module)));
    }
    modules.retain(|&module| {
        let missing = rules.wanted.len() - brought(&instance[module]);
        let to_come = least_time.max(least_per_function * f64::from(missing));
        missing == 0 || instance[module].time + TIME_MARGIN * to_come <= rules.max_time
    });
    modules
}
