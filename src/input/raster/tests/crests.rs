use ndarray::Array2;
use proptest::prelude::*;

use crate::input::testing::*;
use crate::input::{Frame, Raster, Resampling};

const SIDE: usize = 60;

/// `header` gives the corner and the pixel size; `height` takes the column and the row.
fn ground(folder: &Folder, header: &str, height: impl Fn(f64, f64) -> f64) -> Raster {
    let value = |at: usize| height((at % SIDE) as f64, (SIDE - 1 - at / SIDE) as f64).to_string();
    let values = Vec::from_iter((0..SIDE * SIDE).map(value)).join(" ");
    let text = format!("ncols {SIDE}\nnrows {SIDE}\n{header}\n{values}");
    open(&folder.write("a.asc", text)).unwrap()
}

/// A wall of 3 m and one pixel, joined at corners, between ground at 0 and at 0.5 m.
fn wall(slope: f64, turned: bool) -> impl Fn(f64, f64) -> f64 {
    move |x, y| {
        let (x, y) = if turned { (y, x) } else { (x, y) };
        match x - (30.0 + slope * (y - 30.0)).round() {
            0.0 => 3.0,
            ..0.0 => 0.0,
            _ => 0.5,
        }
    }
}

/// Whether water just below the crest gets from the lower side to the higher.
fn leaks(bed: &Array2<f64>) -> bool {
    let mut wet = bed.mapv(|height| height == 0.0);
    let mut front = Vec::from_iter(wet.indexed_iter().filter(|at| *at.1).map(|at| at.0));
    assert!(!front.is_empty() && bed.iter().any(|&height| height == 0.5));
    while let Some((row, column)) = front.pop() {
        for [up, across] in [[0, 1], [1, 0], [0, -1], [-1, 0]] {
            let next = (
                row.wrapping_add_signed(up),
                column.wrapping_add_signed(across),
            );
            if bed.get(next).is_some_and(|&height| height < 2.999) && !wet[next] {
                wet[next] = true;
                front.push(next);
            }
        }
    }
    (wet.iter().zip(bed)).any(|(&wet, &height)| wet && height == 0.5)
}

/// Without the rim, where a pixel's centre may lie beyond the end of the wall.
fn inner(mut frame: Frame) -> Frame {
    let layout = &mut frame.layout;
    let margin = [layout.columns / 4, layout.rows / 4];
    layout.origin = layout.to_map(margin.map(|count| count as f64));
    (layout.columns, layout.rows) = (2 * margin[0], 2 * margin[1]);
    frame
}

#[test]
fn ground_with_no_crest_keeps_its_mean() {
    let folder = Folder::new();
    let rough = |x: f64, y: f64| 0.1 * x + 0.1 * (7.0 * x + 3.0 * y).sin() + f64::from(y > 31.0);
    let raster = ground(&folder, "xllcorner 0\nyllcorner 0\ncellsize 1", rough);
    let target = frame([20, 20], [0.0; 2], 3.0, None);
    let [mean, kept] = [Resampling::Quantity, Resampling::Terrain]
        .map(|resampling| values_on(&raster, &target, resampling).unwrap());
    assert_same(&kept, &mean);
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn no_pixel_size_opens_a_way_past_a_wall(slope in -1.0..1.0, turned: bool, pixel in 0.4..6.0_f64, shift in 0.0..1.0) {
        let folder = Folder::new();
        let raster = ground(&folder, "xllcorner 0\nyllcorner 0\ncellsize 1", wall(slope, turned));
        let target = frame([(40.0 / pixel) as usize; 2], [10.0 + shift; 2], pixel, None);
        prop_assert!(!leaks(&values_on(&raster, &target, Resampling::Terrain).unwrap()));
    }

    #[test]
    fn nor_does_a_projection(slope in -1.0..1.0, turned: bool, lon in 6.0..12.0, lat in 0.0..70.0) {
        let folder = Folder::new();
        folder.write("a.prj", epsg(4326).wkt());
        let header = format!("xllcorner {lon}\nyllcorner {lat}\ncellsize 0.00005");
        let raster = ground(&folder, &header, wall(slope, turned));
        let target = inner(raster.ground_frame().unwrap().value);
        prop_assert!(!leaks(&values_on(&raster, &target, Resampling::Terrain).unwrap()));
    }
}
