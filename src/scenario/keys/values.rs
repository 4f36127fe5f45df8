//! The kinds of value that many keys share.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::Deserialize;

use crate::scenario::key::Key;

/// A list of tables, in which a faulty entry leaves a hole.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(transparent)]
pub(crate) struct Entries<T>(#[schemars(with = "Vec<Entry<T>>")] Vec<Option<Entry<T>>>);

#[derive(Debug, Deserialize, JsonSchema)]
pub(crate) struct Entry<T> {
    /// Its name in the results and for `--set`. Default: the list's name and a count, as in
    /// `gauge2`.
    pub name: Option<String>,
    #[serde(flatten)]
    pub keys: T,
}

impl<T> Default for Entries<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> Entries<T> {
    pub fn keyed(&self, list: &str) -> impl Iterator<Item = (Key, &Entry<T>)> {
        self.keyed_in(Key::of(list))
    }

    pub fn keyed_in(&self, list: Key) -> impl Iterator<Item = (Key, &Entry<T>)> {
        self.0.iter().enumerate().filter_map(move |(index, entry)| {
            entry
                .as_ref()
                .map(|entry| (list.entry(index, entry.name.as_deref()), entry))
        })
    }
}

#[derive(Debug, Deserialize, JsonSchema)]
#[schemars(title = "a file's path in quotes", extend("format" = "path"))]
pub(crate) struct FilePath(pub String);

#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[schemars(title = "a point [x, y]")]
pub(crate) struct Point(pub [f64; 2]);

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(untagged)]
pub(crate) enum Duration {
    #[schemars(title = "a number of seconds")]
    Seconds(f64),
    #[schemars(title = "text such as \"90s\", \"10min\", \"6h\" or \"2d\"")]
    Text(String),
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(untagged)]
pub(crate) enum Field {
    Uniform(f64),
    Path(FilePath),
    File(RasterFile),
}

#[derive(Debug, Deserialize, JsonSchema)]
#[schemars(title = "{ file = \"…\" } with a raster's options")]
pub(crate) struct RasterFile {
    /// The raster's path.
    pub file: FilePath,
    /// The variable to read from a NetCDF that holds several.
    pub variable: Option<String>,
    /// The raster's CRS, where it states none. Default: the terrain's.
    pub crs: Option<String>,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(untagged)]
pub(crate) enum Place {
    Point(Point),
    File(Vector),
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(untagged)]
pub(crate) enum Line {
    #[schemars(title = "points [[x, y], [x, y], …]")]
    Points(#[schemars(length(min = 2))] Vec<Point>),
    File(Vector),
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(untagged)]
pub(crate) enum Area {
    #[schemars(title = "corners [[x, y], [x, y], [x, y], …]")]
    Corners(#[schemars(length(min = 3))] Vec<Point>),
    File(Vector),
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(untagged)]
pub(crate) enum Zones {
    Path(FilePath),
    File(ZonesFile),
}

#[derive(Debug, Deserialize, JsonSchema)]
#[schemars(title = "{ file = \"…\" } with a raster's or a vector file's options")]
pub(crate) struct ZonesFile {
    #[serde(flatten)]
    pub raster: RasterFile,
    /// The layer of a GeoPackage, or the sheet of a workbook, where it has several.
    pub layer: Option<String>,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(untagged)]
pub(crate) enum Vector {
    Path(FilePath),
    File(VectorFile),
}

impl Vector {
    pub fn layer(&self) -> Option<&String> {
        match self {
            Self::Path(_) => None,
            Self::File(file) => file.layer.as_ref(),
        }
    }

