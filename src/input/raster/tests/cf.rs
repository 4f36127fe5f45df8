//! NetCDF files that follow the conventions in part, or in their rarer ways.

use std::path::PathBuf;

use ndarray::array;
use netcdf::{AttributeValue, FileMut};

use crate::input::Resampling;
use crate::input::testing::*;

/// `z` is 1 to 6 on two dimensions of 2 and 3 steps, which count from 0.
fn write(folder: &Folder, dimensions: [&str; 2], more: impl FnOnce(&mut FileMut)) -> PathBuf {
    let mut file = netcdf::create(folder.path("a.nc")).unwrap();
    for (name, count) in dimensions.into_iter().zip([2, 3]) {
        file.add_dimension(name, count).unwrap();
        let mut axis = file.add_variable::<f64>(name, &[name]).unwrap();
        axis.put_values(&[0.0, 1.0, 2.0][..count], ..).unwrap();
    }
    let mut grid = file.add_variable::<i16>("z", &dimensions).unwrap();
    grid.put_values(&[1_i16, 2, 3, 4, 5, 6], ..).unwrap();
    more(&mut file);
    folder.path("a.nc")
}

fn set(file: &mut FileMut, variable: &str, key: &str, value: impl Into<AttributeValue>) {
    file.variable_mut(variable)
        .unwrap()
        .put_attribute(key, value)
        .unwrap();
}

#[test]
fn one_marked_axis_settles_both() {
    for (marked, axis, columns) in [("a", "X", 2), ("b", "Y", 2), ("a", "Y", 3), ("b", "X", 3)] {
        let folder = Folder::new();
        let path = write(&folder, ["a", "b"], |file| set(file, marked, "axis", axis));
        assert_eq!(
            open(&path).unwrap().frame().layout.columns,
            columns,
            "{marked} {axis}"
        );
    }
}

#[test]
fn indices_beside_longitudes_are_not_taken_for_metres() {
    let folder = Folder::new();
    let path = write(&folder, ["y", "x"], |file| {
        file.add_variable::<f64>("lon", &["y", "x"]).unwrap();
        set(file, "z", "coordinates", "lon");
    });
    assert_refused(open(&path), &["curved", "gdalwarp"]);
}

#[test]
fn a_valid_range_is_packed_or_not_as_its_type_says() {
    for range in [
        AttributeValue::Shorts(vec![1, 4]),
        AttributeValue::Doubles(vec![10.0, 35.0]),
    ] {
        let folder = Folder::new();
        let path = write(&folder, ["y", "x"], |file| {
            set(file, "z", "scale_factor", 10.0);
            set(file, "z", "valid_range", range);
        });
        assert_same(
            &values(&path).unwrap(),
            &array![[10.0, 20.0, 30.0], [40.0, f64::NAN, f64::NAN]],
        );
    }
}

#[test]
fn depths_become_heights_in_a_terrain_only() {
    let folder = Folder::new();
    let path = write(&folder, ["y", "x"], |file| {
        set(file, "z", "positive", "down")
    });
    let raster = open(&path).unwrap();
    let first = |resampling| values_on(&raster, raster.frame(), resampling).unwrap()[[0, 0]];
    assert_eq!(
        [Resampling::Terrain, Resampling::Quantity].map(first),
        [-1.0, 1.0]
    );
}

#[test]
fn zstandard_chunks_are_read() {
    let folder = Folder::new();
    let path = write(&folder, ["y", "x"], |_| {});
    // Opening any file tells HDF5 of the filter.
    drop(open(&path).unwrap());
    let file = hdf5::File::open_rw(&path).unwrap();
    file.unlink("z").unwrap();
    let stored = array![[1.5_f32, 2.5, 3.5], [4.5, 5.5, 6.5]];
    let filters = [hdf5::filters::Filter::user(32015, &[3])];
    let builder = file
        .new_dataset_builder()
        .chunk((2, 2))
        .set_filters(&filters);
    builder.with_data(&stored).create("z").unwrap();
    drop(file);
    let bytes = std::fs::read(&path).unwrap();
    assert!(
        bytes
            .windows(4)
            .any(|magic| magic == [0x28, 0xb5, 0x2f, 0xfd])
    );
    assert_eq!(values(&path).unwrap(), stored.mapv(f64::from));
}
