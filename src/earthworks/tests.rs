use std::sync::Arc;

use ndarray::{Array2, Axis, array, concatenate};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::grid::nearest_on_line;
use crate::input::Polygon;
use crate::model::{Point, RowSource};

const SIDE: usize = 24;

fn layout() -> Layout {
    Layout::local(SIDE, SIDE, [2.0; 2])
}

fn edited(action: Action, shape: Shape) -> Edited {
    Edited {
        ground: Arc::new(Array2::from_elem((SIDE, SIDE), 5.0)),
        layout: layout(),
        edits: vec![Edit { action, shape }],
    }
}

fn line(action: Action, line: &[Point], width: f64, heights: &[f64]) -> Edited {
    let ribbon = Ribbon::new(Strip::new(layout(), line, width), heights.to_vec());
    edited(action, Shape::Lines(vec![ribbon]))
}

fn whole(edited: &Edited) -> Array2<f64> {
    edited.read_rows(0..SIDE).unwrap()
}

fn assert_everywhere(found: &Array2<f64>, within: f64, expected: impl Fn(f64, f64) -> f64) {
    for ((row, column), found) in found.indexed_iter() {
        let [x, y] = layout().centre(column, row);
        let expected = expected(x, y);
        assert!(
            (found - expected).abs() <= within,
            "{found} for {expected} at {x}, {y}"
        );
    }
}

#[test]
fn each_action_changes_the_pixels_under_its_line_and_no_other() {
    type Rule = fn(f64) -> f64;
    let rules: [(Action, Rule); 4] = [
        (Action::RaiseTo, |height| height.max(5.0)),
        (Action::LowerTo, |height| height.min(5.0)),
        (Action::Level, |height| height),
        (Action::Add, |height| height + 5.0),
    ];
    for (action, rule) in rules {
        let found = whole(&line(
            action,
            &[[10.0, 20.0], [30.0, 20.0]],
            8.0,
            &[0.0, 10.0],
        ));
        assert_everywhere(&found, 1e-5, |x, y| {
            match (10.0..30.0).contains(&x) && (16.0..24.0).contains(&y) {
                true => rule(0.5 * (x - 10.0)),
                false => 5.0,
            }
        });
    }
}

#[test]
fn an_effect_has_the_volume_of_the_prism() {
    let effects = line(Action::RaiseTo, &[[10.0, 20.0], [30.0, 20.0]], 4.0, &[8.0]).effects();
    let effect = effects.unwrap()[0];
    assert_eq!((effect.changed, effect.fill, effect.cut), (20, 240.0, 0.0));
}

/// Half of these lie on the edges, corners and centres of pixels.
fn places() -> impl Strategy<Value = Point> {
    let along = || prop_oneof![0.0..48.0, (0..=48).prop_map(f64::from)];
    [along(), along()]
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    /// Pixels that share sides from end to end both carry water along and keep it from crossing.
    #[test]
    fn a_line_is_unbroken_at_any_angle_and_width(
        course in prop::collection::vec(places(), 2..5),
        width in prop_oneof![Just(0.0), 0.0..3.0],
    ) {
        prop_assume!(course.windows(2).all(|ends| ends[0] != ends[1]));
        let mut is_cut = whole(&line(Action::LowerTo, &course, width, &[1.0])).mapv(|it| it == 1.0);
        let pixel = |at: &Point| layout().locate(*at).map(|(column, row)| [row, column]).unwrap();
        prop_assert!(is_cut[pixel(&course[0])] && is_cut[pixel(&course[course.len() - 1])]);
        let mut open = vec![pixel(&course[0])];
        while let Some(at) = open.pop() {
            if std::mem::replace(&mut is_cut[at], false) {
                open.extend(beside(at, (SIDE, SIDE)));
            }
        }
        prop_assert!(!is_cut.iter().any(|is_cut| *is_cut));
    }

    #[test]
    fn a_wide_line_takes_the_centres_within_it_in_any_bands(
        course in prop::collection::vec(places(), 2..5),
        width in 3.0..14.0,
        split in 1..SIDE,
    ) {
        prop_assume!(course.windows(2).all(|ends| ends[0] != ends[1]));
        let edited = line(Action::Add, &course, width, &[1.0]);
        let bands = [0..split, split..SIDE].map(|rows| edited.read_rows(rows).unwrap());
        prop_assert_eq!(concatenate![Axis(0), bands[0], bands[1]], whole(&edited));
        for ((row, column), height) in whole(&edited).indexed_iter() {
            let nearest = nearest_on_line(&course, layout().centre(column, row)).unwrap();
            let total: f64 = course.windows(2).map(|it| crate::grid::distance(it[0], it[1])).sum();
            let is_inner = (1e-3..total - 1e-3).contains(&nearest.chainage);
            if is_inner && (nearest.distance - 0.5 * width).abs() > 1e-3 && course.len() == 2 {
                prop_assert_eq!(*height == 6.0, nearest.distance < 0.5 * width);
            }
            prop_assert!(*height == 5.0 || *height == 6.0 && nearest.distance < 0.5 * width + 1e-3);
        }
    }

    #[test]
    fn filled_pits_leave_no_hollow_and_raise_nothing_else(
        heights in prop::collection::vec(0..6_u8, 64),
    ) {
        let before = Array2::from_shape_fn((8, 8), |(row, column)| f64::from(heights[8 * row + column]));
        // The spill level, by lowering a flood until nothing changes.
        let is_edge = |at: [usize; 2]| beside(at, (8, 8)).count() < 4;
        let mut level = Array2::from_elem((8, 8), 9.0);
        for _ in 0..64 {
            level = Array2::from_shape_fn((8, 8), |(row, column)| {
                let way_out = beside([row, column], (8, 8)).map(|at| level[at]).fold(9.0, f64::min);
                before[[row, column]].max(if is_edge([row, column]) { 0.0 } else { way_out })
            });
        }
        let mut filled = before.clone();
        let (_, added) = fill_pits(&mut filled, 9.0);
        prop_assert_eq!(added, (&level - &before).sum());
        prop_assert_eq!(filled, level);
    }
}

