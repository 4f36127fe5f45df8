//! The water surface at the start of a step, in the single precision that kernels use.

use super::{Flow, Grid, Terrain};
use crate::lattice::prelude::*;
use crate::lattice::{Spans, narrow};

pub(crate) struct Surface {
    /// Each cell's volume over its area, m.
    pub depth: Plane<f32>,
    /// The level ahead of each face less the level behind it, m; zero at a wall. The difference
    /// is taken in double precision, so that a lake at 1,500 m stays as still as one at sea level.
    pub rise: [Plane<f32>; 2],
}

impl Surface {
    pub fn new(grid: &Grid) -> Self {
        Self {
            depth: Plane::zeros(grid.shape),
            rise: grid.planes(),
        }
    }

    pub fn measure(&mut self, grid: &Grid, spans: &Spans, terrain: &mut Terrain, flow: &Flow) {
        terrain.follow_water(grid, spans, &flow.depth);
        let (axes, datum, depth) = (grid.axes(), terrain.datum.view(), flow.depth.view());
        let bed_rise = terrain.bed_rise.each_ref().map(Plane::view);
        let (narrow_depth, rise) = (self.depth.out(), self.rise.each_mut().map(Plane::out));
        sweep!(grid.machine, spans, |tile| {
            let level = tile.get_wide(datum) + tile.get_wide(depth);
            tile.set(narrow_depth, narrow(tile.get_wide(depth)));
            both_axes!(axes, |axis| {
                let behind = tile.shifted(-axis.along);
                let difference = narrow(level - (behind.get_wide(datum) + behind.get_wide(depth)));
                let is_wall = tile.get(bed_rise[axis.own]).is_nan();
                tile.set(rise[axis.own], is_wall.select(tile.splat(0.0), difference));
            });
        });
        grid.exchange(self.rise.iter_mut().chain([&mut self.depth]), 2);
    }
}
