//! Levels and discharges in time, read back from the tables so that a resumed run has them all.

use std::path::Path;

use super::tables::{GAUGES, SECTIONS};

/// Spans of time in a chart. Each keeps its least and greatest value, so no peak is lost.
const SPANS: f64 = 400.0;

/// One column of one item's records.
#[derive(Clone, Debug, Default)]
pub(crate) struct Record {
    /// The lowest and the highest point of each span that has any.
    spans: Vec<(usize, [[f64; 2]; 2])>,
    latest: Option<[f64; 2]>,
    /// Over time, by the trapezoidal rule.
    pub integral: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct GaugeRecord {
    pub name: String,
    pub level: Record,
    pub depth: Record,
    pub speed: Record,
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

    pub fn points(&self) -> Vec<[f64; 2]> {
        let in_order =
            |&(_, [a, b]): &(_, [[f64; 2]; 2])| if a[0] < b[0] { [a, b] } else { [b, a] };
        let mut points = Vec::from_iter(self.spans.iter().flat_map(in_order));
        points.dedup();
        points
    }

    /// The first time and value at which the value is greatest.
    pub fn highest(&self) -> [f64; 2] {
        self.peak(|value| value)
    }

    /// Likewise for the value that is furthest from zero.
    pub fn strongest(&self) -> [f64; 2] {
        self.peak(f64::abs)
    }

    fn peak(&self, size: fn(f64) -> f64) -> [f64; 2] {
        let points = self.points().into_iter().rev();
        (points.max_by(|a, b| size(a[1]).total_cmp(&size(b[1])))).unwrap_or_default()
    }
}

impl GaugeRecord {
    pub fn got_wet(&self) -> bool {
        self.depth.highest()[1] > 0.0
    }
}

/// The gauges of the run in `folder`, which ended at `end`.
pub(crate) fn gauges(folder: &Path, end: f64) -> Vec<GaugeRecord> {
    let records = read(&folder.join(GAUGES), end, |cell| {
        [cell(2), cell(3), cell(4).hypot(cell(5))]
    });
    let gauge = |(name, [level, depth, speed]): (String, [Record; 3])| GaugeRecord {
        name,
        level,
        depth,
        speed,
    };
    records.into_iter().map(gauge).collect()
}

/// Its sections, then its boundaries, then its structures, each with its name.
pub(crate) fn discharges(folder: &Path, end: f64) -> Vec<(String, Record)> {
    let records = read(&folder.join(SECTIONS), end, |cell| [cell(2)]);
    Vec::from_iter(records.into_iter().map(|(name, [record])| (name, record)))
}

/// `values` of each row's numbers, for each item. The rows of time zero name the items, which
/// then come in turn.
fn read<const N: usize>(
    path: &Path,
    end: f64,
    values: impl Fn(&dyn Fn(usize) -> f64) -> [f64; N],
) -> Vec<(String, [Record; N])> {
    let mut items: Vec<(String, [Record; N])> = Vec::new();
    let rows = csv::Reader::from_path(path)
        .into_iter()
        .flat_map(csv::Reader::into_records);
    for (index, row) in rows.map_while(Result::ok).enumerate() {
        let cell = |column| {
            row.get(column)
                .and_then(|cell| cell.parse().ok())
                .unwrap_or(f64::NAN)
        };
        let time = cell(0);
        if index == 0 || (time == 0.0 && index == items.len()) {
            let name = unguarded(row.get(1).unwrap_or_default()).to_owned();
            items.push((name, std::array::from_fn(|_| Record::default())));
        }
        let item = index % items.len();
        for (record, value) in items[item].1.iter_mut().zip(values(&cell)) {
            record.add((SPANS * time / end) as usize, [time, value]);
        }
    }
    items
}

/// A name without the mark that keeps a spreadsheet from evaluating it.
fn unguarded(cell: &str) -> &str {
    let is_formula = |name: &&str| name.trim_start().starts_with(['=', '+', '-', '@']);
    cell.strip_prefix('\'').filter(is_formula).unwrap_or(cell)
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
        assert_eq!(record.strongest(), [537.0, -9.0]);
        assert_eq!(record.integral, 990.0);
    }
}
