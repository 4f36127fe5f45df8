//! Many rasters as one grid, of which only those under a window are opened.

use std::cell::Cell;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use ndarray::{Array2, Axis};

use super::blocks::BlockCache;
use super::grid::{Grid, Window};
use super::kernel::{Kernel, Patch};
use super::{Raster, RasterOptions};
use crate::input::error::{InputError, Noted, Result};

/// The files opened last. A survey has more tiles than a process may hold open.
#[derive(Clone, Debug)]
pub(crate) struct OpenTiles {
    rasters: Arc<BlockCache<Raster>>,
    count: Arc<AtomicUsize>,
}

impl Default for OpenTiles {
    fn default() -> Self {
        const MOST_OPEN: usize = 64;
        Self {
            rasters: Arc::new(BlockCache::new(1 << 20, MOST_OPEN / 2)),
            count: Arc::default(),
        }
    }
}

impl OpenTiles {
    pub(super) fn tile(&self, path: &Path, options: &RasterOptions) -> Tile {
        Tile {
            path: path.to_owned(),
            options: options.clone(),
            number: self.count.fetch_add(1, Ordering::Relaxed),
            open: self.rasters.clone(),
        }
    }

    /// Like [`Raster::open`], but the file is closed again until its pixels are needed.
    pub fn raster(&self, path: &Path, options: &RasterOptions) -> Result<Noted<Raster>> {
        let mut noted = Raster::open(path, options)?;
        noted.value.grid = Arc::new(self.tile(path, options));
        Ok(noted)
    }
}

#[derive(Debug)]
pub(super) struct Tile {
    pub path: PathBuf,
    options: RasterOptions,
    number: usize,
    open: Arc<BlockCache<Raster>>,
}

impl Tile {
    fn raster(&self) -> Result<Arc<Raster>> {
        let open = || Ok(Raster::open(&self.path, &self.options)?.value);
        self.open.get([self.number, 0], open)
    }
}

impl Grid for Tile {
    fn read(&self, window: &Window) -> Result<Array2<f64>> {
        self.raster()?.grid.read(window)
    }
}

/// Pixels counted from the north-west, along x and y.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rectangle {
    pub corner: [f64; 2],
    pub size: [f64; 2],
}

impl Rectangle {
    /// Those of `pixels` along `axis` whose centres it holds.
    pub fn holds(&self, axis: usize, pixels: &Range<usize>) -> Range<usize> {
        let [first, end] = [0.0, self.size[axis]].map(|at| (self.corner[axis] + at - 0.5).ceil());
        (first as usize).max(pixels.start)..(end as usize).min(pixels.end)
    }
}

/// A part of a tile, and where it goes.
#[derive(Debug)]
pub(super) struct Piece {
    pub tile: Tile,
    pub from: Rectangle,
    pub to: Rectangle,
    pub kernel: Kernel,
    pub no_data: Option<f64>,
    pub scale: f64,
    pub offset: f64,
}

/// North first, as a virtual raster has it. A later piece wins where it has data.
#[derive(Debug)]
pub(super) struct Patchwork(pub Vec<Piece>);

impl Grid for Patchwork {
    fn read(&self, window: &Window) -> Result<Array2<f64>> {
        const DEEPEST: usize = 8;
        thread_local!(static DEPTH: Cell<usize> = const { Cell::new(0) });
        let (mut values, depth) = (Array2::from_elem(window.shape(), f64::NAN), DEPTH.get());
        if let Some(piece) = self.0.first().filter(|_| depth > DEEPEST) {
            let cause = "it is among its own sources";
            return Err(InputError::new(&piece.tile.path, cause, "build it again"));
        }
        DEPTH.set(depth + 1);
        let laid = (self.0.iter()).try_for_each(|piece| piece.lay(window, &mut values));
        DEPTH.set(depth);
        laid.map(|()| values)
    }
}

impl Piece {
    fn lay(&self, window: &Window, values: &mut Array2<f64>) -> Result<()> {
        let wanted = [
            self.to.holds(0, &window.columns),
            self.to.holds(1, &window.rows),
        ];
        if wanted.iter().any(Range::is_empty) {
            return Ok(());
        }
        let ratio = [0, 1].map(|axis| self.from.size[axis] / self.to.size[axis]);
        let place = |axis: usize, pixel: usize| {
            // A centre on the edge between two pixels takes the later one, whatever the rounding.
            self.from.corner[axis]
                + (pixel as f64 + 0.5 - self.to.corner[axis]) * ratio[axis]
                + 1e-9
        };
        let (raster, footprint) = (self.tile.raster()?, ratio.map(|ratio| ratio.max(1.0)));
        if raster.is_rotated() {
            let remedy = "list it in the scenario, and not in a virtual raster";
            return Err(InputError::new(
                &self.tile.path,
                "its grid is rotated",
                remedy,
            ));
        }
        let size = [raster.frame.layout.columns, raster.frame.layout.rows];
        let [columns, rows] = [0, 1].map(|axis| {
            let first = place(axis, wanted[axis].start) - footprint[axis];
            let end = place(axis, wanted[axis].end - 1) + footprint[axis] + 1.0;
            first as usize..(end as usize).min(size[axis])
        });
        if columns.is_empty() || rows.is_empty() {
            return Ok(());
        }
        let mut stored = raster.read(&Window {
            rows: size[1] - rows.end..size[1] - rows.start,
            columns: columns.clone(),
        })?;
        stored.invert_axis(Axis(0));
        if let Some(marker) = self.no_data {
            stored.mapv_inplace(|value| {
                if value as f32 == marker as f32 {
                    f64::NAN
                } else {
                    value
                }
            });
        }
        let patch = Patch {
            window: Window { rows, columns },
            values: stored,
        };
        for row in wanted[1].clone() {
            for column in wanted[0].clone() {
                let value = patch.sample(self.kernel, [place(0, column), place(1, row)], footprint);
                if !value.is_nan() {
                    values[[row - window.rows.start, column - window.columns.start]] =
                        value * self.scale + self.offset;
                }
            }
        }
        Ok(())
    }
}
