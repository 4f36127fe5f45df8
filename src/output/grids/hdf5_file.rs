//! An empty HDF5 file with the same names and shapes as the NetCDF one.

use std::path::Path;

use hdf5::types::VarLenUnicode;
use hdf5::{Dataset, Extent, File, H5Type, Location, Result};

use super::quantity::{NO_CLASS, Quantity, Storage};
use super::{Contents, Description};
use crate::output::bands::chunk_shape;
use crate::platform::library_path;

pub(super) fn create(path: &Path, contents: Contents, description: &Description) -> Result<()> {
    let file = File::create(library_path(path))?;
    describe(&file, description)?;
    if let Some(wkt) = &description.georeference.wkt {
        put_text(&file, "crs_wkt", wkt)?;
    }
    if contents.has_time() {
        let time = file.new_dataset::<f64>().chunk(512).shape(0..);
        put_text(&*time.create("time")?, "units", &description.time_units())?;
    }
    for (axis, name) in ["x", "y"].into_iter().enumerate() {
        let centres = description.coordinates(axis);
        let dataset = file.new_dataset_builder().with_data(&centres[..]);
        put_text(&*dataset.create(name)?, "units", &description.map_units())?;
    }
    for quantity in contents.quantities {
        let dataset = match quantity.storage(description.precision) {
            Storage::F32 => add_grid(&file, quantity, description, f32::NAN)?,
            Storage::F64 => add_grid(&file, quantity, description, f64::NAN)?,
            Storage::Class => add_grid(&file, quantity, description, NO_CLASS)?,
        };
        put_text(&dataset, "long_name", quantity.long_name)?;
        put_text(&dataset, "units", quantity.units)?;
    }
    file.close()
}

/// Records the scenario of a resumed run, whose duration may differ.
pub(super) fn redescribe(path: &Path, description: &Description) -> Result<()> {
    let file = File::open_rw(library_path(path))?;
    describe(&file, description)?;
    file.close()
}

fn describe(file: &File, description: &Description) -> Result<()> {
    let attributes = description.attributes();
    (attributes.iter()).try_for_each(|(name, text)| put_text(file, name, text))
}

fn put_text(owner: &Location, name: &str, text: &str) -> Result<()> {
    let text = text.parse::<VarLenUnicode>().map_err(|e| e.to_string())?;
    let attribute = owner.attr(name);
    let attribute = attribute.or_else(|_| owner.new_attr::<VarLenUnicode>().create(name))?;
    attribute.write_scalar(&text)
}

fn add_grid<T: H5Type>(
    file: &File,
    quantity: &Quantity,
    description: &Description,
    no_data: T,
) -> Result<Dataset> {
    let (layout, first) = (&description.layout, usize::from(!quantity.timed));
    let [rows, columns] = chunk_shape(layout);
    let shape = [
        Extent::resizable(0),
        Extent::fixed(layout.rows),
        Extent::fixed(layout.columns),
    ];
    file.new_dataset::<T>()
        .chunk([1, rows, columns][first..].to_vec())
        .shuffle()
        .deflate(1)
        .fill_value(no_data)
        .shape(shape[first..].to_vec())
        .create(quantity.name)
}
