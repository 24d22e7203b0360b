//! Takes the steps of a proof in order. Every lean design below the goal is always in the current
//! node or in one that waits. So once none is left, there is no such design.

use famopt_core::{Problem, Violation};

use crate::bound::Relaxation;
use crate::costs::Costs;
use crate::exact::{Amount, Scale, is_amount};
use crate::graph::Rules;
use crate::{Branch, Node, Step};

/// The memory of the nodes that wait.
const MOST_BYTES: usize = 512 << 20;
/// The steps that may follow each other without a branch or a close.
const MOST_IN_A_ROW: u32 = 16;

/// Why a certificate proves nothing.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// The file is no certificate, or is damaged.
    #[error("{0}")]
    File(String),
    /// The design breaks a rule.
    #[error("its design is not valid: {0}")]
    Design(#[from] Violation),
    /// The problem has more BOMs than the checker has memory for.
    #[error("the products have too many BOMs for the checker")]
    TooLarge,
    /// A step does not hold.
    #[error("step {number} fails: {cause}")]
    Step {
        /// From 1.
        number: u64,
        /// What is wrong with it.
        cause: String,
    },
}

/// A proof under way. Only [`Self::apply`] changes it, so whoever finds the steps need not be
/// trusted.
pub struct Checker<'a> {
    problem: Problem<'a>,
    costs: Costs<'a>,
    goal: f64,
    /// The current node is the last.
    nodes: Vec<Node>,
    waiting_bytes: usize,
    steps: u64,
    in_a_row: u32,
    first_concession: Option<u64>,
}

impl<'a> Checker<'a> {
    /// Starts a proof that no design of `problem` costs less than `goal`.
    pub fn new(problem: Problem<'a>, goal: f64) -> Result<Self, Fault> {
        if !is_amount(goal) {
            return Err(Fault::File("its goal is negative or not finite".into()));
        }
        let rules: Vec<_> = problem
            .instance
            .product_ids()
            .map(|product| Rules::new(&problem, product))
            .collect();
        let nodes = vec![Node::root(&problem, &rules).ok_or(Fault::TooLarge)?];
        let costs = Costs::new(problem.instance, Scale::of(goal));
        Ok(Self {
            problem,
            costs,
            goal,
            nodes,
            waiting_bytes: 0,
            steps: 0,
            in_a_row: 0,
            first_concession: None,
        })
    }

    /// Takes one step, or changes nothing that is proved.
    pub fn apply(&mut self, step: &Step) -> Result<(), Fault> {
        self.steps += 1;
        self.in_a_row = if matches!(step, Step::Branch(_) | Step::Close) {
            0
        } else {
            self.in_a_row + 1
        };
        self.take(step).map_err(|cause| Fault::Step {
            number: self.steps,
            cause,
        })
    }

    /// The cost below which there is no design, once every node is closed. It is infinite if there
    /// is no design.
    pub fn proved(&self) -> Result<f64, Fault> {
        if !self.nodes.is_empty() {
            let cause = format!(
                "the proof ends with {} of its nodes not closed",
                self.nodes.len()
            );
            return Err(Fault::Step {
                number: self.steps + 1,
                cause,
            });
        }
        Ok(
            if self.costs.money.floor(self.goal, 1.0) > self.costs.ceiling() {
                f64::INFINITY
            } else {
                self.goal
            },
        )
    }

    fn take(&mut self, step: &Step) -> Result<(), String> {
        let (is_closable, goal) = (self.is_closable(), self.whole_goal());
        let is_known = if let Step::Branch(branch) = step {
            self.knows(*branch)
        } else {
            true
        };
        let node = self
            .nodes
            .last_mut()
            .ok_or("the proof is already complete")?;
        match step {
            _ if self.in_a_row > MOST_IN_A_ROW => return Err("one node has too many steps".into()),
            _ if !is_known => {
                return Err("it branches on something that the instance does not have".into());
            }
            Step::Branch(branch) => {
                if self.waiting_bytes + node.bytes() > MOST_BYTES {
                    return Err("the nodes that wait take too much memory".into());
                }
                let mut side = node.clone();
                side.restrict(&self.problem, *branch, true);
                node.restrict(&self.problem, *branch, false);
                node.graphs
                    .iter_mut()
                    .for_each(|graph| graph.edges.shrink_to_fit());
                self.waiting_bytes += node.bytes();
                self.nodes.push(side);
            }
            Step::Price(_) if is_closable => {}
            Step::Price(prices) => {
                if !prices
                    .capacity
                    .iter()
                    .chain(&prices.quantity)
                    .chain([&prices.tick])
                    .all(|&p| is_amount(p))
                {
                    return Err("a price is negative or not finite".into());
                }
                // Prices that are too large to count with prove nothing.
                let Some(relaxation) = Relaxation::new(&self.costs, node, prices) else {
                    return Ok(());
                };
                node.bound = node.bound.max(relaxation.bound);
                if node.bound < goal {
                    relaxation.narrow(&self.costs, node, goal);
                }
            }
            Step::Close if is_closable => {
                self.nodes.pop();
                self.waiting_bytes -= self.nodes.last().map_or(0, Node::bytes);
            }
            Step::Close => {
                return Err(format!(
                    "it closes a node whose bound is {}, and the goal is {}",
                    self.bound(),
                    self.goal
                ));
            }
            Step::Concede(lower) if is_amount(*lower) && lower.to_bits() <= self.goal.to_bits() => {
                self.goal = *lower;
                self.first_concession.get_or_insert(self.steps);
            }
            Step::Concede(_) => {
                return Err("the new goal is not between zero and the old one".into());
            }
        }
        Ok(())
    }

    fn knows(&self, branch: Branch) -> bool {
        let instance = self.problem.instance;
        let has_offer = |module: usize, offer| {
            instance
                .modules()
                .get(module)
                .is_some_and(|m| offer < m.supply.len())
        };
        match branch {
            Branch::Module { module } => module < instance.modules().len(),
            Branch::Offer { module, offer } => has_offer(module, offer),
            Branch::Pair { module, product } => {
                module < instance.modules().len() && product < instance.products().len()
            }
            Branch::Quantity {
                module,
                offer,
                units,
            } => has_offer(module, offer) && units <= self.costs.total_demand,
        }
    }

    /// At least the goal. A goal of zero needs no proof, since no cost is negative.
    fn whole_goal(&self) -> Amount {
        if self.goal.to_bits() == 0 {
            0
        } else {
            self.costs.money.above(self.goal, 1.0)
        }
    }

    /// Whether [`Step::Close`] would hold.
    pub fn is_closable(&self) -> bool {
        self.node()
            .is_some_and(|node| node.bound >= self.whole_goal())
    }

    /// The problem that the proof is about.
    pub fn problem(&self) -> Problem<'a> {
        self.problem
    }

    /// The current node, unless the proof is complete.
    pub fn node(&self) -> Option<&Node> {
        self.nodes.last()
    }

    /// The cost that every node must reach.
    pub fn goal(&self) -> f64 {
        self.goal
    }

    /// About the bound of the current node.
    pub fn bound(&self) -> f64 {
        self.node()
            .map_or(f64::INFINITY, |node| self.costs.money.estimate(node.bound))
    }

    pub(crate) fn first_concession(&self) -> Option<u64> {
        self.first_concession
    }
}
