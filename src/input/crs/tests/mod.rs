mod datums;

use proptest::prelude::*;

use super::*;
use crate::input::Note;
use crate::input::testing::{Damage, assert_refused, epsg, seeded};

const ESRI_BRITISH_GRID: &str = r#"PROJCS["British_National_Grid",GEOGCS["GCS_OSGB_1936",DATUM["D_OSGB_1936",SPHEROID["Airy_1830",6377563.396,299.3249646]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",400000.0],PARAMETER["False_Northing",-100000.0],PARAMETER["Central_Meridian",-2.0],PARAMETER["Scale_Factor",0.9996012717],PARAMETER["Latitude_Of_Origin",49.0],UNIT["Meter",1.0]]"#;
const ESRI_WEB_MERCATOR: &str = r#"PROJCS["WGS_1984_Web_Mercator_Auxiliary_Sphere",GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Mercator_Auxiliary_Sphere"],PARAMETER["False_Easting",0.0],PARAMETER["False_Northing",0.0],PARAMETER["Central_Meridian",0.0],PARAMETER["Standard_Parallel_1",0.0],PARAMETER["Auxiliary_Sphere_Type",0.0],UNIT["Meter",1.0]]"#;
const ARCINFO_UTM: &str =
    "Projection UTM\nZone 11\nDatum NAD83\nSpheroid GRS80\nUnits METERS\nZunits NO\nParameters\n";

fn moved(from: &Crs, to: &Crs, point: Point) -> Point {
    Transform::new(from, to).unwrap().apply(point).unwrap()
}

#[test]
fn one_system_is_the_same_however_it_is_written() {
    let utm = epsg(32611);
    for text in [
        "EPSG:32611",
        "epsg 32611",
        "32611",
        "urn:ogc:def:crs:EPSG::32611",
        "+proj=utm +zone=11 +datum=WGS84",
        utm.wkt(),
    ] {
        let crs = Crs::parse(text).unwrap();
        assert!(crs.same_as(&utm), "{text}");
        assert_eq!(crs.epsg(), Some(32611), "{text}");
        assert!(Crs::parse(crs.wkt()).unwrap().same_as(&utm), "{text}");
    }
    assert_eq!(Crs::parse(ARCINFO_UTM).unwrap().epsg(), Some(26911));
    for other in [32612, 32711, 26711, 4326] {
        assert!(!utm.same_as(&epsg(other)), "{other}");
    }
    assert!(!epsg(26973).same_as(&epsg(2965)), "metres against feet");
}

#[test]
fn an_esri_text_gets_its_code_and_its_datum_shift() {
    let crs = Crs::parse(ESRI_BRITISH_GRID).unwrap();
    assert_eq!(crs.epsg(), Some(27700));
    let other_shift = ESRI_BRITISH_GRID.replace("646]]", "646],TOWGS84[375,-111,431,0,0,0,0]]");
    assert!(Crs::parse(&other_shift).unwrap().same_as(&crs));
    // Without the shift the two would be over 100 m apart.
    let [x, y] = moved(&epsg(4326), &crs, [-1.0, 52.0]);
    let [by_code_x, by_code_y] = moved(&epsg(4326), &epsg(27700), [-1.0, 52.0]);
    assert!((x - by_code_x).hypot(y - by_code_y) < 0.01);
}

#[test]
fn web_mercator_follows_its_spherical_formula_and_is_not_ground_metres() {
    let (lon, lat) = (10.0_f64, 50.0_f64);
    let exact = [lon.to_radians(), lat.to_radians().tan().asinh()].map(|at| at * 6_378_137.0);
    for crs in [
        epsg(3857),
        epsg(102_100),
        Crs::parse(ESRI_WEB_MERCATOR).unwrap(),
    ] {
        assert_eq!(crs.kind(), CrsKind::Distorted);
        let [x, y] = moved(&epsg(4326), &crs, [lon, lat]);
        assert!((x - exact[0]).hypot(y - exact[1]) < 1e-3, "{crs}");
    }
}

#[test]
fn a_compound_system_gives_its_unit_of_height_and_drops_it_from_results() {
    let text = format!(
        r#"{ESRI_BRITISH_GRID},VERTCS["h",VDATUM["d"],PARAMETER["Direction",1.0],UNIT["Foot_US",0.3048006096012192]]"#
    );
    let crs = Crs::parse(&text).unwrap();
    assert_eq!(crs.vertical().unwrap().unit.unwrap().name, "us-ft");
    assert_eq!(crs.wkt(), ESRI_BRITISH_GRID);
    assert_eq!(
        (epsg(2965).unit_name(), epsg(2965).metres_per_unit()),
        ("us-ft", 1200.0 / 3937.0)
    );
}

#[test]
fn a_rough_datum_shift_is_a_warning_and_an_unknown_projection_an_error() {
    let note = |from, to| Transform::new(&epsg(from), &epsg(to)).unwrap().note();
    assert!(matches!(note(26711, 32611), Note::Warning(_)));
    assert!(matches!(note(26711, 26712), Note::Info(_)));
    assert!(matches!(note(27700, 4326), Note::Info(_)));
    let odd = Crs::parse(&ESRI_BRITISH_GRID.replace("Transverse_Mercator", "Fuller")).unwrap();
    assert_refused(
        Transform::new(&odd, &epsg(32611)),
        &["British_National_Grid", "EPSG:32611", "Fuller"],
    );
    assert_refused(Crs::parse("EPSG:1"), &["EPSG:1"]);
    assert_refused(Crs::parse(&"A[".repeat(20_000)), &["well-known text"]);
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn points_return_from_their_utm_zone(lon in -180.0..180.0, lat in -79.0..83.0) {
        let zone = Crs::utm_at([lon, lat]).unwrap();
        let point = moved(&epsg(4326), &zone, [lon, lat]);
        prop_assert!((point[0] - 500_000.0).abs() < 340_000.0 && point[1] >= 0.0);
        let back = zone.to_lon_lat(point).unwrap();
        prop_assert!((back[0] - lon).hypot(back[1] - lat) < 1e-8);
    }

    #[test]
    fn damaged_text_gives_a_system_or_a_cause(
        text in prop::sample::select(vec![ESRI_BRITISH_GRID, ESRI_WEB_MERCATOR, ARCINFO_UTM, "+proj=lcc +lat_1=33 +lat_2=45 +ellps=GRS80 +units=us-ft"]),
        damage in Damage::any(),
    ) {
        match Crs::parse(&String::from_utf8_lossy(&damage.apply(text))) {
            Ok(crs) => prop_assert!(crs.metres_per_unit() > 0.0 && crs.to_lon_lat([4e5, 3e5]).is_none_or(|at| at[1].is_finite())),
            Err(cause) => prop_assert!(!cause.is_empty()),
        }
    }
}
