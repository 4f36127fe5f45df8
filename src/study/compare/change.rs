//! What differs on the ground between two runs.

use std::ops::Range;

use ndarray::{Array2, Zip};
use serde::Serialize;

use super::finished::FinishedRun;
use super::resample::Flooding;
use crate::input::{Extent, Frame, InputError};
use crate::model::{Layout, Point, ReadError};
use crate::output::{Contents, Quantity};
use crate::study::maps::Band;

pub(super) const CONTENTS: Contents = Contents {
    stem: "difference",
    quantities: &[
        Quantity::fixed("level_change", "change in peak water level", "m"),
        Quantity::fixed("extent_change", "1 newly wet, -1 newly dry", "1"),
    ],
};
/// A smaller change of level, m, is no change to a planning authority, and is near the noise.
pub(super) const NEGLIGIBLE: f64 = 0.01;

#[derive(Clone, Copy, Debug, Default, Serialize)]
pub(super) struct Largest {
    /// m, and never negative.
    pub value: f64,
    pub at: Option<Point>,
}

/// Areas are m².
#[derive(Debug, Default, Serialize)]
pub(super) struct Changes {
    pub newly_wet_area: f64,
    pub newly_dry_area: f64,
    pub common_area: f64,
    /// Where both flood, and the level moves by more than [`NEGLIGIBLE`].
    pub higher_area: f64,
    pub lower_area: f64,
    /// Flooded in one run, and outside the other's model though within its rectangle.
    pub unmatched_area: f64,
    pub largest_rise: Largest,
    pub largest_fall: Largest,
}

/// The finer run's pixels, as far as both runs reach.
pub(super) fn common_frame([base, other]: &[FinishedRun; 2]) -> Result<Frame, InputError> {
    let refuse = |cause: String, remedy| Err(InputError::new(&other.folder, cause, remedy));
    if let (Some(first), Some(second)) = (&base.frame.crs, &other.frame.crs)
        && !first.same_as(second)
    {
        let cause = format!(
            "its coordinate system is {second}, and that of {} is {first}",
            base.name
        );
        return refuse(cause, "run both on terrains in the same system");
    }
    let pixel = |run: &FinishedRun| run.frame.layout.spacing.iter().product::<f64>();
    let [fine, coarse] = match pixel(other) < 0.999 * pixel(base) {
        true => [other, base],
        false => [base, other],
    };
    match fine.frame.clipped(&Extent::of(&coarse.frame.layout)) {
        Some(frame) => Ok(Frame {
            crs: frame.crs.or(coarse.frame.crs.clone()),
            ..frame
        }),
        None => {
            let [first, second] = [base, other].map(|run| Extent::of(&run.frame.layout));
            let cause = format!(
                "it covers {second}, which lies clear of {}: {first}",
                base.name
            );
            refuse(cause, "compare two runs of the same place")
        }
    }
}

impl Changes {
    /// Its shown grids are both runs' levels, the extent as the page shows it, and the ground.
    pub fn band(
        &mut self,
        runs: &[FinishedRun; 2],
        layout: &Layout,
        rows: Range<usize>,
        flood_depth: f64,
    ) -> Result<Band, ReadError> {
        let base = Flooding::of(&runs[0], layout, rows.clone(), flood_depth)?;
        let other = Flooding::of(&runs[1], layout, rows.clone(), flood_depth)?;
        let (rise, area) = (
            &other.level - &base.level,
            layout.ground_spacing().iter().product::<f64>(),
        );
        let mut extent = Array2::from_elem(rise.dim(), f64::NAN);
        for (at @ (row, column), change) in extent.indexed_iter_mut() {
            let floods = [&base, &other].map(|run| !run.level[at].is_nan());
            if base.depth[at].is_nan() || other.depth[at].is_nan() {
                self.unmatched_area += if floods.contains(&true) { area } else { 0.0 };
                continue;
            }
            *change = f64::from(floods[1]) - f64::from(floods[0]);
            match floods {
                [false, true] => self.newly_wet_area += area,
                [true, false] => self.newly_dry_area += area,
                [true, true] => {
                    self.add_rise(rise[at], layout.centre(column, rows.start + row), area)
                }
                [false, false] => {}
            }
        }
        let shown_extent = Zip::from(&extent).and(&rise).map_collect(|&change, rise| {
            if change == 0.0 && rise.is_nan() {
                f64::NAN
            } else {
                change
            }
        });
        let importance =
            Zip::from(&extent)
                .and(&rise)
                .map_collect(|&change, &rise| match rise.is_nan() {
                    true => change.abs() * NEGLIGIBLE - f64::from(change == 0.0),
                    false => rise.abs(),
                });
        Ok(Band {
            stored: vec![rise, extent],
            shown: vec![base.level, other.level, shown_extent, other.ground],
            importance,
        })
    }

    fn add_rise(&mut self, rise: f64, at: Point, area: f64) {
        self.common_area += area;
        let (changed, largest) = match rise > 0.0 {
            true => (&mut self.higher_area, &mut self.largest_rise),
            false => (&mut self.lower_area, &mut self.largest_fall),
        };
        *changed += if rise.abs() > NEGLIGIBLE { area } else { 0.0 };
        if rise.abs() > largest.value {
            (largest.value, largest.at) = (rise.abs(), Some(at));
        }
    }
}
