//! A table with a point in each row.

use super::heading::Stated;
use super::{Table, is_missing};
use crate::input::Quantity;
use crate::input::error::{Result, list};
use crate::input::number::is_number;
use crate::model::Point;

const AXES: [&[&str]; 2] = [
    &["x", "easting", "east", "lon", "long", "lng", "longitude"],
    &["y", "northing", "north", "lat", "latitude"],
];

pub(in crate::input) struct PointRow {
    pub at: Point,
    pub attributes: Vec<(String, String)>,
}

impl Table {
    /// A cell under `z (ft)` becomes the attribute `z`, with a value such as `935 ft`.
    pub(in crate::input) fn points(&mut self) -> Result<Vec<PointRow>> {
        let (Some(x), Some(y)) = (self.find(AXES[0])?, self.find(AXES[1])?) else {
            let cause = format!(
                "no x and y are among its columns ({})",
                list(&self.shape.names)
            );
            let remedy = "head them `x` and `y`, `easting` and `northing`, or `lon` and `lat`";
            return Err(self.header_error(cause, remedy));
        };
        let places = self
            .plain_numbers(x)?
            .into_iter()
            .zip(self.plain_numbers(y)?);
        let mut rows = Vec::new();
        for (row, place) in places.enumerate() {
            let (Some(x), Some(y)) = place else {
                return Err(self.error(row, "x or y is missing", "fill it in, or remove the row"));
            };
            rows.push(PointRow {
                at: [x, y],
                attributes: Vec::new(),
            });
        }
        for column in (0..self.shape.names.len()).filter(|column| ![x, y].contains(column)) {
            let (name, values) = self.attribute(column)?;
            for (row, value) in rows.iter_mut().zip(values) {
                row.attributes
                    .extend(value.map(|text| (name.clone(), text)));
            }
        }
        Ok(rows)
    }

    fn attribute(&mut self, column: usize) -> Result<(String, Vec<Option<String>>)> {
        let heading = self.heading(column).0.to_owned();
        let unit = match self.heading(column).unit(Quantity::Length) {
            Stated::Unit(unit) if unit.quantity == Quantity::Length => Some(unit.name),
            _ => None,
        };
        let texts = self.cells_of(column);
        let texts = Vec::from_iter(texts.map(|cell| (!is_missing(cell)).then(|| cell.to_owned())));
        // Whole numbers may be names, such as 02085000.
        let has_decimals = texts.iter().flatten().any(|text| text.contains(['.', ',']));
        if !texts.iter().flatten().all(|text| is_number(text)) || !(has_decimals || unit.is_some())
        {
            return Ok((heading, texts));
        }
        let end = heading.find(['(', '[']).or(heading.rfind(['_', ' ']));
        let name = &heading[..end.filter(|_| unit.is_some()).unwrap_or(heading.len())];
        let spell =
            |number: f64| unit.map_or(number.to_string(), |unit| format!("{number} {unit}"));
        let numbers = self.plain_numbers(column)?.into_iter();
        let values = numbers.map(|number| number.map(spell));
        Ok((name.trim().to_owned(), values.collect()))
    }
}
