//! The flood in time, read back from the file of fields so that a resumed run has all of it.

use std::ops::Range;
use std::path::Path;

use ndarray::Array2;
use serde::Serialize;

use super::packed::Packed;
use crate::model::Layout;
use crate::output::bands::bands;
use crate::output::map::Atlas;
use crate::output::units::Units;
use crate::output::words;
use crate::platform::library_path;

const MOST_FRAMES: usize = 120;
/// Pixels in all frames together. A browser may come to hold each of them, at twelve bytes.
const MOST_SHOWN: usize = 12_000_000;
/// Pixels of the full grid to read for them, which bounds the time that the report takes.
const MOST_READ: usize = 200_000_000;
const FEWEST_FRAMES: usize = 5;

#[derive(Clone, Debug, Serialize)]
pub(super) struct Frame {
    pub time: f64,
    label: String,
    depth: Packed,
    velocity: [Packed; 2],
}

impl Frame {
    pub fn size(&self) -> usize {
        self.depth.size() + self.velocity[0].size() + self.velocity[1].size()
    }
}

/// A NetCDF or HDF5 file of fields, and the pixels to take from it.
pub(in crate::output) struct Reel {
    file: hdf5::File,
    times: Vec<f64>,
    shape: (usize, usize),
    patches: Vec<Patch>,
}

/// The part of a band that was ever wet.
struct Patch {
    rows: Range<usize>,
    columns: Range<usize>,
    /// Each block of the atlas, with its pixel in the full grid.
    picks: Vec<((usize, usize), [usize; 2])>,
}

impl Reel {
    /// `peak_depth` is on the atlas's blocks.
    pub fn open(
        path: &Path,
        full: &Layout,
        atlas: &Atlas,
        peak_depth: &Array2<f32>,
    ) -> hdf5::Result<Self> {
        let bands = Vec::from_iter(bands(full));
        let mut picks = vec![Vec::new(); bands.len()];
        for (block, pixel) in atlas.kept.indexed_iter() {
            if peak_depth[block] > 0.0 {
                let pixel = pixel.map(|index| index as usize);
                picks[pixel[0] / bands[0].len()].push((block, pixel));
            }
        }
        let patches = bands.into_iter().zip(picks).filter_map(|(rows, picks)| {
            let columns = picks.iter().map(|(_, pixel)| pixel[1]);
            Some(Patch {
                rows,
                columns: columns.clone().min()?..columns.max()? + 1,
                picks,
            })
        });
        let file = hdf5::File::open(library_path(path))?;
        Ok(Self {
            times: file.dataset("time")?.read_raw()?,
            file,
            shape: atlas.kept.dim(),
            patches: patches.collect(),
        })
    }

    pub(super) fn records(&self) -> usize {
        self.times.len()
    }

    /// As many records as are worth their cost, with lengths rounded to `step`.
    pub(super) fn frames(&self, units: Units, step: f64) -> hdf5::Result<Vec<Frame>> {
        let read = (self.patches.iter()).map(|patch| patch.rows.len() * patch.columns.len());
        let affordable = (MOST_SHOWN / (self.shape.0 * self.shape.1))
            .min(MOST_READ / read.sum::<usize>().max(1))
            .clamp(FEWEST_FRAMES, MOST_FRAMES);
        let frame = |record: usize| {
            let grid = |name, step| {
                let values = self.read(name, record)? / units.height().size as f32;
                Ok::<_, hdf5::Error>(Packed::new(&values, step))
            };
            Ok(Frame {
                time: self.times[record],
                label: words::duration(self.times[record]),
                depth: grid("depth", step)?,
                velocity: [
                    grid("velocity_x", 10.0 * step)?,
                    grid("velocity_y", 10.0 * step)?,
                ],
            })
        };
        evenly(self.records(), affordable).map(frame).collect()
    }

    fn read(&self, name: &str, record: usize) -> hdf5::Result<Array2<f32>> {
        let (dataset, mut values) = (self.file.dataset(name)?, Array2::zeros(self.shape));
        for Patch {
            rows,
            columns,
            picks,
        } in &self.patches
        {
            let patch: Array2<f32> =
                dataset.read_slice_2d((record, rows.clone(), columns.clone()))?;
            for &(block, [row, column]) in picks {
                values[block] = patch[[row - rows.start, column - columns.start]];
            }
        }
        Ok(values)
    }
}

/// At most `most` of `count` indices, which is 2 or more: every so-manyth, and the last.
pub(super) fn evenly(count: usize, most: usize) -> impl Iterator<Item = usize> {
    let last = count.checked_sub(1);
    let stride = last.unwrap_or(0).div_ceil(most - 1).max(1);
    (0..last.unwrap_or(0)).step_by(stride).chain(last)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thinning_keeps_both_ends_and_no_more_than_it_may() {
        for (count, most) in (1..60).flat_map(|count| (2..9).map(move |most| (count, most))) {
            let kept = Vec::from_iter(evenly(count, most));
            assert_eq!((kept[0], kept[kept.len() - 1]), (0, count - 1));
            assert!(kept.len() <= most && (count > most || kept.len() == count));
        }
    }
}
