//! A part of the search: what is decided, what is still possible, and the prices reached so far.

use famopt_core::{ModuleId, SiteId};

use super::circuit::Circuit;
use super::layout::Layout;
use super::limits::Limits;
use super::simd::{Floats, Lanes};
use crate::shared::site_choice::PricedOffers;
use crate::shared::sites::SiteDomain;
use crate::shared::work;

/// A module that is not ruled out.
#[derive(Clone, Copy, Debug)]
pub struct Candidate {
    pub module: ModuleId,
    /// Paid for, whether or not a product ends up using it.
    pub open: bool,
    pub sites: SiteDomain,
    /// Whether a BOM worth having can hold it without its being on the BOM's path.
    pub off_path: bool,
    /// The price on its offers' own limits; zero if one site seems to be enough.
    pub marginal_cost: f64,
}

/// One side of a branch on a module.
#[derive(Clone, Copy, Debug)]
pub struct Decision {
    pub module: ModuleId,
    /// The offer that is decided, or `None` for the module itself.
    pub offer: Option<usize>,
    pub take: bool,
    /// How much of it the smoothed solution had when it was chosen, from 0 to 1.
    pub value: f32,
}

/// Tables with an entry for each candidate and block hold the blocks of one candidate side by side.
#[derive(Clone)]
pub struct Node {
    /// No design in this part costs less.
    pub bound: f64,
    /// In ascending order of module; a candidate's position is its row in every circuit.
    pub candidates: Vec<Candidate>,
    pub circuits: Vec<Circuit>,
    /// The products that may use each candidate.
    pub users: Vec<Lanes>,
    /// What each product pays for each candidate above its least variable cost.
    pub markups: Vec<Floats>,
    /// For each block, the cost that one step of a product's 16-bit prices stands for.
    pub ticks: Vec<Floats>,
    pub limits: Limits,
}

impl Node {
    /// The entries of the tables that belong to the candidate in `row`.
    pub fn span(&self, row: usize) -> std::ops::Range<usize> {
        row * self.circuits.len()..(row + 1) * self.circuits.len()
    }

    /// The offers of the candidate in `row`, at this node's prices.
    #[inline]
    pub fn offers<'a>(&'a self, layout: &'a Layout, row: usize) -> PricedOffers<'a> {
        let Candidate {
            module,
            sites,
            marginal_cost,
            ..
        } = self.candidates[row];
        PricedOffers {
            marginal_cost,
            module_price: self.limits.module_price,
            ..layout.offers(module, sites, &self.limits.capacity_prices.by_site)
        }
    }

    /// Whether some candidate seems to need more units than one site can make.
    pub fn has_marginal_costs(&self) -> bool {
        self.candidates
            .iter()
            .any(|candidate| candidate.marginal_cost > 0.0)
    }

    /// Whether the branch that `decision` answers is still open.
    pub fn is_undecided(&self, decision: Decision) -> bool {
        self.row(decision.module)
            .map(|row| self.candidates[row])
            .is_some_and(|candidate| match decision.offer {
                None => !candidate.open,
                Some(offer) => {
                    (candidate.sites.allowed & !candidate.sites.chosen) >> offer & 1 == 1
                }
            })
    }

    fn row(&self, module: ModuleId) -> Option<usize> {
        self.candidates
            .binary_search_by_key(&module, |candidate| candidate.module)
            .ok()
    }

    /// Applies a decision. `false` if nothing is left.
    pub fn decide(&mut self, layout: &Layout, decision: Decision) -> bool {
        let Some(row) = self.row(decision.module) else {
            return decision.offer.is_none() && !decision.take;
        };
        let SiteDomain { chosen, allowed } = self.candidates[row].sites;
        match (decision.offer.map(|offer| 1 << offer), decision.take) {
            (None, true) => self.open(layout, row),
            (None, false) => self.close(row),
            (Some(site), true) => {
                allowed & site != 0
                    && self.set_sites(
                        layout,
                        row,
                        SiteDomain {
                            chosen: chosen | site,
                            allowed,
                        },
                    )
            }
            (Some(site), false) => {
                chosen & site == 0
                    && self.set_sites(
                        layout,
                        row,
                        SiteDomain {
                            chosen,
                            allowed: allowed & !site,
                        },
                    )
            }
        }
    }

