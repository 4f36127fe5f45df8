//! From the water of coarse cells back to the pixels.

use super::Tables;
use super::sheet::Sheet;
use crate::grid::terrain::gentler;
use crate::grid::{Cell, Grid, Terrain};

/// A pixel that a barrier parts from the anchor of the cell in which it lies.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sheltered {
    /// Its column and row.
    pub pixel: [u32; 2],
    /// From the cell in which it lies to the cell whose water it shares.
    pub shift: [i8; 2],
    /// How deep that water must stand over it to get there, m.
    pub barrier: f32,
}

impl Sheltered {
    pub fn order(&self) -> [u32; 2] {
        [self.pixel[1], self.pixel[0]]
    }
}

/// Whose water a pixel shares, and where it lies in that water.
#[derive(Clone, Copy, Debug, serde::Serialize, serde::Deserialize)]
pub(crate) struct Pixel {
    pub owner: Cell,
    /// From the owner's centre, in cells.
    offset: [f64; 2],
    /// Of a sheltered pixel.
    barrier: Option<f64>,
}

/// A cell's water: under a plane surface, or on a hillside as a sheet.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Pool {
    level: f64,
    /// Rise across the cell along x and y, m.
    tilt: [f64; 2],
    /// Over the cell's lowest ground, m.
    pub deepest: f64,
    /// The share of the water that is in the sheet, and the mean depth of all of it, m.
    running: f64,
    mean_depth: f64,
    sheet: Sheet,
}

/// From a cell's centre to a pixel's, in cells.
pub(super) fn centre_offset(pixel: [usize; 2], size: [usize; 2], cell: Cell) -> [f64; 2] {
    [0, 1].map(|axis| (pixel[axis] as f64 + 0.5) / size[axis] as f64 - 0.5 - cell[axis] as f64)
}

impl Pixel {
    pub fn depth(&self, pool: &Pool, bed: f64) -> f64 {
        let depth =
            pool.level + pool.tilt[0] * self.offset[0] + pool.tilt[1] * self.offset[1] - bed;
        if pool.deepest == 0.0 {
            return 0.0;
        }
        match self.barrier {
            Some(barrier) if depth > barrier => depth,
            Some(_) => 0.0,
            None if pool.running == 0.0 => depth.max(0.0),
            None => {
                let share = pool
                    .sheet
                    .share(self.offset, bed - (pool.level - pool.deepest));
                depth.max(0.0) * (1.0 - pool.running) + share * pool.mean_depth * pool.running
            }
        }
    }
}

impl Tables {
    /// The pixels of one row, from column `first` on.
    pub fn pixels(&self, first: usize, row: usize) -> impl Iterator<Item = Pixel> {
        let start = self
            .sheltered
            .partition_point(|pixel| pixel.order() < [row as u32, first as u32]);
        let mut sheltered = self.sheltered[start..].iter().peekable();
        (first..).map(move |column| {
            let shelter = sheltered.next_if(|pixel| pixel.pixel == [column as u32, row as u32]);
            let (at, size) = ([column, row], self.pixels_per_cell);
            let shift = shelter.map_or([0; 2], |pixel| pixel.shift);
            let owner =
                [0, 1].map(|axis| (at[axis] / size[axis]).wrapping_add_signed(shift[axis].into()));
            Pixel {
                owner,
                offset: centre_offset(at, size, owner),
                barrier: shelter.map(|pixel| pixel.barrier.into()),
            }
        })
    }

    /// The surface of a cell within a row of the owned ones, given the mean depth at each index.
    /// It tilts towards the neighbours with which it is one body of water.
    pub fn pool(
        &self,
        grid: &Grid,
        terrain: &Terrain,
        cell: usize,
        depth: impl Fn(usize) -> f64,
    ) -> Pool {
        let deepest = self.depth_over_floor(cell, depth(cell));
        let level = self.floor[cell] + deepest;
        if deepest == 0.0 {
            return Pool::default();
        }
        // A steeper surface would show water where a shallow cell has none.
        let steepest = 2.0 * depth(cell);
        let tilt = grid.axes().map(|axis| {
            let rise_to = |side: isize| {
                let other = cell.wrapping_add_signed(side * axis.along);
                let other_level = self.level(other, depth(other));
                let joined =
                    terrain.is_submerged(axis.own, other.max(cell), level.min(other_level));
                (joined && depth(other) > 0.0).then_some((other_level - level) * side as f64)
            };
            match (rise_to(-1), rise_to(1)) {
                (Some(behind), Some(ahead)) => gentler(behind, ahead),
                (behind, ahead) => behind.or(ahead).unwrap_or(0.0),
            }
            .clamp(-steepest, steepest)
        });
        Pool {
            level,
            tilt,
            deepest,
            running: self.running_share(grid, terrain, cell, (level, &depth)),
            mean_depth: depth(cell),
            sheet: self.sheets[self.slot[cell] as usize - 1],
        }
    }

    /// From 0 to 1: how freely a cell's water runs off to a neighbour that lies below its floor.
    fn running_share(
        &self,
        grid: &Grid,
        terrain: &Terrain,
        cell: usize,
        (level, depth): (f64, &impl Fn(usize) -> f64),
    ) -> f64 {
        let (floor, mut share) = (self.floor[cell], 0.0_f64);
        for (axis, side) in grid
            .axes()
            .into_iter()
            .flat_map(|axis| [(axis, -1), (axis, 1)])
        {
            let other = cell.wrapping_add_signed(side * axis.along);
            let face = other.max(cell);
            if terrain.is_submerged(axis.own, face, level) {
                let perched = (floor - self.level(other, depth(other))) / (level - floor);
                // Water that a sill holds back is a pond, however far it then falls.
                let over_sill = (level - self.sill(axis.own, face)) / (level - floor);
                share = share.max(perched.min(4.0 * over_sill - 1.0));
            }
        }
        share.min(1.0)
    }
}
