//! One grid's values on another's pixels.

use std::ops::Range;
use std::path::Path;

use ndarray::{Array2, ArrayView2, ArrayViewMut2, Axis, Zip, s};

use super::crest;
use super::grid::{Grid, Window};
use super::kernel::{Kernel, Patch};
use super::seam::Roll;
use super::trough::LEAST_FOOTPRINT;
use super::turn::Turn;
use crate::input::error::{InputError, Note, Noted, Result};
use crate::input::{Crs, CrsKind, Extent, Frame, Transform};
use crate::model::Layout;

/// Grids whose edges agree to this share of a pixel are the same but for rounded headers.
const SAME_GRID: f64 = 0.02;
/// Every so many columns are reprojected exactly, and those between by interpolation.
const EXACT_EVERY: usize = 16;
/// Source pixels held at once.
const WINDOW_PIXELS: usize = 1 << 22;
/// Target rows whose places are held at once.
const BAND_ROWS: usize = 64;

#[derive(Debug)]
pub(in crate::input) struct Regridder {
    source: Layout,
    target: Layout,
    /// From the target's coordinates to the source's.
    transform: Option<Transform>,
    /// Whether x is a longitude, which a source may count from 0 to 360.
    wraps: bool,
    /// How a source that spans the globe is turned to put its seam far from the target.
    roll: Option<Roll>,
    turn: Option<Turn>,
    kernel: Kernel,
    /// The target's pixel as steps east and north, in source pixels.
    sides: [[f64; 2]; 2],
    /// The box's width and height in source pixels.
    footprint: [f64; 2],
    /// The source's column and row of the target's first pixel, where the pixels are the same.
    offset: Option<[i64; 2]>,
}

impl Regridder {
    /// An error where the two do not meet. The notes say what will be done.
    pub fn new(path: &Path, source: &Frame, target: &Frame, kernel: Kernel) -> Result<Noted<Self>> {
        Self::of_turned(path, source, None, target, kernel)
    }

    /// With a `turn`, `source` is an upright frame around the rotated grid.
    pub fn of_turned(
        path: &Path,
        source: &Frame,
        turn: Option<Turn>,
        target: &Frame,
        kernel: Kernel,
    ) -> Result<Noted<Self>> {
        let mut notes = Vec::new();
        let mut own = source.earth_crs().cloned();
        let extents = [source, target].map(|frame| Extent::of(&frame.layout));
        match (&own, target.earth_crs()) {
            (None, Some(_)) if !extents[0].overlaps(&extents[1]) && source.looks_like_degrees() => {
                notes.push(Note::Warning("it has no coordinate system, and its numbers were taken as WGS 84 degrees".into()));
                own = Some(Crs::wgs84());
            }
            (None, Some(crs)) => notes.push(Note::Info(format!("it has no coordinate system, and was taken to be in {crs}"))),
            (Some(crs), None) => notes.push(Note::Warning(format!("it is in {crs}, and the terrain, which has no coordinate system, was taken to be too"))),
            _ => {}
        }
        let mut transform = None;
        if let Some((own, model)) = own
            .as_ref()
            .zip(target.earth_crs())
            .filter(|(a, b)| !a.same_as(b))
        {
            let failed = |cause| InputError::new(path, cause, "reproject the file in a GIS");
            notes.push(
                Transform::new(own, model)
                    .map_err(failed)?
                    .near(target)
                    .note(),
            );
            transform = Some(Transform::new(model, own).map_err(failed)?.near(target));
        }
        let mut regridder = Self {
            source: turn.map_or(Ok(source.layout), |turn| turn.placement().layout(path))?,
            turn,
            target: target.layout,
            wraps: transform.is_some()
                && turn.is_none()
                && own
                    .as_ref()
                    .is_some_and(|crs| crs.kind() == CrsKind::Geographic),
            transform,
            roll: None,
            kernel,
            sides: [[1.0, 0.0], [0.0, 1.0]],
            footprint: [1.0; 2],
            offset: None,
        };
        let middle = regridder.target_size().map(|count| count / 2.0);
        if let Some([column, _]) = regridder.locate(middle).filter(|_| regridder.wraps) {
            regridder.roll = Roll::centring(&mut regridder.source, column);
        }
        let sides = regridder.sides_at(middle);
        let Some(sides) = sides.filter(|_| regridder.reach().is_some()) else {
            let [own, model] = [source, target].map(Frame::describe);
            let cause = format!("it covers {own}, which is clear of the model at {model}");
            return Err(InputError::new(
                path,
                cause,
                "check its coordinate system, and state it with `crs` if the file has none",
            ));
        };
        regridder.sides = sides;
        let footprint = regridder.pixel();
        if kernel != Kernel::Nearest
            && footprint[0].max(1.0) * footprint[1].max(1.0) > WINDOW_PIXELS as f64
        {
            let cause = "millions of its pixels lie in one of the model's";
            return Err(InputError::new(
                path,
                cause,
                "check its coordinate system, or coarsen it",
            ));
        }
        regridder.offset = regridder.common_offset();
        regridder.footprint = match kernel {
            Kernel::Nearest => [0.0; 2],
            Kernel::Smooth | Kernel::Crests => footprint.map(|width| width.max(1.0)),
            Kernel::Conserving => footprint,
        };
        notes.extend(regridder.note());
        Ok(Noted {
            value: regridder,
            notes,
        })
    }