    /// Opens a candidate, and closes all others once the cap on modules is reached. `false` if it is
    /// passed.
    fn open(&mut self, layout: &Layout, row: usize) -> bool {
        self.candidates[row].open = true;
        let Some(most) = layout.family.problem.instance.max_modules() else {
            return true;
        };
        let open = self
            .candidates
            .iter()
            .filter(|candidate| candidate.open)
            .count();
        for row in 0..self.candidates.len() {
            if open >= most as usize && !self.candidates[row].open {
                self.close(row);
            }
        }
        open <= most as usize
    }

    /// Pays a site's fixed cost, or takes all its offers away. `false` if nothing is left.
    pub fn decide_site(&mut self, layout: &Layout, site: SiteId, is_open: bool) -> bool {
        self.limits.undecided_sites &= !(1 << site.0);
        if is_open {
            self.limits.paid_sites |= 1 << site.0;
            return true;
        }
        (0..self.candidates.len()).all(|row| {
            let Candidate { module, sites, .. } = self.candidates[row];
            let supply = &layout.family.problem.instance[module].supply;
            match supply.iter().position(|offer| offer.site == site) {
                None => true,
                Some(offer) if sites.chosen >> offer & 1 == 1 => self.close(row),
                Some(offer) => self.set_sites(
                    layout,
                    row,
                    SiteDomain {
                        allowed: sites.allowed & !(1 << offer),
                        ..sites
                    },
                ),
            }
        })
    }

    /// Rules a candidate out. `false` if it is open.
    pub fn close(&mut self, row: usize) -> bool {
        let span = self.span(row);
        self.users[span].fill(0);
        !self.candidates[row].open
    }

    /// Narrows a candidate's sites, and closes it if they break its rules. `false` if nothing is
    /// left.
    pub fn set_sites(&mut self, layout: &Layout, row: usize, sites: SiteDomain) -> bool {
        let instance = layout.family.problem.instance;
        let Some(sites) = sites.settled(instance, &instance[self.candidates[row].module]) else {
            return self.close(row);
        };
        self.candidates[row].sites = sites;
        true
    }

    /// Drops the edges that are not `useful`, and then all that is on no path. `false` if a product
    /// has none.
    pub fn shrink(&mut self, layout: &Layout, useful: &[Vec<bool>]) -> bool {
        let blocks = self.circuits.len();
        let mut reaches = Vec::with_capacity(blocks);
        for (block, circuit) in self.circuits.iter().enumerate() {
            work::spend(1500 + 10 * circuit.edge_count() + 50 * self.candidates.len());
            let reach = circuit.reach(
                self.users.iter().skip(block).step_by(blocks).copied(),
                &useful[block],
            );
            if layout.blocks[block].lanes & !reach.through(circuit.output()) != 0 {
                return false;
            }
            for (row, _) in self
                .candidates
                .iter()
                .enumerate()
                .filter(|(_, candidate)| !candidate.off_path)
            {
                self.users[row * blocks + block] &= reach.through(row);
            }
            reaches.push(reach);
        }

        let stays = |(candidate, users): (&Candidate, &[Lanes])| {
            candidate.open || users.iter().any(|&lanes| lanes != 0)
        };
        let kept: Vec<bool> = self
            .candidates
            .iter()
            .zip(self.users.chunks(blocks))
            .map(stays)
            .collect();
        for ((circuit, reach), useful) in self.circuits.iter_mut().zip(&reaches).zip(useful) {
            *circuit = circuit.pruned(reach, useful, &kept);
        }
        keep_rows(&mut self.candidates, &kept, 1);
        keep_rows(&mut self.users, &kept, blocks);
        keep_rows(&mut self.markups, &kept, blocks);

        let instance = layout.family.problem.instance;
        for candidate in &mut self.candidates {
            // Opening what costs nothing can do no harm.
            candidate.open |= candidate
                .sites
                .is_free(instance, &instance[candidate.module]);
        }
        true
    }

    /// Roughly the memory that a copy takes.
    pub fn bytes(&self) -> usize {
        let edges: usize = self.circuits.iter().map(Circuit::edge_count).sum();
        size_of_val(&self.markups[..]) + size_of_val(&self.candidates[..]) + 12 * edges
    }
}

fn keep_rows<T: Copy>(table: &mut Vec<T>, kept: &[bool], width: usize) {
    let mut end = 0;
    for row in (0..kept.len()).filter(|&row| kept[row]) {
        table.copy_within(row * width..(row + 1) * width, end);
        end += width;
    }
    table.truncate(end);
}
