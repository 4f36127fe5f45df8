//! Grids of numbers: GeoTIFF, ESRI ASCII and NetCDF.

mod ascii;
mod blocks;
mod crest;
mod geotiff;
mod grid;
mod kernel;
mod markers;
mod metadata;
mod mosaic;
mod netcdf;
mod regrid;
mod seam;
mod statistics;
#[cfg(test)]
mod tests;
mod tiles;
mod trough;
mod turn;
mod vrt;

use std::io::Read;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ndarray::Array2;

pub(super) use self::netcdf::Dataset;
pub(crate) use self::netcdf::{CheckedNetCdf, quieten_netcdf_panics};
use grid::Placement;
pub(super) use grid::{Grid, Window};
pub(super) use kernel::Kernel;
pub(crate) use mosaic::{Mosaic, MosaicTile, covering};
pub(super) use regrid::Regridder;
pub(crate) use statistics::Statistics;
pub(crate) use tiles::OpenTiles;
pub(crate) use vrt::sources_under;

use super::error::{InputError, Note, Noted, Result};
use super::{Crs, CrsKind, Extent, Frame, Transform, Unit, limits};
use crate::model::{ReadError, RowSource};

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
    /// The same for the ground's heights, scaled to metres. Levees and walls keep their crests,
    /// and depths become heights.
    Terrain,
    /// The nearest pixel.
    Classes,
}

/// An open raster. Clones share the file and what has been decoded.
#[derive(Clone, Debug)]
pub(crate) struct Raster {
    path: PathBuf,
    format: &'static str,
    frame: Frame,
    placement: Placement,
    placed: bool,
    /// Where it is rotated, `frame` is an upright one around it.
    turn: Option<turn::Turn>,
    looks_like_degrees: bool,
    unit: Option<Unit>,
    /// Whether the file says that its values are depths.
    downward: bool,
    /// For no data, besides the file's own.
    marker: Option<f64>,
    grid: Arc<dyn Grid>,
}

#[derive(Clone, Copy)]
enum Format {
    Ascii,
    GeoTiff,
    NetCdf,
    Vrt,
}

impl Format {
    fn of(path: &Path) -> Result<Self> {
        let mut head = Vec::new();
        let read = limits::open(path)?.0.take(1024).read_to_end(&mut head);
        read.map_err(|error| InputError::io(path, &error))?;
        let cause = match head[..] {
            [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => {
                return Ok(Self::GeoTiff);
            }
            [b'C', b'D', b'F', 1 | 2 | 5, ..] | [0x89, b'H', b'D', b'F', ..] => {
                return Ok(Self::NetCdf);
            }
            _ if vrt::recognises(&head) => return Ok(Self::Vrt),
            _ if ascii::recognises(&head) => return Ok(Self::Ascii),
            [] => "the file is empty",
            [b'P', b'K', 3, 4, ..] | [0x1f, 0x8b, ..] => {
                return Err(InputError::new(
                    path,
                    "this is a compressed archive",
                    "unpack it first",
                ));
            }
            _ if head.starts_with(b"version https://git-lfs") => {
                return Err(InputError::new(
                    path,
                    "this is a Git LFS pointer, not the raster",
                    "run `git lfs pull`",
                ));
            }
            _ => "this is not a GeoTIFF, an ESRI ASCII grid or a NetCDF file",
        };
        Err(InputError::new(
            path,
            cause,
            "export the raster from a GIS as GeoTIFF",
        ))
    }
}

impl Raster {
    /// Reads the header only. The format is told from the content.
    pub fn open(path: &Path, options: &RasterOptions) -> Result<Noted<Self>> {
        let stated = options.crs.is_some();
        let opened = match Format::of(path)? {
            Format::Ascii => ascii::open(path)?,
            Format::GeoTiff => geotiff::open(path, stated)?,
            Format::NetCdf => netcdf::open(path, options)?,
            Format::Vrt => vrt::open(path, stated)?,
        };
        let crs = Crs::reconcile(path, opened.crs, options.crs.as_ref())?;
        let by_system = crs.as_ref().and_then(Crs::vertical).unwrap_or_default();
        let layout = match opened.turn {
            Some(turn) => turn.upright(path)?,
            None => opened.placement.layout(path)?,
        };
        let frame = Frame::new(path, layout, crs)?;
        let raster = Self {
            path: path.to_owned(),
            format: opened.format,
            looks_like_degrees: !stated && frame.looks_like_degrees(),
            frame,
            placement: opened.placement,
            placed: opened.placed,
            turn: opened.turn,
            unit: opened.vertical.unit.or(by_system.unit),
            downward: opened.vertical.downward || by_system.downward,
            marker: None,
            grid: opened.grid,
        };
        Ok(Noted {
            value: raster,
            notes: opened.notes,
        })
    }

    /// Whether the file begins like a raster, as against a table or a vector file.
    pub fn recognises(path: &Path) -> bool {
        Format::of(path).is_ok()
    }

    pub(super) fn is_netcdf(path: &Path) -> bool {
        matches!(Format::of(path), Ok(Format::NetCdf))
    }

    /// `GeoTIFF`, `ESRI ASCII` or `NetCDF`.
    pub fn format(&self) -> &'static str {
        self.format
    }

    /// The raster's own pixels and coordinates, which may be degrees.
    pub fn frame(&self) -> &Frame {
        &self.frame
    }

    /// The unit that the file states for its values, or for its heights. Never applied unasked.
    pub fn unit(&self) -> Option<Unit> {
        self.unit
    }

    /// With the user's word on whether its values are depths, in place of the file's.
    pub fn count_downward(&mut self, downward: bool) {
        self.downward = downward;
    }

