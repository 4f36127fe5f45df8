//! A channel whose pixels meet only at their corners. Water crosses sides, so it is a row of pits.

use std::collections::BTreeMap;

use ndarray::Array2;

use super::regions::Regions;
use super::{Ground, Slip};
use crate::output::words::{number, place};
use crate::scenario::key::Key;

/// How far, m, a trench lies below both its banks.
const DEPTH: f64 = 0.3;
/// Fewer corners in one trench come by chance.
const FEWEST_CORNERS: usize = 6;

/// Pixels that are cut into the ground, as burning a line into a raster leaves them.
pub(super) struct Trenches {
    pub regions: Regions,
    corners: Vec<Corner>,
}

struct Corner {
    pixel: [usize; 2],
    /// How far, m, the water must rise to pass it.
    sill: f64,
}

impl Trenches {
    pub fn new() -> Self {
        Self {
            regions: Regions::by_corners(),
            corners: Vec::new(),
        }
    }

    /// `row` is the one at `index` in `bed`, which holds three more on each side.
    pub fn push_row(&mut self, bed: &Array2<f64>, index: usize, row: usize) {
        let height = |column: usize, [across, up]: [isize; 2]| {
            let at = (
                index.wrapping_add_signed(up),
                column.wrapping_add_signed(across),
            );
            bed.get(at).copied().unwrap_or(f64::NAN)
        };
        // The banks are steps, unlike the sides of a valley, which go on rising.
        let is_trench = |column: usize, [x, y]: [isize; 2]| {
            let own = height(column, [x, y]);
            let is_bank = |[across, up]: [isize; 2]| {
                let bank = height(column, [x + across, y + up]);
                bank - own > DEPTH
                    && height(column, [x + 2 * across, y + 2 * up]) - bank < 0.5 * (bank - own)
            };
            is_bank([1, 0]) && is_bank([-1, 0]) || is_bank([0, 1]) && is_bank([0, -1])
        };
        let members = Vec::from_iter((0..bed.ncols()).map(|column| is_trench(column, [0, 0])));
        for column in (0..bed.ncols()).filter(|&column| members[column]) {
            for across in [-1, 1] {
                let floor = height(column, [0, 0]).max(height(column, [across, 1]));
                let sill = height(column, [across, 0]).min(height(column, [0, 1])) - floor;
                if sill > DEPTH && is_trench(column, [across, 1]) {
                    let pixel = [column, row];
                    self.corners.push(Corner { pixel, sill });
                }
            }
        }
        self.regions.push_row(members.into_iter());
    }
}

pub(super) fn joined_at_corners(ground: &Ground) -> Option<Slip> {
    let Trenches { regions, corners } = &ground.trenches;
    let mut trenches = BTreeMap::<_, Vec<_>>::new();
    for corner in corners {
        trenches
            .entry(regions.at(corner.pixel))
            .or_default()
            .push(corner);
    }
    // The longest of many chance trenches, as in rough and coarse ground, grows as their logarithm.
    let fewest = FEWEST_CORNERS + 2 * trenches.len().checked_ilog2()? as usize;
    let worst = trenches.into_values().max_by_key(Vec::len);
    let worst = worst.filter(|corners| corners.len() >= fewest)?;
    let [from, to] = [worst[0], worst[worst.len() - 1]]
        .map(|corner| place(ground.layout.centre(corner.pixel[0], corner.pixel[1])));
    let sill = worst.iter().map(|corner| corner.sill).fold(0.0, f64::max);
    Some(Slip {
        key: Key::of("terrain.elevation"),
        text: format!(
            "the channel from {from} to {to} is joined only at the corners of its pixels in {} places, where water must rise by up to {} m to pass; cut it in again at least one and a half pixels wide",
            worst.len(),
            number(sill)
        ),
    })
}
