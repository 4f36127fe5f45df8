//! The gauges and the discharges that two runs have in common, by name.

use std::collections::HashMap;

use serde_json::{Value, json};

use super::finished::FinishedRun;
use crate::output::page::{Chart, Page};
use crate::output::records::{self, Record};
use crate::output::units::{Dimension, Unit, Units};
use crate::output::words::duration;

const MOST_CHARTS: usize = 24;

/// One item's record in the base run and in the other. A dry gauge has no peak.
struct Pair {
    name: String,
    records: [Record; 2],
    peaks: [Option<[f64; 2]>; 2],
    /// −1 for a discharge that is mostly negative, such as an outflow. It is shown as positive.
    sign: f64,
}

pub(super) struct Pairs<'a> {
    runs: &'a [FinishedRun; 2],
    gauges: Vec<Pair>,
    discharges: Vec<Pair>,
    /// The names that only one run has.
    pub unpaired: Vec<String>,
}

/// One item of one run.
struct Item {
    name: String,
    record: Record,
    peak: Option<[f64; 2]>,
}

impl<'a> Pairs<'a> {
    pub fn of(runs: &'a [FinishedRun; 2]) -> Self {
        let gauges = runs.each_ref().map(|run| {
            let gauges = records::gauges(&run.folder, run.summary.time).into_iter();
            Vec::from_iter(gauges.map(|gauge| Item {
                peak: gauge.got_wet().then(|| gauge.level.highest()),
                name: gauge.name,
                record: gauge.level,
            }))
        });
        let discharges = runs.each_ref().map(|run| {
            let items = records::discharges(&run.folder, run.summary.time).into_iter();
            Vec::from_iter(items.map(|(name, record)| Item {
                peak: Some(record.strongest()),
                name,
                record,
            }))
        });
        let mut unpaired = Vec::new();
        let gauges = paired(gauges, &mut unpaired);
        let mut discharges = paired(discharges, &mut unpaired);
        for pair in &mut discharges {
            pair.sign = (pair.records[0].integral + pair.records[1].integral).signum();
        }
        Self {
            runs,
            gauges,
            discharges,
            unpaired,
        }
    }

    pub fn add_to(&self, page: &mut Page, units: Units) {
        if !self.gauges.is_empty() {
            page.heading("Gauges");
            self.add_group(page, &self.gauges, "Water level", units.height());
        }
        if !self.discharges.is_empty() {
            page.heading("Discharges");
            page.paragraph(
                "Each is drawn as positive in the direction in which most water passed.",
            );
            self.add_group(
                page,
                &self.discharges,
                "Discharge",
                units.of(Dimension::Discharge),
            );
        }
    }

    fn add_group(&self, page: &mut Page, pairs: &[Pair], quantity: &str, unit: Unit) {
        let in_unit = |pair: &Pair| Unit {
            size: pair.sign * unit.size,
            ..unit
        };
        let rows = pairs.iter().map(|pair| {
            let unit = in_unit(pair);
            let peaks = pair
                .peaks
                .map(|peak| peak.map_or("dry".to_owned(), |at| unit.decimals(at[1])));
            let change = pair.change();
            let delay = change.map_or("–".to_owned(), |[delay, _]| match delay {
                0.0 => "at the same time".to_owned(),
                ..0.0 => format!("{} earlier", duration(-delay)),
                _ => format!("{} later", duration(delay)),
            });
            let change = unit.decimals(change.map_or(f64::NAN, |[_, change]| change));
            [&[pair.name.clone()][..], &peaks, &[change, delay]].concat()
        });
        let [base, other] = self
            .runs
            .each_ref()
            .map(|run| format!("Peak in {}", run.name));
        page.table(
            &["Name", &base, &other, &unit.label("Change"), "Peak comes"],
            1,
            rows.collect(),
        );
        let end = self.runs[0].summary.time.max(self.runs[1].summary.time);
        let charts = pairs
            .iter()
            .filter(|pair| pair.peaks != [None; 2])
            .map(|pair| {
                let lines = self.runs.iter().zip(&pair.records);
                let chart = lines.fold(
                    Chart::in_time(end, &unit.label(quantity)),
                    |chart, (run, record)| {
                        chart.line(&run.name, in_unit(pair).points(record.points()))
                    },
                );
                chart.figure(&pair.name)
            });
        page.charts(charts, MOST_CHARTS);
    }

    pub fn json(&self) -> Value {
        let group = |pairs: &[Pair]| {
            Value::from_iter(pairs.iter().map(|pair| {
                let [base, other] = pair.peaks.map(|peak| peak.map(|[_, value]| value));
                let [delay, change] = [0, 1].map(|k| pair.change().map(|change| change[k]));
                let peaks =
                    json!({ "base": base, "other": other, "change": change, "delay": delay });
                (pair.name.clone(), peaks)
            }))
        };
        json!({ "gauges": group(&self.gauges), "discharges": group(&self.discharges) })
    }
}

impl Pair {
    /// In the peak's time, and in its value.
    fn change(&self) -> Option<[f64; 2]> {
        let [base, other] = [self.peaks[0]?, self.peaks[1]?];
        Some([other[0] - base[0], other[1] - base[1]])
    }
}

fn paired([base, other]: [Vec<Item>; 2], unpaired: &mut Vec<String>) -> Vec<Pair> {
    let others = other.into_iter().map(|item| (item.name.clone(), item));
    let (mut others, mut pairs) = (HashMap::<_, _>::from_iter(others), Vec::new());
    for base in base {
        match others.remove(&base.name) {
            Some(other) => pairs.push(Pair {
                name: base.name,
                peaks: [base.peak, other.peak],
                records: [base.record, other.record],
                sign: 1.0,
            }),
            None => unpaired.push(base.name),
        }
    }
    unpaired.extend(others.into_keys());
    unpaired.sort();
    pairs
}
