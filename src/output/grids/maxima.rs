//! The files of maxima.

use ndarray::{Array2, Zip};

use super::description::{Contents, Description};
use super::writer::write_grids;
use crate::output::error::Result;
use crate::output::folder::Folder;
use crate::output::hazard;
use crate::simulation::{Maxima, Simulation};

/// 0 where never flooded, else 1 to 6; NaN outside the model.
fn hazard_classes(maxima: &Maxima) -> Array2<f64> {
    Zip::from(&maxima.depth)
        .and(&maxima.speed)
        .and(&maxima.depth_speed)
        .and(&maxima.arrival_time)
        .map_collect(|&depth, &speed, &depth_speed, arrival| match depth {
            _ if depth.is_nan() => f64::NAN,
            _ if arrival.is_nan() => 0.0,
            _ => hazard::class(depth, speed, depth_speed) as f64,
        })
}

/// Shows `watch` each band's first row, maxima and hazard classes on its way to the files.
pub(in crate::output) fn write_maxima(
    folder: &Folder,
    description: &Description,
    simulation: &Simulation,
    mut watch: impl FnMut(usize, &Maxima, &Array2<f64>),
) -> Result<()> {
    write_grids(
        folder,
        description,
        Contents::MAXIMA,
        simulation.threads(),
        |rows| {
            let maxima = simulation.maxima(rows.clone())?;
            let hazard = hazard_classes(&maxima);
            watch(rows.start, &maxima, &hazard);
            Ok(vec![
                maxima.depth,
                maxima.water_level,
                maxima.speed,
                maxima.depth_speed,
                maxima.arrival_time,
                maxima.duration,
                hazard,
            ])
        },
    )
}
