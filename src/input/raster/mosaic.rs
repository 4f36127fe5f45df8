//! Rasters of any pixels, systems and units, laid over one another.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use ndarray::{Array2, s};

use super::grid::{Grid, Placement, Window};
use super::{Raster, Resampling};
use crate::input::error::{InputError, Note, Noted, Result};
use crate::input::{Extent, Frame};
use crate::model::{Layout, ReadError, RowSource};

/// Grids whose edges agree to this share of a pixel are the same but for rounded headers.
const SAME_GRID: f64 = 0.02;

/// One raster of a mosaic.
#[derive(Clone, Debug)]
pub(crate) struct MosaicTile {
    pub raster: Raster,
    /// Multiplies its values.
    pub scale: f64,
    /// Its pixels, or ones of their size around it, in the mosaic's coordinates.
    pub layout: Layout,
}

impl MosaicTile {
    /// A raster with no coordinate system is taken to share that of `model`.
    pub fn new(raster: Raster, scale: f64, model: &Frame) -> Result<Self> {
        raster.require_position()?;
        let own = raster.frame();
        let layout = match own.earth_crs().zip(model.earth_crs()) {
            Some((from, to)) if !from.same_as(to) => {
                let failed = |cause| InputError::new(&raster.path, cause, "check its `crs`");
                own.projected(to, None).map_err(failed)?.layout
            }
            _ => Layout {
                metres_per_unit: model.layout.metres_per_unit,
                ..own.layout
            },
        };
        Ok(Self {
            raster,
            scale,
            layout,
        })
    }

    pub fn path(&self) -> &Path {
        &self.raster.path
    }

    /// The column and row of `other`'s first pixel, if the two are parts of one grid.
    fn offset_of(&self, other: &Self) -> Option<[i64; 2]> {
        let (own, theirs) = (self.raster.frame(), other.raster.frame());
        let is_alike = self.scale == other.scale
            && !self.raster.is_rotated()
            && !other.raster.is_rotated()
            && self.raster.downward == other.raster.downward
            && match (&own.crs, &theirs.crs) {
                (Some(a), Some(b)) => a.same_as(b),
                (a, b) => a.is_none() && b.is_none(),
            };
        let Extent { min, max } = Extent::of(&theirs.layout);
        let (near, far) = (own.layout.to_grid(min), own.layout.to_grid(max));
        let size = [theirs.layout.columns, theirs.layout.rows];
        let fits = |axis: usize| {
            let drifts = [near[axis], far[axis] - size[axis] as f64];
            (drifts.iter()).all(|at| (at - near[axis].round()).abs() <= SAME_GRID)
        };
        (is_alike && fits(0) && fits(1)).then(|| near.map(|at| at.round() as i64))
    }
}

/// The pixels of `grid`, continued as far as it takes to cover all `tiles`.
pub(crate) fn covering(grid: Layout, tiles: &[MosaicTile]) -> Layout {
    let corners = tiles.iter().map(|tile| Extent::of(&tile.layout));
    let corners = corners.flat_map(|extent| [extent.min, extent.max]);
    let Some(Extent { min, max }) = Extent::around(corners.map(|at| grid.to_grid(at))) else {
        return grid;
    };
    let first = min.map(|at| (at + SAME_GRID).floor());
    let size = [0, 1].map(|axis| ((max[axis] - SAME_GRID).ceil() - first[axis]).max(1.0));
    Layout {
        columns: size[0] as usize,
        rows: size[1] as usize,
        origin: grid.to_map(first),
        ..grid
    }
}

/// Tiles of one grid, each with the column and row of its first pixel. They are resampled
/// together, so that no seam shows.
#[derive(Debug)]
struct Joined(Vec<([usize; 2], Raster)>);

impl Joined {
    fn raster(tiles: &[MosaicTile]) -> Raster {
        let first = &tiles[0].raster;
        if tiles.len() == 1 {
            return first.clone();
        }
        let own = |tile: &MosaicTile| MosaicTile {
            layout: tile.raster.frame.layout,
            ..tile.clone()
        };
        let layout = covering(first.frame.layout, &Vec::from_iter(tiles.iter().map(own)));
        let placed = tiles.iter().map(|tile| {
            let corner = layout.to_grid(tile.raster.frame.layout.origin);
            (corner.map(|at| at.round() as usize), tile.raster.clone())
        });
        let mut joined = first.clone();
        joined.frame.layout = layout;
        joined.placement = Placement {
            size: [layout.columns, layout.rows],
            corner: layout.origin,
            step: layout.spacing,
        };
        joined.grid = Arc::new(Self(placed.collect()));
        joined
    }
}

