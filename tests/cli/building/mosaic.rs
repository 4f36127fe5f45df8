use super::*;
use crate::desk::assert_says;

fn plane(x: f64, y: f64) -> f64 {
    100.0 + 0.02 * x - 0.01 * y
}

/// Four tiles of 100 × 50 m.
fn tiled() -> Site {
    let site = Site::new(plane);
    for (name, corner) in [
        ("sw", [0.0, 0.0]),
        ("se", [100.0, 0.0]),
        ("nw", [0.0, 50.0]),
        ("ne", [100.0, 50.0]),
    ] {
        site.desk.write(
            &format!("tiles/{name}.asc"),
            ascii(corner, [20, 10], 5.0, plane),
        );
    }
    site
}

#[test]
fn tiles_join_with_no_seam_and_a_later_raster_wins_where_it_has_data() {
    let site = tiled();
    let outcome = site.run("elevation = 'tiles/*.asc'", &[]);
    outcome.assert_field("bed", 0.0, plane);
    assert_eq!(outcome.field("bed").dim(), (20, 40));

    let is_surveyed = |x: f64, y: f64| (50.0..150.0).contains(&x) && (40.0..50.0).contains(&y);
    let feet = |x, y| {
        if is_surveyed(x, y) {
            (plane(x, y) - 2.0) / 0.3048
        } else {
            f64::NAN
        }
    };
    site.desk
        .write("channel.asc", ascii([50.0, 30.0], [40, 16], 2.5, feet));
    let outcome = site.run(
        "elevation = ['tiles/*.asc', { file = 'channel.asc', vertical_unit = 'ft' }]",
        &["terrain.window=[5, 5, 195, 95]"],
    );
    outcome.assert_field("bed", 1e-9, |x, y| {
        plane(x, y) - if is_surveyed(x, y) { 2.0 } else { 0.0 }
    });
    assert_eq!(outcome.field("bed").dim(), (36, 76));

    let forgotten = site.run("elevation = ['tiles/*.asc', 'channel.asc']", &[]);
    assert_says(
        &forgotten.warnings,
        &["channel.asc", "above the ground", "vertical_unit"],
    );
}

#[test]
fn a_raster_in_another_system_lands_in_its_place() {
    let site = Site::new(plane);
    let in_utm = |x: f64, y: f64| plane(x - 500_000.0, y - 5_000_000.0);
    site.desk.write(
        "a.asc",
        ascii([500_000.0, 5_000_000.0], [20, 20], 5.0, in_utm),
    );
    // The same projection, in feet and from another origin.
    let shifted = |x: f64, y: f64| plane(0.3048 * x, 0.3048 * y) + 1.0;
    site.desk
        .write("b.asc", ascii([150.0, 80.0], [20, 8], 20.0, shifted));
    let feet = "+proj=tmerc +lon_0=9 +k=0.9996 +x_0=0 +y_0=-5000000 +datum=WGS84 +units=ft";
    let mosaic = format!(
        "elevation = ['a.asc', {{ file = 'b.asc', crs = '{feet}', vertical_unit = 'm' }}]\ncrs = 'EPSG:32632'"
    );
    let mut inside = 0;
    for [x, y, bed] in site.run(&mosaic, &[]).field("bed") {
        let (east, north) = (x - 500_000.0, y - 5_000_000.0);
        if (55.0..160.0).contains(&east) && (32.0..65.0).contains(&north) {
            assert!(
                (bed - in_utm(x, y) - 1.0).abs() < 1e-3,
                "{bed} at {east}, {north}"
            );
            inside += 1;
        } else if east < 40.0 {
            assert_eq!(bed, in_utm(x, y));
        }
    }
    assert_eq!(inside, 21 * 7);
}

#[test]
fn tiles_outside_the_window_are_not_read_and_those_inside_are_guarded() {
    let site = tiled();
    let header_only = ascii([100.0, 50.0], [20, 10], 5.0, plane).replace("102.", "x");
    site.desk.write("tiles/ne.asc", header_only);
    let west = "elevation = 'tiles/*'\nwindow = [0, 0, 100, 100]";
    site.run(west, &[]).assert_field("bed", 0.0, plane);
    assert_says(&site.refusal("elevation = 'tiles/*'"), &["ne.asc"]);
    assert_says(
        &site.refusal("elevation = 'lidar/*.tif'"),
        &["no file fits"],
    );

    site.run(west, &[]);
    site.desk.write(
        "tiles/nw.asc",
        ascii([0.0, 50.0], [20, 10], 5.0, |_, _| 99.0),
    );
    let resumed = site.desk.thalweg(&["run", "s.toml", "--resume"]);
    assert_says(&resumed.refused(), &["terrain.elevation", "changed"]);
}

