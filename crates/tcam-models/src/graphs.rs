//! Graphs, and the lengths of their edges when the vertices stand in a row.

use std::fmt;

use itertools::Itertools;

use crate::Rng;

/// A graph on the vertices 0, 1, ….
#[derive(Debug, Clone)]
pub struct Graph {
    /// The number of vertices.
    pub vertices: usize,
    /// The two ends of each edge.
    pub edges: Vec<(usize, usize)>,
}

impl Graph {
    /// The sum of the edges' lengths, with the vertices in this order.
    pub fn length(&self, order: &[usize]) -> usize {
        let place = |vertex| order.iter().position(|&other| other == vertex).expect("it is there");
        self.edges.iter().map(|&(a, b)| place(a).abs_diff(place(b))).sum()
    }

    /// The least length of any order, from the edges that leave each set of vertices.
    pub fn least_length(&self) -> usize {
        let mut least = vec![0; 1 << self.vertices];
        for set in 1..least.len() {
            let cut = self.edges.iter().filter(|&&(a, b)| set >> a & 1 != set >> b & 1).count();
            let lasts = (0..self.vertices).filter(|last| set >> last & 1 == 1);
            least[set] = cut + lasts.map(|last| least[set ^ 1 << last]).min().expect("not empty");
        }
        least[least.len() - 1]
    }

    /// The same graph, with its vertices and edges in a random order.
    pub fn shuffled(&self, rng: &mut Rng) -> Self {
        let mut names = (0..self.vertices).collect_vec();
        rng.shuffle(&mut names);
        let mut edges = self.edges.iter().map(|&(a, b)| (names[a], names[b])).collect_vec();
        rng.shuffle(&mut edges);
        Self { vertices: self.vertices, edges }
    }
}

impl fmt::Display for Graph {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} vertices with the edges {:?}", self.vertices, self.edges)
    }
}

/// Every graph on these vertices without loops or parallel edges.
pub fn all(vertices: usize) -> impl Iterator<Item = Graph> {
    let pairs = (0..vertices).flat_map(|a| (0..a).map(move |b| (a, b)));
    pairs.powerset().map(move |edges| Graph { vertices, edges })
}

/// Families whose least length is known. The formulas are listed in Díaz, Petit and Serna, "A
/// Survey of Graph Layout Problems", or in the papers that it cites.
#[derive(Debug, Clone, Copy)]
pub enum Known {
    /// A cycle of this many vertices.
    Cycle(usize),
    /// The hypercube of this dimension (Harper, 1964).
    Hypercube(usize),
    /// The square grid of this side (Muradyan and Piliposjan, 1980).
    Grid(usize),
    /// The complete binary tree of this many levels, at least two (Chung, 1978).
    Tree(usize),
}

impl Known {
    /// The graph.
    pub fn graph(self) -> Graph {
        let vertices = match self {
            Self::Cycle(k) => k,
            Self::Hypercube(d) => 1 << d,
            Self::Grid(n) => n * n,
            Self::Tree(h) => (1 << h) - 1,
        };
        let is_edge = |&(a, b): &(usize, usize)| match self {
            Self::Cycle(k) => a - b == 1 || a - b == k - 1,
            Self::Hypercube(_) => (a ^ b).is_power_of_two(),
            Self::Grid(n) => a - b == n || a - b == 1 && a % n != 0,
            Self::Tree(_) => b == (a - 1) / 2,
        };
        let pairs = (0..vertices).flat_map(|a| (0..a).map(move |b| (a, b)));
        Graph { vertices, edges: pairs.filter(is_edge).collect() }
    }

    /// Its least length, by the formula.
    pub fn least_length(self) -> usize {
        match self {
            Self::Cycle(k) => 2 * (k - 1),
            Self::Hypercube(d) => (1 << (d - 1)) * ((1 << d) - 1),
            Self::Grid(n) => {
                let saving = |t: usize| t * (2 * t * t + 3 * n * n + 3 * n - 6 * n * t - 2) / 3;
                n * (n * n + n - 1) - n - (0..=n / 2).map(saving).max().unwrap_or(0)
            }
            Self::Tree(h) => (((6 * h + 5) << h) + if h % 2 == 0 { 8 } else { 0 } - 40) / 18,
        }
    }
}
