//! The cheapest BOM of one product from a list of priced modules, by depth-first search.
//!
//! Each ordered function gets a share of the price, such that no module is cheaper than the shares
//! of its functions. The shares of the missing functions then bound what a partial BOM must still
//! pay.

use std::cmp::Ordering;

use famopt_core::{FunctionSet, Instance, Module, ModuleId, ProductId};

use super::Context;
use super::effort::Effort;
use famopt_core::bom_rules::{Addition, Partial, Rules};

/// The steps after which a routine search settles for the best BOM that it has seen.
const ROUTINE_STEPS: usize = 20_000;
const STEPS_BETWEEN_CLOCK_READS: usize = 100_000;

/// Modules that make a product, and their price for one unit of it.
#[derive(Clone, Debug)]
pub(super) struct Bom {
    pub modules: Vec<ModuleId>,
    pub price: f64,
}

/// What to look for.
#[derive(Clone, Copy)]
pub(super) struct Query<'a> {
    /// A fitting module from outside the list that the BOM holds already. The answer is the rest.
    pub with: Option<&'a Module>,
    pub without: Option<ModuleId>,
    /// Only a price below this is of interest.
    pub below: f64,
    pub steps: usize,
}

impl Query<'_> {
    pub const ANY: Self = Self {
        with: None,
        without: None,
        below: f64::INFINITY,
        steps: ROUTINE_STEPS,
    };
}

pub(super) struct Answer {
    pub bom: Option<Bom>,
    /// Whether the search ran to its end, so that nothing cheaper exists.
    pub is_exact: bool,
}

struct Part {
    addition: Addition,
    module: ModuleId,
    /// The price less the shares of the ordered functions.
    surplus: f64,
    ordered: u32,
}

pub(super) struct Assembler {
    rules: Rules,
    /// By ascending surplus.
    parts: Vec<Part>,
    /// `choices[starts[f]..starts[f + 1]]` are the parts to try when `f` is the lowest missing
    /// function.
    choices: Vec<u32>,
    starts: Vec<u32>,
    shares: Vec<f64>,
    /// The ordered functions that no part brings.
    absent: FunctionSet,
    least_time: f64,
    least_time_per_function: f64,
}

#[derive(Clone, Copy)]
struct Node {
    bom: Partial,
    missing: u32,
    /// The price so far, plus the shares of the missing functions.
    bound: f64,
}

impl Assembler {
    /// Every module of `priced` must fit `product`.
    pub fn new(context: Context, product: ProductId, priced: &[(ModuleId, f64)]) -> Self {
        let instance = context.problem.instance;
        let rules @ Rules { wanted, limits, .. } = Rules::new(&context.problem, product);
        let part = |&(module, price): &(ModuleId, f64)| {
            let Module {
                functions, time, ..
            } = instance[module];
            Part {
                addition: rules.addition(functions, time),
                module,
                surplus: price,
                ordered: (functions & wanted).len(),
            }
        };
        let mut parts: Vec<_> = priced.iter().map(part).collect();
        let shares = take_shares(&mut parts, wanted, instance.functions().len());
        parts.sort_unstable_by(|a, b| a.surplus.total_cmp(&b.surplus));

        // Without redundancy, a part cannot bring a function below the lowest missing one.
        let serves = |part: &Part, function| match limits.redundant {
            0 => (part.addition.functions & wanted).first() == Some(function),
            _ => part.addition.functions.contains(function),
        };
        let (mut choices, mut starts) =
            (Vec::with_capacity(parts.len()), vec![0; shares.len() + 1]);
        for function in wanted.iter() {
            starts[function] = choices.len() as u32;
            choices.extend(
                (0..)
                    .zip(&parts)
                    .filter(|(_, part)| serves(part, function))
                    .map(|(at, _)| at),
            );
            starts[function + 1] = choices.len() as u32;
        }
        context
            .effort
            .add(40 + parts.len() * (8 + wanted.len() as usize));

        let least = |time: fn(&Part) -> f64| parts.iter().map(time).fold(f64::MAX, f64::min);
        Self {
            absent: parts
                .iter()
                .fold(wanted, |absent, part| absent - part.addition.functions),
            least_time: least(|part| part.addition.time),
            least_time_per_function: least(|part| part.addition.time / f64::from(part.ordered)),
            rules,
            parts,
            choices,
            starts,
            shares,
        }
    }

    /// Takes `module` off the list.
    pub fn forget(&mut self, module: ModuleId) {
        if let Some(part) = self.parts.iter_mut().find(|part| part.module == module) {
            part.addition.time = f64::INFINITY;
        }
    }

