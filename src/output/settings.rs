//! What to write, and where on the Earth and in time it lies.

use super::units::Units;
use crate::input::Geometry;
use crate::model::{Model, Point};

/// Rain wets all the ground. Water less deep than this, m, is that sheet, and no flood.
const SHEET_DEPTH: f64 = 0.1;

/// The scenario's `[output]` table as plain data. Times are model seconds, and positive.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Settings {
    /// Between records of the fields; `None` is a round interval that gives 20 to 60 records,
    /// or fewer of a huge grid.
    pub interval: Option<f64>,
    /// Between records of gauges and sections; `None` is a round one that gives 500 to 1,500.
    pub gauge_interval: Option<f64>,
    pub precision: Precision,
    pub formats: Vec<Format>,
    pub report: bool,
    /// Whether the fields have the jump weight too.
    pub jumps: bool,
    /// Between checkpoints; `None` is one for every few minutes of computing.
    pub checkpoint_interval: Option<f64>,
    pub units: Units,
    /// Whether the scenario says from which depth a place counts as flooded.
    pub states_flood_depth: bool,
    pub profiles: Vec<Profile>,
    pub assets: Vec<Asset>,
    pub observations: Vec<Observation>,
}

/// A line along which the ground and the peaks are listed. It has a length.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Profile {
    pub name: String,
    pub line: Vec<Point>,
}

/// A building, a road or anything else at which the worst of the flood is wanted.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Asset {
    pub name: String,
    /// One or more.
    pub parts: Vec<Geometry>,
}

/// A measurement to draw over a gauge's record.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Observation {
    /// Its place among the model's gauges.
    pub gauge: usize,
    pub quantity: Gauged,
    /// s. `None` is the peak.
    pub time: Option<f64>,
    pub value: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Gauged {
    Level,
    Depth,
    Speed,
}

impl Settings {
    /// The depth, m, from which the headline area and the maps count ground as flooded.
    pub fn headline_depth(&self, model: &Model) -> f64 {
        match model.rain {
            Some(_) if !self.states_flood_depth => SHEET_DEPTH,
            _ => model.flood_depth,
        }
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            interval: None,
            gauge_interval: None,
            precision: Precision::F32,
            formats: vec![Format::Netcdf],
            report: true,
            jumps: false,
            checkpoint_interval: None,
            units: Units::Si,
            states_flood_depth: false,
            profiles: Vec::new(),
            assets: Vec::new(),
            observations: Vec::new(),
        }
    }
}

/// How many bits a stored grid value has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Precision {
    F32,
    F64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Netcdf,
    Hdf5,
    Geotiff,
    Geopackage,
}

/// What the model's map coordinates and its time zero mean. The default is a local grid in metres.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Georeference {
    /// The terrain's CRS as well-known text, version 1 where there is a choice.
    pub wkt: Option<String>,
    pub epsg: Option<u32>,
    /// The unit of x and y. Heights in results are always metres.
    pub unit: MapUnit,
    /// The scenario's `time.start`, in its own zone; in UTC where it names none.
    pub start: Option<jiff::ZonedDateTime>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum MapUnit {
    #[default]
    Metre,
    Foot,
    UsSurveyFoot,
    /// This many metres.
    Other(f64),
}

impl MapUnit {
    /// The unit that is `metres` long.
    pub fn of_length(metres: f64) -> Self {
        [Self::Metre, Self::Foot, Self::UsSurveyFoot]
            .into_iter()
            .find(|unit| (unit.metres() / metres - 1.0).abs() < 1e-7)
            .unwrap_or(Self::Other(metres))
    }

    pub fn plural(self) -> String {
        match self {
            Self::Metre => "metres".to_owned(),
            Self::Foot => "feet".to_owned(),
            Self::UsSurveyFoot => "US survey feet".to_owned(),
            Self::Other(metres) => format!("units of {metres} m"),
        }
    }

    pub fn metres(self) -> f64 {
        match self {
            Self::Metre => 1.0,
            Self::Foot => 0.3048,
            Self::UsSurveyFoot => 1200.0 / 3937.0,
            Self::Other(metres) => metres,
        }
    }
}

/// Where a run's results came from. Every result file records it.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Provenance {
    /// A heading for the report: the scenario's title, or its file's stem.
    pub title: String,
    /// The scenario as TOML, with every `--set` applied.
    pub scenario: String,
    /// Each input file's path as the scenario gives it, with a checksum of its bytes.
    pub inputs: Vec<(String, String)>,
    /// What a checkpoint must share with the run that resumes it: a name (a scenario key or table,
    /// or an input's path) with a digest for each thing that decides the flow. `time.duration`
    /// and `[output]` are left out.
    pub fingerprint: Vec<(String, String)>,
    /// What was doubtful in the inputs, in plain words.
    pub warnings: Vec<String>,
}
