//! Whose turn it is. Each search has a share, and the one that has had the least work for its share
//! goes next.
//!
//! Work is counted, in units of about a nanosecond. The constants were fitted on families of the
//! paper's recipe with other seeds and up to 16 sites, and on the engineering families of
//! `./justw bench`. They affect speed alone.

use std::ops::{Index, IndexMut};
use std::time::Duration;

use crate::lagrangian::layout::Layout;

/// The share of a search that has nothing in its favour.
const LEAST_SHARE: f64 = 0.02;
/// A search's bound is noted this often for each doubling of its work.
const MARKS_PER_DOUBLING: usize = 4;
/// An exact search whose gap is 10% wider than the other's, at equal work, gets about half its
/// share.
const LEAD_POWER: i32 = 6;

/// How many times the Lagrangian search's share the linear program gets where that search sees none
/// of the gap.
const LINEAR_FAVOUR: f64 = 4.0;
/// The work of a linear program grows with the square of its size, so beyond this one its share
/// falls as fast.
const LINEAR_SIZE: f64 = 1000.0;
/// The Lagrangian search has stalled if this many doublings of its work have hardly narrowed its
/// gap.
const STALL_DOUBLINGS: usize = 3;
/// A gap that has narrowed by 2% over those doublings counts as half a stall.
const STALL_POWER: i32 = 32;

/// A solve that ends within this work divided by the tabu search's share never starts that search.
const TABU_HANDICAP: f64 = 2e6;
/// The tabu search is gaining until its work is this many times that at its last clear gain.
const TABU_PATIENCE: f64 = 2.0;
/// Its share while it is gaining, and otherwise at most.
const TABU_GAINING_SHARE: f64 = 1.0;
const TABU_STEADY_SHARE: f64 = 0.2;
/// What its share gains by the time limit, when a design is about to be all that the solve can
/// give.
const TABU_LAST_SHARE: f64 = 1.5;
/// That gain is whole above the second of these gaps. Below the first there is none, and the proof
/// gets the time.
const CALM_GAP: f64 = 0.01;
const URGENT_GAP: f64 = 0.03;
/// Below this gap its whole share falls away, since no design can then be much better.
const TABU_GAP: f64 = 0.007;
/// On a family too large for a quick root, the Lagrangian search waits this long for the square of
/// its rows, which are the modules left times the blocks of products.
const WAIT_PER_SQUARE_ROW: f64 = 60.0;

/// A round on several threads gives each this part of a thread's work so far, within limits. A
/// longer round waits less for its last thread, and a shorter one shares designs and nodes sooner.
const ROUND_PART: f64 = 0.04;
const ROUND_WORK: [f64; 2] = [1e6, 2e7];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Method {
    Lagrangian,
    PriceAndCut,
    Tabu,
    Knapsack,
}

impl Method {
    pub const ALL: [Self; 4] = [
        Self::Lagrangian,
        Self::PriceAndCut,
        Self::Tabu,
        Self::Knapsack,
    ];

    /// The key of the option that switches it.
    pub fn name(self) -> &'static str {
        ByMethod(["lagrangian", "price_and_cut", "tabu", "knapsack"])[self]
    }
}

/// One value for each method, in the order of [`Method::ALL`].
#[derive(Clone, Copy, Default)]
pub struct ByMethod<T>(pub [T; 4]);

impl<T> Index<Method> for ByMethod<T> {
    type Output = T;

    fn index(&self, method: Method) -> &T {
        &self.0[method as usize]
    }
}

impl<T> IndexMut<Method> for ByMethod<T> {
    fn index_mut(&mut self, method: Method) -> &mut T {
        &mut self.0[method as usize]
    }
}

/// What one search has done.
#[derive(Default)]
struct Record {
    work: f64,
    /// Its work counts as no less, so that a costly start waits until it is small beside the rest.
    handicap: f64,
    is_over: bool,
    /// The work of its latest step.
    step: u64,
    /// Its bound at each mark.
    bounds: Vec<f64>,
}

/// How the solve stands.
#[derive(Clone, Copy)]
pub struct Standing {
    pub cost: f64,
    pub bound: f64,
    /// From 0 to 1, the part of its root's gap that the Lagrangian search cannot close by branching
    /// on modules.
    pub mismatch: f64,
    pub has_linear_root: bool,
}

