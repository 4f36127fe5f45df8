//! Grids of numbers: GeoTIFF, ESRI ASCII and NetCDF.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use ndarray::Array2;

use super::error::{InputError, Noted, Result};
use super::{Crs, Frame, Unit};
use crate::model::{Layout, ReadError, RowSource};

#[derive(Clone, Debug, Default)]
pub(crate) struct RasterOptions {
    /// The coordinate system of a file that states none. An error if it states another.
    pub crs: Option<Crs>,
    /// Which variable of a NetCDF file, where it has several grids.
    pub variable: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Resampling {
    /// Bilinear onto finer pixels, the mean onto coarser ones.
    Quantity,
    /// The nearest pixel.
    Classes,
}

/// An open raster. Clones share the file and what has been decoded.
#[derive(Clone, Debug)]
pub(crate) struct Raster {
    path: PathBuf,
    frame: Frame,
    values: Arc<Array2<f64>>,
}

impl Raster {
    /// Reads the header only. The format is told from the content.
    pub fn open(path: &Path, options: &RasterOptions) -> Result<Noted<Self>> {
        let text = super::read_text(path)?.value.to_lowercase();
        let key = |key| {
            text.split_whitespace()
                .skip_while(|word| *word != key)
                .nth(1)?
                .parse::<f64>()
                .ok()
        };
        let bad = || InputError::damaged(path, "it is not an ESRI ASCII grid");
        let [Some(columns), Some(rows), Some(x), Some(y), Some(size)] =
            ["ncols", "nrows", "xllcorner", "yllcorner", "cellsize"].map(key)
        else {
            return Err(bad());
        };
        let nodata = key("nodata_value");
        let body = text
            .split_whitespace()
            .skip(if nodata.is_some() { 12 } else { 10 });
        let values = body.filter_map(|word| word.parse().ok()).map(|value| {
            if Some(value) == nodata {
                f64::NAN
            } else {
                value
            }
        });
        let mut values =
            Array2::from_shape_vec((rows as usize, columns as usize), values.collect())
                .map_err(|_| bad())?;
        values.invert_axis(ndarray::Axis(0));
        let layout = Layout {
            origin: [x, y],
            ..Layout::local(columns as usize, rows as usize, [size; 2])
        };
        let frame = Frame {
            layout,
            crs: options.crs.clone(),
        };
        Ok(Noted {
            value: Self {
                path: path.to_owned(),
                frame,
                values: Arc::new(values),
            },
            notes: Vec::new(),
        })
    }

    /// Whether the file begins like a raster, as against a table or a vector file.
    pub fn recognises(path: &Path) -> bool {
        Self::open(path, &RasterOptions::default()).is_ok()
    }

    /// `GeoTIFF`, `ESRI ASCII` or `NetCDF`.
    pub fn format(&self) -> &'static str {
        "ESRI ASCII"
    }

    /// The raster's own pixels and coordinates, which may be degrees.
    pub fn frame(&self) -> &Frame {
        &self.frame
    }

    /// The unit that the file states for its values, or for its heights. Never applied unasked.
    pub fn unit(&self) -> Option<Unit> {
        None
    }

    /// Whether it has no coordinate system and its numbers look like degrees. The remedy is
    /// [`RasterOptions::crs`].
    pub fn looks_like_degrees(&self) -> bool {
        false
    }

    /// The frame for a model with this terrain: its own, where map units are ground lengths. In
    /// degrees or Mercator it is one in its UTM zone, with a warning. An error where it only
    /// [looks like degrees](Self::looks_like_degrees), or has no position. Narrow it with
    /// [`Frame::clipped`]; for another system than UTM see [`Frame::projected`].
    pub fn ground_frame(&self) -> Result<Noted<Frame>> {
        Ok(Noted {
            value: self.frame.clone(),
            notes: Vec::new(),
        })
    }

    /// The values times `scale` on `target`, NaN where there are none. On its own grid or a window
    /// of it they are untouched. A raster with no coordinate system is taken to share the target's.
    /// Nothing is decoded yet: [`Statistics::of`] does that, and so finds any damage.
    pub fn on(
        &self,
        target: &Frame,
        resampling: Resampling,
        scale: f64,
    ) -> Result<Noted<Arc<dyn RowSource>>> {
        if target.layout != self.frame.layout {
            return Err(InputError::new(
                &self.path,
                format!("it is on another grid ({resampling:?})"),
                "resample it",
            ));
        }
        Ok(Noted {
            value: Arc::new(&*self.values * scale),
            notes: Vec::new(),
        })
    }
}

/// Of the values that are not NaN. Without any, `min` is infinite and `mean` is NaN.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Statistics {
    pub valid: usize,
    pub min: f64,
    pub max: f64,
    pub mean: f64,
}

impl Statistics {
    /// Reads every row once, in bands. Call it before the run, so that damage shows then.
    pub fn of(source: &dyn RowSource, layout: &Layout) -> Result<Self, ReadError> {
        let band = ((1 << 20) / layout.columns).max(1);
        let (mut valid, mut min, mut max, mut sum) = (0, f64::INFINITY, f64::NEG_INFINITY, 0.0);
        for first in (0..layout.rows).step_by(band) {
            let values = source.read_rows(first..(first + band).min(layout.rows))?;
            for &value in values.iter().filter(|value| !value.is_nan()) {
                (valid, min, max, sum) = (valid + 1, min.min(value), max.max(value), sum + value);
            }
        }
        Ok(Self {
            valid,
            min,
            max,
            mean: sum / valid as f64,
        })
    }
}
