//! Rain from several gauges, and by zone.

use std::ops::Range;
use std::sync::Arc;

use ndarray::Array2;

use super::Builder;
use super::series::Reading;
use crate::input::{Extent, Quantity, Statistics, Zones};
use crate::model::{
    Field, Rain, RainGauge, RainGauges, RainZone, ReadError, RowSource, Series, Weighting,
};
use crate::scenario::key::Key;
use crate::scenario::keys::forcing as keys;
use crate::scenario::keys::values::{self, SeriesOptions};

impl Builder<'_> {
    /// `rate`, or else the gauges, hold outside the zones.
    pub(super) fn rain(&mut self, rain: &keys::Rain) -> Option<Rain> {
        let table = Key::of("rain");
        let has_gauges = rain.gauge.keyed("rain.gauge").next().is_some();
        let has_zones = rain.zone.keyed("rain.zone").next().is_some();
        let unused = [("weighting", rain.weighting.is_some() && !has_gauges)];
        self.refuse_unused(&table, &unused, "there is no [[rain.gauge]] to weigh");
        let gauges = match &rain.rate {
            Some(_) if has_gauges => {
                return self.refuse(
                    &table.child("rate"),
                    "there are gauges as well",
                    "keep one of the two",
                );
            }
            Some(rate) => match self.rain_everywhere(rain, rate)? {
                everywhere if !has_zones => return Some(everywhere),
                Rain::Uniform(rate) => vec![RainGauge { at: [0.0; 2], rate }],
                _ => {
                    return self.refuse(
                        &table.child("rate"),
                        "grids cannot be mixed with zones",
                        "keep one of the two",
                    );
                }
            },
            None if has_gauges || has_zones => self.rain_gauges(rain)?,
            None => {
                return self.incomplete(
                    &table,
                    "no rain is given",
                    "add `rate`, a [[rain.gauge]] or a [[rain.zone]]",
                );
            }
        };
        if gauges.is_empty() {
            self.note(&table, "no rain falls outside the zones".to_owned());
        }
        Some(Rain::Gauges(RainGauges {
            gauges,
            weighting: match rain.weighting {
                None | Some(keys::Weighting::Nearest) => Weighting::Nearest,
                Some(keys::Weighting::InverseDistance) => Weighting::InverseDistance,
            },
            zones: self.rain_zones(rain)?,
        }))
    }

    /// The `scale` under [rain] multiplies every gauge and zone too.
    fn rain_rate(
        &mut self,
        entry: &Key,
        rain: &keys::Rain,
        rate: &values::Series,
        options: &SeriesOptions,
    ) -> Option<Series> {
        let mut reading = Reading::of(Quantity::Rate, options).never_negative();
        reading.cumulative = rain.cumulative;
        reading.scale *= rain.options.scale.unwrap_or(1.0);
        self.series(&entry.child("rate"), rate, reading)
    }

    fn rain_gauges(&mut self, rain: &keys::Rain) -> Option<Vec<RainGauge>> {
        const FARTHEST: f64 = 100e3;
        let cause = "this is about `rate`; give it in each gauge and zone";
        self.refuse_unused(&Key::of("rain"), &rain.options.given(), cause);
        let of_grids = [
            ("variable", rain.variable.is_some()),
            ("crs", rain.crs.is_some()),
        ];
        self.refuse_unused(&Key::of("rain"), &of_grids, "this is for grids in `rate`");
        let (layout, mut gauges) = (self.frame.as_ref()?.layout, Vec::new());
        for (key, entry) in rain.gauge.keyed("rain.gauge") {
            let at = self.point(&key.child("at"), &entry.keys.at);
            let rate = self.rain_rate(&key, rain, &entry.keys.rate, &entry.keys.options);
            let Extent { min, max } = Extent::of(&layout);
            let away = at.map(|at| {
                [0, 1].map(|axis| (min[axis] - at[axis]).max(at[axis] - max[axis]).max(0.0))
            });
            if let Some(metres) = away
                .map(|[x, y]| x.hypot(y) * layout.metres_per_unit)
                .filter(|it| *it > FARTHEST)
            {
                let text = format!(
                    "it lies {:.0} km from the terrain; give it in the terrain's map coordinates",
                    metres / 1e3
                );
                self.warn(key.child("at"), text);
            }
            gauges.push(at.zip(rate).map(|(at, rate)| RainGauge { at, rate }));
        }
        gauges.into_iter().collect()
    }

    fn rain_zones(&mut self, rain: &keys::Rain) -> Option<Vec<RainZone>> {
        let (layout, mut polygons, mut rates) =
            (self.frame.as_ref()?.layout, Vec::new(), Vec::new());
        for (key, entry) in rain.zone.keyed("rain.zone") {
            let area = self.area(&key.child("area"), &entry.keys.area);
            polygons.extend(
                area?
                    .into_iter()
                    .map(|polygon| (polygon, rates.len() as f64)),
            );
            rates.push((
                self.rain_rate(&key, rain, &entry.keys.rate, &entry.keys.options)?,
                key,
            ));
        }
        let numbers = Arc::new(Zones::new(layout, polygons));
        let zone = |(number, (rate, key)): (usize, (Series, Key))| {
            let area = OneZone(numbers.clone(), number as f64);
            if Statistics::of(&area, &layout).ok()?.max == 0.0 {
                let remedy =
                    "give it in the terrain's map coordinates; a later zone covers an earlier one";
                return self.refuse(
                    &key.child("area"),
                    "it covers no pixel of the terrain",
                    remedy,
                );
            }
            Some(RainZone {
                area: Field::Rows(Arc::new(area)),
                rate,
            })
        };
        rates.into_iter().enumerate().map(zone).collect()
    }
}

/// 1 in the zone of this number, and 0 elsewhere.
#[derive(Debug)]
struct OneZone(Arc<Zones>, f64);

impl RowSource for OneZone {
    fn read_rows(&self, rows: Range<usize>) -> Result<Array2<f64>, ReadError> {
        Ok(self
            .0
            .read_rows(rows)?
            .mapv(|number| f64::from(number == self.1)))
    }
}
