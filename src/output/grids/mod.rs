//! Results on the terrain's grid, written band by band as NetCDF, HDF5 and GeoTIFF.

mod chunks;
mod container;
mod fields;
mod geotiff;
mod grid_mapping;
mod hdf5_file;
mod maxima;
mod netcdf_file;
mod quantity;
mod xdmf;

pub(crate) use chunks::bands;
pub(super) use fields::FieldFiles;
pub(super) use maxima::write_maxima;

use super::{FORMAT_VERSION, Format, Georeference, MapUnit, Precision, Provenance};
use crate::model::Layout;
use quantity::{FIELDS, MAXIMA, Quantity};

/// All that a grid file says besides its values.
#[derive(Clone, Debug)]
pub(super) struct Description {
    pub layout: Layout,
    pub flood_depth: f64,
    pub precision: Precision,
    pub formats: Vec<Format>,
    pub georeference: Georeference,
    pub provenance: Provenance,
}

/// The two kinds of grid file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Contents {
    Fields,
    Maxima,
}

impl Contents {
    fn quantities(self) -> &'static [Quantity] {
        match self {
            Self::Fields => &FIELDS,
            Self::Maxima => &MAXIMA,
        }
    }

    fn file(self, suffix: &str) -> String {
        match self {
            Self::Fields => format!("fields.{suffix}"),
            Self::Maxima => format!("maxima.{suffix}"),
        }
    }
}

impl Description {
    pub fn file_names(&self) -> Vec<String> {
        let of_format = |format: &Format| -> Vec<String> {
            let both = |suffix| [Contents::Fields, Contents::Maxima].map(|c| c.file(suffix));
            match format {
                Format::Netcdf => both("nc").into(),
                Format::Hdf5 => [both("h5"), both("xdmf")].concat(),
                Format::Geotiff => MAXIMA.iter().map(geotiff::file_name).collect(),
            }
        };
        let asked = [Format::Netcdf, Format::Hdf5, Format::Geotiff];
        let asked = asked.iter().filter(|format| self.formats.contains(format));
        asked.flat_map(of_format).collect()
    }

    /// The text attributes of a whole file.
    fn attributes(&self) -> Vec<(&'static str, String)> {
        let version = env!("CARGO_PKG_VERSION");
        let inputs = self.provenance.inputs.iter();
        let inputs = inputs.map(|(path, checksum)| format!("{checksum}  {path}\n"));
        let comment = format!(
            "Heights and depths are in metres, whatever the unit of x and y. No-data is outside \
             the model. A place counts as flooded from a depth of {} m.",
            self.flood_depth
        );
        let attributes = [
            ("title", self.provenance.title.clone()),
            ("source", format!("thalweg {version}")),
            ("history", "written by thalweg run".to_owned()),
            ("comment", comment),
            ("thalweg_version", version.to_owned()),
            ("thalweg_format", FORMAT_VERSION.to_string()),
            ("thalweg_scenario", self.provenance.scenario.clone()),
            ("thalweg_inputs", inputs.collect()),
        ];
        // The libraries take C strings.
        Vec::from(attributes.map(|(name, text)| (name, text.replace('\0', ""))))
    }

    /// Cell centres along x (axis 0) or y (axis 1).
    fn coordinates(&self, axis: usize) -> Vec<f64> {
        let count = [self.layout.columns, self.layout.rows][axis];
        Vec::from_iter((0..count).map(|index| self.layout.centre(index, index)[axis]))
    }

    /// The unit of x and y as UDUNITS spells it.
    fn map_units(&self) -> String {
        match self.georeference.unit {
            MapUnit::Metre => "m".to_owned(),
            MapUnit::Foot => "ft".to_owned(),
            MapUnit::UsSurveyFoot => "US_survey_foot".to_owned(),
            MapUnit::Other(metres) => format!("{metres} m"),
        }
    }

    /// In UTC, since GDAL and QGIS drop a zone. A run with no date starts at the Unix epoch.
    fn time_units(&self) -> String {
        let start = self.georeference.start.as_ref();
        let start = start.map_or(jiff::Timestamp::UNIX_EPOCH, jiff::ZonedDateTime::timestamp);
        format!("seconds since {}", start.strftime("%Y-%m-%d %H:%M:%S%.f"))
    }
}

/// Call this before any NetCDF file is opened. It stops HDF5 from tidying up when the program
/// exits, which crashes if a full disk has kept a file from closing.
pub(crate) fn prepare_libraries() {
    hdf5::silence_errors(true);
}