    pub fn path(&self) -> &FilePath {
        match self {
            Self::Path(path) | Self::File(VectorFile { file: path, .. }) => path,
        }
    }
}

#[derive(Debug, Deserialize, JsonSchema)]
#[schemars(title = "{ file = \"…\" } with a vector file's options")]
pub(crate) struct VectorFile {
    /// The path of a GeoPackage, a shapefile, a GeoJSON file or a table of points.
    pub file: FilePath,
    /// The layer of a GeoPackage, or the sheet of a workbook, where it has several.
    pub layer: Option<String>,
    /// The file's CRS, where it states none.
    pub crs: Option<String>,
    /// The attribute that holds each feature's name. Default: `name`.
    pub name_field: Option<String>,
    /// The name of the feature to take. Default: the only one, or else the one that has the
    /// entry's name.
    pub feature: Option<String>,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(untagged)]
pub(crate) enum Series {
    Constant(f64),
    Table(FilePath),
    #[schemars(title = "pairs [[seconds, value], …]")]
    Pairs(#[schemars(length(min = 1))] Vec<Pair>),
    Tide(Tide),
}

#[derive(Debug, Deserialize, JsonSchema)]
#[schemars(title = "a tide { constituents = […] }")]
pub(crate) struct Tide {
    /// The mean level on the terrain's datum. Default: 0.
    #[schemars(extend("quantity" = "length"))]
    pub mean: Option<f64>,
    /// The waves that add up to the tide.
    #[schemars(with = "Vec<Harmonic>", length(min = 1))]
    pub constituents: Vec<Option<Harmonic>>,
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(crate) struct Harmonic {
    /// A constituent such as "M2" or "K1". Give this or `period`.
    pub name: Option<String>,
    /// The period of a wave whose phase counts from the start of the run.
    pub period: Option<Duration>,
    /// Half its range.
    #[schemars(extend("minimum" = 0, "quantity" = "length"))]
    pub amplitude: f64,
    /// Its lag in degrees, which for a named constituent is at Greenwich, in UTC.
    #[schemars(range(min = -360, max = 360))]
    pub phase: f64,
}

#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[schemars(title = "a pair of numbers [a, b]")]
pub(crate) struct Pair(pub [f64; 2]);

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(untagged)]
pub(crate) enum Column {
    #[schemars(title = "a column's number, counted from 1")]
    Number(#[schemars(range(min = 1))] usize),
    #[schemars(title = "its heading in quotes")]
    Heading(String),
}

/// The keys that stand beside a series.
#[derive(Debug, Deserialize, JsonSchema)]
pub(crate) struct SeriesOptions {
    /// The table's column of values, where it has several.
    pub column: Option<Column>,
    /// The unit of the values, such as "cfs", "ft" or "in/h". Default: what the column's heading
    /// says, else the unit that the series' key states.
    pub unit: Option<String>,
    /// Multiplies the values. Default: 1.
    pub scale: Option<f64>,
    #[serde(flatten)]
    pub timing: Timing,
}

impl SeriesOptions {
    /// Whether each of them but `scale` is given.
    pub fn given(&self) -> Vec<(&'static str, bool)> {
        let own = [
            ("column", self.column.is_some()),
            ("unit", self.unit.is_some()),
        ];
        own.into_iter().chain(self.timing.given()).collect()
    }
}

impl Timing {
    /// Whether each of them is given.
    pub fn given(&self) -> Vec<(&'static str, bool)> {
        // No `..`, so that a new key cannot be left out.
        let Self {
            sheet,
            time_column,
            time_unit,
            time_zone,
            date_order,
            decimal,
            max_gap,
            missing,
            select,
            hold,
            interpolation,
        } = self;
        vec![
            ("sheet", sheet.is_some()),
            ("time_column", time_column.is_some()),
            ("time_unit", time_unit.is_some()),
            ("time_zone", time_zone.is_some()),
            ("date_order", date_order.is_some()),
            ("decimal", decimal.is_some()),
            ("max_gap", max_gap.is_some()),
            ("missing", missing.is_some()),
            ("select", select.is_some()),
            ("hold", hold.is_some()),
            ("interpolation", interpolation.is_some()),
        ]
    }
}

/// How a series is read and laid out in time.
#[derive(Debug, Deserialize, JsonSchema)]
pub(crate) struct Timing {
    /// The sheet of a workbook that has several.
    pub sheet: Option<String>,
    /// The table's column of times or dates. Default: the first that holds them.
    pub time_column: Option<Column>,
    /// The unit of times that are numbers: "s", "min", "h" or "d". Default: what the column's
    /// heading says, else seconds.
    pub time_unit: Option<String>,
    /// The zone of dates that name none, such as "UTC", "+01:00" or "America/Denver". Default:
    /// the zone of `time.start`.
    pub time_zone: Option<String>,
    /// Whether the day or the month comes first in dates such as 01/02/2024.
    pub date_order: Option<DateOrder>,
    /// The decimal mark, for a table whose numbers, such as 1,250, do not show it.
    pub decimal: Option<Decimal>,
    /// The longest run of missing values in a table to bridge with a line. Default: none.
    pub max_gap: Option<Duration>,
    /// Numbers that stand for no value, as in [-99]. Default: -999, -9999 and the like, and a
    /// message about any other that looks like one.
    pub missing: Option<Vec<f64>>,
    /// The rows to read from a table that holds several series, as in { station = "A1" }.
    pub select: Option<BTreeMap<String, Cell>>,
    /// Keeps the first and last values where the series does not cover the run. A table or grids
    /// of rain give none there. Default: false, which makes that an error.
    pub hold: Option<bool>,
    /// What happens between points: a straight line (the default), a value that lasts until the
    /// next time, or one that has lasted since the time before.
    pub interpolation: Option<Interpolation>,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(untagged)]
pub(crate) enum Cell {
    Number(f64),
    Text(String),
}

#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum DateOrder {
    Dmy,
    Mdy,
}

#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
pub(crate) enum Decimal {
    #[serde(rename = ".")]
    Point,
    #[serde(rename = ",")]
    Comma,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Interpolation {
    Linear,
    UntilNext,
    SincePrevious,
}
