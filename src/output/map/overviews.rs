//! A run's maxima at the size of the report's pictures.

use ndarray::Array2;

use super::overview::{Overview, Reduce};
use crate::model::Layout;
use crate::simulation::Maxima;

/// The most pixels along a side of a map that takes a page's width.
pub(crate) const SIDE: usize = 1000;
/// Likewise for a small picture of one time.
pub(crate) const FRAME_SIDE: usize = 480;

/// Each pixel has the worst of the ground that it covers.
pub(crate) struct Overviews {
    pub terrain: Overview,
    pub small_terrain: Overview,
    pub depth: Overview,
    pub speed: Overview,
    pub arrival: Overview,
    pub hazard: Overview,
}

impl Overviews {
    pub fn new(layout: &Layout) -> Self {
        let overview = |reduce| Overview::new(layout, SIDE, reduce);
        Self {
            terrain: overview(Reduce::Mean),
            small_terrain: Overview::new(layout, FRAME_SIDE, Reduce::Mean),
            depth: overview(Reduce::Greatest),
            speed: overview(Reduce::Greatest),
            arrival: overview(Reduce::Least),
            hazard: overview(Reduce::Greatest),
        }
    }

    pub fn add(&mut self, first_row: usize, maxima: &Maxima, hazard: &Array2<f64>) {
        self.terrain.add(first_row, &maxima.bed);
        self.small_terrain.add(first_row, &maxima.bed);
        self.depth.add(first_row, &maxima.depth);
        self.speed.add(first_row, &maxima.speed);
        self.arrival.add(first_row, &maxima.arrival_time);
        self.hazard.add(first_row, hazard);
    }
}