pub struct Schedule {
    records: ByMethod<Record>,
    /// The search that prices, which the linear program is measured against: the Lagrangian one, or
    /// the knapsack search in its place.
    priced: Method,
    /// Whether the exact searches come first.
    is_small: bool,
    /// The option that scales the share of the tabu search.
    tabu_factor: f64,
    threads: usize,
    /// The work that the time limit allows, roughly.
    horizon: f64,
    /// The priced search's work up to its first branch.
    root_work: f64,
    /// The tabu search's work when it last found a clearly better design.
    tabu_gain: f64,
    /// The variables of the linear program, as far as they are known.
    pub linear_size: f64,
}

impl Schedule {
    /// The tabu search comes first, as suits a large family.
    pub fn new(layout: &Layout, time_limit: Option<Duration>, threads: usize) -> Self {
        let family = layout.family;
        let pairs = family.fits.pairs() as f64;
        let mut schedule = Self {
            records: ByMethod::default(),
            is_small: false,
            priced: Method::Lagrangian,
            tabu_factor: family.options.tabu_share.0,
            threads,
            horizon: time_limit.map_or(f64::INFINITY, |limit| {
                threads as f64 * limit.as_nanos() as f64 + 1.0
            }),
            root_work: 0.0,
            tabu_gain: 0.0,
            linear_size: pairs,
        };
        schedule.records[Method::PriceAndCut].handicap = pairs * pairs;
        schedule.note_rows(family.fits.usable().len() * layout.blocks.len());
        schedule
    }

    /// Notes how many rows the Lagrangian search would have if it started now.
    pub fn note_rows(&mut self, rows: usize) {
        if !self.is_small && self.root_work == 0.0 {
            self.records[Method::Lagrangian].handicap = WAIT_PER_SQUARE_ROW * (rows * rows) as f64;
        }
    }

    /// Lets the exact searches come first. A root may have shown the size of the linear program.
    pub fn note_small_family(&mut self, linear_size: Option<usize>) {
        self.linear_size = linear_size.map_or(self.linear_size, |size| size as f64);
        self.is_small = true;
        self.records[Method::Lagrangian].handicap = 0.0;
        self.records[Method::PriceAndCut].handicap = self.linear_size * self.linear_size;
        self.records[Method::Tabu].handicap = TABU_HANDICAP;
    }

    /// The search whose turn it is, and then those that may use the threads that it leaves. Each
    /// comes with the most threads that it should take. Empty once every search is over.
    pub fn turns(&self, standing: Standing) -> Vec<(Method, usize)> {
        let [priced, linear] = self.exact_shares(standing);
        let shares = ByMethod([priced, linear, self.tabu_share(standing), priced]);
        let (record, share) = (|method| &self.records[method], |method| shares[method]);
        let due =
            |&method: &Method| record(method).work.max(record(method).handicap) / share(method);
        let mut methods: Vec<_> = Method::ALL
            .into_iter()
            .filter(|&method| !record(method).is_over)
            .collect();
        methods.sort_by(|a, b| due(a).total_cmp(&due(b)));
        // A costly start would keep the other threads waiting.
        let first = methods.first().copied();
        methods.retain(|&method| Some(method) == first || record(method).handicap <= self.work());

        // One long tabu search finds more than several short ones, so it takes only its share of
        // the threads.
        let part = share(Method::Tabu) / methods.iter().map(|&method| share(method)).sum::<f64>();
        let tabu_threads = ((part * self.threads as f64) as usize).max(1);
        let threads = |method| {
            if method == Method::Tabu {
                tabu_threads
            } else {
                self.threads
            }
        };
        methods
            .into_iter()
            .map(|method| (method, threads(method)))
            .collect()
    }

    /// The work for each thread of a round, in which the methods have these `threads`.
    pub fn quantum(&self, threads: ByMethod<usize>) -> u64 {
        if threads.0.iter().sum::<usize>() == 1 {
            return 0;
        }
        let usual =
            (ROUND_PART * self.work() / self.threads as f64).clamp(ROUND_WORK[0], ROUND_WORK[1]);
        let steps = self
            .records
            .0
            .iter()
            .zip(threads.0)
            .filter(|&(_, threads)| threads > 0);
        steps
            .map(|(record, _)| record.step)
            .fold(usual as u64, u64::max)
    }