    fn note(&self) -> Option<Note> {
        let method = match self.kernel {
            Kernel::Nearest => "by the nearest pixel",
            Kernel::Conserving => "by the area mean",
            _ if self.footprint.iter().all(|&width| width < 1.01) => "bilinearly",
            _ => "by the area mean",
        };
        let crests = match self.kernel {
            Kernel::Crests if self.footprint.iter().all(|&it| it < LEAST_FOOTPRINT) => {
                ", keeping the height of crests"
            }
            Kernel::Crests => ", keeping the height of crests and of channel bottoms",
            _ => "",
        };
        let Layout {
            columns,
            rows,
            spacing: [dx, dy],
            ..
        } = self.source;
        let [dx, dy] = [dx as f32, dy as f32];
        let text =
            format!("resampled {method} from {columns} × {rows} pixels of {dx} × {dy}{crests}");
        self.offset.is_none().then_some(Note::Info(text))
    }

    fn source_size(&self) -> [usize; 2] {
        [self.source.columns, self.source.rows]
    }

    fn target_size(&self) -> [f64; 2] {
        [self.target.columns as f64, self.target.rows as f64]
    }

    /// A place on the target's grid, on the source's.
    fn locate(&self, at: [f64; 2]) -> Option<[f64; 2]> {
        let mut point = self.target.to_map(at);
        if let Some(transform) = &self.transform {
            point = transform.apply(point)?;
        }
        if self.wraps {
            let middle = self.source.to_map([self.source.columns as f64 / 2.0, 0.0])[0];
            point[0] -= 360.0 * ((point[0] - middle) / 360.0).round();
        }
        Some(
            self.source
                .to_grid(self.turn.map_or(point, |turn| turn.unturned(point))),
        )
    }

    fn sides_at(&self, at: [f64; 2]) -> Option<[[f64; 2]; 2]> {
        if self.transform.is_none() && self.turn.is_none() {
            let [x, y] = [0, 1].map(|axis| self.target.spacing[axis] / self.source.spacing[axis]);
            return Some([[x, 0.0], [0.0, y]]);
        }
        let from = self.locate(at)?;
        let east = self.locate([at[0] + 1.0, at[1]])?;
        let north = self.locate([at[0], at[1] + 1.0])?;
        Some([east, north].map(|to| [to[0] - from[0], to[1] - from[1]]))
    }

    /// The width and height of the target's pixel, in the source's.
    fn pixel(&self) -> [f64; 2] {
        let [east, north] = self.sides;
        [0, 1].map(|axis| east[axis].hypot(north[axis]))
    }

    /// A window within [`Self::reach`].
    pub fn read_source(&self, grid: &dyn Grid, window: &Window) -> Result<Array2<f64>> {
        match self.roll {
            Some(roll) => roll.read(grid, window),
            None => grid.read(window),
        }
    }

    /// The target's extent in the source's pixels.
    fn outline(&self) -> Option<Extent> {
        let whole = Extent {
            min: [0.0; 2],
            max: self.target_size(),
        };
        Extent::around(whole.lattice().filter_map(|at| self.locate(at)))
    }

    /// The source's pixels under the target.
    pub fn reach(&self) -> Option<Window> {
        self.window_around(&self.outline()?, [0.0; 2])
    }

    /// Whether the source lies under all of the target.
    pub fn covers(&self) -> bool {
        let size = self.source_size();
        let slack = self.pixel().map(|width| SAME_GRID * width.min(1.0));
        self.outline().is_some_and(|Extent { min, max }| {
            (0..2)
                .all(|axis| min[axis] > -slack[axis] && max[axis] < size[axis] as f64 + slack[axis])
        })
    }

    fn window_around(&self, extent: &Extent, margin: [f64; 2]) -> Option<Window> {
        let [columns, rows] = [0, 1].map(|axis| {
            let end = (extent.max[axis] + margin[axis]).ceil() as usize;
            (extent.min[axis] - margin[axis]) as usize..end.min(self.source_size()[axis])
        });
        (!columns.is_empty() && !rows.is_empty()).then_some(Window { rows, columns })
    }