fn source(name: &str, from: [u32; 4], to: [u32; 4], more: &str) -> String {
    let rectangle = |[x, y, width, height]: [u32; 4]| {
        format!(r#"xOff="{x}" yOff="{y}" xSize="{width}" ySize="{height}""#)
    };
    format!(
        r#"<ComplexSource><SourceFilename relativeToVRT="1">{name}</SourceFilename><SourceBand>1</SourceBand>
        <SrcRect {}/><DstRect {}/>{more}</ComplexSource>"#,
        rectangle(from),
        rectangle(to)
    )
}

fn vrt(sources: &[String]) -> String {
    format!(
        r#"<VRTDataset rasterXSize="40" rasterYSize="20"><GeoTransform>0, 5, 0, 100, 0, -5</GeoTransform>
        <VRTRasterBand dataType="Float32" band="1">{}</VRTRasterBand></VRTDataset>"#,
        sources.concat()
    )
}

#[test]
fn a_virtual_raster_places_scales_and_masks_its_sources() {
    let site = tiled();
    site.desk.write(
        "tiles/coarse.asc",
        ascii(
            [0.0; 2],
            [2, 1],
            50.0,
            |x, _| if x < 50.0 { 7.0 } else { 0.0 },
        ),
    );
    let sources = [
        source("nw.asc", [0, 0, 20, 10], [0, 0, 20, 10], ""),
        source("se.asc", [0, 0, 20, 10], [20, 10, 20, 10], ""),
        source("sw.asc", [10, 0, 10, 10], [10, 10, 10, 10], ""),
        source(
            "coarse.asc",
            [0, 0, 2, 1],
            [20, 10, 20, 10],
            "<NODATA>0</NODATA><ScaleRatio>2</ScaleRatio><ScaleOffset>80</ScaleOffset>",
        ),
    ];
    site.desk.write("tiles/all.vrt", vrt(&sources));
    site.run("elevation = 'tiles/all.vrt'", &[])
        .assert_field("bed", 0.0, |x, y| match (x, y < 50.0) {
            (..50.0, true) | (100.0.., false) => f64::NAN,
            (100.0..150.0, true) => 94.0,
            _ => plane(x, y),
        });
    std::fs::remove_file(site.desk.path("tiles/se.asc")).unwrap();
    site.run(
        "elevation = 'tiles/all.vrt'\nwindow = [0, 0, 100, 100]",
        &[],
    );
    assert_says(
        &site.refusal("elevation = 'tiles/all.vrt'"),
        &["se.asc", "no such file"],
    );

    site.desk.write(
        "loop.vrt",
        vrt(&[source("loop.vrt", [0, 0, 40, 20], [0, 0, 40, 20], "")]),
    );
    assert_says(
        &site.refusal("elevation = 'loop.vrt'"),
        &["its own sources"],
    );
    site.desk.write(
        "warped.vrt",
        vrt(&[]).replace("<VRTDataset", "<VRTDataset subClass='VRTWarpedDataset'"),
    );
    assert_says(
        &site.refusal("elevation = 'warped.vrt'"),
        &["warped.vrt", "is not read"],
    );
}

#[test]
fn larger_pixels_keep_a_plane() {
    let outcome = tiled();
    let outcome = outcome.run("pixel_size = 20", &[]);
    outcome.assert_field("bed", 1e-9, plane);
    assert_eq!(outcome.field("bed").dim(), (5, 10));
}

#[test]
fn larger_pixels_keep_a_crest_and_the_bottom_of_a_channel() {
    let site = Site::new(|x, _| match x {
        47.5 => 7.0,
        132.5 => 3.0,
        _ => 5.0,
    });
    site.run("pixel_size = '2000 cm'", &[])
        .assert_field("bed", 1e-9, |x, _| match x {
            50.0 => 7.0,
            130.0 => 3.0,
            _ => 5.0,
        });
}

#[test]
fn a_rotated_raster_lands_in_its_place() {
    let site = Site::new(plane);
    // Pixels of 5 m, whose rows run 36.87° north of east from the corner (40, 100).
    let place = |column: f64, row: f64| {
        [
            40.0 + 4.0 * column + 3.0 * row,
            100.0 + 3.0 * column - 4.0 * row,
        ]
    };
    let centres = (0..20 * 30).map(|it| place(f64::from(it % 30) + 0.5, f64::from(it / 30) + 0.5));
    let heights = Vec::from_iter(centres.map(|[x, y]| plane(x, y)));
    let mut file = tiff::encoder::TiffEncoder::new(
        std::fs::File::create(site.desk.path("turned.tif")).unwrap(),
    )
    .unwrap();
    file.write_image::<tiff::encoder::colortype::Gray64Float>(30, 20, &heights)
        .unwrap();
    site.desk.write("turned.tfw", "4\n3\n3\n-4\n43.5\n99.5\n");
    let bed = site.run("elevation = 'turned.tif'", &[]).field("bed");
    for &[x, y, found] in &bed {
        let (east, north) = (x - 40.0, y - 100.0);
        let [column, row] =
            [4.0 * east + 3.0 * north, 3.0 * east - 4.0 * north].map(|it| it / 25.0);
        match column.min(30.0 - column).min(row).min(20.0 - row) {
            0.5.. => assert!((found - plane(x, y)).abs() < 1e-9, "{found} at {x}, {y}"),
            ..-1e-6 => assert!(found.is_nan()),
            _ => {}
        }
    }
    assert_eq!(bed.dim(), (34, 36));
}

#[test]
fn tiles_in_degrees_are_not_taken_for_feet() {
    let site = Site::new(plane);
    for (name, west) in [("n1.asc", 9.0), ("n2.asc", 9.001)] {
        site.desk
            .write(name, ascii([west, 48.0], [10, 10], 1e-4, |_, _| 300.0));
    }
    let outcome = site.run("elevation = 'n*.asc'\ncrs = 'EPSG:4326'", &[]);
    assert!(
        !outcome.warnings.contains("vertical_unit"),
        "{}",
        outcome.warnings
    );
}
