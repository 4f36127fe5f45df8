//! Running totals of rain. A gauge may be emptied or restart each day, and a weighing one drifts.

use super::Table;
use super::rain::DAY;
use super::series::Reading;
use crate::input::error::{Note, Result};

/// m.
const DRIFT: f64 = 1e-3;

impl Table {
    /// What each total adds to the one before.
    pub(super) fn increments(&mut self, totals: &[Reading]) -> Result<Vec<f64>> {
        let daily = self.daily_restarts(totals);
        let (mut highest, mut restarts, mut depths) = (0.0_f64, Vec::new(), Vec::new());
        let not_totals = |row| {
            let remedy =
                "correct it, or set `cumulative = false` if each value is the depth of one period";
            self.error(row, "this total is less than the one before", remedy)
        };
        for total in totals {
            if total.value < highest / 2.0 || daily.binary_search(&total.row).is_ok() {
                restarts.push(total.row);
                highest = 0.0;
            } else if has_fallen(highest, total.value) {
                return Err(not_totals(total.row));
            }
            depths.push((total.value - highest).max(0.0));
            highest = highest.max(total.value);
        }
        if let Some(&row) = restarts.first() {
            if 3 * restarts.len() >= totals.len() {
                return Err(not_totals(row));
            }
            let (line, count) = (self.line(row), restarts.len());
            let when = if daily.is_empty() { "" } else { " each day" };
            self.notes.push(Note::Warning(format!(
                "its totals fall, and were taken to restart from 0{when}, in {count} of its rows; the first is on line {line}"
            )));
        }
        Ok(depths)
    }

    /// The sorted rows at which totals restart, if they do so at one time each day. That does not
    /// show where the first rain of a day is more than all of the last's.
    fn daily_restarts(&mut self, totals: &[Reading]) -> Vec<usize> {
        let falls = totals
            .array_windows()
            .filter(|[a, b]| has_fallen(a.value, b.value));
        let falls = Vec::from_iter(falls);
        let Some(first) = falls.first() else {
            return Vec::new();
        };
        let is_due = |[a, b]: &[Reading; 2]| {
            let middle = 0.5 * (first[0].time + first[1].time);
            ((a.time - middle) / DAY).floor() < ((b.time - middle) / DAY).floor()
        };
        let due = Vec::from_iter(
            totals
                .array_windows()
                .filter(|it| is_due(it) && it[0].value > 0.0),
        );
        let is_daily = first[1].time - first[0].time <= DAY / 4.0
            && falls.iter().all(|pair| is_due(pair))
            && due.iter().all(|[a, b]| a.value != b.value);
        if !is_daily {
            return Vec::new();
        }
        let clock = self
            .options
            .start
            .as_ref()
            .map(|start| start.clock().time());
        let ahead = clock.map_or(0.0, |it| {
            it.duration_since(jiff::civil::Time::midnight())
                .as_secs_f64()
        });
        let is_at_midnight = first
            .iter()
            .any(|it| (it.time + ahead).rem_euclid(DAY) == 0.0);
        if falls.len() > 1 || is_at_midnight {
            let mut rows = Vec::from_iter(due.iter().map(|pair| pair[1].row));
            rows.sort_unstable();
            return rows;
        }
        if let Some([_, doubtful]) = due.iter().find(|[a, b]| b.value > a.value) {
            let line = self.line(doubtful.row);
            self.notes.push(Note::Warning(format!(
                "its total was taken to go on at line {line}, though it restarts at that hour on another day; if it restarts there too, write the time before it once more, with a total of 0"
            )));
        }
        Vec::new()
    }
}

fn has_fallen(before: f64, total: f64) -> bool {
    total < before - DRIFT.min(0.1 * before)
}