    fn common_offset(&self) -> Option<[i64; 2]> {
        let size = self.target_size();
        let (near, far) = (self.locate([0.0; 2])?, self.locate(size)?);
        let offset = near.map(f64::round);
        let agrees = |axis: usize| {
            let drifts = [near[axis], far[axis] - size[axis]].map(|at| at - offset[axis]);
            drifts.iter().all(|drift| drift.abs() <= SAME_GRID)
        };
        (self.transform.is_none() && self.turn.is_none() && agrees(0) && agrees(1))
            .then(|| offset.map(|at| at as i64))
    }

    fn outside(&self) -> f64 {
        if self.kernel == Kernel::Conserving {
            0.0
        } else {
            f64::NAN
        }
    }

    /// Rows of the target. `grid` is counted from the south-west. A pixel's value does not depend
    /// on the band that it is read in.
    pub fn read(&self, grid: &dyn Grid, rows: Range<usize>) -> Result<Array2<f64>> {
        let mut values = Array2::from_elem((rows.len(), self.target.columns), self.outside());
        let bands = values.axis_chunks_iter_mut(Axis(0), BAND_ROWS);
        for (band, first) in bands.zip(rows.step_by(BAND_ROWS)) {
            match self.offset {
                Some(offset) => self.copy(grid, [offset[0], offset[1] + first as i64], band)?,
                None => self.sample(grid, self.places(first..first + band.nrows()).view(), band)?,
            }
        }
        Ok(values)
    }

    fn copy(&self, grid: &dyn Grid, first: [i64; 2], mut band: ArrayViewMut2<f64>) -> Result<()> {
        let size = [band.ncols(), band.nrows()];
        let min = first.map(|at| at as f64);
        let extent = Extent {
            min,
            max: [0, 1].map(|axis| min[axis] + size[axis] as f64),
        };
        if let Some(window) = self.window_around(&extent, [0.0; 2]) {
            let [column, row] = first.map(|at| (-at).max(0) as usize);
            let (rows, columns) = window.shape();
            let mut part = band.slice_mut(s![row..row + rows, column..column + columns]);
            part.assign(&grid.read(&window)?);
        }
        Ok(())
    }

    /// The centres of the target's pixels on the source's grid; NaN where they have no place.
    fn places(&self, rows: Range<usize>) -> Array2<[f64; 2]> {
        let mut places = Array2::from_elem((rows.len(), self.target.columns), [0.0; 2]);
        let stride = if self.transform.is_some() {
            EXACT_EVERY
        } else {
            1
        };
        for (mut line, row) in places.rows_mut().into_iter().zip(rows) {
            let exact = |column: usize| {
                self.locate([column as f64 + 0.5, row as f64 + 0.5])
                    .unwrap_or([f64::NAN; 2])
            };
            let mut from = exact(0);
            for (mut piece, first) in line
                .axis_chunks_iter_mut(Axis(0), stride)
                .zip((0..).step_by(stride))
            {
                let to = exact(first + stride);
                for (step, place) in piece.iter_mut().enumerate() {
                    let share = step as f64 / stride as f64;
                    *place = [0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis]));
                }
                from = to;
            }
        }
        places
    }

    /// Halves the piece until the source's pixels under it are few enough to hold.
    fn sample(
        &self,
        grid: &dyn Grid,
        places: ArrayView2<[f64; 2]>,
        values: ArrayViewMut2<f64>,
    ) -> Result<()> {
        let extent = Extent::around(places.iter().copied().filter(|place| !place[0].is_nan()));
        let reach = match self.kernel {
            Kernel::Crests => crest::reach(self.footprint),
            _ => [0.0; 2],
        };
        let margin = [0, 1].map(|axis| self.footprint[axis] / 2.0 + 1.0 + reach[axis]);
        let Some(window) = extent.and_then(|extent| self.window_around(&extent, margin)) else {
            return Ok(());
        };
        if window.rows.len() * window.columns.len() > WINDOW_PIXELS && places.len() > 1 {
            let axis = Axis(usize::from(places.ncols() > places.nrows()));
            let half = places.len_of(axis) / 2;
            let (places, values) = (places.split_at(axis, half), values.split_at(axis, half));
            self.sample(grid, places.0, values.0)?;
            return self.sample(grid, places.1, values.1);
        }
        let patch = Patch {
            values: self.read_source(grid, &window)?,
            window,
        };
        Zip::from(values).and(places).for_each(|value, &place| {
            if !place[0].is_nan() {
                *value = patch.sample(self.kernel, place, self.footprint);
                if self.kernel == Kernel::Crests {
                    *value = match patch.crest(place, self.sides, reach, *value) {
                        crest if crest > *value => crest,
                        _ => patch.trough(place, self.footprint, reach, *value),
                    };
                }
            }
        });
        Ok(())
    }
}
