//! Which rows make up a series, and in which order.

use std::collections::BTreeMap;

use super::Table;
use crate::input::error::{Note, Result, list, quote};

/// A column with more different entries than this does not tell series apart.
const MOST_SERIES: usize = 200;

impl Table {
    /// Keeps the rows that hold `wanted` in the column of this name.
    pub(super) fn select(&mut self, name: &str, wanted: &str) -> Result<()> {
        let column = self.column(name)?;
        let number = wanted.parse::<f64>().ok();
        let fits = |cell: &str| {
            cell.eq_ignore_ascii_case(wanted) || number.is_some() && cell.parse().ok() == number
        };
        if !self.cells_of(column).any(fits) {
            let mut entries = self.texts(column);
            entries.sort_unstable();
            entries.dedup();
            return Err(self.header_error(
                format!("no row has {} in {}", quote(wanted), self.label(column)),
                format!("set `select` to one of {}", list(entries)),
            ));
        }
        self.rows.retain(|&row| fits(self.cells.get(row, column)));
        Ok(())
    }

    /// Turns a record that has its newest row first, together with its `times`.
    pub(super) fn put_oldest_first(&mut self, times: &mut [Option<f64>], dated: bool) {
        let known = Vec::from_iter(times.iter().flatten());
        // Two numbers out of order are likelier a slip.
        if known.len() > 2 - usize::from(dated) && known.is_sorted_by(|a, b| a > b) {
            times.reverse();
            self.rows.reverse();
            let text = "its newest row comes first, so it was read from the end";
            self.notes.push(Note::Info(text.into()));
        }
    }

    /// An error where a column other than those `used` parts the rows into series that overlap.
    pub(super) fn refuse_mixed(&self, times: &[Option<f64>], used: [usize; 2]) -> Result<()> {
        if times.iter().flatten().is_sorted_by(|a, b| a < b) {
            return Ok(());
        }
        let mut others = (0..self.shape.width).filter(|column| !used.contains(column));
        let Some((column, series)) = others.find_map(|at| Some((at, self.series_by(at, times)?)))
        else {
            return Ok(());
        };
        let name = match self.heading(column).0 {
            "" => (column + 1).to_string(),
            name if name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') => name.to_owned(),
            name => quote(name),
        };
        Err(self.header_error(
            format!(
                "it holds several series, which {} tells apart as {}",
                self.label(column),
                list(&series)
            ),
            format!(
                "choose one, as in `select = {{ {name} = {} }}`",
                quote(series[0])
            ),
        ))
    }

    fn series_by(&self, column: usize, times: &[Option<f64>]) -> Option<Vec<&str>> {
        let mut series = BTreeMap::<_, Vec<f64>>::new();
        for (entry, time) in self.cells_of(column).zip(times) {
            series.entry(entry).or_default().extend(time);
            if series.len() > MOST_SERIES {
                return None;
            }
        }
        let mut spans = Vec::new();
        for times in series.values() {
            let is_orderly = times.is_sorted_by(|a, b| a < b) || times.is_sorted_by(|a, b| a > b);
            let (first, last) = (times.first()?, times.last().filter(|_| is_orderly)?);
            spans.extend((first != last).then_some([first.min(*last), first.max(*last)]));
        }
        spans.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let overlap = spans.windows(2).any(|pair| pair[1][0] < pair[0][1]);
        (overlap && 2 * spans.len() > series.len()).then(|| series.into_keys().collect())
    }
}
