use ndarray::{Array2, array, s};
use proptest::prelude::*;

use super::tiff_writer::Tiff;
use super::tiff_writer::Value::{Integers, Numbers, Text};
use crate::input::testing::*;
use crate::input::{Extent, Resampling};

/// North first. The last five rows are zero, so that a sparse file leaves blocks out.
fn pattern() -> Array2<f64> {
    Array2::from_shape_fn((21, 37), |(row, column)| {
        if row < 15 {
            ((row * 37 + column * 11) % 251) as f64
        } else {
            0.0
        }
    })
}

#[test]
fn no_data_gives_the_same_mask_however_it_is_marked() {
    let markers = [
        (-9999.0, Some("-9999")),
        (f64::NAN, Some("nan")),
        (f64::NAN, None),
        (f32::MIN.into(), Some("-3.402823e+38")),
        (-9999.0, None),
        (-0.1, Some("-0.1")),
    ];
    for (marker, tag) in markers {
        let mut tiff = Tiff::plain();
        tiff.tags.extend(tag.map(|tag| (42113, Text(tag))));
        let folder = Folder::new();
        let path = folder.write("a.tif", tiff.write(&array![[1.0, marker]]));
        assert_same(&values(&path).unwrap(), &array![[1.0, f64::NAN]]);
    }
}

#[test]
fn every_way_of_placing_a_grid_gives_the_same_place() {
    let north_up = array![[1.0, 2.0], [3.0, 4.0]];
    let south_up = array![[3.0, 4.0], [1.0, 2.0]];
    let mut bare = Tiff::plain();
    bare.tags.retain(|&tag, _| tag < 30000);
    let matrix = [2.0, 0.0, 0.0, 1000.0, 0.0, 2.0, 0.0, 4996.0]
        .into_iter()
        .chain([0.0; 8])
        .collect();
    let files = [
        Tiff::plain().write(&north_up),
        Tiff::plain()
            .with_keys(&[(1025, 2)])
            .with(33922, Numbers(vec![1.0, 1.0, 0.0, 1003.0, 4997.0, 0.0]))
            .write(&north_up),
        bare.clone().with(34264, Numbers(matrix)).write(&south_up),
        bare.write(&north_up),
    ];
    let folder = Folder::new();
    assert_refused(
        open(&folder.write("a.tif", &files[3]))
            .unwrap()
            .ground_frame(),
        &["where it lies"],
    );
    folder.write("a.tfw", "2\r\n0\r\n0\r\n-2\r\n1001\r\n4999\r\n");
    for bytes in files {
        let path = folder.write("a.tif", bytes);
        assert_eq!(
            open(&path).unwrap().frame().layout,
            frame([2, 2], [1000.0, 4996.0], 2.0, None).layout
        );
        assert_eq!(values(&path).unwrap(), south_up);
    }
}

#[test]
fn packed_heights_in_feet_are_unpacked_and_their_unit_is_told() {
    let metadata = r#"<M><Item role="scale">0.5</Item><Item role="offset">100</Item></M>"#;
    let tiff = Tiff {
        sample: (2, 16),
        ..Tiff::plain()
    }
    .with(42112, Text(metadata))
    .with(42113, Text("-1"));
    let folder = Folder::new();
    let path = folder.write(
        "a.tif",
        tiff.with_keys(&[(1024, 1), (3072, 2965), (4099, 9003)])
            .write(&array![[-4.0, -1.0]]),
    );
    assert_same(&values(&path).unwrap(), &array![[98.0, f64::NAN]]);
    let raster = open(&path).unwrap();
    assert_eq!(raster.unit().unwrap().name, "us-ft");
    assert_eq!(raster.frame().layout.metres_per_unit, 1200.0 / 3937.0);
}

