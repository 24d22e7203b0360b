//! All BOMs of one product, as the paths of a graph whose edges are pieces.

mod build;

use std::ops::Range;

pub use self::build::{Built, NoGraph, build};
use super::logs::{log, power};

/// No weight or flow is below 2 to this power, which keeps them normal numbers.
const LEAST_EXPONENT: f32 = -40.0;

/// Takes a piece.
#[derive(Clone, Copy)]
pub struct Edge {
    pub from: u16,
    pub piece: u16,
    pub to: u16,
}

/// A node is what a BOM still lacks and may still use up. The first is a whole BOM, and the last an
/// empty one.
pub struct Graph {
    /// By the node that they leave, which is later than the one that they reach.
    edges: Vec<Edge>,
    /// Nodes that no edge joins, and their edges. A pass over these needs no branch.
    layers: Vec<(Range<usize>, Range<usize>)>,
}

/// Working memory, which all graphs use in turn.
#[derive(Default)]
pub struct Tables {
    /// By node, the price of what it lacks.
    values: Vec<f64>,
    /// By node, the price of the way there.
    before: Vec<f64>,
    totals: Vec<f32>,
    flows: Vec<f32>,
    /// By edge.
    weights: Vec<f32>,
}

impl Graph {
    /// From `edges` in which each node is left before it is reached, and only node 0 is never left.
    pub fn new(mut edges: Vec<Edge>, nodes: usize) -> Self {
        let mut heights = vec![0; nodes];
        for edge in &edges {
            let [from, _, to] = edge.places();
            heights[from] = heights[from].max(heights[to] + 1);
        }
        let mut order: Vec<usize> = (0..nodes).collect();
        order.sort_by_key(|&node| heights[node]);
        let mut numbers = vec![0; nodes];
        for (number, &node) in order.iter().enumerate() {
            numbers[node] = number as u16;
        }
        for edge in &mut edges {
            let [from, _, to] = edge.places();
            (edge.from, edge.to) = (numbers[from], numbers[to]);
        }
        edges.sort_by_key(|edge| edge.from);
        edges.shrink_to_fit();

        let (mut layers, mut first) = (Vec::new(), 1);
        let first_edge = |node| edges.partition_point(|edge| usize::from(edge.from) < node);
        for layer in order[1..].chunk_by(|&a, &b| heights[a] == heights[b]) {
            let end = first + layer.len();
            layers.push((first..end, first_edge(first)..first_edge(end)));
            first = end;
        }
        Self { edges, layers }
    }

    pub fn edges(&self) -> usize {
        self.edges.len()
    }

    fn start(&self) -> usize {
        self.edges.last().map_or(0, |edge| usize::from(edge.from))
    }

    /// The least sum of `prices`, which are by piece, over all BOMs.
    pub fn cheapest(&self, prices: &[f64], tables: &mut Tables) -> f64 {
        self.clear(&mut tables.values);
        relax(&self.edges, prices, &mut tables.values);
        tables.values[self.start()]
    }

    /// The same. Also writes for each piece the least that the rest of a BOM with it costs.
    pub fn rests(&self, prices: &[f64], rests: &mut Vec<f64>, tables: &mut Tables) -> f64 {
        let cheapest = self.cheapest(prices, tables);
        let Tables { values, before, .. } = tables;
        before.clear();
        before.resize(self.start(), f64::INFINITY);
        before.push(0.0);
        rests.clear();
        rests.resize(prices.len(), f64::INFINITY);
        for [from, piece, to] in self.edges.iter().rev().map(Edge::places) {
            before[to] = least(before[to], before[from] + prices[piece]);
            rests[piece] = least(rests[piece], before[from] + values[to]);
        }
        cheapest
    }

    /// Spreads the product over its BOMs, each with a weight of 2 to the minus its price, and adds
    /// the part that takes each piece to `demands`.
    pub fn spread(&self, prices: &[f64], demands: &mut [f32], tables: &mut Tables) {
        let Tables {
            values,
            totals,
            flows,
            weights,
            ..
        } = tables;
        self.clear(values);
        weights.resize(weights.len().max(self.edges.len()), 0.0);
        for table in [&mut *totals, flows] {
            table.clear();
            table.resize(values.len(), 0.0);
        }
        let (values, totals, flows) = (&mut values[..], &mut totals[..], &mut flows[..]);

        for (nodes, span) in &self.layers {
            let (edges, weights) = (&self.edges[span.clone()], &mut weights[span.clone()]);
            relax(edges, prices, values);
            for ([from, piece, to], weight) in edges.iter().map(Edge::places).zip(&mut *weights) {
                *weight = (values[from] - (prices[piece] + values[to])) as f32;
            }
            for weight in &mut *weights {
                *weight = power(weight.max(LEAST_EXPONENT));
            }
            for (edge, weight) in edges.iter().zip(weights) {
                totals[usize::from(edge.from)] += *weight;
            }
            for (value, &total) in values[nodes.clone()].iter_mut().zip(&totals[nodes.clone()]) {
                *value -= f64::from(log(total));
            }
        }

        flows[self.start()] = 1.0;
        for (nodes, span) in self.layers.iter().rev() {
            for (flow, total) in flows[nodes.clone()].iter_mut().zip(&totals[nodes.clone()]) {
                *flow = flow.max(power(LEAST_EXPONENT)) / total;
            }
            let edges = self.edges[span.clone()].iter().map(Edge::places);
            for ([from, piece, to], weight) in edges.zip(&weights[span.clone()]) {
                let flow = flows[from] * weight;
                flows[to] += flow;
                demands[piece] += flow;
            }
        }
    }

    fn clear(&self, values: &mut Vec<f64>) {
        values.clear();
        values.push(0.0);
        values.resize(self.start() + 1, f64::INFINITY);
    }
}

impl Edge {
    #[inline]
    fn places(&self) -> [usize; 3] {
        [self.from.into(), self.piece.into(), self.to.into()]
    }
}

/// Lowers the value of each node to that of its cheapest edge.
#[inline]
fn relax(edges: &[Edge], prices: &[f64], values: &mut [f64]) {
    for [from, piece, to] in edges.iter().map(Edge::places) {
        values[from] = least(values[from], prices[piece] + values[to]);
    }
}

/// Quicker than `f64::min`, which must look for NaN.
#[inline]
fn least(old: f64, new: f64) -> f64 {
    if new < old { new } else { old }
}
