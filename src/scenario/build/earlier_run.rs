//! The last record of a finished run, as the start of another.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ndarray::{Array2, Zip};

use crate::input::{CheckedNetCdf, InputError, Note, Noted};
use crate::model::{Field, Initial, InitialWater, Layout, ReadError, RowSource};
use crate::output::FORMAT_VERSION;
use crate::scenario::duration::show;

pub(super) struct EarlierRun {
    pub folder: PathBuf,
    /// Of its last record, s.
    pub time: f64,
    /// Its column and row, from the south-west, of the terrain's south-west pixel.
    pub corner: [usize; 2],
}

/// The terrain's pixels in the last record of a `fields.nc`.
#[derive(Debug)]
struct Record {
    path: PathBuf,
    file: CheckedNetCdf,
    index: usize,
    layout: Layout,
    /// The file's column and row of the terrain's south-west pixel.
    corner: [usize; 2],
    is_north_first: bool,
}

pub(super) fn last_record(
    folder: &Path,
    layout: &Layout,
    bed: &Field,
) -> Result<Noted<(Initial, EarlierRun)>, InputError> {
    let path = crate::output::newest(&folder.join("fields.nc"));
    if !path.is_file() {
        let remedy = "give the output folder of a finished run that wrote the `netcdf` format";
        return Err(InputError::new(folder, "it holds no fields.nc", remedy));
    }
    refuse_unfit(folder)?;
    let file = CheckedNetCdf::new(&path)?;
    let [times, x, y] = ["time", "x", "y"].map(|name| file.read(|file| coordinates(file, name)));
    let (times, x, mut y) = (times?, x?, y?);
    let is_north_first = y.first() > y.last();
    if is_north_first {
        y.reverse();
    }
    let (Some(column), Some(row)) = (offset(&x, layout, 0), offset(&y, layout, 1)) else {
        let remedy = "start from a run whose terrain has the same pixels, and covers this one";
        return Err(InputError::new(
            &path,
            "it is on other pixels than the terrain",
            remedy,
        ));
    };
    let time = times
        .last()
        .ok_or_else(|| damaged(&path, "it has no records"))?;
    let corner = [
        column,
        if is_north_first {
            y.len() - 1 - row
        } else {
            row
        },
    ];
    let record = Arc::new(Record {
        path,
        file,
        index: times.len() - 1,
        layout: *layout,
        corner,
        is_north_first,
    });
    let depth = Depth {
        record: record.clone(),
        bed: bed.clone(),
    };
    let velocity = ["velocity_x", "velocity_y"].map(|name| {
        Field::Rows(Arc::new(Variable {
            record: record.clone(),
            name,
        }))
    });
    let initial = Initial {
        water: InitialWater::Depth(Field::Rows(Arc::new(depth))),
        velocity,
        soaked: Field::Uniform(0.0),
        steady: false,
    };
    let earlier = EarlierRun {
        folder: folder.to_owned(),
        time: *time,
        corner: [column, row],
    };
    Ok(Noted {
        value: (initial, earlier),
        notes: vec![Note::Info(format!(
            "the record at {} of that run",
            show(*time)
        ))],
    })
}

/// Results of a newer format, or of a run that did not finish.
fn refuse_unfit(folder: &Path) -> Result<(), InputError> {
    let summary = std::fs::read(folder.join("summary.json")).unwrap_or_default();
    let summary: serde_json::Value = serde_json::from_slice(&summary).unwrap_or_default();
    if let Some(format) = summary["format"].as_u64()
        && format > u64::from(FORMAT_VERSION)
    {
        let cause = format!("its results have format {format}, which is newer than this thalweg");
        return Err(InputError::new(folder, cause, "install a newer thalweg"));
    }
    if summary["status"] == "finished" {
        return Ok(());
    }
    Err(InputError::new(
        folder,
        "its summary.json does not show a finished run",
        "finish that run first, with --resume",
    ))
}

