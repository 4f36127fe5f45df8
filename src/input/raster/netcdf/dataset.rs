//! One gridded variable of a NetCDF file, with its packing and its place.

use std::path::{Path, PathBuf};

use ndarray::Array2;
use netcdf::types::NcVariableType;
use netcdf::{Extent, File, Variable};

use super::guard::guarded;
use super::variable::{Packing, text, values};
use super::{axes, classic, filters, mapping};
use crate::input::error::{InputError, Result, list, quote};
use crate::input::raster::grid::{Placement, Window, check_size};
use crate::input::{Crs, Memory, limits};
use crate::platform::netcdf_path;

#[derive(Debug)]
pub(in crate::input) struct Dataset {
    pub path: PathBuf,
    pub name: String,
    pub placement: Placement,
    pub crs: Option<Crs>,
    /// Columns and rows of a chunk.
    pub chunk: Option<[usize; 2]>,
    file: File,
    /// The names and lengths of the dimensions before the two of the grid.
    leading: Vec<(String, usize)>,
    /// Which of those counts the grids.
    stepping: Option<usize>,
    /// Stored as (x, y).
    transposed: bool,
    packing: Packing,
}

impl Dataset {
    /// The variable `name`, or the only grid; with `in_time`, the only one with more dimensions.
    pub fn open(
        path: &Path,
        name: Option<&str>,
        stated: Option<&Crs>,
        in_time: bool,
    ) -> Result<Self> {
        guarded(path, || Self::open_checked(path, name, stated, in_time))
    }

    fn open_checked(
        path: &Path,
        name: Option<&str>,
        stated: Option<&Crs>,
        in_time: bool,
    ) -> Result<Self> {
        filters::register();
        classic::check(path)?;
        let damaged = |error| InputError::damaged(path, error);
        let absolute = netcdf_path(path).map_err(|error| InputError::io(path, &error))?;
        let file = netcdf::open(absolute).map_err(damaged)?;
        let has_stack = file.variables().any(|it| it.dimensions().len() > 2);
        let variable = choose(path, &file, name, if in_time && has_stack { 3 } else { 2 })?;
        let mut leading: Vec<_> = variable
            .dimensions()
            .iter()
            .map(|dimension| (dimension.name(), dimension.len()))
            .collect();
        let mut plane = leading.split_off(leading.len() - 2);
        let transposed = axes::is_transposed(&file, [&plane[0].0, &plane[1].0]);
        if !transposed {
            plane.reverse();
        }
        let size = [plane[0].1, plane[1].1];
        check_size(path, size)?;
        let long: Vec<_> = (0..leading.len())
            .filter(|&at| leading[at].1 != 1)
            .collect();
        if long.len() > 1 || leading.iter().any(|dimension| dimension.1 == 0) {
            let cause = format!(
                "{} has the dimensions {leading:?} besides x and y",
                quote(&variable.name())
            );
            return Err(InputError::new(
                path,
                cause,
                "keep one member and one level, with at least one time",
            ));
        }
        let chunk = variable.chunking().map_err(damaged)?;
        let chunk_bytes = chunk
            .iter()
            .flatten()
            .fold(size_of::<f64>(), |bytes, &side| bytes.saturating_mul(side));
        if chunk_bytes > limits::BLOCK_BYTES || chunk_bytes == 0 {
            let cause = format!(
                "its chunks decode to {chunk_bytes} bytes, and the limit is {}",
                limits::BLOCK_BYTES
            );
            return Err(InputError::new(
                path,
                cause,
                "rewrite it with smaller chunks, for example with nccopy",
            ));
        }
        Memory::require(path, 3 * chunk_bytes as u64)?;
        let chunk = chunk.map(|sides| {
            let (last, before) = (sides[sides.len() - 1], sides[sides.len() - 2]);
            if transposed {
                [before, last]
            } else {
                [last, before]
            }
        });
        let own = match mapping::crs(&file, &variable) {
            Err(cause) if stated.is_none() => {
                return Err(InputError::new(
                    path,
                    cause,
                    "state its coordinate system with `crs`, or reproject it",
                ));
            }
            own => own.unwrap_or_default(),
        };
        let (placement, crs) = axes::place(path, &file, [&plane[0].0, &plane[1].0], own, stated)?;
        let (name, packing) = (variable.name(), Packing::of(&variable));
        let stepping = long.first().copied().or((!leading.is_empty()).then_some(0));
        Ok(Self {
            path: path.to_owned(),
            name,
            placement,
            crs,
            chunk,
            file,
            leading,
            stepping,
            transposed,
            packing,
        })
    }