    pub fn cheapest(&self, query: Query, effort: &Effort) -> Answer {
        let bom = query
            .with
            .map_or_else(Partial::default, |with| self.rules.start(with));
        effort.add(8);
        if !self.absent.is_subset(bom.held) {
            return Answer {
                bom: None,
                is_exact: true,
            };
        }
        let missing = self.rules.wanted - bom.held;
        let root = Node {
            bom,
            missing: missing.len(),
            bound: self.share(missing),
        };
        let mut dive = Dive {
            assembler: self,
            effort,
            query,
            best: Vec::new(),
            steps: 0,
            next_clock_read: STEPS_BETWEEN_CLOCK_READS,
        };
        let found = root.bound < query.below && dive.visit(root);
        effort.add(dive.steps);
        let is_exact = dive.steps <= dive.query.steps;
        Answer {
            bom: found.then_some(Bom {
                modules: dive.best,
                price: dive.query.below,
            }),
            is_exact,
        }
    }

    /// No BOM is cheaper.
    pub fn least_price(&self) -> f64 {
        self.share(self.rules.wanted)
    }

    fn share(&self, functions: FunctionSet) -> f64 {
        functions.iter().map(|function| self.shares[function]).sum()
    }

    /// `node` with `part`, if that breaks no limit and leaves time for the missing functions.
    #[inline]
    fn extend(&self, node: &Node, part: &Part) -> Option<Node> {
        let bom = self.rules.extend(&node.bom, &part.addition)?;
        let missing = node.missing + (bom.redundant - node.bom.redundant) - part.ordered;
        let time_to_come = match missing {
            0 => 0.0,
            _ => self
                .least_time
                .max(self.least_time_per_function * f64::from(missing)),
        };
        (bom.time + time_to_come <= self.rules.max_time).then(|| {
            let bound =
                node.bound + part.surplus + self.share(part.addition.functions & node.bom.held);
            Node {
                bom,
                missing,
                bound,
            }
        })
    }
}

/// Orders priced modules that fit `product` by their price for each ordered function that they
/// bring.
pub(super) fn by_price_a_function(
    instance: &Instance,
    product: ProductId,
) -> impl Fn(&(ModuleId, f64), &(ModuleId, f64)) -> Ordering {
    let wanted = instance[product].functions;
    let key = move |&(module, price): &(ModuleId, f64)| {
        price / f64::from((instance[module].functions & wanted).len())
    };
    move |a, b| key(a).total_cmp(&key(b))
}

/// Gives each function its least even share of a price, then raises each as far as the prices
/// allow.
fn take_shares(parts: &mut [Part], wanted: FunctionSet, functions: usize) -> Vec<f64> {
    let mut shares = vec![f64::INFINITY; functions];
    for part in parts.iter() {
        let even = part.surplus / f64::from(part.ordered);
        (part.addition.functions & wanted)
            .iter()
            .for_each(|function| shares[function] = shares[function].min(even));
    }
    for part in parts.iter_mut() {
        part.surplus -= (part.addition.functions & wanted)
            .iter()
            .map(|function| shares[function])
            .sum::<f64>();
    }
    for function in wanted.iter() {
        let brings = |part: &Part| part.addition.functions.contains(function);
        let rise = parts
            .iter()
            .filter(|part| brings(part))
            .fold(f64::INFINITY, |rise, part| rise.min(part.surplus));
        if rise > 0.0 {
            shares[function] += rise;
            parts
                .iter_mut()
                .filter(|part| brings(part))
                .for_each(|part| part.surplus -= rise);
        }
    }
    shares
}

/// One search. It lowers `query.below` to each price that it finds.
struct Dive<'a> {
    assembler: &'a Assembler,
    effort: &'a Effort,
    query: Query<'a>,
    best: Vec<ModuleId>,
    steps: usize,
    next_clock_read: usize,
}

impl Dive<'_> {
    /// Whether a better BOM lies below `node`. Its modules enter `best` as the search returns.
    fn visit(&mut self, node: Node) -> bool {
        let assembler = self.assembler;
        let Some(function) = (assembler.rules.wanted - node.bom.held).first() else {
            self.query.below = node.bound;
            self.best.clear();
            return true;
        };
        if self.steps > self.next_clock_read {
            self.next_clock_read += STEPS_BETWEEN_CLOCK_READS;
            if self.effort.is_up() {
                self.query.steps = 0;
            }
        }
        let mut improved = false;
        let (start, end) = (
            assembler.starts[function] as usize,
            assembler.starts[function + 1] as usize,
        );
        for &choice in &assembler.choices[start..end] {
            let part = &assembler.parts[choice as usize];
            self.steps += 1;
            if node.bound + part.surplus >= self.query.below || self.steps > self.query.steps {
                break;
            }
            if let Some(child) = assembler.extend(&node, part)
                && child.bound < self.query.below
                && self.query.without != Some(part.module)
                && self.visit(child)
            {
                self.best.push(part.module);
                improved = true;
            }
        }
        improved
    }
}
