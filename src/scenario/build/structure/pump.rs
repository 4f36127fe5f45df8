//! Pumps, and structures that are known by a table.

use super::Builder;
use crate::input::{CurveOptions, Quantity, read_curve};
use crate::model::{Pump, Rating, Series};
use crate::scenario::duration::rounded;
use crate::scenario::key::Key;
use crate::scenario::keys::structure::{self as keys, Table};
use crate::scenario::keys::values::Pair;

impl Builder<'_> {
    pub(super) fn pump(&mut self, key: &Key, pump: &keys::Pump) -> Option<Pump> {
        let from = self.point(&key.child("from"), &pump.from);
        let to = match &pump.to {
            Some(to) => self.point(&key.child("to"), to).map(Some),
            None => Some(None),
        };
        let remedy = "give `level`, or `start` and `stop`";
        let level = match (pump.level, pump.start, pump.stop) {
            (Some(level), None, None) => Some(level),
            (None, Some(start), Some(stop)) if stop < start => Some(stop),
            (None, Some(_), Some(_)) => self.refuse(
                &key.child("stop"),
                "the pump would stop no lower than it starts",
                "put `stop` below `start`, or hold one `level`",
            ),
            (Some(_), ..) => self.refuse(
                &key.child("level"),
                "`start` or `stop` is given as well",
                remedy,
            ),
            (None, ..) => self.incomplete(key, "the pump's levels are incomplete", remedy),
        };
        let capacity = self.capacity(key, pump);
        Some(Pump {
            from: from?,
            to: to?,
            level: level?,
            start: pump.start,
            capacity: capacity?,
            outlet: pump.outlet_level,
        })
    }

    /// Against the lift.
    fn capacity(&mut self, key: &Key, pump: &keys::Pump) -> Option<Series> {
        let Some(curve) = &pump.curve else {
            let given = [
                ("scale", pump.scale.is_some()),
                ("outlet_level", pump.outlet_level.is_some()),
            ];
            self.refuse_unused(key, &given, "this goes with a `curve`");
            return (pump.capacity.map(Series::constant)).or_else(|| {
                self.incomplete(key, "the pump has no capacity", "add `capacity` or `curve`")
            });
        };
        if pump.to.is_none() && pump.outlet_level.is_none() {
            let cause = "the pump has a `curve`, and no level to lift to";
            return self.incomplete(key, cause, "add `to` or `outlet_level`");
        }
        let key = key.child("curve");
        let mut points = self.head_table(&key, curve, pump.scale)?;
        if let Some(pair) = points.windows(2).find(|pair| pair[1].1 > pair[0].1) {
            let remedy = "give pairs of lift and flow, in which the flow falls as the lift rises";
            return self.refuse(&key, step(pair), remedy);
        }
        let most = pump.capacity.unwrap_or(f64::INFINITY);
        if let Some(at) = points
            .windows(2)
            .position(|it| it[0].1 > most && most > it[1].1)
        {
            let ((low, more), (high, less)) = (points[at], points[at + 1]);
            points.insert(
                at + 1,
                (low + (high - low) * (more - most) / (more - less), most),
            );
        }
        points.iter_mut().for_each(|it| it.1 = it.1.min(most));
        Some(Series::new(points))
    }

    pub(super) fn rating(&mut self, key: &Key, rating: &keys::Rating) -> Option<Rating> {
        let [from, to] = [("from", &rating.from), ("to", &rating.to)]
            .map(|(name, end)| self.point(&key.child(name), end));
        let key = key.child("table");
        let mut points = self.head_table(&key, &rating.table, rating.scale)?;
        if points[0].0 > 0.0 {
            points.insert(0, (0.0, 0.0));
        }
        let remedy = "give pairs of head over the `sill` and flow, from no flow at no head upwards";
        if points[0] != (0.0, 0.0) {
            return self.refuse(&key, format!("it starts with {}", shown(points[0])), remedy);
        }
        if let Some(pair) = points.windows(2).find(|pair| pair[1].1 < pair[0].1) {
            return self.refuse(&key, step(pair), remedy);
        }
        Some(Rating {
            from: from?,
            to: to?,
            width: rating.width,
            sill: rating.sill,
            discharge: Series::new(points),
            flap: rating.flap.unwrap_or(false),
        })
    }

    /// Heads that rise, each with a flow of 0 or more.
    fn head_table(
        &mut self,
        key: &Key,
        table: &Table,
        scale: Option<f64>,
    ) -> Option<Vec<(f64, f64)>> {
        let mut points = match table {
            Table::Pairs(pairs) => Vec::from_iter(pairs.iter().map(|Pair([a, b])| (*a, *b))),
            Table::File(path) => {
                let (path, options) = (self.find(key, path)?, CurveOptions::default());
                let curve = read_curve(&path, [Quantity::Length, Quantity::Discharge], &options);
                self.read(key, curve)?.points().to_vec()
            }
        };
        let is_bad =
            |pair: &&[(f64, f64)]| pair[1].0 <= pair[0].0 || pair[0].1.min(pair[1].1) < 0.0;
        if let Some(pair) = points.windows(2).find(is_bad) {
            let remedy = "sort the pairs by their head, with each head once and no flow below 0";
            return self.refuse(key, step(pair), remedy);
        }
        (points.iter_mut()).for_each(|point| point.1 *= scale.unwrap_or(1.0));
        Some(points)
    }
}

fn shown((head, flow): (f64, f64)) -> String {
    format!("{} m³/s at {} m", rounded(flow), rounded(head))
}

fn step(pair: &[(f64, f64)]) -> String {
    format!("it goes from {} to {}", shown(pair[0]), shown(pair[1]))
}