    /// With one more value that marks no data.
    pub fn leave_out(&mut self, marker: f64) {
        self.marker = Some(marker);
    }

    pub fn is_rotated(&self) -> bool {
        self.turn.is_some()
    }

    /// Whether it has no coordinate system and its numbers look like degrees. The remedy is
    /// [`RasterOptions::crs`].
    pub fn looks_like_degrees(&self) -> bool {
        self.looks_like_degrees
    }

    fn require_position(&self) -> Result<()> {
        let cause = "it does not say where it lies or how large its pixels are";
        let remedy = "export it from a GIS with its georeferencing";
        self.placed
            .then_some(())
            .ok_or_else(|| InputError::new(&self.path, cause, remedy))
    }

    /// The frame for a model with this terrain: its own, where map units are ground lengths. In
    /// degrees or Mercator it is one in its UTM zone, with a warning. An error where it only
    /// [looks like degrees](Self::looks_like_degrees), or has no position. Narrow it with
    /// [`Frame::clipped`]; for another system than UTM see [`Frame::projected`].
    pub fn ground_frame(&self) -> Result<Noted<Frame>> {
        self.require_position()?;
        if self.looks_like_degrees() {
            let (extent, spacing) = (
                Extent::of(&self.frame.layout),
                self.frame.layout.spacing[0] as f32,
            );
            return Err(InputError::new(
                &self.path,
                format!(
                    "it has no coordinate system, and {extent} in steps of {spacing} looks like degrees"
                ),
                "set `crs = \"EPSG:4326\"` to have it projected onto its UTM zone, or `crs = \"local\"` if these are metres",
            ));
        }
        let Some(crs) = self
            .frame
            .crs
            .as_ref()
            .filter(|crs| crs.kind() != CrsKind::Projected)
        else {
            let notes = self.distortion().into_iter().collect();
            return Ok(Noted {
                value: self.frame.clone(),
                notes,
            });
        };
        let unfit = match crs.kind() {
            CrsKind::Geographic => format!("it is in degrees, {crs}"),
            _ => format!("it is in {crs}, whose map units are not ground metres"),
        };
        let failed = |why: String| {
            InputError::new(
                &self.path,
                format!("{unfit}, and {why}"),
                "reproject it in a GIS to a local projected system",
            )
        };
        let zone = self
            .frame
            .utm_zone()
            .ok_or_else(|| failed("its UTM zone cannot be found".into()))?;
        let frame = self.frame.projected(&zone, None).map_err(failed)?;
        let pixel = frame.layout.spacing[0];
        let note = format!(
            "{unfit}, so it was projected onto {zone} with {pixel} m pixels; the results are in that system"
        );
        Ok(Noted {
            value: frame,
            notes: vec![Note::Warning(note)],
        })
    }

    /// A warning where a projection is used so far from its centre that lengths are visibly off.
    fn distortion(&self) -> Option<Note> {
        let crs = self.frame.earth_crs()?;
        let transform = Transform::new(crs, &self.frame.utm_zone()?).ok()?;
        let sides = transform.sides(self.frame.centre(), [1.0 / crs.metres_per_unit(); 2])?;
        let [east, north] = sides.map(|side| (side[0].hypot(side[1]) - 1.0).abs());
        let percent = 100.0 * east.max(north);
        (percent > 2.0).then(|| Note::Warning(format!("lengths in {crs} are {percent:.0}% off the ground's here; reproject the terrain to a local system")))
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
            self.require_position()?;
        }
        let kernel = match resampling {
            Resampling::Quantity => Kernel::Smooth,
            Resampling::Terrain => Kernel::Crests,
            Resampling::Classes => Kernel::Nearest,
        };
        let Noted {
            value: regridder,
            mut notes,
        } = Regridder::of_turned(&self.path, &self.frame, self.turn, target, kernel)?;
        let is_upside_down = resampling == Resampling::Terrain && self.downward;
        if is_upside_down {
            let text = "its values are depths, and their sign was turned to give heights";
            notes.push(Note::Info(text.into()));
        }
        if !regridder.covers() {
            notes.push(Note::Info(
                "it does not cover the whole of the model's rectangle".into(),
            ));
        }
        Ok(Noted {
            value: Arc::new(Regridded {
                raster: self.clone(),
                regridder,
                scale: if is_upside_down { -scale } else { scale },
                is_ground: resampling == Resampling::Terrain,
            }),
            notes,
        })
    }
}

/// Counted from the south-west.
impl Grid for Raster {
    fn read(&self, window: &Window) -> Result<Array2<f64>> {
        let mut values = self
            .placement
            .read(window, |stored| self.grid.read(stored))?;
        if let Some(marker) = self.marker {
            values.mapv_inplace(|value| {
                if value as f32 == marker as f32 {
                    f64::NAN
                } else {
                    value
                }
            });
        }
        Ok(values)
    }
}

#[derive(Debug)]
struct Regridded {
    raster: Raster,
    regridder: Regridder,
    scale: f64,
    is_ground: bool,
}

/// The source's pixels, scaled.
impl Grid for Regridded {
    fn read(&self, window: &Window) -> Result<Array2<f64>> {
        let mut values = self.raster.read(window)?;
        if self.is_ground {
            markers::refuse_strays(&self.raster, window, &values)?;
        }
        if self.scale != 1.0 {
            values *= self.scale;
        }
        Ok(values)
    }
}

impl RowSource for Regridded {
    fn read_rows(&self, rows: Range<usize>) -> Result<Array2<f64>, ReadError> {
        Ok(self.regridder.read(self, rows)?)
    }
}
