//! What a grid file says besides its values.

use super::quantity::{FIELDS, MAXIMA, Quantity};
use crate::model::Layout;
use crate::output::{FORMAT_VERSION, Format, Georeference, MapUnit, Precision, Provenance};

/// All that a grid file says besides its values.
#[derive(Clone, Debug)]
pub(crate) struct Description {
    /// The command that writes it.
    pub command: &'static str,
    pub layout: Layout,
    pub flood_depth: f64,
    pub precision: Precision,
    pub formats: Vec<Format>,
    /// Whether a run's fields have the jump weight too.
    pub has_jumps: bool,
    pub georeference: Georeference,
    pub provenance: Provenance,
}

/// The grids that one file holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Contents {
    /// The file's name, without its suffix.
    pub stem: &'static str,
    pub quantities: &'static [Quantity],
}

impl Contents {
    pub const FIELDS: Self = Self {
        stem: "fields",
        quantities: FIELDS.split_at(5).0,
    };
    pub const MAXIMA: Self = Self {
        stem: "maxima",
        quantities: &MAXIMA,
    };

    pub fn has_time(self) -> bool {
        self.quantities.iter().any(|quantity| quantity.timed)
    }

    pub fn file(self, suffix: &str) -> String {
        format!("{}.{suffix}", self.stem)
    }

    /// Its files in one format. Fields in time are never GeoTIFFs.
    pub fn files(self, format: Format) -> Vec<String> {
        match format {
            Format::Netcdf => vec![self.file("nc")],
            Format::Hdf5 => vec![self.file("h5"), self.file("xdmf")],
            Format::Geotiff if !self.has_time() => {
                self.quantities.iter().map(Quantity::tiff_name).collect()
            }
            Format::Geotiff | Format::Geopackage => Vec::new(),
        }
    }
}

impl Description {
    /// What a run's files of fields hold.
    pub(super) fn fields(&self) -> Contents {
        match self.has_jumps {
            true => Contents {
                quantities: &FIELDS,
                ..Contents::FIELDS
            },
            false => Contents::FIELDS,
        }
    }

    /// The grid files of a run.
    pub fn file_names(&self) -> Vec<String> {
        let asked = [Format::Netcdf, Format::Hdf5, Format::Geotiff].into_iter();
        let asked = asked.filter(|format| self.formats.contains(format));
        let both = |format| [Contents::FIELDS, Contents::MAXIMA].map(|of| of.files(format));
        asked.flat_map(both).flatten().collect()
    }

    /// The text attributes of a whole file.
    pub(super) fn attributes(&self) -> Vec<(&'static str, String)> {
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
            ("history", format!("written by thalweg {}", self.command)),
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
    pub(super) fn coordinates(&self, axis: usize) -> Vec<f64> {
        let count = [self.layout.columns, self.layout.rows][axis];
        Vec::from_iter((0..count).map(|index| self.layout.centre(index, index)[axis]))
    }

    /// The unit of x and y as UDUNITS spells it.
    pub(super) fn map_units(&self) -> String {
        match self.georeference.unit {
            MapUnit::Metre => "m".to_owned(),
            MapUnit::Foot => "ft".to_owned(),
            MapUnit::UsSurveyFoot => "US_survey_foot".to_owned(),
            MapUnit::Other(metres) => format!("{metres} m"),
        }
    }

    /// In UTC, since GDAL and QGIS drop a zone. A run with no date starts at the Unix epoch.
    pub(super) fn time_units(&self) -> String {
        let start = self.georeference.start.as_ref();
        let start = start.map_or(jiff::Timestamp::UNIX_EPOCH, jiff::ZonedDateTime::timestamp);
        format!("seconds since {}", start.strftime("%Y-%m-%d %H:%M:%S%.f"))
    }
}
