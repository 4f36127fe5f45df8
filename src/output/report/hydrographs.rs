//! Levels and discharges in time.

use crate::output::crossings::{Crossing, Kind};
use crate::output::page::{Chart, Page};
use crate::output::records::GaugeRecord;
use crate::output::settings::{Gauged, Observation, Settings};
use crate::output::units::{Dimension, Units};
use crate::output::words::duration;

/// The most charts in a group; the tables list every item.
const CHARTS: usize = 12;
/// Gauges with observations are what a reviewer looks for, so more of them are drawn.
const OBSERVED_CHARTS: usize = 36;
const MOST_DOTS: usize = 500;

pub(super) fn add_gauges(page: &mut Page, gauges: &[GaugeRecord], settings: &Settings, end: f64) {
    if gauges.is_empty() {
        return;
    }
    let units = settings.units;
    page.heading("Gauges");
    let mut observations = Vec::from_iter(settings.observations.iter().copied());
    observations.sort_by_key(|row| (row.gauge, row.quantity));
    let observed = observations.chunk_by(|a, b| (a.gauge, a.quantity) == (b.gauge, b.quantity));
    let observed = observed.map(|rows| {
        let gauge = &gauges[rows[0].gauge];
        hydrograph(gauge, rows[0].quantity, rows, units, end).figure(&gauge.name)
    });
    page.charts(observed, OBSERVED_CHARTS);
    let unobserved = gauges.iter().enumerate().filter(|(index, gauge)| {
        let level = (*index, Gauged::Level);
        let found = observations.binary_search_by_key(&level, |row| (row.gauge, row.quantity));
        gauge.got_wet() && found.is_err()
    });
    let chart = |gauge| hydrograph(gauge, Gauged::Level, &[], units, end);
    page.charts(
        unobserved.map(|(_, gauge)| chart(gauge).figure(&gauge.name)),
        CHARTS,
    );

    let (height, speed) = (units.height(), units.speed());
    let row = |gauge: &GaugeRecord| {
        let [time, level] = gauge.level.highest();
        let peaks = match gauge.got_wet() {
            true => [
                height.decimals(level),
                duration(time),
                height.number(gauge.depth.highest()[1]),
                speed.number(gauge.speed.highest()[1]),
            ],
            false => ["stayed dry", "", "", ""].map(String::from),
        };
        [&[gauge.name.clone()][..], &peaks].concat()
    };
    let header = [
        "Gauge",
        &height.label("Peak level"),
        "After",
        &height.label("Peak depth"),
        &speed.label("Peak speed"),
    ];
    page.table(&header, 1, gauges.iter().map(row).collect());
}

/// An observed peak, which has no time, is drawn at the time of the model's.
fn hydrograph(
    gauge: &GaugeRecord,
    quantity: Gauged,
    observed: &[Observation],
    units: Units,
    end: f64,
) -> Chart {
    let (name, record, unit) = match quantity {
        Gauged::Level => ("Water level", &gauge.level, units.height()),
        Gauged::Depth => ("Depth", &gauge.depth, units.height()),
        Gauged::Speed => ("Speed", &gauge.speed, units.speed()),
    };
    let model = if observed.is_empty() { "" } else { "model" };
    let mut chart =
        Chart::in_time(end, &unit.label(name)).line(model, unit.points(record.points()));
    let [peak_time, _] = record.highest();
    for (name, is_timed) in [("observed", true), ("observed peak", false)] {
        let rows = observed.iter().filter(|row| row.time.is_some() == is_timed);
        let dots = unit.points(rows.map(|row| [row.time.unwrap_or(peak_time), row.value]));
        if !dots.is_empty() {
            let stride = dots.len().div_ceil(MOST_DOTS);
            chart = chart.dots(name, dots.into_iter().step_by(stride));
        }
    }
    chart
}

pub(super) fn add_discharges(page: &mut Page, crossings: &[Crossing], units: Units, end: f64) {
    if crossings.is_empty() {
        return;
    }
    let groups = [
        (
            "Boundaries",
            "An inflow is positive into the model, and an outflow positive out of it.",
            &[Kind::Inflow, Kind::Outflow][..],
        ),
        (
            "Sections",
            "Positive to the right of the line's direction.",
            &[Kind::Section],
        ),
        (
            "Structures",
            "Positive from intake to outlet, or to the right of the line's direction.",
            &[Kind::Structure],
        ),
    ];
    let groups = groups.map(|(title, note, kinds)| {
        let items = crossings.iter().filter(|item| kinds.contains(&item.kind));
        (title, note, Vec::from_iter(items))
    });
    let [discharge, volume] = [Dimension::Discharge, Dimension::Volume].map(|of| units.of(of));
    page.heading("Discharges");
    let charts = groups.iter().flat_map(|(title, note, items)| {
        items.chunks(Chart::TRACES).map(|items| {
            let chart = Chart::in_time(end, &discharge.label("Discharge")).including_zero();
            let chart = items.iter().fold(chart, |chart, item| {
                let way = if item.kind == Kind::Outflow {
                    " (out)"
                } else {
                    ""
                };
                chart.line(
                    &format!("{}{way}", item.name),
                    discharge.points(item.hydrograph()),
                )
            });
            chart.figure(title).with_note(note)
        })
    });
    page.charts(charts, CHARTS);
    let rows = groups.iter().flat_map(|group| &group.2).map(|item| {
        let [time, peak] = item.peak();
        vec![
            item.name.clone(),
            format!("{:?}", item.kind).to_lowercase(),
            discharge.number(peak),
            duration(time),
            volume.number(item.net_volume()),
        ]
    });
    let header = [
        "Name",
        "Kind",
        &discharge.label("Peak"),
        "After",
        &volume.label("Net volume"),
    ];
    page.table(&header, 2, rows.collect());
    page.paragraph(
        "The peaks in these tables, and the volumes through sections and structures, are those \
         of the recorded times.",
    );
}
