//! Conductances between cells that are not neighbours.
//!
//! A link is split in the middle by a node without storage, which counts as a black cell. So the
//! red cells stay independent of each other, whatever the colours of the ends. Every rank holds
//! all the nodes.

use super::level::{BLACK, Level, RED};
use crate::lattice::{Machine, Plane, Shape};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    /// The column and row of each end.
    pub ends: [[usize; 2]; 2],
    pub conductance: f32,
}

#[derive(Clone, Copy, Default)]
struct Node {
    /// The colour and index of each end that this rank owns.
    ends: [Option<(usize, usize)>; 2],
    /// The conductance of each half.
    half: f32,
    residual: f32,
    iterate: f32,
    direction: f32,
    image: f32,
}

impl Node {
    fn ends_of(&self, colour: usize) -> impl Iterator<Item = usize> + use<> {
        self.ends
            .into_iter()
            .flatten()
            .filter(move |end| end.0 == colour)
            .map(|end| end.1)
    }
}

#[derive(Default)]
pub(super) struct Links {
    nodes: Vec<Node>,
    sums: Vec<f64>,
}

impl Links {
    pub fn reset(&mut self, links: &[Link], pairs: Shape) {
        let place = |[column, row]: [usize; 2]| {
            let owned = pairs.owned_rows().contains(&row);
            owned.then(|| ((column + row) % 2, pairs.index(column / 2, row)))
        };
        self.nodes.clear();
        self.nodes.extend(
            links
                .iter()
                .filter(|link| link.conductance > 0.0)
                .map(|link| Node {
                    ends: link.ends.map(place),
                    half: 2.0 * link.conductance,
                    ..Node::default()
                }),
        );
    }

    /// Sets the nodes' residuals from the red cells, which have been relaxed from zero.
    pub fn reduce(&mut self, machine: &Machine, level: &Level) {
        let red = |node: &Node| {
            node.ends_of(RED)
                .map(|end| f64::from(level.work[RED][end]))
                .sum::<f64>()
        };
        self.sums.clear();
        self.sums.extend(self.nodes.iter().map(red));
        machine.ranks.sum(&mut self.sums);
        for (node, &sum) in self.nodes.iter_mut().zip(&self.sums) {
            node.residual = node.half * sum as f32;
        }
    }

    /// Adds the nodes to the residual's norm over the diagonal, and to its peak.
    pub fn add_norms(&self, scaled_norm: f64, peak: f64) -> (f64, f64) {
        self.nodes
            .iter()
            .fold((scaled_norm, peak), |(norm, peak), node| {
                let residual = f64::from(node.residual);
                (
                    norm + residual.powi(2) / f64::from(2.0 * node.half),
                    peak.max(residual.abs()),
                )
            })
    }

    pub fn turn_direction(&mut self, kept: f32) {
        for node in &mut self.nodes {
            node.direction = node.residual / (2.0 * node.half) + kept * node.direction;
        }
    }

    /// Adds the nodes' pull to the red cells' response to the direction.
    pub fn drive_red(&self, level: &mut Level) {
        for node in &self.nodes {
            for end in node.ends_of(RED) {
                level.work[RED][end] += node.half * node.direction * level.inverse[RED][end];
            }
        }
    }

    /// Completes the image of the direction, and returns what that adds to their product.
    pub fn apply(
        &mut self,
        machine: &Machine,
        level: &Level,
        direction: &Plane<f32>,
        image: &mut Plane<f32>,
    ) -> f64 {
        self.sums.clear();
        for node in &self.nodes {
            node.ends_of(BLACK)
                .for_each(|end| image[end] -= node.half * node.direction);
            self.sums.push(
                node.ends_of(RED)
                    .map(|end| f64::from(level.work[RED][end]))
                    .sum(),
            );
            self.sums.push(
                node.ends_of(BLACK)
                    .map(|end| f64::from(direction[end]))
                    .sum(),
            );
        }
        machine.ranks.sum(&mut self.sums);
        let mut product = 0.0;
        for (node, sums) in self.nodes.iter_mut().zip(self.sums.chunks(2)) {
            let (half, own) = (f64::from(node.half), f64::from(node.direction));
            let image = half * (2.0 * own - sums[0] - sums[1]);
            node.image = image as f32;
            product += own * (image - half * sums[1]);
        }
        product
    }

    pub fn advance(&mut self, length: f32) {
        for node in &mut self.nodes {
            node.iterate += length * node.direction;
            node.residual -= length * node.image;
        }
    }

    /// Moves the solved nodes to the right-hand side of the red cells.
    pub fn back_substitute(&self, level: &mut Level) {
        for node in &self.nodes {
            node.ends_of(RED)
                .for_each(|end| level.residual[RED][end] += node.half * node.iterate);
        }
    }
}
