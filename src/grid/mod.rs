//! The Arakawa C grid: levels at cell centres, and velocities across the faces between them.
//!
//! A cell's index also addresses its west face (axis 0) and its south face (axis 1). So that the
//! east and north edges have faces too, the grid has one more column and row, outside the model.

mod budget;
mod corners;
mod flow;
mod line;
mod load;
mod partition;
mod profile;
mod section;
mod spot;
mod stairs;
mod step;
mod subgrid;
mod surface;
mod terrain;
#[cfg(test)]
pub(crate) mod testing;
mod wet_set;

pub(crate) use budget::{Budget, Exchange, Exchanges};
pub(crate) use flow::{Flow, FrictionView, PreviousFlow};
pub(crate) use line::{crossings, distance, nearest_on_line};
pub(crate) use load::{BadInput, Input, cell_means, load};
pub(crate) use profile::{Profile, Wetted};
pub(crate) use section::{Section, Upwind};
pub(crate) use spot::Spot;
pub(crate) use step::{Step, StepContext};
pub(crate) use subgrid::{Pixel, Pool, Tables};
pub(crate) use surface::Surface;
pub(crate) use terrain::{Terrain, TerrainView};
pub(crate) use wet_set::WetSet;

use serde::{Deserialize, Serialize};

use crate::lattice::{Bands, Machine, Neighbours, Plane, Ranks, Shape};
use crate::model::{GRAVITY, Layout, Model, Point, ReadError};

/// Acceleration of gravity for kernels, m/s².
pub(crate) const G: f32 = GRAVITY as f32;

/// Water this shallow, m, does not flow. It is kept and counted all the same.
pub(crate) const FILM: f32 = 1e-6;

/// A column and a row.
pub(crate) type Cell = [usize; 2];

/// The west (axis 0) or south (axis 1) face of a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Face {
    pub cell: Cell,
    pub axis: usize,
}

impl Face {
    /// The cell to the west or south, unless the face is on that edge of the grid.
    pub fn behind(self) -> Option<Cell> {
        let mut cell = self.cell;
        cell[self.axis] = cell[self.axis].checked_sub(1)?;
        Some(cell)
    }

    /// The middle of the face, in grid coordinates.
    pub fn midpoint(self) -> [f64; 2] {
        [0, 1].map(|axis| self.cell[axis] as f64 + if axis == self.axis { 0.0 } else { 0.5 })
    }
}

/// One direction of the grid. A stencil in terms of `along` and `across` serves both.
#[derive(Clone, Copy)]
pub(crate) struct Axis {
    pub own: usize,
    pub other: usize,
    /// Offsets of the next cell in this direction and in the other.
    pub along: isize,
    pub across: isize,
    /// One over the spacing in this direction, 1/m.
    pub per_length: f32,
}

impl Axis {
    /// The offsets behind and ahead, and to the lower and the upper side across.
    #[inline(always)]
    pub fn neighbours(self) -> [isize; 4] {
        [-self.along, self.along, -self.across, self.across]
    }

    /// The same axis, with what the compiler may know of axis `OWN` spelt out.
    #[inline(always)]
    pub fn numbered<const OWN: usize>(self) -> Self {
        let (along, across) = if OWN == 0 {
            (1, self.across)
        } else {
            (self.along, 1)
        };
        Self {
            own: OWN,
            other: 1 - OWN,
            along,
            across,
            ..self
        }
    }
}

pub(crate) struct Grid {
    /// The model's cells on the map.
    pub layout: Layout,
    pub shape: Shape,
    pub machine: Machine,
    pub is_subgrid: bool,
    pub bands: Bands,
    /// The ranks that own the rows to the south and to the north.
    pub neighbours: Neighbours,
}

impl Grid {
    pub fn new(model: &Model, threads: usize, ranks: Ranks) -> Result<Self, ReadError> {
        let layout = model.layout.coarsened(model.pixels_per_cell);
        let (bands, halo) = partition::split(model, &layout, &ranks)?;
        Ok(Self {
            layout,
            shape: Shape::new(layout.columns + 1, bands.of(ranks.rank()), halo),
            neighbours: bands.neighbours(ranks.rank()),
            machine: Machine::new(threads, ranks),
            is_subgrid: model.pixels_per_cell != [1, 1],
            bands,
        })
    }

    pub fn spacing(&self) -> [f64; 2] {
        self.layout.ground_spacing()
    }

    pub fn cell_area(&self) -> f64 {
        self.spacing().iter().product()
    }

    pub fn axes(&self) -> [Axis; 2] {
        let offsets = [1, self.shape.stride as isize];
        [0, 1].map(|own| Axis {
            own,
            other: 1 - own,
            along: offsets[own],
            across: offsets[1 - own],
            per_length: (1.0 / self.spacing()[own]) as f32,
        })
    }

    pub fn planes<T: Copy + Default>(&self) -> [Plane<T>; 2] {
        [Plane::zeros(self.shape), Plane::zeros(self.shape)]
    }

    /// The index of a cell that this rank owns.
    pub fn owned(&self, [column, row]: Cell) -> Option<usize> {
        self.shape
            .owned_rows()
            .contains(&row)
            .then(|| self.shape.index(column, row))
    }

    /// The index of a cell that this rank owns or has in its halo.
    pub fn held(&self, [column, row]: Cell) -> Option<usize> {
        let held = self.shape.rows > 0 && self.shape.held_rows().contains(&row);
        held.then(|| self.shape.index(column, row))
    }

    pub fn centre(&self, [column, row]: Cell) -> Point {
        self.layout.centre(column, row)
    }

    /// The two ends of a face on the map.
    pub fn ends(&self, face: Face) -> [Point; 2] {
        [-0.5, 0.5].map(|side| {
            let mut end = face.midpoint();
            end[1 - face.axis] += side;
            self.layout.to_map(end)
        })
    }

    /// Gives every rank what `read` finds, for each item, at the index of the item's cell.
    pub fn sample<T, const N: usize>(
        &self,
        items: &[T],
        cell: impl Fn(&T) -> Cell,
        read: impl Fn(&T, usize) -> [f64; N],
        samples: &mut Vec<[f64; N]>,
    ) {
        samples.clear();
        let read = |item| {
            self.owned(cell(item))
                .map_or([0.0; N], |index| read(item, index))
        };
        samples.extend(items.iter().map(read));
        self.machine.ranks.sum(samples.as_flattened_mut());
    }

    /// Fills `rows` rows of the planes' halos.
    pub fn exchange<'a, T: bytemuck::Pod>(
        &self,
        planes: impl IntoIterator<Item = &'a mut Plane<T>>,
        rows: usize,
    ) {
        self.machine
            .ranks
            .exchange((self.shape, self.neighbours), planes, rows);
    }
}