#[test]
fn a_palette_gives_its_classes_and_what_cannot_be_read_is_named() {
    let folder = Folder::new();
    let read = |tiff: Tiff| values(&folder.write("a.tif", tiff.write(&array![[11.0, 42.0]])));
    assert_eq!(
        read(
            Tiff {
                sample: (1, 8),
                ..Tiff::plain()
            }
            .with(262, Integers(vec![3]))
        )
        .unwrap(),
        array![[11.0, 42.0]]
    );
    assert_refused(
        read(Tiff {
            compression: 34887,
            ..Tiff::plain()
        }),
        &["LERC", "gdal_translate"],
    );
    assert_refused(
        read(
            Tiff::plain()
                .with(262, Integers(vec![2]))
                .with(277, Integers(vec![3])),
        ),
        &["picture"],
    );
    assert_refused(
        read(
            Tiff::plain()
                .with(33550, Numbers(vec![]))
                .with(34264, Numbers(vec![1.0; 16])),
        ),
        &["no area"],
    );
    assert_refused(
        read(Tiff::plain().with(256, Integers(vec![60_000]))),
        &["too few pixels"],
    );
    assert_refused(
        read(Tiff::plain().with_keys(&[(3072, 26973), (3076, 9003)])),
        &["EPSG:26973", "us-ft"],
    );
}

#[test]
fn a_projection_with_angles_in_grads_is_not_read_as_degrees() {
    let tiff = Tiff::plain().with_keys(&[(1024, 1), (2048, 4807), (2054, 9105), (3075, 9)]);
    assert_refused(
        open(&Folder::new().write("a.tif", tiff.write(&array![[1.0]]))),
        &["9105", "`crs`"],
    );
}

#[test]
fn only_the_blocks_under_a_window_are_decoded() {
    let mut bytes = Tiff {
        compression: 8,
        tile: Some(16),
        ..Tiff::plain()
    }
    .write(&pattern());
    *bytes.last_mut().unwrap() ^= 1;
    let folder = Folder::new();
    let path = folder.write("a.tif", bytes);
    let raster = open(&path).unwrap();
    let west = raster
        .frame()
        .clipped(&Extent {
            min: [0.0; 2],
            max: [1060.0, 9000.0],
        })
        .unwrap();
    assert_eq!(
        values_on(&raster, &west, Resampling::Quantity).unwrap(),
        pattern().slice(s![..;-1, ..30])
    );
    assert_refused(values(&path), &["damaged", "block"]);
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn any_window_of_any_layout_reads_exactly(tiff in Tiff::any(), column in 0..37_usize, row in 0..21_usize, size in [1..40_usize, 1..25_usize]) {
        let folder = Folder::new();
        let raster = open(&folder.write("a.tif", tiff.write(&pattern()))).unwrap();
        let corner = |column: usize, row: usize| raster.frame().layout.to_map([column as f64, row as f64]);
        let window = Extent { min: corner(column, row), max: corner(column + size[0], row + size[1]) };
        let found = values_on(&raster, &raster.frame().clipped(&window).unwrap(), Resampling::Quantity).unwrap();
        let south_first = pattern().slice_move(s![..;-1, ..]);
        prop_assert_eq!(found, south_first.slice(s![row..(row + size[1]).min(21), column..(column + size[0]).min(37)]));
    }

    #[test]
    fn a_file_cut_short_is_refused_on_opening(tiff in Tiff::any(), cut: prop::sample::Index) {
        let bytes = tiff.write(&pattern());
        prop_assert!(open(&Folder::new().write("a.tif", &bytes[..cut.index(bytes.len())])).is_err());
    }

    #[test]
    fn a_damaged_file_is_read_or_refused(tiff in Tiff::any(), damage in Damage::any()) {
        let tiff = tiff.with_keys(&[(1024, 1), (3074, 16011), (2048, 4269)]).with(42113, Text("-9999"));
        let bytes = tiff.write(&pattern().slice_move(s![..7, ..18]));
        super::assert_read_or_refused(&Folder::new().write("a.tif", damage.apply(bytes)));
    }
}
