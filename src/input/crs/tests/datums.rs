use super::*;

/// Where PROJ 9.5 puts a longitude and latitude of WGS 84.
const PLACES: [(u32, Point, Point); 12] = [
    (6677, [139.7, 35.7], [-12066.0, -33275.3]),
    (2100, [23.7, 38.0], [473511.1, 4205569.6]),
    (3844, [25.0, 46.0], [500120.4, 500031.3]),
    (2169, [6.1, 49.6], [75075.5, 73931.2]),
    (31251, [11.4, 47.27], [80740.6, 237344.0]),
    (9794, [3.0, 46.0], [700000.0, 6544473.9]),
    (9377, [-74.0, 4.6], [4889119.9, 2066372.8]),
    (27572, [2.3, 48.8], [597316.7, 2422398.9]),
    (2056, [7.4, 46.9], [2597056.2, 1194321.9]),
    (5514, [14.4, 50.1], [-744125.9, -1041424.3]),
    (28992, [5.0, 52.0], [128410.1, 445806.5]),
    (23030, [-3.7, 40.4], [440707.2, 4472597.4]),
];

#[track_caller]
fn assert_placed(crs: &Crs, code: u32) {
    let (_, degrees, expected) = PLACES.into_iter().find(|place| place.0 == code).unwrap();
    let [x, y] = moved(&epsg(4326), crs, degrees);
    assert!(
        (x - expected[0]).hypot(y - expected[1]) < 2.0,
        "{crs}: {x} {y}"
    );
    let [lon, lat] = crs.to_lon_lat([x, y]).unwrap();
    assert!((lon - degrees[0]).hypot(lat - degrees[1]) < 1e-6, "{crs}");
}

#[test]
fn a_code_old_or_recent_puts_a_place_where_proj_does() {
    for (code, ..) in PLACES {
        assert_placed(&epsg(code), code);
        assert_placed(&Crs::parse(epsg(code).wkt()).unwrap(), code);
    }
}

/// A transverse Mercator system in ESRI's words, which have no codes and no shift.
fn esri(
    datum: &str,
    ellipsoid: &str,
    meridian: &str,
    [east, north, lon, scale, lat]: [f64; 5],
) -> Crs {
    Crs::parse(&format!(
        r#"PROJCS["a",GEOGCS["b",DATUM["{datum}",SPHEROID["c",{ellipsoid}]],PRIMEM[{meridian}],UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",{east}],PARAMETER["False_Northing",{north}],PARAMETER["Central_Meridian",{lon}],PARAMETER["Scale_Factor",{scale}],PARAMETER["Latitude_Of_Origin",{lat}],UNIT["Meter",1.0]]"#
    ))
    .unwrap()
}

#[test]
fn a_datum_is_known_by_its_esri_name_and_an_unknown_one_gets_a_warning() {
    let greenwich = r#""Greenwich",0"#;
    let greek = |datum| {
        esri(
            datum,
            "6378137,298.257222101",
            greenwich,
            [5e5, 0.0, 24.0, 0.9996, 0.0],
        )
    };
    assert_placed(&greek("D_GGRS_1987"), 2100);
    let luxembourg = [8e4, 1e5, 37.0 / 6.0, 1.0, 299.0 / 6.0];
    assert_placed(
        &esri(
            "D_Luxembourg_Reference_Frame",
            "6378388,297",
            greenwich,
            luxembourg,
        ),
        2169,
    );
    let (bessel, ferro) = ("6377397.155,299.1528128", r#""Ferro",-17.6666666666667"#);
    let austria = [0.0, -5e6, 28.0, 1.0, 0.0];
    assert_placed(
        &esri(
            "Militar-Geographische_Institut_(Ferro)",
            bessel,
            ferro,
            austria,
        ),
        31251,
    );

    let note = |crs: Crs| Transform::new(&epsg(4326), &crs).unwrap().note();
    assert!(matches!(note(greek("D_GGRS_1987")), Note::Info(_)));
    assert!(matches!(note(greek("D_Atlantis")), Note::Warning(_)));
}

#[test]
fn modern_datums_are_one_and_old_ones_are_not() {
    assert!(epsg(26911).same_as(&epsg(6340)) && epsg(25832).same_as(&epsg(32632)));
    assert!(!epsg(23032).same_as(&epsg(25832)) && !epsg(4121).same_as(&epsg(4326)));
}

#[test]
fn the_users_code_gives_a_datum_to_a_file_that_has_only_an_ellipsoid() {
    let bare = Crs::parse(&ESRI_BRITISH_GRID.replace("OSGB_1936", "unnamed")).unwrap();
    let both = Crs::reconcile(Path::new("a"), Some(bare), Some(&epsg(27700)));
    assert_eq!(both.unwrap().unwrap().epsg(), Some(27700));
}

#[test]
fn heights_have_their_unit_and_sense_however_the_system_is_written() {
    let esri = format!(
        r#"{ESRI_BRITISH_GRID},VERTCS["d",VDATUM["d"],PARAMETER["Direction",-1.0],UNIT["Meter",1.0]]"#
    );
    for (text, code, unit, downward) in [
        ("EPSG:27700+5701", 27700, "m", false),
        ("EPSG:7405", 27700, "m", false),
        ("EPSG:2965+EPSG:6360", 2965, "us-ft", false),
        (
            "urn:ogc:def:crs,crs:EPSG::32633,crs:EPSG::5715",
            32633,
            "m",
            true,
        ),
        (&esri, 27700, "m", true),
        (
            &ARCINFO_UTM.replace("Zunits NO", "Zunits FEET"),
            26911,
            "us-ft",
            false,
        ),
    ] {
        let crs = Crs::parse(text).unwrap();
        let vertical = crs.vertical().unwrap();
        let found = (crs.epsg(), vertical.unit.unwrap().name, vertical.downward);
        assert_eq!(found, (Some(code), unit, downward), "{text}");
    }
    assert_refused(Crs::parse("EPSG:27700+4326"), &["not a known"]);
}
