//! Grids in NetCDF files that follow the CF conventions.

mod axes;
mod checked;
mod classic;
mod dataset;
mod filters;
mod guard;
mod heap;
mod mapping;
mod variable;

use std::path::Path;
use std::sync::Arc;

use ndarray::{Array2, s};

use super::RasterOptions;
use super::blocks::{BlockCache, assemble};
use super::grid::{Grid, Opened, Window, stated_unit};
use crate::input::crs::Vertical;
use crate::input::error::{InputError, Note, Result, quote};
pub(crate) use checked::CheckedNetCdf;
pub(in crate::input) use dataset::Dataset;
pub(crate) use guard::quieten_netcdf_panics;

pub(super) fn open(path: &Path, options: &RasterOptions) -> Result<Opened> {
    let dataset = Dataset::open(
        path,
        options.variable.as_deref(),
        options.crs.as_ref(),
        false,
    )?;
    if let Some((dimension, count @ 2..)) = dataset.steps() {
        let cause = format!(
            "{} has {count} grids along {}, and one is needed",
            quote(&dataset.name),
            quote(dimension)
        );
        return Err(InputError::new(
            path,
            cause,
            "save the one that is meant in a file of its own",
        ));
    }
    let mut notes = vec![Note::Info(format!(
        "read the variable {}",
        quote(&dataset.name)
    ))];
    let said = |key| {
        dataset
            .text(&dataset.name, key)
            .map(|text| text.to_lowercase())
    };
    let downward = match said("positive") {
        Some(way) => way == "down",
        None => said("standard_name").is_some_and(|name| name.starts_with("sea_floor_depth")),
    };
    let unit = stated_unit(dataset.text(&dataset.name, "units").as_deref(), &mut notes);
    let cache = dataset.chunk.map(|[columns, rows]| {
        BlockCache::new(
            columns * rows * size_of::<f64>(),
            dataset.placement.size[0].div_ceil(columns),
        )
    });
    Ok(Opened {
        format: "NetCDF",
        placement: dataset.placement,
        placed: true,
        turn: None,
        crs: dataset.crs.clone(),
        vertical: Vertical { unit, downward },
        grid: Arc::new(NetCdf { dataset, cache }),
        notes,
    })
}

#[derive(Debug)]
struct NetCdf {
    dataset: Dataset,
    /// The library's own cache is too small for a row of a large grid's chunks.
    cache: Option<BlockCache<Array2<f64>>>,
}

impl Grid for NetCdf {
    fn read(&self, window: &Window) -> Result<Array2<f64>> {
        let Some((chunk, cache)) = self.dataset.chunk.zip(self.cache.as_ref()) else {
            return self.dataset.read(0, window);
        };
        assemble(window, chunk, |block, part, mut values| {
            let [columns, rows] = [0, 1].map(|axis| {
                let start = block[axis] * chunk[axis];
                start..(start + chunk[axis]).min(self.dataset.placement.size[axis])
            });
            let whole = cache.get(block, || self.dataset.read(0, &Window { rows, columns }))?;
            values.assign(&whole.slice(s![part.rows.clone(), part.columns.clone()]));
            Ok(())
        })
    }
}
