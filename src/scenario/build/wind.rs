//! Wind, as the two components of the air's velocity.

use super::Builder;
use super::series::Reading;
use crate::input::{Quantity, Unit};
use crate::model::{Series, Wind};
use crate::scenario::duration::show;
use crate::scenario::key::Key;
use crate::scenario::keys::forcing as keys;
use crate::scenario::keys::values::{self, Column};

impl Builder<'_> {
    pub(super) fn wind(&mut self, wind: &keys::Wind) -> Option<Wind> {
        let table = Key::of("wind");
        let speed_in = |column| Reading {
            unit: ("unit", wind.unit.as_ref()),
            scale: wind.scale.unwrap_or(1.0),
            ..Reading::plain(Quantity::Velocity, Option::as_ref(column), &wind.timing)
        };
        let remedy = "give `speed` and `direction`, or `velocity_x` and `velocity_y`";
        let velocity = match (
            &wind.speed,
            &wind.direction,
            &wind.velocity_x,
            &wind.velocity_y,
        ) {
            (Some(speed), Some(direction), None, None) => {
                let speed = self.series(
                    &table.child("speed"),
                    speed,
                    speed_in(&wind.speed_column).never_negative(),
                );
                let direction = self.direction(direction, wind.direction_column.as_ref(), wind);
                components(&speed?, &direction?)
            }
            (None, None, Some(x), Some(y)) => {
                let x = self.series(
                    &table.child("velocity_x"),
                    x,
                    speed_in(&wind.velocity_x_column),
                );
                let y = self.series(
                    &table.child("velocity_y"),
                    y,
                    speed_in(&wind.velocity_y_column),
                );
                [x?, y?]
            }
            (_, _, None, None) | (None, None, _, _) => {
                return self.incomplete(&table, "the wind is incomplete", remedy);
            }
            _ => return self.refuse(&table, "the wind is given in two ways", remedy),
        };
        Some(Wind {
            velocity,
            drag: wind.drag,
        })
    }

    fn direction(
        &mut self,
        series: &values::Series,
        column: Option<&Column>,
        wind: &keys::Wind,
    ) -> Option<Series> {
        let key = Key::of("wind.direction");
        // Read as metres, which leaves the numbers as they are.
        let direction = self.series(
            &key,
            series,
            Reading::plain(Quantity::Length, column, &wind.timing),
        )?;
        if let Some(listed) = self.series.last_mut() {
            listed.unit = Unit {
                name: "degrees",
                ..listed.unit
            };
        }
        match direction
            .points()
            .iter()
            .find(|point| point.1.abs() > 360.0)
        {
            Some((time, degrees)) => self.refuse(
                &key,
                format!("{degrees} at {} is no direction", show(*time)),
                "give degrees from 0 to 360",
            ),
            None => Some(direction),
        }
    }
}

/// Speed and direction each vary linearly, and the wind turns the short way round. Its components
/// follow that with a point for every few degrees.
fn components(speed: &Series, direction: &Series) -> [Series; 2] {
    const DEGREES_A_POINT: f64 = 5.0;
    let mut unwound = direction.points().to_vec();
    for index in 1..unwound.len() {
        let turn = unwound[index].1 - unwound[index - 1].1;
        unwound[index].1 -= 360.0 * (turn / 360.0).round();
    }
    let mut times: Vec<_> = speed
        .points()
        .iter()
        .chain(&unwound)
        .map(|point| point.0)
        .collect();
    for pair in unwound.windows(2) {
        let pieces = ((pair[1].1 - pair[0].1).abs() / DEGREES_A_POINT).ceil();
        times.extend(
            (1..pieces as usize)
                .map(|piece| pair[0].0 + (pair[1].0 - pair[0].0) * piece as f64 / pieces),
        );
    }
    times.sort_by(f64::total_cmp);
    times.dedup();
    let direction = Series::new(unwound);
    [f64::sin, f64::cos].map(|share| {
        // Both sides of each time, so that a jump stays one.
        let sides = times.iter().flat_map(|&time| {
            [just_before, Series::at].map(|side| {
                (
                    time,
                    -side(speed, time) * share(side(&direction, time).to_radians()),
                )
            })
        });
        let mut points: Vec<_> = sides.collect();
        points.dedup();
        Series::new(points)
    })
}

fn just_before(series: &Series, time: f64) -> f64 {
    let points = series.points();
    let next = points.get(points.partition_point(|point| point.0 < time));
    next.filter(|point| point.0 == time)
        .map_or_else(|| series.at(time), |point| point.1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_west_wind_blows_toward_the_east() {
        let [x, y] = components(&Series::constant(10.0), &Series::constant(270.0));
        assert!((x.at(0.0) - 10.0).abs() < 1e-12 && y.at(0.0).abs() < 1e-12);
    }

    #[test]
    fn a_wind_that_turns_through_north_keeps_its_speed() {
        let direction = Series::new(vec![(0.0, 300.0), (100.0, 60.0)]);
        let [x, y] = components(&Series::constant(10.0), &direction);
        assert!((y.at(50.0) + 10.0).abs() < 1e-9);
        assert!(
            (0..=100).all(|time| (x.at(time.into()).hypot(y.at(time.into())) - 10.0).abs() < 0.01)
        );
    }

    #[test]
    fn a_sudden_gust_stays_sudden() {
        let speed = Series::new(vec![(0.0, 0.0), (60.0, 0.0), (60.0, 20.0), (100.0, 20.0)]);
        let [_, y] = components(&speed, &Series::constant(180.0));
        assert_eq!((y.at(59.0), y.at(60.0)), (0.0, 20.0));
    }
}