fn damaged(path: &Path, error: impl std::fmt::Display) -> InputError {
    InputError::new(
        path,
        format!("it cannot be read as a run's fields ({error})"),
        "run that scenario again",
    )
}

fn variable<'a>(file: &'a netcdf::File, name: &str) -> netcdf::Result<netcdf::Variable<'a>> {
    file.variable(name)
        .ok_or_else(|| format!("it has no `{name}`").into())
}

fn coordinates(file: &netcdf::File, name: &str) -> netcdf::Result<Vec<f64>> {
    const MOST: usize = 10_000_000;
    let variable = variable(file, name)?;
    if variable.len() > MOST {
        return Err(format!("`{name}` has more than {MOST} values").into());
    }
    variable.get_values(..)
}

/// Where the terrain's pixel centres along `axis` start among `centres`, if they are all there.
fn offset(centres: &[f64], layout: &Layout, axis: usize) -> Option<usize> {
    let last = [layout.columns, layout.rows][axis] - 1;
    let is_at = |centre: f64, pixel: usize| {
        (centre - layout.centre(pixel, pixel)[axis]).abs() < 1e-3 * layout.spacing[axis]
    };
    let first = centres.iter().position(|centre| is_at(*centre, 0))?;
    is_at(*centres.get(first + last)?, last).then_some(first)
}

impl Record {
    fn read(&self, name: &str, rows: Range<usize>) -> Result<Array2<f64>, ReadError> {
        let [column, row] = self.corner;
        let shape = (rows.len(), self.layout.columns);
        let first = if self.is_north_first {
            row + 1 - rows.end
        } else {
            row + rows.start
        };
        let (rows, columns) = (first..first + shape.0, column..column + shape.1);
        let read = |file: &netcdf::File| -> netcdf::Result<Vec<f64>> {
            let variable = variable(file, name)?;
            let fill = variable
                .attribute_value("_FillValue")
                .transpose()?
                .map(f64::try_from)
                .transpose()?;
            let values: Vec<f64> = match variable.dimensions().len() {
                2 => variable.get_values((rows, columns))?,
                _ => variable.get_values((self.index, rows, columns))?,
            };
            Ok(values
                .into_iter()
                .map(|value| if Some(value) == fill { f64::NAN } else { value })
                .collect())
        };
        let values = self.file.read(read)?;
        let mut values =
            Array2::from_shape_vec(shape, values).map_err(|error| damaged(&self.path, error))?;
        if self.is_north_first {
            values.invert_axis(ndarray::Axis(0));
        }
        Ok(values.as_standard_layout().into_owned())
    }
}

#[derive(Debug)]
struct Variable {
    record: Arc<Record>,
    name: &'static str,
}

impl RowSource for Variable {
    fn read_rows(&self, rows: Range<usize>) -> Result<Array2<f64>, ReadError> {
        self.record.read(self.name, rows)
    }
}

/// The stored depth, which keeps more digits than the level does. Where the ground has been
/// changed since, the water keeps its level instead.
#[derive(Debug)]
struct Depth {
    record: Arc<Record>,
    bed: Field,
}

impl RowSource for Depth {
    fn read_rows(&self, rows: Range<usize>) -> Result<Array2<f64>, ReadError> {
        let mut depth = self.record.read("depth", rows.clone())?;
        let old_bed = self.record.read("bed", rows.clone())?;
        // A block that a damaged index has lost reads as no-data, which would pass for dry.
        if !Zip::from(&depth)
            .and(&old_bed)
            .all(|depth, bed| depth.is_nan() == bed.is_nan())
        {
            return Err(damaged(&self.record.path, "some of its values are lost").into());
        }
        let bed = self.bed.read_rows(&self.record.layout, rows)?;
        Zip::from(&mut depth)
            .and(&old_bed)
            .and(&bed)
            .for_each(|depth, old, new| {
                if *depth > 0.0 && (new - old).abs() > f64::from(f32::EPSILON) * old.abs() {
                    *depth = (*depth + old - new).max(0.0);
                }
            });
        Ok(depth)
    }
}
