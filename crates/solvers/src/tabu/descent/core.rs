//! A set of open modules among a *core* of promising ones, with what opening or closing each would
//! change.
//!
//! Each module has one or two site choices, capacity has its price, and BOMs are those of the graphs.
//! So the cost is an estimate. A change looks only at the products that take another BOM for it. The
//! gains and losses of the others may then be out of date until [`Core::refresh`].

use famopt_core::{ModuleId, ProductId};

use crate::relaxation::Prospect;
use crate::shared::bom_graph::{Built, Graph, Tables, build};
use crate::shared::site_choice::SiteChoice;
use crate::shared::work;
use crate::tabu::context::Context;

/// The edges of all graphs together, and the most of one as a multiple of its even part.
const MOST_EDGES: usize = 2_000_000;
const GREED: usize = 5;
/// A product with no BOM pays this multiple of what modules of its own would cost, so that opening
/// them is a saving.
const PENALTY: f64 = 1.01;
/// Prices that differ by less than this part count as equal.
const NOISE: f64 = 1e-9;

/// A module at one of its site choices.
pub struct Member {
    pub module: ModuleId,
    pub choice: SiteChoice,
    pub is_open: bool,
    /// What the products would save if it opened, and lose if it closed.
    pub gain: f64,
    pub loss: f64,
    /// The products that can use it, each with the piece that it is.
    users: Vec<(u16, u16)>,
}

struct Product {
    graph: Graph,
    demand: f64,
    /// The members that it can use, each with its piece and its variable cost.
    offers: Vec<(u32, u16, f64)>,
    /// What it pays, which is never more than with modules of its own.
    price: f64,
    most_price: f64,
    /// By piece, the price below which it would change to a BOM with that piece.
    reservations: Vec<f64>,
    /// The members in its cheapest BOMs, each with what it would lose without that one.
    losses: Vec<(u32, f64)>,
}

pub struct Core {
    pub members: Vec<Member>,
    products: Vec<Product>,
    pub cost: f64,
    pub open: usize,
    /// By piece: the least price and whose it is, and the next.
    prices: Vec<f64>,
    runners_up: Vec<(u32, f64)>,
    rests: Vec<f64>,
    tables: Tables,
}

impl Core {
    /// `prospects` must be in the order of their modules. `opened` says which of its choices each has
    /// open. `None` if some product has no BOM of these modules or too many, or if time is up.
    pub fn new(
        context: Context,
        prospects: &[Prospect],
        opened: impl Fn(&Prospect) -> Option<usize>,
    ) -> Option<Self> {
        let instance = context.problem.instance;
        let mut core = Self {
            members: Vec::new(),
            products: Vec::new(),
            cost: 0.0,
            open: 0,
            prices: Vec::new(),
            runners_up: Vec::new(),
            rests: Vec::new(),
            tables: Tables::default(),
        };
        for prospect in prospects {
            for (position, choice) in prospect.choices.into_iter().flatten().enumerate() {
                core.members.push(Member {
                    module: prospect.module,
                    choice,
                    is_open: false,
                    gain: 0.0,
                    loss: 0.0,
                    users: Vec::new(),
                });
                if opened(prospect) == Some(position) {
                    core.toggle(core.members.len() - 1);
                }
            }
        }
        let all: Vec<ModuleId> = prospects.iter().map(|prospect| prospect.module).collect();
        let mut edges_left = MOST_EDGES;
        for (product, rules) in context.rules.iter().enumerate() {
            let fits = |&module: &ModuleId| context.fits.contains(ProductId(product), module);
            let modules: Vec<_> = all.iter().copied().filter(fits).collect();
            let room = edges_left.min(GREED * edges_left / (context.rules.len() - product));
            let built = build(instance, rules, &modules, room).ok();
            let Built {
                graph,
                pieces,
                members,
            } = built.filter(|_| !context.clock.is_up())?;
            edges_left -= graph.edges();
            work::steps(all.len() / 8 + 4 * members.len());

            let demand = instance[ProductId(product)].demand as f64;
            let (mut offers, mut alone) = (Vec::new(), vec![f64::INFINITY; pieces]);
            for (module, piece) in members {
                let first = core
                    .members
                    .partition_point(|member| member.module < module);
                let own = (first as u32..)
                    .zip(&mut core.members[first..])
                    .take_while(|(_, member)| member.module == module);
                for (at, Member { choice, users, .. }) in own {
                    let (price, least) = (demand * choice.unit, &mut alone[usize::from(piece)]);
                    *least = least.min(price + choice.fixed);
                    offers.push((at, piece, price));
                    users.push((product as u16, piece));
                }
            }
            let most_price = graph.cheapest(&alone, &mut core.tables) * PENALTY;
            let reservations = vec![f64::NEG_INFINITY; pieces];
            core.products.push(Product {
                graph,
                demand,
                offers,
                price: 0.0,
                most_price,
                reservations,
                losses: Vec::new(),
            });
        }
        Some(core)
    }