    /// The dimension along which there are several grids, and how many.
    pub fn steps(&self) -> Option<(&str, usize)> {
        let (name, count) = &self.leading[self.stepping?];
        Some((name, *count))
    }

    /// An attribute of any variable of the file.
    pub fn text(&self, variable: &str, attribute: &str) -> Option<String> {
        let read = || {
            Ok(self
                .file
                .variable(variable)
                .and_then(|found| text(&found, attribute)))
        };
        guarded(&self.path, read).ok()?
    }

    /// The names of the file's variables that hold `count` values.
    pub fn variables_of(&self, count: usize) -> Vec<String> {
        let read = || {
            let variables = self.file.variables().filter(|it| it.len() == count);
            Ok(variables.map(|variable| variable.name()).collect())
        };
        guarded(&self.path, read).unwrap_or_default()
    }

    /// All of another variable, if the file has it. It must hold `count` values.
    pub fn values(&self, variable: &str, count: usize) -> Result<Option<Vec<f64>>> {
        guarded(&self.path, || {
            self.file
                .variable(variable)
                .map(|variable| values(&self.path, &variable, count))
                .transpose()
        })
    }

    /// A window of one grid, in the file's order of rows and columns.
    pub fn read(&self, step: usize, window: &Window) -> Result<Array2<f64>> {
        let damaged = |error: &dyn std::fmt::Display| InputError::damaged(&self.path, error);
        let mut plane = [window.rows.clone(), window.columns.clone()];
        if self.transposed {
            plane.reverse();
        }
        let shape = (plane[0].len(), plane[1].len());
        let leading =
            (0..self.leading.len()).map(|at| if Some(at) == self.stepping { step } else { 0 });
        let extents: Vec<_> = leading
            .map(Extent::from)
            .chain(plane.map(Extent::from))
            .collect();
        let variable = self
            .file
            .variable(&self.name)
            .ok_or_else(|| damaged(&"its variable is gone"))?;
        let stored = variable
            .get_values::<f64, _>(extents)
            .map_err(|error| filters::explain(&self.path, &error))?;
        let mut values = Array2::from_shape_vec(shape, stored).map_err(|error| damaged(&error))?;
        values.mapv_inplace(|stored| self.packing.unpack(stored));
        Ok(if self.transposed {
            values.reversed_axes()
        } else {
            values
        })
    }
}

fn choose<'f>(
    path: &Path,
    file: &'f File,
    name: Option<&str>,
    rank: usize,
) -> Result<Variable<'f>> {
    // Bounds and two-dimensional latitudes have the shape of grids, but describe other variables.
    let describing: Vec<_> = file
        .variables()
        .flat_map(|variable| ["bounds", "coordinates"].map(|key| text(&variable, key)))
        .flatten()
        .collect();
    let is_grid = |variable: &Variable| {
        let numeric = matches!(
            variable.vartype(),
            NcVariableType::Int(_) | NcVariableType::Float(_)
        );
        let own = variable.name();
        let describes = describing
            .iter()
            .any(|names| names.split_whitespace().any(|name| name == own));
        numeric && variable.dimensions().len() >= rank && !describes && !own.ends_with("_bnds")
    };
    let mut grids: Vec<_> = file.variables().filter(is_grid).collect();
    let names = list(grids.iter().map(Variable::name));
    let cause = match name {
        _ if grids.is_empty() => {
            let (wanted, dimensions) = if rank == 2 {
                ("grid", "(y, x)")
            } else {
                ("grids in time", "(time, y, x)")
            };
            return Err(InputError::new(
                path,
                format!("it holds no {wanted}"),
                format!("give a variable with the dimensions {dimensions}"),
            ));
        }
        Some(name) => match grids.iter().position(|grid| grid.name() == name) {
            Some(at) => return Ok(grids.swap_remove(at)),
            None => format!("it has no grid named {}", quote(name)),
        },
        None if grids.len() == 1 => return Ok(grids.swap_remove(0)),
        None => "it holds several grids".into(),
    };
    Err(InputError::new(
        path,
        cause,
        format!("set `variable` to one of {names}"),
    ))
}
