//! The volumes that move in one step, all as depths over a whole cell's area, m.

use super::{Cell, Grid};
use crate::lattice::{Plane, Scratch};

/// The step's continuity equation, as far as it has been solved.
pub(crate) struct Budget {
    /// The change of each cell's level, m. Below the bed, it holds back a dry cell's outflow.
    pub change: Plane<f32>,
    /// Across each face, eastward or northward.
    pub transfer: [Plane<f32>; 2],
    /// How much more crosses a face for each metre by which the level behind it gains.
    pub conductance: [Plane<f32>; 2],
    /// The wet area of each face over its width, m; zero where it is closed.
    pub face_depth: [Plane<f32>; 2],
    /// The rate at which friction slows the flow across each face, 1/s. NaN beyond the wet set.
    pub friction_rate: [Plane<f32>; 2],
    /// What each cell gains other than across its faces: rain, losses and exchanges.
    pub gain: Plane<f64>,
    /// What boundaries and exchanges add to the matrix's diagonal: how much more leaves a cell by
    /// them for each metre that it rises.
    pub diagonal: Plane<f32>,
    /// The cells where that is not zero.
    on_diagonal: Vec<usize>,
}

impl Budget {
    pub fn new(grid: &Grid) -> Self {
        Self {
            change: Plane::zeros(grid.shape),
            transfer: grid.planes(),
            conductance: grid.planes(),
            face_depth: grid.planes(),
            friction_rate: [0, 1].map(|_| Plane::filled(grid.shape, f32::NAN)),
            gain: Plane::zeros(grid.shape),
            diagonal: Plane::zeros(grid.shape),
            on_diagonal: Vec::new(),
        }
    }

    /// Lends the planes that each assembly fills anew. Until that is done, they mean nothing here.
    pub fn lend(&mut self) -> Scratch<'_> {
        Scratch {
            single: &mut self.change,
            pairs: [
                &mut self.transfer,
                &mut self.conductance,
                &mut self.face_depth,
            ],
            pair_amid_nan: &mut self.friction_rate,
        }
    }

    pub fn add_to_diagonal(&mut self, grid: &Grid, cell: Cell, slope: f64) {
        if let Some(index) = grid.owned(cell).filter(|_| slope > 0.0) {
            self.diagonal[index] += slope as f32;
            self.on_diagonal.push(index);
        }
    }

    pub fn clear_diagonal(&mut self) {
        self.on_diagonal
            .drain(..)
            .for_each(|index| self.diagonal[index] = 0.0);
    }
}

/// Water that moves without crossing a face: a source, a culvert or a pump.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Exchange {
    /// Where a positive volume comes from and goes to; `None` is outside the model.
    pub ends: [Option<Cell>; 2],
    pub volume: f64,
}

/// An owned cell at which exchanges end.
struct Site {
    index: usize,
    /// Its gain from rain and losses alone.
    areal: f64,
    /// The exchanges, each with the sign of the cell's gain.
    members: Vec<(usize, f64)>,
}

/// All exchanges. Every rank holds the whole list.
#[derive(Default)]
pub(crate) struct Exchanges {
    pub items: Vec<Exchange>,
    sites: Vec<Site>,
}

impl Exchanges {
    /// Returns the new exchange's position in `items`.
    pub fn add(&mut self, grid: &Grid, ends: [Option<Cell>; 2]) -> usize {
        let item = self.items.len();
        self.items.push(Exchange { ends, volume: 0.0 });
        for (end, sign) in ends.into_iter().zip([-1.0, 1.0]) {
            let Some(index) = end.and_then(|cell| grid.owned(cell)) else {
                continue;
            };
            let at = self.sites.partition_point(|site| site.index < index);
            if self.sites.get(at).is_none_or(|site| site.index != index) {
                self.sites.insert(
                    at,
                    Site {
                        index,
                        areal: 0.0,
                        members: Vec::new(),
                    },
                );
            }
            self.sites[at].members.push((item, sign));
        }
        item
    }

    pub fn cells(&self) -> impl Iterator<Item = Cell> {
        self.items.iter().flat_map(|item| item.ends).flatten()
    }

    /// Notes the gains that rain and losses have just written.
    pub fn note_areal(&mut self, gain: &Plane<f64>) {
        self.sites
            .iter_mut()
            .for_each(|site| site.areal = gain[site.index]);
    }

    /// Writes the exchanges' volumes into the gains of their cells.
    pub fn post(&self, gain: &mut Plane<f64>) {
        for site in &self.sites {
            let members = site
                .members
                .iter()
                .map(|&(item, sign)| sign * self.items[item].volume);
            gain[site.index] = members.fold(site.areal, |sum, volume| sum + volume);
        }
    }

    /// The areal gain of the cell at `index`, and where in [`Self::members`] its exchanges are.
    pub fn site(&self, index: usize) -> Option<(f64, usize)> {
        let at = self
            .sites
            .binary_search_by_key(&index, |site| site.index)
            .ok()?;
        Some((self.sites[at].areal, at))
    }

    pub fn members(&self, site: usize) -> &[(usize, f64)] {
        &self.sites[site].members
    }

    /// Scales what leaves a site.
    pub fn scale_outflows(&mut self, site: usize, factor: f64) {
        for &(item, sign) in &self.sites[site].members {
            if sign * self.items[item].volume < 0.0 {
                self.items[item].volume *= factor;
            }
        }
    }
}
