//! Tables whose columns go by several names, or may be absent.

use super::Table;
use super::heading::Heading;
use crate::input::error::Result;
use crate::input::{Quantity, Unit};

impl Table {
    /// The column with the first of `names` that the header has, matched as by [`Self::column`].
    pub fn find(&self, names: &[&str]) -> Result<Option<usize>> {
        let is_there = |name: &&&str| self.shape.names.iter().any(|own| Heading(own).is(name));
        let name = names.iter().find(is_there);
        name.map(|name| self.column(name)).transpose()
    }

    /// The numbers as they stand, whatever unit the heading has.
    pub fn plain_numbers(&mut self, column: usize) -> Result<Vec<Option<f64>>> {
        let as_they_stand = Unit {
            to_si: 1.0,
            ..Quantity::Length.default_unit()
        };
        self.numbers_in(column, as_they_stand)
    }

    /// Like [`Self::numbers`], where the option that gives the unit is called `key`.
    pub fn numbers_by(
        &mut self,
        column: usize,
        quantity: Quantity,
        key: &str,
        unit: Option<&str>,
    ) -> Result<Vec<Option<f64>>> {
        let unit = self.unit(column, quantity, unit, key)?;
        self.numbers_in(column, unit)
    }

    /// The labels of the columns of numbers that are not `used`.
    pub fn numeric_columns_beside(&self, used: &[usize]) -> Vec<String> {
        let is_spare =
            |column: &usize| !used.contains(column) && !self.heading(*column).names_date();
        let spare = self.data_columns().into_iter().filter(is_spare);
        spare.map(|column| self.label(column)).collect()
    }
}
