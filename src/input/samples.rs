//! Real files in `$THALWEG_DATA/file_formats`, against what GDAL and their publishers say of them.

use std::collections::HashMap;
use std::io::Write;
use std::path::{Path, PathBuf};

use super::testing::open;
use super::{Extent, Quantity, Resampling, SeriesOptions, Start, Statistics, read_series};

#[test]
fn real_files_read_as_documented() {
    let Some(data) = std::env::var_os("THALWEG_DATA") else {
        // Written past the test harness, which would hide it.
        let _ = writeln!(
            std::io::stderr(),
            "skipped the real sample files: THALWEG_DATA is not set"
        );
        return;
    };
    let folder = PathBuf::from(data).join("file_formats");
    let mut table = csv::Reader::from_path(folder.join("expected.csv")).unwrap();
    let rasters = table
        .deserialize()
        .map(|row| check_raster(&folder, &row.unwrap()));
    assert!(rasters.count() > 0);
    let source = std::fs::read_to_string(folder.join("SOURCE.md")).unwrap();
    let (_, discharges) = source.split_once("## Discharge files").unwrap();
    let rows = discharges
        .lines()
        .filter(|line| line.starts_with("| nwis_"));
    assert_eq!(rows.map(|row| check_discharges(&folder, row)).count(), 4);
}

fn check_raster(folder: &Path, expected: &HashMap<String, String>) {
    let name = &expected["file"];
    let raster = open(&folder.join(name)).unwrap();
    let (frame, layout) = (raster.frame(), raster.frame().layout);
    let source = raster.on(frame, Resampling::Quantity, 1.0).unwrap().value;
    let statistics = Statistics::of(&*source, &layout).unwrap();
    let found = [
        ("width", layout.columns as f64),
        ("height", layout.rows as f64),
        ("west", layout.origin[0]),
        ("north", Extent::of(&layout).max[1]),
        ("dx", layout.spacing[0]),
        ("dy", layout.spacing[1]),
        ("valid_cells", statistics.valid as f64),
        ("min", statistics.min),
        ("max", statistics.max),
        ("mean", statistics.mean),
    ];
    for (key, found) in found
        .into_iter()
        .filter(|(key, _)| !expected[*key].is_empty())
    {
        let expected: f64 = expected[key].parse().unwrap();
        let digits = if ["min", "max", "mean"].contains(&key) {
            1e-9
        } else {
            1e-13
        };
        assert!(
            (found - expected).abs() <= digits * expected.abs(),
            "{name}: {key} is {found}, not {expected}"
        );
    }
    // Neither degrees without a system nor pixels without a place make a terrain.
    let unfit = expected["west"].is_empty() || name.contains("no_prj");
    assert_eq!(raster.ground_frame().is_err(), unfit, "{name}");
    let code = match expected["crs"].as_str() {
        "" => return assert!(frame.crs.is_none(), "{name}"),
        "NAD83 / Indiana East (ftUS)" => 2965,
        "IGNF:ETRS89LAEA" => 3035,
        code => code.strip_prefix("EPSG:").unwrap().parse().unwrap(),
    };
    let crs = frame.crs.as_ref().unwrap();
    assert!(
        crs.same_as(&super::testing::epsg(code)),
        "{name}: {}",
        crs.wkt()
    );
    // Two of the files name no datum, and so cannot be given a code.
    assert_eq!(
        crs.epsg(),
        Some(code).filter(|_| ![3035, 3089].contains(&code)),
        "{name}"
    );
}

/// `| file | column | rows | first, last | min | max | mean |`, in cfs.
fn check_discharges(folder: &Path, row: &str) {
    let cells: Vec<_> = row.split('|').map(str::trim).collect();
    let (first, last) = cells[4].split_once(", ").unwrap();
    let [first, last] = [first, last].map(|date| match date {
        "1/1/96" => Start::parse("1996-01-01").unwrap(),
        "12/31/96" => Start::parse("1996-12-31").unwrap(),
        date => Start::parse(date).unwrap(),
    });
    let span = last.clock().duration_since(first.clock()).as_secs_f64();
    for column in [None, Some(cells[2].to_owned())] {
        let mut options = SeriesOptions {
            column,
            ..SeriesOptions::default()
        };
        options.table.start = Some(first.clone());
        let series = read_series(&folder.join(cells[1]), Quantity::Discharge, &options)
            .unwrap()
            .value
            .series;
        let (points, (min, max)) = (series.points(), series.range());
        assert_eq!(points.len().to_string(), cells[3], "{row}");
        assert_eq!(
            (points[0].0, points[points.len() - 1].0),
            (0.0, span),
            "{row}"
        );
        let mean = points.iter().map(|point| point.1).sum::<f64>() / points.len() as f64;
        for (found, expected) in [min, max, mean].into_iter().zip(&cells[5..8]) {
            let cfs = found / 0.3048_f64.powi(3);
            assert!(
                (cfs - expected.parse::<f64>().unwrap()).abs() < 5e-4,
                "{row}: {cfs}"
            );
        }
    }
}