#[test]
fn a_hollow_that_is_too_deep_stays() {
    let mut ground = array![
        [5., 5., 5., 5., 5.],
        [5., 4.8, 5., 3., 5.],
        [5., 5., 5., 5., 5.]
    ];
    assert_eq!(fill_pits(&mut ground, 0.5).0, 1);
    assert_eq!((ground[[1, 1]], ground[[1, 3]]), (5.0, 3.0));
}

#[test]
fn heights_at_the_corners_of_a_bent_area_give_their_plane() {
    let plane = |x: f64, y: f64| 1.0 + 0.1 * x - 0.05 * y;
    let corners = vec![
        [4., 4.],
        [40., 4.],
        [40., 16.],
        [16., 16.],
        [16., 40.],
        [4., 40.],
    ];
    let heights = corners.iter().map(|&[x, y]| plane(x, y)).collect();
    let polygon = Polygon {
        rings: vec![corners],
    };
    let shape = Shape::Areas(Areas::new(layout(), vec![(polygon, heights)]));
    assert_everywhere(&whole(&edited(Action::Level, shape)), 1e-9, |x, y| {
        match x.min(y) > 4.0 && x.max(y) < 40.0 && x.min(y) < 16.0 {
            true => plane(x, y),
            false => 5.0,
        }
    });
}

#[test]
fn gaps_up_to_the_width_are_filled_on_the_plane_around_them() {
    let plane = |(row, column): (usize, usize)| 3.0 + 0.2 * column as f64 - 0.1 * row as f64;
    let is_lake =
        |(row, column): (usize, usize)| (10..14).contains(&row) && (12..16).contains(&column);
    let is_gap = |at: (usize, usize)| is_lake(at) || (4..7).contains(&at.1) || at == (20, 20);
    let mut ground =
        Array2::from_shape_fn(
            (SIDE, SIDE),
            |at| if is_gap(at) { f64::NAN } else { plane(at) },
        );
    assert_eq!(fill_gaps(&mut ground, [2.0; 2], 6.0), 3 * SIDE + 1);
    for (at, height) in ground.indexed_iter() {
        assert!(if is_lake(at) {
            height.is_nan()
        } else {
            (height - plane(at)).abs() < 1e-12
        });
    }
}

/// A V whose bottom is on the centre line, surveyed from left to right.
fn vee(name: &str, at: Point, to_right: [f64; 2], bottom: f64) -> CrossSection {
    let point = |side: f64| [0, 1].map(|axis| at[axis] + side * to_right[axis]);
    CrossSection {
        name: name.to_owned(),
        points: vec![(point(-1.0), 5.0), (at, bottom), (point(1.0), 4.0)],
    }
}

#[test]
fn a_channel_widens_and_falls_evenly_between_its_sections() {
    let mut lower = vee("b", [44.0, 25.0], [0.0, -13.0], 1.0);
    lower.points.reverse();
    let sections = [lower, vee("a", [4.0, 25.0], [0.0, -5.0], 3.0)];
    let channel = Channel::new(layout(), &[[0.0, 25.0], [48.0, 25.0]], &sections, None).unwrap();
    assert!((channel.unsurveyed() - 8.0).abs() < 1e-4);
    assert_everywhere(
        &whole(&edited(Action::Level, Shape::Channel(channel))),
        1e-4,
        |x, y| {
            let share = (x - 4.0) / 40.0;
            let (bottom, across) = (3.0 - 2.0 * share, (25.0 - y) / (5.0 + 8.0 * share));
            let bank = if across > 0.0 { 4.0 } else { 5.0 };
            match (0.0..1.0).contains(&share) && across.abs() < 1.0 {
                true => bottom + across.abs() * (bank - bottom),
                false => 5.0,
            }
        },
    );
}

#[test]
fn a_channel_follows_its_line_round_a_bend() {
    let arc = (0..=90).map(|degrees| f64::from(degrees).to_radians());
    let arc = Vec::from_iter(arc.map(|angle| [30.0 * angle.cos(), 30.0 * angle.sin()]));
    let sections = [
        vee("a", [30.0, 0.0], [8.0, 0.0], 2.0),
        vee("b", [0.0, 30.0], [0.0, 8.0], 2.0),
    ];
    let channel = Channel::new(layout(), &arc, &sections, None).unwrap();
    let found = whole(&edited(Action::Level, Shape::Channel(channel)));
    for ((row, column), found) in found.indexed_iter() {
        let [x, y] = layout().centre(column, row);
        let across = (x.hypot(y) - 30.0) / 8.0;
        let expected = 2.0 + across.abs() * if across > 0.0 { 2.0 } else { 3.0 };
        match across.abs() {
            0.2..0.98 => assert!((found - expected).abs() < 0.01, "{x}, {y}"),
            1.02.. => assert_eq!(*found, 5.0),
            _ => assert!(
                (2.0 - 1e-9..=5.0 + 1e-9).contains(found),
                "{x}, {y}: {found}"
            ),
        }
    }
}

#[test]
fn a_section_that_misses_the_line_is_named() {
    let sections = [
        vee("a", [4.0, 25.0], [0.0, 5.0], 3.0),
        vee("b", [9.0, 40.0], [0.0, 5.0], 3.0),
    ];
    let flaw = Channel::new(layout(), &[[0.0, 25.0], [48.0, 25.0]], &sections, None).unwrap_err();
    assert!(flaw.0.contains("`b` does not cross"), "{flaw:?}");
}
