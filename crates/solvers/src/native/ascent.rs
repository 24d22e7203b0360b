//! Moves the prices of a node towards its best Lagrangian bound.

use super::circuit::Steps;
use super::family::Family;
use super::kernels::markup::{self, Budget};
use super::kernels::paths::Forward;
use super::kernels::{Floats, Kernel, LANES, Lanes, Simd, Words, ones};
use super::node::Node;
use super::p;
use super::sites::Route;

#[derive(Clone, Copy)]
pub struct Terms {
    pub unit: f32,
    pub step: f32,
    pub first: usize,
    pub end: usize,
}

#[derive(Default)]
pub struct Ascent {
    pub values: Vec<Vec<Words>>,
    pub choices: Vec<Vec<Words>>,
    pub usage: Vec<Floats>,
    pub weight: f32,
    pub terms: Vec<Terms>,
    pub budgets: Vec<Budget>,
    pub offers: Vec<usize>,
    pub taken: Vec<f32>,
    pub paid: f64,
    demands: Vec<Floats>,
    per_tick: Vec<Floats>,
    chosen: Vec<Lanes>,
    previous: Vec<Floats>,
    velocity: Vec<Floats>,
    touched: Vec<usize>,
    pub steps: Steps,
    pub iterations: u64,
    pub work: u64,
}

pub struct Climb<'a> {
    pub ascent: &'a mut Ascent,
    pub family: &'a Family<'a>,
    pub node: &'a mut Node,
    pub target: f64,
    pub root: bool,
}

impl Kernel for Climb<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, s: S) {
        let Self { ascent: a, family, node, target, root } = self;
        let blocks = family.blocks.len();
        a.start(family, node);
        let rounds = if root { p(1) * 8.0 } else { p(1) } as usize;
        let len = p(2) as usize;
        let mut step = p(3) * if root { 2.0 } else { 1.0 };
        let decay = (p(4) / if root { 8.0 } else { 1.0 }).powf(1.0 / (rounds * len) as f32);
        a.set_terms(family, node);
        if root {
            for (row, terms) in a.terms.iter().enumerate() {
                for at in node.span(row) {
                    node.markups[at] = s.to_floats(s.only(node.users[at], s.float(terms.step)));
                }
            }
        }
        let mut last = 0.0;
        for round in 0..rounds {
            for _ in 0..12 {
                for (per_tick, ticks) in a.per_tick.iter_mut().zip(&node.ticks) {
                    *per_tick = Floats(ticks.0.map(f32::recip));
                }
                for row in 0..node.candidates.len() {
                    a.settle(s, node, row, blocks);
                }
                last = a.evaluate(s, node);
                if !a.rescale(family, node) {
                    break;
                }
            }
            if last >= target || family.clock.is_up() {
                return;
            }
            if round == 0 {
                a.previous.clone_from(&node.markups);
            }
            let keep = p(8);
            for usage in &mut a.usage {
                *usage = s.to_floats(s.mul(s.floats(usage), s.float(keep)));
            }
            a.taken.iter_mut().for_each(|taken| *taken *= keep);
            a.weight *= keep;
            for _ in 0..len {
                a.touched.clear();
                for block in 0..blocks {
                    node.circuits[block].trace(&a.choices[block], family.blocks[block].lanes, &mut a.steps);
                    for (row, lane) in a.steps.pairs() {
                        if a.chosen[row * blocks..][..blocks].iter().all(|&lanes| lanes == 0) {
                            a.touched.push(row);
                        }
                        a.chosen[row * blocks + block] |= 1 << lane;
                    }
                }
                a.weight += 1.0;
                let beta = p(7);
                if beta > 0.0 {
                    a.touched.clear();
                    a.touched.extend(0..node.candidates.len());
                }
                for index in 0..a.touched.len() {
                    let row = a.touched[index];
                    for at in row * blocks..(row + 1) * blocks {
                        let lanes = std::mem::take(&mut a.chosen[at]) & node.users[at];
                        let mut x = s.only(lanes, s.float(1.0));
                        a.usage[at] = s.to_floats(s.add(s.floats(&a.usage[at]), x));
                        if beta > 0.0 {
                            let v = s.add(s.mul(s.floats(&a.velocity[at]), s.float(beta)), x);
                            a.velocity[at] = s.to_floats(v);
                            x = s.add(v, s.mul(x, s.float(p(10))));
                        }
                        let old = s.floats(&node.markups[at]);
                        let push = s.add(s.float(step * a.terms[row].step), s.mul(old, s.float(step * p(5))));
                        node.markups[at] = s.to_floats(s.add(old, s.mul(x, push)));
                    }
                    a.settle(s, node, row, blocks);
                }
                a.work += (a.touched.len() * 15 + node.edge_count() + 1000) as u64;
                step *= decay;
                last = a.evaluate(s, node);
                if last >= target {
                    return;
                }
            }
            if round + 1 == rounds {
                break;
            }
            if a.move_tolls(family, node, last.abs().max(node.bound)) {
                a.set_terms(family, node);
            }
            let momentum = p(6);
            for (markup, previous) in node.markups.iter_mut().zip(&mut a.previous) {
                let now = s.floats(markup);
                *markup = s.to_floats(
                    s.max(s.add(now, s.mul(s.sub(now, s.floats(previous)), s.float(momentum))), s.float(0.0)),
                );
                *previous = s.to_floats(now);
            }
        }
    }
}

