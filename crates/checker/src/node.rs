//! A node is a set of lean designs: those below the goal that agree with the branches on the way to
//! it.

use famopt_core::{ModuleId, Problem, ProductId};

use crate::Branch;
use crate::exact::{Amount, INFINITE};
use crate::graph::{Graph, Memory, Rules, State};

pub(crate) const MOST_PAIRS: usize = 1 << 20;
/// The graphs to try, best first, each with the room for those of all products together.
const GRAPHS: [(Memory, usize); 3] = [
    (Memory::All, 1 << 19),
    (Memory::Time, 8 << 20),
    (Memory::Functions, 8 << 20),
];

/// What is known of the designs in a node.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Node {
    /// None of them costs less.
    pub(crate) bound: Amount,
    /// For each module.
    pub modules: Vec<Sourcing>,
    /// Who may use what, in ascending order of module and then of product.
    pub pairs: Vec<Pair>,
    /// For each product.
    pub graphs: Vec<Graph>,
    /// From the branches on quantities, oldest first.
    pub limits: Vec<QuantityLimit>,
}

/// What is known of one module. A bit stands for one of its offers.
#[derive(Clone, Copy, Debug)]
pub struct Sourcing {
    /// Whether every design uses it.
    pub open: bool,
    /// The offers that every design chooses.
    pub chosen: u64,
    /// The offers that some design may choose. With none, no design uses the module.
    pub allowed: u64,
}

/// A product and a module.
#[derive(Clone, Copy, Debug)]
pub struct Pair {
    /// Its position in the instance.
    pub module: u32,
    /// Its position in the instance.
    pub product: u32,
    /// Whether the product uses the module.
    pub usage: Usage,
}

/// In how many of a node's designs a product uses a module.
#[derive(Clone, Copy, Debug, PartialEq)]
#[expect(missing_docs, reason = "the names say it")]
pub enum Usage {
    Never,
    Perhaps,
    Always,
}

/// The constraint `sign` × Q ≤ `most` on the quantity Q of one offer.
#[derive(Clone, Copy, Debug)]
#[expect(missing_docs, reason = "see the constraint")]
pub struct QuantityLimit {
    pub module: usize,
    pub offer: usize,
    pub sign: i64,
    pub most: i64,
}

impl Node {
    /// All lean designs. `None` if that takes too much memory.
    pub(crate) fn root(problem: &Problem, rules: &[Rules]) -> Option<Self> {
        let (mut modules, mut pairs, mut parts) =
            (Vec::new(), Vec::new(), vec![Vec::new(); rules.len()]);
        for (module, position) in problem.instance.modules().iter().zip(0..) {
            let allowed = (0..module.supply.len()).map(|offer| 1 << offer).sum();
            modules.push(Sourcing {
                open: false,
                chosen: 0,
                allowed,
            });
            for ((rules, parts), product) in rules.iter().zip(&mut parts).zip(0..) {
                let part = rules.part(module);
                if rules.suits(part) {
                    parts.push((pairs.len() as u32, part));
                    pairs.push(Pair {
                        module: position,
                        product,
                        usage: Usage::Perhaps,
                    });
                }
            }
            if pairs.len() > MOST_PAIRS {
                return None;
            }
        }
        let graphs = GRAPHS.into_iter().find_map(|(memory, mut room)| {
            rules
                .iter()
                .zip(&parts)
                .map(|(rules, parts)| Graph::build(rules, parts, memory, &mut room))
                .collect()
        })?;
        Some(Self {
            bound: 0,
            modules,
            pairs,
            graphs,
            limits: Vec::new(),
        })
    }

    /// Keeps the designs of which `branch` is true if it `holds`, and the others if not.
    pub(crate) fn restrict(&mut self, problem: &Problem, branch: Branch, holds: bool) {
        match (branch, holds) {
            (Branch::Module { module }, true) => self.modules[module].open = true,
            (Branch::Module { module }, false) => self.modules[module].allowed = 0,
            (Branch::Offer { module, offer }, true) => {
                self.modules[module].open = true;
                self.modules[module].chosen |= 1 << offer;
            }
            (Branch::Offer { module, offer }, false) => {
                self.modules[module].allowed &= !(1 << offer)
            }
            (Branch::Pair { module, product }, _) => {
                self.modules[module].open |= holds;
                if !self.set_usage(module, product, holds)
                    || !self.keeps_rules(problem, ProductId(product))
                {
                    self.bound = INFINITE;
                }
            }
            (
                Branch::Quantity {
                    module,
                    offer,
                    units,
                },
                _,
            ) => {
                let (sign, most) = if holds {
                    (1, units as i64)
                } else {
                    (-1, -(units as i64 + 1))
                };
                self.limits.push(QuantityLimit {
                    module,
                    offer,
                    sign,
                    most,
                });
            }
        }
    }

    /// `false` if the opposite is known.
    fn set_usage(&mut self, module: usize, product: usize, used: bool) -> bool {
        let key = |pair: &Pair| (pair.module as usize, pair.product as usize);
        let Ok(at) = self.pairs.binary_search_by_key(&(module, product), key) else {
            return !used;
        };
        let usage = if used { Usage::Always } else { Usage::Never };
        [Usage::Perhaps, usage].contains(&std::mem::replace(&mut self.pairs[at].usage, usage))
    }

    /// Whether the modules that `product` always uses keep its rules. Unlike its graph, this
    /// forgets nothing.
    fn keeps_rules(&self, problem: &Problem, product: ProductId) -> bool {
        let rules = Rules::new(problem, product);
        let used = self
            .pairs
            .iter()
            .filter(|pair| pair.product as usize == product.0 && pair.usage == Usage::Always);
        let mut parts =
            used.map(|pair| rules.part(&problem.instance[ModuleId(pair.module as usize)]));
        parts
            .try_fold(State::default(), |state, part| rules.add(state, part))
            .is_some()
    }

    /// The memory that a copy takes.
    pub(crate) fn bytes(&self) -> usize {
        let edges: usize = self
            .graphs
            .iter()
            .map(|graph| size_of_val(&graph.edges[..]))
            .sum();
        let lists = size_of_val(&self.modules[..])
            + size_of_val(&self.pairs[..])
            + size_of_val(&self.limits[..]);
        size_of::<Self>() + size_of_val(&self.graphs[..]) + edges + lists
    }
}
