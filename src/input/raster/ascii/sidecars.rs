//! The scale, unit and mask that GDAL keeps beside an ASCII grid, which has no room for them.

use std::path::Path;
use std::sync::Arc;

use ndarray::{Array2, s};

use crate::input::Crs;
use crate::input::error::{Note, Result};
use crate::input::raster::geotiff::{Image, mask_beside};
use crate::input::raster::grid::{Grid, Opened, Window, stated_unit};
use crate::input::raster::metadata::Metadata;

pub(super) fn apply(path: &Path, mut opened: Opened) -> Result<Opened> {
    let metadata = Metadata::read(path, "")?;
    opened.vertical.unit = stated_unit(metadata.unit.as_deref(), &mut opened.notes);
    opened.crs = (opened.crs).or_else(|| Crs::parse(metadata.crs.as_ref()?).ok());
    let [scale, offset] = metadata.packing(path)?;
    let mask = mask_beside(path, opened.placement.size)?;
    let is_packed = (scale, offset) != (1.0, 0.0);
    if is_packed {
        opened.notes.push(Note::Info(format!(
            "its values are stored with a scale of {scale} and an offset of {offset}"
        )));
    }
    if is_packed || mask.is_some() {
        let stored = opened.grid;
        opened.grid = Arc::new(Unpacked {
            stored,
            mask,
            scale,
            offset,
        });
    }
    Ok(opened)
}

#[derive(Debug)]
struct Unpacked {
    /// South first.
    stored: Arc<dyn Grid>,
    mask: Option<Image>,
    scale: f64,
    offset: f64,
}

impl Grid for Unpacked {
    fn read(&self, window: &Window) -> Result<Array2<f64>> {
        let mut values = self.stored.read(window)? * self.scale + self.offset;
        if let Some(mask) = &self.mask {
            let from_north = Window {
                rows: mask.size[1] - window.rows.end..mask.size[1] - window.rows.start,
                columns: window.columns.clone(),
            };
            let shown = mask.read(&from_north, 0.0)?;
            values.zip_mut_with(&shown.slice(s![..;-1, ..]), |value, &shown| {
                if shown == 0.0 {
                    *value = f64::NAN;
                }
            });
        }
        Ok(values)
    }
}