    /// Opens or closes a member, and leaves the products out of date.
    pub fn toggle(&mut self, at: usize) {
        let member = &mut self.members[at];
        member.is_open = !member.is_open;
        let sign = if member.is_open { 1 } else { -1 };
        self.open = self.open.saturating_add_signed(sign);
        self.cost += sign as f64 * member.choice.fixed;
    }

    /// Opens or closes a member, and adds the products that take another BOM to `touched`. One that
    /// opens `as_spare` also adds those that could now do without another member more easily.
    pub fn flip(&mut self, at: usize, as_spare: bool, touched: &mut Vec<u16>) {
        self.toggle(at);
        let (member, first) = (&self.members[at], touched.len());
        let cares = |&&(product, piece): &&(u16, u16)| {
            let product = &self.products[usize::from(product)];
            match member.is_open {
                true => {
                    let losses = product
                        .losses
                        .iter()
                        .filter(|_| as_spare)
                        .map(|loss| loss.1);
                    product.reservations[usize::from(piece)] + losses.fold(0.0, f64::max)
                        > product.demand * member.choice.unit
                }
                false => product.losses.iter().any(|loss| loss.0 as usize == at),
            }
        };
        touched.extend(
            member
                .users
                .iter()
                .filter(cares)
                .map(|&(product, _)| product),
        );
        work::spend(6 * member.users.len());
        touched[first..]
            .iter()
            .for_each(|&product| self.update(product));
    }

    /// Brings all products up to date that can use one of these `members`.
    pub fn refresh(&mut self, members: impl Iterator<Item = usize>) {
        let mut is_due = vec![false; self.products.len()];
        for &(product, _) in members.flat_map(|at| &self.members[at].users) {
            is_due[usize::from(product)] = true;
        }
        let due = (0..).zip(is_due).filter(|&(_, is_due)| is_due);
        due.for_each(|(product, _)| self.update(product));
    }

    /// Finds the product's price anew, and its part of each gain and loss.
    pub fn update(&mut self, product: u16) {
        let Self {
            members,
            prices,
            runners_up,
            rests,
            tables,
            ..
        } = self;
        let product = &mut self.products[usize::from(product)];
        prices.clear();
        prices.resize(product.reservations.len(), f64::INFINITY);
        runners_up.clear();
        runners_up.resize(prices.len(), (0, f64::INFINITY));
        for &(at, piece, price) in &product.offers {
            if members[at as usize].is_open {
                let (least, (owner, next)) = (
                    &mut prices[usize::from(piece)],
                    &mut runners_up[usize::from(piece)],
                );
                *next = next.min(price.max(*least));
                if price < *least {
                    (*least, *owner) = (price, at);
                }
            }
        }
        let price = product
            .graph
            .rests(prices, rests, tables)
            .min(product.most_price);
        self.cost += price - std::mem::replace(&mut product.price, price);

        for &(at, piece, asked) in &product.offers {
            let (old, new) = (
                product.reservations[usize::from(piece)],
                price - rests[usize::from(piece)],
            );
            members[at as usize].gain += (new - asked).max(0.0) - (old - asked).max(0.0);
        }
        for (at, loss) in product.losses.drain(..) {
            members[at as usize].loss -= loss;
        }
        for (piece, reservation) in product.reservations.iter_mut().enumerate() {
            *reservation = price - rests[piece];
            if prices[piece] <= *reservation + NOISE * price {
                let (owner, next) = runners_up[piece];
                let own = std::mem::replace(&mut prices[piece], next);
                let loss = product
                    .graph
                    .cheapest(prices, tables)
                    .min(product.most_price)
                    - price;
                prices[piece] = own;
                members[owner as usize].loss += loss;
                product.losses.push((owner, loss));
            }
        }
        work::spend(
            60 + 4 * product.offers.len() + 2 * (3 + product.losses.len()) * product.graph.edges(),
        );
    }

    /// The open modules, each with about its units.
    pub fn modules(&self) -> Vec<(ModuleId, u64)> {
        let mut units = vec![1.0; self.members.len()];
        for product in &self.products {
            product
                .losses
                .iter()
                .for_each(|&(at, _)| units[at as usize] += product.demand);
        }
        let open = self
            .members
            .iter()
            .zip(units)
            .filter(|(member, _)| member.is_open);
        open.map(|(member, units)| (member.module, units as u64))
            .collect()
    }
}

impl Member {
    /// What flipping it would save.
    pub fn saving(&self) -> f64 {
        match self.is_open {
            true => self.choice.fixed - self.loss,
            false => self.gain - self.choice.fixed,
        }
    }
}
