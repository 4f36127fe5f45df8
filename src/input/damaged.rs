//! Damaged text and files are read or refused, and never give a panic or a number that is none.

use proptest::prelude::*;
use proptest::sample::select;

use super::testing::{Damage, Folder, epsg, frame, open, seeded, values};
use super::{Crs, Measure, Quantity, Start, Unit, VectorOptions, read_features};

const GRID: &str = "ncols 3\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 10\n1 2 3\n4 5 6\n";
const VRT: &str = r#"<VRTDataset rasterXSize="6" rasterYSize="4"><GeoTransform>0, 5, 0, 20, 0, -5</GeoTransform>
<VRTRasterBand dataType="Float32" band="1"><NoDataValue>-9</NoDataValue><ComplexSource resampling="bilinear">
<SourceFilename relativeToVRT="1">a.asc</SourceFilename><SourceBand>1</SourceBand><ScaleRatio>2.5</ScaleRatio>
<SrcRect xOff="0.0" yOff="0.0" xSize="3.0" ySize="2.0"/><DstRect xOff="0.0" yOff="0.0" xSize="6.0" ySize="4.0"/>
<NODATA>5</NODATA></ComplexSource></VRTRasterBand></VRTDataset>"#;
const ARCINFO: &str =
    "Projection UTM\nZone 11\nDatum NAD83\nZunits FEET\nUnits METERS\nXshift 0.0\nParameters\n";

fn text(damage: &Damage, sound: &str) -> String {
    String::from_utf8_lossy(&damage.apply(sound)).into_owned()
}

#[test]
fn the_sound_files_are_read() {
    let folder = Folder::new();
    folder.write("a.prj", ARCINFO);
    assert!(
        open(&folder.write("a.asc", GRID))
            .unwrap()
            .frame()
            .crs
            .is_some()
    );
    assert_eq!(values(&folder.write("a.vrt", VRT)).unwrap().dim(), (4, 6));
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_coordinate_system(code in select(vec![27700, 2263, 4326, 3857, 2056, 31254]), damage in Damage::any()) {
        let proj = "+proj=tmerc +lat_0=49 +lon_0=-2 +k=0.9996 +x_0=400000 +ellps=airy +towgs84=446,-125,542,0.15,0.24,0.84,-20 +units=m";
        for sound in [epsg(code).wkt(), proj, "EPSG:27700+5701", "urn:ogc:def:crs:EPSG::25832"] {
            if let Ok(crs) = Crs::parse(&text(&damage, sound)) {
                prop_assert!(crs.metres_per_unit() > 0.0 && crs.metres_per_unit().is_finite());
                prop_assert!(crs.to_lon_lat([4e5, 1e5]).into_iter().flatten().all(f64::is_finite));
            }
        }
    }

    #[test]
    fn a_date_or_a_measure(damage in Damage::any()) {
        for sound in ["2002-06-10T08:00:30.5+01:00", "10JUN2002 2400", "6/13/02 8:00 AM CST", "20020610 0800"] {
            prop_assert!(Start::parse(&text(&damage, sound)).err().is_none_or(|cause| !cause.is_empty()));
        }
        for sound in ["935.25 us-ft", "-1.5e3mm"] {
            let metres = Measure::length(&text(&damage, sound), Quantity::Length.default_unit());
            prop_assert!(metres.is_none_or(f64::is_finite));
        }
        let unit = Unit::parse(&text(&damage, "kg m**-2 s**-1"), Quantity::Rate);
        prop_assert!(unit.ok().is_none_or(|unit| unit.to_si > 0.0));
    }

    #[test]
    fn a_virtual_raster_or_what_lies_beside_a_grid(name in select(vec!["a.vrt", "a.prj"]), damage in Damage::any()) {
        let folder = Folder::new();
        for (own, sound) in [("a.asc", GRID), ("a.vrt", VRT), ("a.prj", ARCINFO)] {
            folder.write(own, if own == name { damage.apply(sound) } else { sound.into() });
        }
        match values(&folder.path(if name == "a.vrt" { name } else { "a.asc" })) {
            Ok(values) => prop_assert!(values.iter().all(|it| !it.is_infinite())),
            Err(error) => prop_assert!(error.to_string().contains(&*folder.path("").to_string_lossy())),
        }
    }

    #[test]
    fn a_table_of_points(damage in Damage::any()) {
        let folder = Folder::new();
        let path = folder.write("a.csv", damage.apply("name;x;y;z (ft)\nA;1010,5;2020;935,2\n\"B\";1030;2040,25;936\n"));
        let target = frame([10, 10], [1000.0, 2000.0], 10.0, None);
        match read_features(&path, &target, &VectorOptions::default()) {
            Ok(read) => prop_assert!(read.value.len() <= 6),
            Err(error) => prop_assert_eq!(error.file, path),
        }
    }
}
