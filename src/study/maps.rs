//! A study's maps: as grid files, and on its page.

use std::ops::Range;

use ndarray::Array2;

use super::session::Results;
use crate::model::ReadError;
use crate::output::explorer::Explorer;
use crate::output::map::{Atlas, Layer, Map, Mark};
use crate::output::page::Page;
use crate::output::{
    Contents, Description, Folder, Format, OutputError, Precision, style_files, write_grids,
    write_styles,
};
use crate::scenario::Scenario;

/// One band of rows.
pub(super) struct Band {
    /// One for each quantity of the file.
    pub stored: Vec<Array2<f64>>,
    /// Those that only the page shows.
    pub shown: Vec<Array2<f64>>,
    /// Of the pixels under one of a thinned map, the one with the most is shown.
    pub importance: Array2<f64>,
}

pub(super) struct MapFiles {
    pub contents: Contents,
    pub description: Description,
}

/// Always NetCDF, and GeoTIFFs too where the runs have them.
pub(super) fn formats(has_geotiffs: bool) -> Vec<Format> {
    let geotiffs = has_geotiffs.then_some(Format::Geotiff);
    [Format::Netcdf].into_iter().chain(geotiffs).collect()
}

pub(super) fn gauge_marks(scenario: &Scenario) -> Vec<Mark> {
    let gauges = scenario.model().gauges.iter();
    Vec::from_iter(gauges.map(|gauge| Mark::gauge(&gauge.name, gauge.at)))
}

impl MapFiles {
    pub fn of_scenario(scenario: &Scenario, command: &'static str, contents: Contents) -> Self {
        let (model, settings) = (scenario.model(), &scenario.settings);
        let description = Description {
            has_jumps: false,
            command,
            layout: model.layout,
            flood_depth: settings.headline_depth(model),
            precision: Precision::F32,
            formats: formats(settings.formats.contains(&Format::Geotiff)),
            georeference: scenario.georeference.clone(),
            provenance: scenario.provenance.clone(),
        };
        Self {
            contents,
            description,
        }
    }

    pub fn names(&self, folder: &Folder) -> Vec<String> {
        let formats = &self.description.formats;
        let grids = formats
            .iter()
            .flat_map(|&format| self.contents.files(format));
        Vec::from_iter(grids.chain(style_files(folder, formats, self.contents)))
    }

    /// Gives an atlas of the stored grids, and after them the shown ones.
    pub fn write(
        &self,
        results: &Results,
        mut band: impl FnMut(Range<usize>) -> Result<Band, ReadError>,
    ) -> Result<Atlas, OutputError> {
        let mut atlas = Atlas::new(&self.description.layout);
        write_grids(
            &results.folder,
            &self.description,
            self.contents,
            1,
            |rows| {
                let band = band(rows.clone())?;
                let grids = Vec::from_iter(band.stored.iter().chain(&band.shown));
                atlas.add(rows.start, &band.importance, &grids);
                Ok(band.stored)
            },
        )?;
        Ok(atlas)
    }

    /// `layers` begins with one for each stored quantity.
    pub fn write_styles(&self, results: &Results, layers: &[&Layer]) -> Result<(), OutputError> {
        write_styles(&results.folder, &results.files, self.contents, layers)
    }
}

/// Pictures of some of the explorer's layers, which also print.
pub(super) fn add_pictures(page: &mut Page, explorer: &Explorer, layers: &[&Layer]) {
    let figures = layers.iter().map(|layer| {
        let map = Map {
            terrain: explorer.ground,
            layer: Some((&layer.grid, &layer.ramp)),
            marks: explorer.marks,
        };
        map.figure_in(&layer.title, explorer.units)
    });
    page.figures(1, figures.collect());
}
