//! Levels and discharges in time, read back from the tables so that a resumed run has them all.

use std::ops::Range;
use std::path::Path;

use crate::output::folder::Folder;
use crate::output::page::{Chart, Figure, Page};
use crate::output::tables::{self, discharge_names, gauge_names};
use crate::output::words::{duration, number};
use crate::simulation::{AccountKind, Simulation};

/// Spans of time in a chart. Each keeps its least and greatest value, so no peak is lost.
const SPANS: f64 = 400.0;
/// The most charts in a group; the tables list every item.
const CHARTS: usize = 12;

/// One column of one item's records.
#[derive(Clone, Debug, Default)]
struct Record {
    /// The lowest and the highest point of each span that has any.
    spans: Vec<(usize, [[f64; 2]; 2])>,
    latest: Option<[f64; 2]>,
    /// Over time, by the trapezoidal rule.
    integral: f64,
}

impl Record {
    fn add(&mut self, span: usize, point @ [time, value]: [f64; 2]) {
        if let Some([then, before]) = self.latest.replace(point) {
            self.integral += 0.5 * (before + value) * (time - then);
        }
        match self.spans.last_mut() {
            Some((last, [low, high])) if *last == span => {
                *low = if value < low[1] { point } else { *low };
                *high = if value > high[1] { point } else { *high };
            }
            _ => self.spans.push((span, [point; 2])),
        }
    }

    fn points(&self) -> Vec<[f64; 2]> {
        let in_order =
            |&(_, [a, b]): &(_, [[f64; 2]; 2])| if a[0] < b[0] { [a, b] } else { [b, a] };
        let mut points = Vec::from_iter(self.spans.iter().flat_map(in_order));
        points.dedup();
        points
    }

    /// The first point at which `size` of the value is greatest.
    fn peak(&self, size: fn(f64) -> f64) -> [f64; 2] {
        let points = self.points().into_iter().rev();
        (points.max_by(|a, b| size(a[1]).total_cmp(&size(b[1])))).unwrap_or_default()
    }
}

/// `values` of each row's numbers, for each of `items` whose rows come in turn.
fn read<const N: usize>(
    path: &Path,
    items: usize,
    end: f64,
    values: impl Fn(&dyn Fn(usize) -> f64) -> [f64; N],
) -> Vec<[Record; N]> {
    let mut records = vec![std::array::from_fn(|_| Record::default()); items];
    let rows = csv::Reader::from_path(path)
        .into_iter()
        .flat_map(csv::Reader::into_records);
    for (row, item) in rows.map_while(Result::ok).zip((0..items).cycle()) {
        let cell = |column| {
            row.get(column)
                .and_then(|cell| cell.parse().ok())
                .unwrap_or(f64::NAN)
        };
        let time = cell(0);
        for (record, value) in records[item].iter_mut().zip(values(&cell)) {
            record.add((SPANS * time / end) as usize, [time, value]);
        }
    }
    records
}

pub(super) fn add(page: &mut Page, simulation: &Simulation, folder: &Folder) {
    add_gauges(page, simulation, &folder.join(tables::GAUGES));
    add_discharges(page, simulation, &folder.join(tables::SECTIONS));
}

fn add_gauges(page: &mut Page, simulation: &Simulation, path: &Path) {
    let (names, end) = (gauge_names(simulation.model()), simulation.time());
    if names.is_empty() {
        return;
    }
    let records = read(path, names.len(), end, |cell| {
        [cell(2), cell(3), cell(4).hypot(cell(5))]
    });
    let gauges = names.iter().zip(&records);
    page.heading("Gauges");
    let chart = |(name, [level, ..]): (&&str, &[Record; 3])| {
        Chart::in_time(end, "Water level (m)")
            .line("", level.points())
            .figure(name)
    };
    let wet = gauges
        .clone()
        .filter(|(_, [_, depth, _])| depth.peak(f64::abs)[1] > 0.0);
    add_charts(page, wet.map(chart));
    let row = |(name, columns): (&&str, &[Record; 3])| {
        let [[time, level], [_, depth], [_, speed]] = columns.each_ref().map(|r| r.peak(|v| v));
        let peaks = match depth > 0.0 {
            true => [
                format!("{level:.3}"),
                duration(time),
                number(depth),
                number(speed),
            ],
            false => ["stayed dry", "", "", ""].map(String::from),
        };
        [&[name.to_string()][..], &peaks].concat()
    };
    let header = [
        "Gauge",
        "Peak level (m)",
        "After",
        "Peak depth (m)",
        "Peak speed (m/s)",
    ];
    page.table(&header, 1, gauges.map(row).collect());
}

fn add_discharges(page: &mut Page, simulation: &Simulation, path: &Path) {
    let (model, end) = (simulation.model(), simulation.time());
    let names = discharge_names(model);
    if names.is_empty() {
        return;
    }
    let records = read(path, names.len(), end, |cell| [cell(2)]);
    let (sections, structures) = (model.sections.len(), names.len() - model.structures.len());
    let groups = [
        (
            "boundary",
            "Boundaries",
            "Positive into the model.",
            sections..structures,
        ),
        (
            "section",
            "Sections",
            "Positive to the right of the line's direction.",
            0..sections,
        ),
        (
            "structure",
            "Structures",
            "Positive from intake to outlet, or to the right of the line's direction.",
            structures..names.len(),
        ),
    ];
    page.heading("Discharges");
    let chart = |title: &str, note: &str, items: Range<usize>| {
        let chart = Chart::in_time(end, "Discharge (m³/s)").including_zero();
        let chart = items.fold(chart, |chart, k| {
            chart.line(names[k], records[k][0].points())
        });
        let mut figure = chart.figure(title);
        figure.note = note.to_owned();
        figure
    };
    let charts = groups.iter().flat_map(|(_, title, note, items)| {
        let firsts = items.clone().step_by(Chart::TRACES);
        firsts.map(|first| chart(title, note, first..items.end.min(first + Chart::TRACES)))
    });
    add_charts(page, charts);
    let rows = groups.iter().flat_map(|(kind, _, _, items)| {
        items.clone().map(|k| {
            let [record] = &records[k];
            let [time, peak] = record.peak(f64::abs);
            let mut accounts = simulation.ledger().accounts.iter();
            let account = accounts.find(|a| a.kind == AccountKind::Boundary && a.name == names[k]);
            let volume = account.map_or(record.integral, |a| a.inflow - a.outflow);
            let numbers = [number(peak), duration(time), number(volume)];
            [&[names[k].to_owned(), kind.to_string()][..], &numbers].concat()
        })
    });
    let header = ["Name", "Kind", "Peak (m³/s)", "After", "Net volume (m³)"];
    page.table(&header, 2, rows.collect());
    page.paragraph(
        "The peaks in these tables, and the volumes through sections and structures, are those \
         of the recorded times.",
    );
}

fn add_charts(page: &mut Page, mut charts: impl Iterator<Item = Figure>) {
    page.figures(2, charts.by_ref().take(CHARTS).collect());
    if charts.next().is_some() {
        page.paragraph(&format!(
            "The first {CHARTS} charts are shown; the table has every item."
        ));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thinning_keeps_a_spike_and_the_volume() {
        let mut record = Record::default();
        for time in 0..=1000 {
            record.add(
                time / 100,
                [time as f64, if time == 537 { -9.0 } else { 1.0 }],
            );
        }
        assert!(record.points().len() <= 22);
        assert_eq!(record.peak(f64::abs), [537.0, -9.0]);
        assert_eq!(record.integral, 990.0);
    }
}
