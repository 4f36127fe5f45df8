use std::fmt::Write;

use ndarray::{Array2, array, s};
use proptest::prelude::*;

use crate::input::Resampling::{Classes, Quantity};
use crate::input::testing::*;
use crate::input::{Frame, Note, Raster, Transform};
use crate::model::Point;

/// A raster of `value` at the pixels' centres.
fn raster(folder: &Folder, Frame { layout, crs }: &Frame, value: impl Fn(Point) -> f64) -> Raster {
    let ([x, y], size) = (layout.origin, layout.spacing[0]);
    let mut text = format!(
        "ncols {}\nnrows {}\nxllcorner {x}\nyllcorner {y}\ncellsize {size}\n",
        layout.columns, layout.rows
    );
    for row in (0..layout.rows).rev() {
        (0..layout.columns)
            .for_each(|column| write!(text, "{} ", value(layout.centre(column, row))).unwrap());
    }
    folder.write("a.prj", crs.as_ref().map_or("", |crs| crs.wkt()));
    open(&folder.write("a.asc", text)).unwrap()
}

fn largest_error(found: &Array2<f64>, target: &Frame, exact: impl Fn(Point) -> f64) -> f64 {
    let errors = found
        .indexed_iter()
        .map(|((row, column), value)| (value - exact(target.layout.centre(column, row))).abs());
    errors.max_by(f64::total_cmp).unwrap()
}

#[test]
fn a_header_that_differs_by_rounding_leaves_the_values_untouched() {
    let folder = Folder::new();
    let source = raster(
        &folder,
        &frame([30, 20], [382_249.79, 6_354_265.43], 0.99994, None),
        |[x, y]| (x * y).sin(),
    );
    let target = frame(
        [30, 20],
        [382_249.791_744, 6_354_265.432_286],
        0.999_936_81,
        None,
    );
    let placed = source.on(&target, Quantity, 1.0).unwrap();
    assert_eq!(
        placed.value.read_rows(0..20).unwrap(),
        values(&folder.path("a.asc")).unwrap()
    );
    assert_eq!(placed.notes, []);
}

#[test]
fn coarser_pixels_take_the_mean_and_classes_are_never_blended() {
    let folder = Folder::new();
    let source = raster(&folder, &frame([6, 3], [0.0; 2], 1.0, None), |[x, _]| {
        [1.0, 2.0, 9.0, 4.0, f64::NAN, 8.0][x as usize]
    });
    assert_eq!(
        values_on(&source, &frame([2, 1], [0.0; 2], 3.0, None), Quantity).unwrap(),
        array![[4.0, 6.0]]
    );
    let finer = frame([5, 1], [2.0, 0.0], 0.5, None);
    assert_same(
        &values_on(&source, &finer, Classes).unwrap(),
        &array![[9.0, 9.0, 4.0, 4.0, f64::NAN]],
    );
    assert_same(
        &values_on(&source, &finer, Quantity).unwrap(),
        &array![[7.25, 7.75, 5.25, 4.0, f64::NAN]],
    );
    let wider = values_on(&source, &frame([2, 2], [-1.0; 2], 1.0, None), Quantity).unwrap();
    assert_same(&wider, &array![[f64::NAN, f64::NAN], [f64::NAN, 1.0]]);
}

#[test]
fn roughness_in_another_system_is_reprojected_or_both_are_named() {
    let folder = Folder::new();
    let target = frame([50, 40], [700_000.0, 5_500_000.0], 20.0, Some(32632));
    let to_model = Transform::new(&epsg(32633), &epsg(32632)).unwrap();
    let plane = |[x, y]: Point| 0.03 + 1e-5 * (x - 7e5) - 2e-5 * (y - 5.5e6);
    let source = raster(
        &folder,
        &frame([100, 100], [265_000.0, 5_500_000.0], 30.0, Some(32633)),
        |at| plane(to_model.apply(at).unwrap()),
    );
    let placed = source.on(&target, Quantity, 1.0).unwrap();
    assert!(
        matches!(&placed.notes[0], Note::Info(text) if text.contains("EPSG:32633") && text.contains("EPSG:32632"))
    );
    // A centimetre out of place.
    assert!(largest_error(&placed.value.read_rows(0..40).unwrap(), &target, plane) < 2e-7);
    let elsewhere = frame([50, 40], [300_000.0, 5_500_000.0], 20.0, Some(32632));
    assert_refused(
        source.on(&elsewhere, Quantity, 1.0),
        &["EPSG:32633", "EPSG:32632"],
    );
}

#[test]
fn terrain_in_degrees_or_web_mercator_gets_ground_metres() {
    // At 60° north a Mercator metre is half a ground metre, and 0.001° spans 55.8 m by 111.4 m.
    let cases = [
        (frame([40, 40], [9.0, 60.0], 0.001, Some(4326)), 79.0),
        (
            frame([40, 40], [1_001_875.0, 8_399_738.0], 100.0, Some(3857)),
            50.0,
        ),
    ];
    for (own, pixel) in cases {
        let folder = Folder::new();
        let to_utm = Transform::new(own.crs.as_ref().unwrap(), &epsg(32632)).unwrap();
        let slope = |[x, _]: Point| 0.01 * (x - 5e5);
        let source = raster(&folder, &own, |at| slope(to_utm.apply(at).unwrap()));
        let ground = source.ground_frame().unwrap();
        assert!(warns(&ground.notes, "EPSG:32632"));
        let mut inside = ground.value;
        assert_eq!(
            (inside.layout.spacing, inside.layout.metres_per_unit),
            ([pixel; 2], 1.0)
        );
        inside.layout.origin = inside.layout.to_map([4.0; 2]);
        (inside.layout.columns, inside.layout.rows) = (20, 20);
        assert!(
            largest_error(
                &values_on(&source, &inside, Quantity).unwrap(),
                &inside,
                slope
            ) < 0.05
        );
    }
}

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn a_plane_is_kept_and_bands_do_not_matter(origin in [1.0..5.0, 1.0..5.0], pixel in 0.05..0.15, first in 0..70_usize) {
        let folder = Folder::new();
        let plane = |[x, y]: Point| 3.0 * x - 2.0 * y;
        let source = raster(&folder, &frame([20, 20], [0.0; 2], 1.0, None), plane);
        let target = frame([9, 70], origin, pixel, None);
        let placed = source.on(&target, Quantity, 0.5).unwrap().value;
        let whole = placed.read_rows(0..70).unwrap();
        prop_assert!(largest_error(&whole, &target, |at| plane(at) / 2.0) < 1e-12);
        prop_assert_eq!(placed.read_rows(first..70).unwrap(), whole.slice(s![first.., ..]));
    }
}