impl Ascent {
    fn start(&mut self, family: &Family, node: &Node) {
        let blocks = family.blocks.len();
        self.values.resize(blocks, Vec::new());
        self.choices.resize(blocks, Vec::new());
        self.per_tick.resize(blocks, Floats::default());
        self.demands = family.blocks.iter().map(|block| block.rough_demands).collect();
        for (block, circuit) in node.circuits.iter().enumerate() {
            circuit.prepare(&mut self.values[block]);
            self.choices[block].resize(circuit.gate_count(), Words::ZERO);
        }
        self.usage.clear();
        self.usage.resize(node.users.len(), Floats::default());
        self.velocity.clone_from(&self.usage);
        self.chosen.resize(node.users.len(), 0);
        self.weight = 0.0;
        self.taken.clear();
    }

    fn set_terms(&mut self, family: &Family, node: &mut Node) {
        let instance = family.problem.instance;
        self.terms.clear();
        self.budgets.clear();
        self.offers.clear();
        self.paid =
            -node.tolls.iter().zip(&family.capacities).map(|(toll, c)| toll * c.unwrap_or(0.0)).sum::<f64>();
        let mut routes: Vec<Route> = Vec::new();
        for candidate in &node.candidates {
            routes.clear();
            routes.extend(candidate.sites.routes(&instance[candidate.module], &node.tolls));
            routes.sort_by(|a, b| a.unit.total_cmp(&b.unit).then(a.fixed.total_cmp(&b.fixed)));
            routes.dedup_by(|dearer, cheaper| dearer.fixed >= cheaper.fixed);
            let least = routes[routes.len() - 1].fixed;
            let paid = if candidate.open { least } else { 0.0 };
            self.paid += paid;
            let first = self.budgets.len();
            for route in &routes {
                self.budgets.push(Budget {
                    dearer: (route.unit - routes[0].unit) as f32,
                    allowance: (route.fixed - paid) as f32,
                });
                self.offers.push(route.offer);
            }
            let step = (least + routes[0].fixed) / 2.0;
            self.terms.push(Terms {
                unit: routes[0].unit as f32,
                step: step as f32,
                first,
                end: self.budgets.len(),
            });
        }
        self.taken.clear();
        self.taken.resize(self.budgets.len(), 0.0);
        for (markup, &users) in node.markups.iter_mut().zip(&node.users) {
            markup.0 = std::array::from_fn(|lane| if users & 1 << lane != 0 { markup.0[lane] } else { 0.0 });
        }
    }

    #[inline(always)]
    fn settle<S: Simd>(&mut self, s: S, node: &mut Node, row: usize, blocks: usize) {
        let terms = self.terms[row];
        let markups = &mut node.markups[row * blocks..][..blocks];
        for at in terms.first..terms.end {
            self.taken[at] += markup::project(s, markups, &self.demands, self.budgets[at]);
        }
        for block in 0..blocks {
            let users = node.users[row * blocks + block];
            self.values[block][row] = markup::prices(
                s,
                &markups[block],
                terms.unit,
                &self.demands[block],
                &self.per_tick[block],
                users,
            );
        }
    }