impl Grid for Joined {
    fn read(&self, window: &Window) -> Result<Array2<f64>> {
        let mut values = Array2::from_elem(window.shape(), f64::NAN);
        for ([column, row], raster) in &self.0 {
            let layout = raster.frame.layout;
            let part = Window {
                rows: overlap(&window.rows, *row, layout.rows),
                columns: overlap(&window.columns, *column, layout.columns),
            };
            if !part.rows.is_empty() && !part.columns.is_empty() {
                let corner = [
                    column + part.columns.start - window.columns.start,
                    row + part.rows.start - window.rows.start,
                ];
                lay(&raster.read(&part)?, corner, &mut values);
            }
        }
        Ok(values)
    }
}

/// Those of `count` pixels from `first` that are `wanted`, counted from `first`.
fn overlap(wanted: &Range<usize>, first: usize, count: usize) -> Range<usize> {
    wanted.start.saturating_sub(first)..wanted.end.saturating_sub(first).min(count)
}

fn lay(part: &Array2<f64>, [column, row]: [usize; 2], values: &mut Array2<f64>) {
    let under = s![row..row + part.nrows(), column..column + part.ncols()];
    values.slice_mut(under).zip_mut_with(part, |value, top| {
        if !top.is_nan() {
            *value = *top;
        }
    });
}

/// Tiles on a model's pixels. A later one wins where it has data.
#[derive(Debug)]
pub(crate) struct Mosaic {
    columns: usize,
    sheets: Vec<Sheet>,
}

/// Joined tiles, on the model's pixels around them.
#[derive(Debug)]
struct Sheet {
    values: Arc<dyn RowSource>,
    corner: [usize; 2],
    rows: usize,
}

impl Mosaic {
    pub fn new(
        tiles: &[MosaicTile],
        target: &Frame,
        resampling: Resampling,
    ) -> Result<Noted<Self>> {
        let (mut notes, mut sheets) = (Vec::new(), Vec::new());
        for tiles in tiles.chunk_by(|a, b| a.offset_of(b).is_some()) {
            let around = Extent::of(&covering(target.layout, tiles));
            let Some(part) = target.clipped(&around) else {
                continue;
            };
            let laid = Joined::raster(tiles).on(&part, resampling, tiles[0].scale)?;
            let name = tiles[0].path().file_name().unwrap_or_default().display();
            let mut own = Vec::from_iter(laid.notes.into_iter().filter(
                |note| !matches!(note, Note::Info(text) if text.contains("does not cover")),
            ));
            let corner = target.layout.to_grid(part.layout.origin);
            let sheet = Sheet {
                values: laid.value,
                corner: corner.map(|at| at.round() as usize),
                rows: part.layout.rows,
            };
            own.extend(misfit(&sheet, &sheets, target.layout.columns));
            notes.extend(own.into_iter().map(|note| match note {
                Note::Info(text) => Note::Info(format!("{name}: {text}")),
                Note::Warning(text) => Note::Warning(format!("{name}: {text}")),
            }));
            sheets.push(sheet);
        }
        let columns = target.layout.columns;
        Ok(Noted {
            value: Self { columns, sheets },
            notes,
        })
    }
}

fn read(sheets: &[Sheet], columns: usize, rows: Range<usize>) -> Result<Array2<f64>, ReadError> {
    let mut values = Array2::from_elem((rows.len(), columns), f64::NAN);
    for sheet in sheets {
        let own = overlap(&rows, sheet.corner[1], sheet.rows);
        if !own.is_empty() {
            let corner = [sheet.corner[0], sheet.corner[1] + own.start - rows.start];
            lay(&sheet.values.read_rows(own)?, corner, &mut values);
        }
    }
    Ok(values)
}

/// A warning where a sheet lies so far from those under it that its unit or datum must differ.
fn misfit(sheet: &Sheet, under: &[Sheet], columns: usize) -> Option<Note> {
    const SAMPLED_ROWS: usize = 5;
    const FARTHEST: f64 = 20.0;
    let mut steps = Vec::new();
    for sample in (1..=SAMPLED_ROWS).filter(|_| !under.is_empty()) {
        let row = sheet.corner[1] + sample * sheet.rows / (SAMPLED_ROWS + 1);
        let [top, old] =
            [std::slice::from_ref(sheet), under].map(|it| read(it, columns, row..row + 1));
        steps.extend(
            (top.ok()? - old.ok()?)
                .into_iter()
                .filter(|step| !step.is_nan()),
        );
    }
    steps.sort_by(f64::total_cmp);
    let median = steps
        .get(steps.len() / 2)
        .filter(|step| step.abs() > FARTHEST)?;
    let side = if *median > 0.0 { "above" } else { "below" };
    Some(Note::Warning(format!(
        "it lies {:.0} m {side} the ground that it covers; check its `vertical_unit` and its datum",
        median.abs()
    )))
}

impl RowSource for Mosaic {
    fn read_rows(&self, rows: Range<usize>) -> Result<Array2<f64>, ReadError> {
        read(&self.sheets, self.columns, rows)
    }
}
