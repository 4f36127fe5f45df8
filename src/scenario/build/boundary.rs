//! Open boundaries.

use super::Builder;
use super::series::Reading;
use crate::input::{CurveOptions, Quantity, read_curve};
use crate::model::{Boundary, Condition, Edge, Placement, Radiated, Series};
use crate::scenario::duration::rounded;
use crate::scenario::key::Key;
use crate::scenario::keys::boundary::{self as keys, Curve, RatingCurve};
use crate::scenario::keys::values::{Column, Entries, Pair};
use crate::simulation::Subject;

impl Builder<'_> {
    pub(super) fn boundaries(&mut self, entries: &Entries<keys::Boundary>) -> Vec<Boundary> {
        let mut boundaries = Vec::new();
        for (key, entry) in entries.keyed("boundary") {
            let placement = self.placement(&key, &entry.keys);
            // A boundary whose values are faulty can still be checked for where it lies.
            let condition = self
                .condition(&key, &entry.keys.condition, placement.as_ref())
                .unwrap_or(Condition::Free);
            self.claim(&key, key.name(), &["sections.csv", "summary.json"]);
            let Some(placement) = placement else { continue };
            let place = if entry.keys.edge.is_some() {
                "edge"
            } else {
                "line"
            };
            self.subjects
                .push((Subject::Boundary(boundaries.len()), key.child(place)));
            boundaries.push(Boundary {
                name: key.name().to_owned(),
                placement,
                condition,
            });
        }
        boundaries
    }

    fn placement(&mut self, key: &Key, boundary: &keys::Boundary) -> Option<Placement> {
        if self.lies_askew && boundary.edge.is_some() {
            self.warn(key.child("edge"), "a projected or rotated terrain lies askew on its grid, so an edge may take only a corner of it; give a `line`, or a `window` inside the terrain");
        }
        match (boundary.edge, &boundary.line) {
            (Some(_), Some(_)) => self.refuse(
                &key.child("line"),
                "`edge` is given as well",
                "keep one of the two",
            ),
            (None, None) => {
                self.incomplete(key, "the boundary has no place", "add `edge` or `line`")
            }
            (None, Some(line)) => self.line(&key.child("line"), line).map(Placement::Line),
            (Some(edge), None) => Some(Placement::Edge(match edge {
                keys::Edge::West => Edge::West,
                keys::Edge::East => Edge::East,
                keys::Edge::South => Edge::South,
                keys::Edge::North => Edge::North,
            })),
        }
    }

    fn condition(
        &mut self,
        entry: &Key,
        condition: &keys::Condition,
        placement: Option<&Placement>,
    ) -> Option<Condition> {
        let key = entry.child("value");
        Some(match condition {
            keys::Condition::Discharge {
                value,
                depth,
                depth_column,
                depth_unit,
                options,
            } => {
                let discharge = self.series(&key, value, Reading::of(Quantity::Discharge, options));
                let reading = Reading {
                    unit: ("depth_unit", depth_unit.as_ref()),
                    ..Reading::plain(Quantity::Length, depth_column.as_ref(), &options.timing)
                };
                let depth = match depth {
                    Some(depth) => {
                        Some(self.series(&entry.child("depth"), depth, reading.never_negative())?)
                    }
                    None => None,
                };
                Condition::Discharge {
                    discharge: discharge?,
                    depth,
                }
            }
            keys::Condition::WaterLevel {
                value,
                stations,
                offset,
                options,
            } => {
                let reading = Reading {
                    offset: offset.unwrap_or(0.0),
                    ..Reading::of(Quantity::Length, options)
                };
                match (value, stations) {
                    (Some(value), None) => {
                        self.warn_of_mixed_units(&key, options.unit.is_some());
                        Condition::WaterLevel(self.series(&key, value, reading)?)
                    }
                    (None, Some(list)) => Condition::Stations(self.stations(
                        &entry.child("stations"),
                        list,
                        placement?,
                        reading,
                    )?),
                    (None, None) => {
                        return self.incomplete(
                            entry,
                            "the level is missing",
                            "add `value` or `stations`",
                        );
                    }
                    _ => {
                        return self.refuse(
                            &key,
                            "there are `stations` as well",
                            "keep one of the two",
                        );
                    }
                }
            }
            keys::Condition::Depth { value, options } => Condition::Depth(self.series(
                &key,
                value,
                Reading::of(Quantity::Length, options).never_negative(),
            )?),
            keys::Condition::Velocity { value, options } => Condition::Velocity(self.series(
                &key,
                value,
                Reading::of(Quantity::Velocity, options),
            )?),
            keys::Condition::NormalDepth { slope } => Condition::NormalDepth { slope: *slope },
            keys::Condition::RatingCurve(curve) => {
                Condition::RatingCurve(self.rating_curve(&key, curve)?)
            }
            keys::Condition::Free => Condition::Free,
            keys::Condition::Radiation {
                of: Some(keys::Radiated::Level),
            } => Condition::Radiation(Radiated::Level),
            keys::Condition::Radiation { .. } => Condition::Radiation(Radiated::Velocity),
        })
    }

    fn rating_curve(&mut self, key: &Key, curve: &RatingCurve) -> Option<Series> {
        let level_unit = self.unit(
            &key.parent().child("level_unit"),
            curve.level_unit.as_ref(),
            Quantity::Length,
        );
        let unit = self.unit(
            &key.parent().child("unit"),
            curve.unit.as_ref(),
            Quantity::Discharge,
        );
        let [metres, flow] = [level_unit?, unit?].map(|unit| unit.map_or(1.0, |unit| unit.to_si));
        let points: Vec<_> = match &curve.value {
            Curve::Pairs(pairs) => pairs
                .iter()
                .map(|Pair([level, discharge])| (level * metres, discharge * flow))
                .collect(),
            Curve::Table(path) => {
                let options = CurveOptions {
                    decimal: curve.decimal.map(Into::into),
                    sheet: curve.sheet.clone(),
                    columns: [&curve.level_column, &curve.column]
                        .map(|column| column.as_ref().map(Column::text)),
                    units: [curve.level_unit.clone(), curve.unit.clone()],
                };
                let path = self.find(key, path)?;
                self.read(
                    key,
                    read_curve(&path, [Quantity::Length, Quantity::Discharge], &options),
                )?
                .points()
                .to_vec()
            }
        };
        let (offset, scale) = (curve.offset.unwrap_or(0.0), curve.scale.unwrap_or(1.0));
        let points: Vec<_> = points
            .iter()
            .map(|point| (point.0 + offset, point.1 * scale))
            .collect();
        let show = |(level, discharge): (f64, f64)| {
            format!("{} m³/s at {} m", rounded(discharge), rounded(level))
        };
        let remedy = "give two rows or more of level and outflow, with levels that rise and outflows from 0 up that never fall";
        if points.len() < 2 || points[0].1 < 0.0 {
            return self.refuse(
                key,
                format!(
                    "this is no rating curve: it has {} rows and starts with {}",
                    points.len(),
                    show(points[0])
                ),
                remedy,
            );
        }
        if let Some(pair) = points
            .windows(2)
            .find(|pair| pair[1].0 <= pair[0].0 || pair[1].1 < pair[0].1)
        {
            return self.refuse(
                key,
                format!("the curve goes from {} to {}", show(pair[0]), show(pair[1])),
                remedy,
            );
        }
        self.note(
            key,
            format!(
                "a rating curve from {} to {}",
                show(points[0]),
                show(points[points.len() - 1])
            ),
        );
        Some(Series::new(points))
    }
}