    #[inline(always)]
    fn evaluate<S: Simd>(&mut self, s: S, node: &Node) -> f64 {
        self.iterations += 1;
        let mut total = self.paid;
        for (block, circuit) in node.circuits.iter().enumerate() {
            Forward { circuit, values: &mut self.values[block], choices: &mut self.choices[block] }.run(s);
            let value = Floats(self.values[block][circuit.output()].0.map(f32::from));
            let counted = s.min(s.floats(&self.demands[block]), s.float(1.0));
            total += f64::from(s.sum(s.mul(s.mul(s.floats(&value), counted), s.floats(&node.ticks[block]))));
        }
        total
    }

    /// Changes the tick of each product whose cheapest BOM is too near either end of the 16 bits.
    fn rescale(&self, family: &Family, node: &mut Node) -> bool {
        let mut changed = false;
        let floor = (node.bound as f32 * 1e-9).max(1e-12);
        for (block, circuit) in node.circuits.iter().enumerate() {
            for lane in ones(family.blocks[block].lanes) {
                let tick = &mut node.ticks[block].0[lane];
                let value = self.values[block][circuit.output()].0[lane];
                let new = match value {
                    u16::MAX => *tick * 16.0,
                    8_000..32_000 => *tick,
                    _ => *tick * f32::from(value.max(1)) / 16_000.0,
                }
                .clamp(floor.min(*tick), 1e30);
                changed |= new != *tick;
                *tick = new;
            }
        }
        changed
    }

    /// How open a candidate is in the average of the recent BOMs.
    pub fn openness(&self, node: &Node, row: usize) -> f32 {
        self.usage[node.span(row)].iter().flat_map(|usage| usage.0).fold(0.0, f32::max) / self.weight.max(1.0)
    }

    /// The offer of each route of a candidate, with the part of its units that it takes.
    pub fn route_mix(&self, row: usize) -> impl Iterator<Item = (usize, f32)> {
        let Terms { first, end, .. } = self.terms[row];
        let total: f32 = self.taken[first..end].iter().sum();
        (first..end).map(move |at| {
            (self.offers[at], if total > 0.0 { self.taken[at] / total } else { f32::from(at + 1 == end) })
        })
    }

    fn move_tolls(&self, family: &Family, node: &mut Node, scale: f64) -> bool {
        let mut loads = vec![0.0; node.tolls.len()];
        for (row, candidate) in node.candidates.iter().enumerate() {
            let usage = self.usage[node.span(row)].iter().zip(&self.demands);
            let units: f32 = usage
                .map(|(usage, demands)| (0..LANES).map(|lane| usage.0[lane] * demands.0[lane]).sum::<f32>())
                .sum();
            if units == 0.0 {
                continue;
            }
            for (main, part) in self.route_mix(row) {
                for (offer, share) in candidate.sites.split(&family.problem.instance[candidate.module], main)
                {
                    loads[offer.site.0] += f64::from(units * part / self.weight) * share * offer.workload;
                }
            }
        }
        let mut changed = false;
        for (site, capacity) in family.capacities.iter().enumerate() {
            let Some(capacity) = *capacity else { continue };
            let (toll, step) = (&mut node.tolls[site], &mut node.toll_steps[site]);
            let excess = loads[site] - capacity;
            if *toll == 0.0 && excess <= 0.0 {
                *step = 0.0;
                continue;
            }
            let unit = scale.max(1e-9) / capacity.max(loads[site]).max(1e-9);
            let size = if *step == 0.0 {
                p(9) as f64 * unit
            } else if (*step > 0.0) == (excess > 0.0) {
                step.abs() * p(11) as f64
            } else {
                step.abs() * 0.5
            };
            *step = size.max(p(12) as f64 * unit).copysign(excess);
            *toll = (*toll + *step).clamp(0.0, 1e30);
            changed = true;
        }
        changed
    }
}
