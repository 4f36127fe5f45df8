use ndarray::{Array2, array, s};
use proptest::prelude::*;

use crate::input::testing::*;
use crate::input::{Crs, Raster, RasterOptions, Resampling};

const CLEAN: &str = "ncols 3\nnrows 2\nxllcorner 100\nyllcorner 200\ncellsize 2.5\nNODATA_value -9999\n1.5 -9999 3\n4 5 -6.25\n";

#[test]
fn every_way_of_saving_a_grid_gives_the_same_place_values_and_mask() {
    let variants = [
        CLEAN.to_owned(),
        CLEAN.to_uppercase(),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace('\n', " \t\n\n").replace(' ', "\t"),
        format!("\u{feff}{}", CLEAN.trim_end()),
        format!("# exported\n{CLEAN}\u{1a}"),
        CLEAN.replace('.', ","),
        CLEAN.replace(
            "xllcorner 100\nyllcorner 200",
            "xllcenter 101.25\nyllcenter 201.25",
        ),
        CLEAN.replace("cellsize 2.5", "dx 2.5\ndy 2.5"),
        CLEAN.replace(" 3\n4 5 ", "\n3\n4 5\n"),
        CLEAN.replace("1.5", "0.15D+01").replace("-6", "−6"),
        CLEAN.replace("-9999", "nan"),
        CLEAN.replace("-9999", "*"),
        CLEAN.replace("-9999 3", "-nan(ind) 3"),
        CLEAN
            .replace("-9999\n", "-3.4028235e38\n")
            .replace("-9999", "-3.40282346639e+38"),
        CLEAN.replace("NODATA_value -9999\n", ""),
    ];
    let folder = Folder::new();
    let encoded = [utf16(CLEAN), utf16(&format!("\u{feff}{CLEAN}"))];
    for bytes in variants.map(String::into_bytes).into_iter().chain(encoded) {
        let path = folder.write("grid.txt", &bytes);
        let layout = open(&path).unwrap().frame().layout;
        assert_eq!(layout, frame([3, 2], [100.0, 200.0], 2.5, None).layout);
        assert_same(
            &values(&path).unwrap(),
            &array![[4.0, 5.0, -6.25], [1.5, f64::NAN, 3.0]],
        );
    }
}

#[test]
fn faults_are_named_with_their_line() {
    let cases: [(&str, &str, &[&str]); 11] = [
        ("4 5", "4 x", &["line 8", "\"x\" is not a number"]),
        (
            "-9999 3\n4",
            "-9999 3\n",
            &["line 8", "only 5", "this line has 2"],
        ),
        ("-6.25", "-6.25 7", &["holds more"]),
        (
            "ncols 3\nnrows 2",
            "ncols 2\nnrows 3",
            &["swap ncols and nrows"],
        ),
        ("ncols 3", "ncols 900000", &["cannot hold"]),
        ("ncols 3", "ncols 1e18", &["the limit"]),
        ("cellsize 2.5", "cellsize -1", &["line 5", "above zero"]),
        ("cellsize", "celsize", &["line 5", "celsize"]),
        ("yllcorner 200\n", "", &["no yllcorner"]),
        ("4 5", "4 5,000", &["line 8", "decimals or thousands"]),
        (
            "1.5 -9999 3\n4 5 -6.25",
            "1,500 987 3\n4 5 6",
            &["line 7", "decimals or thousands"],
        ),
    ];
    for (sound, faulty, phrases) in cases {
        assert_refused(
            values(&Folder::new().write("a.asc", CLEAN.replace(sound, faulty))),
            phrases,
        );
    }
    let folder = Folder::new();
    assert_refused(
        open(&folder.path("absent.asc")),
        &["absent.asc", "no such file"],
    );
    assert_refused(open(&folder.path("")), &["folder"]);
    assert_refused(open(&folder.write("a.asc", "")), &["empty"]);
}

#[test]
fn a_spooled_grid_keeps_every_bit_for_readers_on_several_threads() {
    let expected = Array2::from_shape_fn((230, 250), |(row, column)| {
        ((row * 250 + column) as f64).sin() * 1e3
    });
    let mut text =
        "ncols 250\r\nnrows 230\r\nxllcorner 0\r\nyllcorner 0\r\ncellsize 1\r\n".to_owned();
    for row in expected.slice(s![..;-1, ..]).rows() {
        text.extend(row.iter().map(|value| format!("{value:.16e} ")));
        text.push_str("\r\n");
    }
    let folder = Folder::new();
    let raster = open(&folder.write("large.asc", &text)).unwrap();
    let source = raster
        .on(raster.frame(), Resampling::Quantity, 1.0)
        .unwrap()
        .value;
    std::thread::scope(|scope| {
        for rows in [0..230, 7..8, 100..200] {
            scope.spawn(|| {
                assert_eq!(
                    source.read_rows(rows.clone()).unwrap(),
                    expected.slice(s![rows, ..])
                )
            });
        }
    });
    // Opening reads the header only; the damage shows on the first read, at its line.
    let path = folder.write("large.asc", text + "x");
    assert!(open(&path).is_ok());
    assert_refused(values(&path), &["line 236"]);
}

#[test]
fn degrees_without_a_system_are_not_metres_but_a_flume_is() {
    let folder = Folder::new();
    let grid = |x: f64, y: f64, size: f64| {
        folder.write(
            "a.asc",
            format!("ncols 2\nnrows 1\nxllcorner {x}\nyllcorner {y}\ncellsize {size}\n1 2\n"),
        )
    };
    for (x, y, size) in [
        (0.0, 0.0, 1.0 / 120.0),
        (-8.5, 0.0, 0.025),
        (-0.007, -0.007, 0.014),
        (10.0, 0.0, 0.01),
        (10.0, 20.0, 0.5),
    ] {
        assert!(
            open(&grid(x, y, size)).unwrap().ground_frame().is_ok(),
            "{x} {y} {size}"
        );
    }
    for (x, y, size) in [
        (0.0, 51.5, 1.0 / 1200.0),
        (6.0, 50.0, 1.0 / 120.0),
        (-104.3, 39.5, 1.0 / 3600.0),
    ] {
        assert_refused(
            open(&grid(x, y, size)).unwrap().ground_frame(),
            &["degrees", "EPSG:4326"],
        );
    }
    let stated = |crs| {
        let options = RasterOptions {
            crs: Crs::parse(crs).ok(),
            variable: None,
        };
        Raster::open(&folder.path("a.asc"), &options)
            .map(|raster| raster.value.ground_frame().unwrap().value.crs)
    };
    assert!(stated("local").unwrap().is_none());
    assert_eq!(stated("EPSG:4326").unwrap().unwrap().epsg(), Some(32613));
    folder.write("a.prj", epsg(4326).wkt());
    assert_refused(stated("EPSG:32613"), &["EPSG:4326", "EPSG:32613"]);
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_damaged_grid_is_read_or_refused(damage in Damage::any()) {
        super::assert_read_or_refused(&Folder::new().write("a.asc", damage.apply(CLEAN)));
    }
}
