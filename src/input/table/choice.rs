//! Which columns a series or a curve is in, where the user has not said.

use super::cells::is_datum;
use super::{SeriesOptions, Table};
use crate::input::Quantity;
use crate::input::error::{Note, Result};
use crate::input::number::is_number;

impl Table {
    /// The columns with numbers or dates that are no mere labels.
    pub(super) fn data_columns(&self) -> Vec<usize> {
        let columns = (0..self.shape.width).filter(|&column| self.holds(column, is_datum));
        let columns: Vec<_> = columns.collect();
        // Data frames are saved with a nameless first column of row numbers.
        let is_label = |column: usize| {
            self.heading(column).names_label()
                || column == 0
                    && self.shape.names.first().is_some_and(String::is_empty)
                    && !self.holds_dates(0)
        };
        match columns.len() {
            ..=2 => columns,
            _ => columns
                .into_iter()
                .filter(|&column| !is_label(column))
                .collect(),
        }
    }

    pub(super) fn series_columns(
        &mut self,
        quantity: Quantity,
        options: &SeriesOptions,
    ) -> Result<[usize; 2]> {
        let given = options
            .column
            .as_deref()
            .map(|name| self.column(name))
            .transpose()?;
        let mut candidates = self.data_columns();
        candidates.retain(|&column| Some(column) != given);
        let is_time = |column: usize| self.holds_dates(column) || self.heading(column).names_time();
        let time = match &options.time_column {
            Some(name) => self.column(name)?,
            None => {
                let mut named = candidates.iter().copied().filter(|&column| is_time(column));
                let usable = named.clone().find(|&column| {
                    self.options.start.is_some()
                        || !self.holds_dates(column)
                            && column
                                .checked_sub(1)
                                .and_then(|date| self.clock_column(date))
                                .is_none()
                });
                // A first column of text is reported as times that cannot be read.
                let first = candidates
                    .first()
                    .copied()
                    .filter(|_| candidates.len() + usize::from(given.is_some()) > 1);
                usable.or(named.next()).or(first).unwrap_or(0)
            }
        };
        if options.time_column.is_none()
            && !self.holds_dates(time)
            && self.column("year").is_ok()
            && self.column("month").is_ok()
        {
            return Err(self.header_error(
                "its dates are spread over several columns",
                "join them into one, as in 2002-06-10 08:00",
            ));
        }
        let clock = self.clock_column(time);
        candidates.retain(|&column| {
            column != time && Some(column) != clock && self.holds(column, is_number)
        });
        if candidates.len() > 1 {
            candidates.retain(|&column| !is_time(column));
        }
        let value = match (given, &candidates[..]) {
            (Some(column), _) | (None, &[column]) => Some(column),
            // A column with no number in it is reported as such when it is read.
            (None, []) => {
                Some(clock.unwrap_or(time) + 1).filter(|next| next + 1 == self.shape.width)
            }
            (None, _) => self.only_one_named(&candidates, quantity),
        };
        let value = value
            .filter(|&value| value != time)
            .ok_or_else(|| match candidates.len() {
                ..=1 => self.header_error(
                    "it has no column of values beside its times",
                    "give a time and a value in each row",
                ),
                _ => {
                    let commas = self.shape.names.is_empty() && self.cells.delimiter == b',';
                    let hint = if commas {
                        ", or use semicolons between the columns if commas mark decimals"
                    } else {
                        ""
                    };
                    self.header_error(
                        format!(
                            "the {} could be in any of the columns {}",
                            quantity.noun(),
                            self.list(&candidates)
                        ),
                        format!("choose one with `column`{hint}"),
                    )
                }
            });
        let value = value?;
        let doubtful =
            |&column: &usize| self.heading(column).names_other_than(quantity) == (column == value);
        if given.is_none() && candidates.iter().any(doubtful) {
            let (noun, label, all) = (quantity.noun(), self.label(value), self.list(&candidates));
            self.notes.push(Note::Warning(format!(
                "of {all}, {label} was taken for the {noun}; name it with `column` to confirm"
            )));
        }
        Ok([time, value])
    }

    pub(super) fn curve_columns(
        &self,
        quantities: [Quantity; 2],
        given: &[Option<String>; 2],
    ) -> Result<[usize; 2]> {
        let candidates = self.data_columns();
        let pick = |axis: usize| match &given[axis] {
            Some(name) => self.column(name).map(Some),
            None => Ok(self.only_one_named(&candidates, quantities[axis])),
        };
        match ([pick(0)?, pick(1)?], &candidates[..]) {
            ([Some(argument), Some(value)], _) if argument != value => Ok([argument, value]),
            ([None, None], &[first, second]) => Ok([first, second]),
            ([Some(known), None], &[first, second]) => {
                Ok([known, if known == first { second } else { first }])
            }
            ([None, Some(known)], &[first, second]) => {
                Ok([if known == first { second } else { first }, known])
            }
            _ => {
                let [argument, value] = quantities.map(Quantity::noun);
                let cause = format!(
                    "it is not plain which of the columns {} hold the {argument} and the {value}",
                    self.list(&candidates)
                );
                Err(self.header_error(cause, "keep just those two, in that order"))
            }
        }
    }

    /// The one of `columns` whose header says that it holds `quantity`, if only one does.
    fn only_one_named(&self, columns: &[usize], quantity: Quantity) -> Option<usize> {
        let mut named = columns
            .iter()
            .filter(|&&column| self.heading(column).names(quantity));
        named.next().filter(|_| named.next().is_none()).copied()
    }
}
