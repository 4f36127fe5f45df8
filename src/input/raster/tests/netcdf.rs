use std::path::PathBuf;

use ndarray::{Array2, array};
use netcdf::{FileMut, Options};
use proptest::prelude::*;

use crate::input::testing::*;
use crate::input::{Raster, RasterOptions};

/// Centres 10 m apart, and `elevation` packed into 16 bits with a gap.
fn write(
    folder: &Folder,
    format: Options,
    north_first: bool,
    transposed: bool,
    more: impl FnOnce(&mut FileMut),
) -> PathBuf {
    let chunked = format.contains(Options::NETCDF4);
    let mut file = netcdf::create_with(folder.path("a.nc"), format).unwrap();
    let mut stored: Array2<i16> = array![[0, 2, 4], [6, -1, 10]];
    let mut y = vec![5_000_005.0, 5_000_015.0];
    if north_first {
        y.reverse();
        stored.invert_axis(ndarray::Axis(0));
    }
    file.add_unlimited_dimension("time").unwrap();
    for (name, count) in [("x", 3), ("y", 2)] {
        file.add_dimension(name, count).unwrap();
        file.add_variable::<f64>(name, &[name])
            .unwrap()
            .put_attribute("units", "m")
            .unwrap();
    }
    let mut mapping = file.add_variable::<i32>("grid", &[]).unwrap();
    mapping
        .put_attribute("grid_mapping_name", "transverse_mercator")
        .unwrap();
    for (key, value) in [
        ("longitude_of_central_meridian", 9.0),
        ("latitude_of_projection_origin", 0.0),
        ("scale_factor_at_central_meridian", 0.9996),
        ("false_easting", 5e5),
    ] {
        mapping.put_attribute(key, value).unwrap();
    }
    let dimensions = if transposed {
        ["time", "x", "y"]
    } else {
        ["time", "y", "x"]
    };
    let mut grid = file.add_variable::<i16>("elevation", &dimensions).unwrap();
    if chunked {
        grid.set_chunking(&[1, 2, 2]).unwrap();
    }
    grid.set_fill_value(-1_i16).unwrap();
    grid.put_attribute("scale_factor", 0.25_f32).unwrap();
    grid.put_attribute("add_offset", 100.0).unwrap();
    grid.put_attribute("units", "feet").unwrap();
    grid.put_attribute("grid_mapping", "grid").unwrap();
    file.enddef().unwrap();
    let stored: Vec<_> = if transposed {
        stored.t()
    } else {
        stored.view()
    }
    .into_iter()
    .copied()
    .collect();
    file.variable_mut("elevation")
        .unwrap()
        .put_values(&stored, (0, .., ..))
        .unwrap();
    file.variable_mut("x")
        .unwrap()
        .put_values(&[400_005.0, 400_015.0, 400_025.0], ..)
        .unwrap();
    file.variable_mut("y").unwrap().put_values(&y, ..).unwrap();
    more(&mut file);
    folder.path("a.nc")
}

#[test]
fn a_packed_grid_reads_alike_in_every_format_and_order() {
    for format in [
        Options::NETCDF4,
        Options::empty(),
        Options::_64BIT_OFFSET,
        Options::_64BIT_DATA,
    ] {
        for (north_first, transposed) in [(false, false), (true, false), (true, true)] {
            let folder = Folder::new();
            let path = write(
                &folder,
                Options::from_bits_retain(format.bits()),
                north_first,
                transposed,
                |_| {},
            );
            let raster = open(&path).unwrap();
            assert_eq!(
                raster.frame().layout,
                frame([3, 2], [4e5, 5e6], 10.0, None).layout
            );
            assert_eq!(raster.frame().crs.as_ref().unwrap().epsg(), Some(32632));
            assert_eq!(raster.unit().unwrap().name, "ft");
            assert_same(
                &values(&path).unwrap(),
                &array![[100.0, 100.5, 101.0], [101.5, f64::NAN, 102.5]],
            );
        }
    }
}

#[test]
fn a_choice_of_grids_or_uneven_steps_is_named() {
    let folder = Folder::new();
    let path = write(&folder, Options::NETCDF4, false, false, |file| {
        drop(file.add_variable::<f32>("manning", &["y", "x"]))
    });
    assert_refused(open(&path), &["`variable`", "\"elevation\", \"manning\""]);
    let chosen = Raster::open(
        &path,
        &RasterOptions {
            variable: Some("elevation".into()),
            crs: None,
        },
    );
    assert_eq!(chosen.unwrap().value.unit().unwrap().name, "ft");
    let path = write(&folder, Options::NETCDF4, false, false, |file| {
        file.variable_mut("x")
            .unwrap()
            .put_value(400_018.0, 1)
            .unwrap()
    });
    assert_refused(open(&path), &["evenly spaced", "400018"]);
    let path = write(&folder, Options::NETCDF4, false, false, |file| {
        file.variable_mut("elevation")
            .unwrap()
            .put_value(1_i16, [1, 0, 0])
            .unwrap()
    });
    assert_refused(open(&path), &["2 grids along \"time\""]);
}

#[test]
fn damage_to_the_heap_that_has_no_checksum_is_survived() {
    let folder = Folder::new();
    let sound = std::fs::read(write(&folder, Options::NETCDF4, false, false, |_| {})).unwrap();
    let heap = sound.windows(4).position(|bytes| bytes == b"GCOL").unwrap();
    for (at, byte) in (heap..heap + 110).flat_map(|at| [(at, 0), (at, 255)]) {
        let mut bytes = sound.clone();
        bytes[at] = byte;
        super::assert_read_or_refused(&folder.write(&format!("{at}-{byte}.nc"), bytes));
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn a_file_cut_short_is_refused_on_opening(classic: bool, cut: prop::sample::Index) {
        let folder = Folder::new();
        let format = if classic { Options::empty() } else { Options::NETCDF4 };
        let bytes = std::fs::read(write(&folder, format, false, false, |_| {})).unwrap();
        prop_assert!(open(&folder.write("b.nc", &bytes[..cut.index(bytes.len())])).is_err());
    }

    #[test]
    fn a_damaged_classic_file_is_read_or_refused(damage in Damage::any()) {
        let folder = Folder::new();
        let bytes = std::fs::read(write(&folder, Options::empty(), false, false, |_| {})).unwrap();
        super::assert_read_or_refused(&folder.write("b.nc", damage.apply(bytes)));
    }

    #[test]
    fn a_damaged_netcdf4_file_is_read_or_refused(damage in Damage::any()) {
        let folder = Folder::new();
        let bytes = std::fs::read(write(&folder, Options::NETCDF4, false, false, |_| {})).unwrap();
        super::assert_read_or_refused(&folder.write("b.nc", damage.apply(bytes)));
    }
}
