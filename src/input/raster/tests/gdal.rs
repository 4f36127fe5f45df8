//! What GDAL keeps in odd places.

use ndarray::{Array2, array};
use proptest::prelude::*;

use super::tiff_writer::Tiff;
use super::tiff_writer::Value::{Numbers, Text};
use crate::input::Resampling;
use crate::input::testing::*;
use crate::model::ReadError;

const SIDECAR: &str = r#"<PAMDataset><SRS>LOCAL_CS[&quot;a&quot;,UNIT[&quot;foot&quot;,0.3048]]</SRS>
<GeoTransform> 50, 10, 0, 90, 0, -10</GeoTransform>
<PAMRasterBand band="2"><Scale>7</Scale><NoDataValue>1</NoDataValue></PAMRasterBand>
<PAMRasterBand band="1"><Offset>100</Offset><NoDataValue le_hex_equiv="0">2</NoDataValue></PAMRasterBand></PAMDataset>"#;

fn ground(tiff: Tiff, stored: Array2<f64>) -> Result<Array2<f64>, ReadError> {
    let folder = Folder::new();
    let raster = open(&folder.write("a.tif", tiff.write(&stored)))?;
    values_on(&raster, raster.frame(), Resampling::Terrain)
}

#[test]
fn the_files_beside_it_give_place_packing_and_mask() {
    let folder = Folder::new();
    let path = folder.write("a.tif", Tiff::plain().write(&array![[1.0, 2.0, 3.0]]));
    folder.write("a.tif.aux.xml", SIDECAR);
    let layout = open(&path).unwrap().frame().layout;
    assert_eq!(
        (layout.origin, layout.spacing, layout.metres_per_unit),
        ([50.0, 80.0], [10.0; 2], 0.3048)
    );
    assert_same(&values(&path).unwrap(), &array![[101.0, f64::NAN, 103.0]]);
    let bytes = Tiff {
        sample: (1, 8),
        ..Tiff::plain()
    };
    folder.write("a.tif.msk", bytes.write(&array![[255.0, 255.0, 0.0]]));
    assert_same(
        &values(&path).unwrap(),
        &array![[101.0, f64::NAN, f64::NAN]],
    );
    folder.write("a.tif.msk", bytes.write(&array![[255.0]]));
    assert_refused(values(&path), &["a.tif.msk", "another size"]);
}

#[test]
fn an_ascii_grid_has_such_files_too() {
    let folder = Folder::new();
    let path = folder.write(
        "a.asc",
        "ncols 1\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 1\n1\n3\n",
    );
    folder.write("a.asc.aux.xml", SIDECAR);
    folder.write("a.asc.msk", Tiff::plain().write(&array![[0.0], [255.0]]));
    assert_same(&values(&path).unwrap(), &array![[103.0], [f64::NAN]]);
}

#[test]
fn another_bands_scale_is_not_applied() {
    let metadata = r#"<GDALMetadata><Item name="SCALE" sample="1" role="scale">0.01</Item>
        <Item name="OFFSET" sample="0" role="offset">5</Item></GDALMetadata>"#;
    assert_eq!(
        ground(Tiff::plain().with(42112, Text(metadata)), array![[1.0]]).unwrap(),
        array![[6.0]]
    );
}

#[test]
fn a_vertical_system_brings_its_packing_and_its_sense() {
    let packed = Tiff::plain()
        .with(33550, Numbers(vec![2.0, 2.0, 0.5]))
        .with(33922, Numbers(vec![0.0, 0.0, 0.0, 1000.0, 5000.0, 3.0]));
    for (vertical, height) in [(None, 8.0), (Some(5709), 7.0), (Some(5715), -7.0)] {
        let keys = [(1024, 1), (3072, 28992)]
            .into_iter()
            .chain(vertical.map(|code| (4096, code)));
        let tiff = packed.clone().with_keys(&Vec::from_iter(keys));
        assert_eq!(ground(tiff, array![[8.0]]).unwrap(), array![[height]]);
    }
}

#[test]
fn a_negative_pixel_height_is_north_up_with_a_warning() {
    let folder = Folder::new();
    let tiff = Tiff::plain().with(33550, Numbers(vec![2.0, -2.0, 0.0]));
    let path = folder.write("a.tif", tiff.write(&array![[1.0], [2.0]]));
    let raster = crate::input::Raster::open(&path, &Default::default()).unwrap();
    assert!(warns(&raster.notes, "negative"));
    assert_eq!(raster.value.frame().layout.origin, [1000.0, 4996.0]);
    assert_eq!(values(&path).unwrap(), array![[2.0], [1.0]]);
}

#[test]
fn a_second_marker_is_named_and_a_true_height_is_not() {
    let tiff = || Tiff::plain().with(42113, Text("-3.4e38"));
    for marker in [-9999.0, -32768.0, -999.0, 9999.0] {
        assert_refused(
            ground(tiff(), array![[10.0, marker]]),
            &[&format!("{marker} at (1003, 4999)")],
        );
    }
    let mountain = array![[9990.0, 9999.0, 9999.0]];
    assert_eq!(ground(tiff(), mountain.clone()).unwrap(), mountain);
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_damaged_sidecar_is_read_or_refused(damage in Damage::any()) {
        let folder = Folder::new();
        folder.write("a.tif.aux.xml", damage.apply(SIDECAR));
        super::assert_read_or_refused(&folder.write("a.tif", Tiff::plain().write(&array![[1.0, 2.0]])));
    }
}