    pub fn note_step(&mut self, method: Method, work: u64) {
        self.records[method].step = work;
    }

    /// Notes a turn, and the search's own bound after it.
    pub fn note_turn(&mut self, method: Method, work: u64, bound: f64) {
        let record = &mut self.records[method];
        record.work += work as f64;
        record.bounds.resize(
            1 + (MARKS_PER_DOUBLING as f64 * record.work.log2()) as usize,
            bound,
        );
        if matches!(method, Method::Lagrangian | Method::Knapsack) && self.root_work == 0.0 {
            (self.priced, self.root_work) = (method, record.work);
        }
    }

    pub fn note_tabu_gain(&mut self) {
        self.tabu_gain = self.records[Method::Tabu].work;
    }

    pub fn end(&mut self, method: Method) {
        self.records[method].is_over = true;
    }

    /// A search's part of all work so far.
    pub fn work_share(&self, method: Method) -> f64 {
        self.records[method].work / self.work().max(1.0)
    }

    /// Of all searches.
    pub fn work(&self) -> f64 {
        self.records.0.iter().map(|record| record.work).sum()
    }

    /// Of the priced search, and of branch, price and cut.
    fn exact_shares(
        &self,
        Standing {
            cost,
            mismatch,
            has_linear_root,
            ..
        }: Standing,
    ) -> [f64; 2] {
        let (priced, linear) = (
            &self.records[self.priced],
            &self.records[Method::PriceAndCut],
        );
        let gap = |bound: &f64| (cost - bound).max(1e-9 * cost).max(f64::MIN_POSITIVE);
        let earlier = priced
            .bounds
            .iter()
            .nth_back(STALL_DOUBLINGS * MARKS_PER_DOUBLING);
        let earlier =
            earlier.filter(|_| priced.work > f64::from(1 << STALL_DOUBLINGS) * self.root_work);
        let stall = earlier
            .zip(priced.bounds.last())
            .map_or(0.0, |(then, now)| (gap(now) / gap(then)).powi(STALL_POWER));
        let stall = if priced.is_over { 1.0 } else { stall };
        // It is worth trying where the other bound is blind, where the other search has stalled, or
        // if it is small.
        let cheapness = (LINEAR_SIZE / self.linear_size).powi(2).min(1.0);
        let reasons = [
            LINEAR_FAVOUR * mismatch.powi(3) * cheapness,
            mismatch * stall * cheapness.sqrt(),
            cheapness * cheapness / 2.0,
        ];
        let favour = reasons.into_iter().fold(0.0, f64::max);

        match priced
            .bounds
            .iter()
            .zip(&linear.bounds)
            .next_back()
            .filter(|_| has_linear_root)
        {
            Some((priced, linear)) => {
                let odds = (gap(priced) / gap(linear)).powi(LEAD_POWER) * favour.max(1.0);
                [1.0 / odds, odds].map(|share| share.clamp(LEAST_SHARE, 1.0))
            }
            None if self.priced == Method::Knapsack => [1.0, (stall * cheapness).max(LEAST_SHARE)],
            None => [(1.0 / favour).min(1.0), favour.min(1.0)],
        }
    }

    fn tabu_share(
        &self,
        Standing {
            cost,
            bound,
            mismatch,
            ..
        }: Standing,
    ) -> f64 {
        let tabu = &self.records[Method::Tabu];
        if self.work() == tabu.work {
            return 1.0;
        }
        let steady = if tabu.work <= TABU_PATIENCE * self.tabu_gain {
            TABU_GAINING_SHARE
        } else {
            // In a large family, each better design shrinks every node of an exact search.
            TABU_STEADY_SHARE * if self.is_small { mismatch } else { 1.0 }
        };
        let urgency = TABU_LAST_SHARE * self.work() / self.horizon;
        let gap = 1.0 - bound / cost;
        let room = (gap / TABU_GAP).min(1.0).powi(2);
        let need = ((gap - CALM_GAP) / (URGENT_GAP - CALM_GAP)).clamp(0.0, 1.0);
        (steady * room + urgency * need).max(LEAST_SHARE) * self.tabu_factor
    }
}
