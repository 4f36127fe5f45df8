//! An empty NetCDF-4 file that follows the CF conventions as GDAL and QGIS read them.

use std::path::{Path, PathBuf};

use netcdf::{FileMut, NcTypeDescriptor, Result, VariableMut};

use super::quantity::{HAZARD, NO_CLASS, Quantity, Storage};
use super::{Contents, Description, grid_mapping};
use crate::output::bands::chunk_shape;
use crate::output::hazard;
use crate::platform::netcdf_path;

pub(super) fn create(path: &Path, contents: Contents, description: &Description) -> Result<()> {
    let mut file = netcdf::create(name(path)?)?;
    file.add_attribute("Conventions", "CF-1.8")?;
    describe(&mut file, description)?;
    if contents.has_time() {
        add_time(&mut file, description)?;
    }
    for (axis, name) in [(1, "y"), (0, "x")] {
        let centres = description.coordinates(axis);
        file.add_dimension(name, centres.len())?;
        let mut variable = file.add_variable::<f64>(name, &[name])?;
        variable.put_attribute("axis", name.to_uppercase())?;
        variable.put_attribute("standard_name", format!("projection_{name}_coordinate"))?;
        variable.put_attribute("long_name", format!("{name} of the cell centre"))?;
        variable.put_attribute("units", description.map_units())?;
        variable.put_values(&centres, ..)?;
    }
    if let Some(wkt) = &description.georeference.wkt {
        let mut variable = file.add_variable::<i32>("crs", &[])?;
        for (name, value) in grid_mapping::attributes(wkt) {
            variable.put_attribute(name, value)?;
        }
        variable.put_value(0, ..)?;
    }
    for quantity in contents.quantities {
        let mut variable = match quantity.storage(description.precision) {
            Storage::F32 => add_grid(&mut file, quantity, description, f32::NAN)?,
            Storage::F64 => add_grid(&mut file, quantity, description, f64::NAN)?,
            Storage::Class => add_grid(&mut file, quantity, description, NO_CLASS)?,
        };
        variable.put_attribute("long_name", quantity.long_name)?;
        if *quantity == HAZARD {
            variable.put_attribute("flag_values", Vec::from_iter(0..=6_i16))?;
            variable.put_attribute("flag_meanings", "not_flooded H1 H2 H3 H4 H5 H6")?;
            variable.put_attribute("references", hazard::STANDARD)?;
        } else {
            variable.put_attribute("units", quantity.units)?;
        }
        if description.georeference.wkt.is_some() {
            variable.put_attribute("grid_mapping", "crs")?;
        }
    }
    file.close()
}

/// Records the scenario of a resumed run, whose duration may differ.
pub(super) fn redescribe(path: &Path, description: &Description) -> Result<()> {
    let mut file = netcdf::append(name(path)?)?;
    describe(&mut file, description)?;
    file.close()
}

fn name(path: &Path) -> Result<PathBuf> {
    netcdf_path(path).map_err(|error| error.to_string().into())
}

fn describe(file: &mut FileMut, description: &Description) -> Result<()> {
    for (name, text) in description.attributes() {
        file.add_attribute(name, text)?;
    }
    Ok(())
}

fn add_time(file: &mut FileMut, description: &Description) -> Result<()> {
    file.add_unlimited_dimension("time")?;
    let mut time = file.add_variable::<f64>("time", &["time"])?;
    time.put_attribute("axis", "T")?;
    time.put_attribute("standard_name", "time")?;
    time.put_attribute("long_name", "time")?;
    time.put_attribute("units", description.time_units())?;
    time.put_attribute("calendar", "proleptic_gregorian")?;
    Ok(())
}

fn add_grid<'f, T: NcTypeDescriptor>(
    file: &'f mut FileMut,
    quantity: &Quantity,
    description: &Description,
    no_data: T,
) -> Result<VariableMut<'f>> {
    let first = usize::from(!quantity.timed);
    let [rows, columns] = chunk_shape(&description.layout);
    let mut variable = file.add_variable::<T>(quantity.name, &["time", "y", "x"][first..])?;
    variable.set_chunking(&[1, rows, columns][first..])?;
    variable.set_compression(1, true)?;
    variable.set_fill_value(no_data)?;
    Ok(variable)
}
