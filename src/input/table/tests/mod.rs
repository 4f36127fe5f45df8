mod agencies;
mod dates;
mod forms;
mod rain;
mod units;

use super::{SeriesOptions, read_series};
use crate::input::testing::Folder;
use crate::input::{InputError, Noted, Quantity};
use crate::model::Series;

fn read(
    bytes: impl AsRef<[u8]>,
    quantity: Quantity,
    set: impl FnOnce(&mut SeriesOptions),
) -> Result<Noted<Series>, InputError> {
    let mut options = SeriesOptions::default();
    set(&mut options);
    let Noted { value, notes } =
        read_series(&Folder::new().write("a.csv", bytes), quantity, &options)?;
    let value = value.series;
    Ok(Noted { value, notes })
}

fn flow(bytes: impl AsRef<[u8]>) -> Result<Noted<Series>, InputError> {
    read(bytes, Quantity::Discharge, |_| {})
}

#[track_caller]
fn assert_points(read: Result<Noted<Series>, InputError>, expected: &[(f64, f64)], case: &str) {
    let series = read
        .unwrap_or_else(|error| panic!("{case:?}: {error}"))
        .value;
    let close = |a: f64, b: f64| (a - b).abs() <= 1e-12 * b.abs();
    let same = |(found, expected): (&(f64, f64), &(f64, f64))| {
        close(found.0, expected.0) && close(found.1, expected.1)
    };
    assert!(
        series.points().len() == expected.len() && series.points().iter().zip(expected).all(same),
        "{case:?}: {series:?}"
    );
}
