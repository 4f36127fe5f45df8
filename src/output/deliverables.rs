//! What is written from the maxima and the tables once the steps have stopped.

use super::crossings::Crossing;
use super::error::Result;
use super::folder::Folder;
use super::gis::{self, Findings};
use super::grids::{self, Contents};
use super::peaks::{PeakLayers, Peaks};
use super::settings::{Format, Settings};
use super::sheet::us_name;
use super::summary::Summary;
use super::units::Units;
use super::{assets, profiles, records, report, tables, us_tables};

/// The files that the settings add to those of every run.
pub(super) fn optional_files(settings: &Settings, folder: &Folder) -> Vec<String> {
    let sheets = [
        (!settings.profiles.is_empty()).then_some(profiles::NAME),
        (!settings.assets.is_empty()).then_some(assets::NAME),
    ];
    let sheets = sheets.into_iter().flatten();
    let mut files = Vec::from_iter(sheets.clone().map(str::to_owned));
    if settings.units == Units::Us {
        let tables = [tables::GAUGES, tables::SECTIONS].into_iter();
        files.extend(tables.chain(sheets).map(us_name));
    }
    if settings.formats.contains(&Format::Geopackage) {
        files.push(gis::NAME.to_owned());
    }
    files.extend(grids::style_files(
        folder,
        &settings.formats,
        Contents::MAXIMA,
    ));
    files
}

pub(super) fn write(folder: &Folder, summary: &Summary, peaks: Peaks) -> Result<()> {
    let (simulation, settings) = (summary.simulation, summary.settings);
    let units = settings.units;
    if !settings.profiles.is_empty() {
        peaks
            .profiles
            .sheet()
            .write(folder, profiles::NAME, units)?;
    }
    if !settings.assets.is_empty() {
        peaks.assets.sheet().write(folder, assets::NAME, units)?;
    }
    if units == Units::Us {
        us_tables::write(folder)?;
    }
    let least_depth = summary.inundation.headline_depth;
    let layers = (peaks.atlas.as_ref()).map(|atlas| PeakLayers::new(atlas, units, least_depth));
    if let Some(layers) = &layers {
        grids::write_styles(folder, summary.files, Contents::MAXIMA, &layers.all())?;
    }
    if !settings.report && peaks.extent.is_none() {
        return Ok(());
    }

    let findings = Findings {
        model: simulation.model(),
        gauges: &records::gauges(folder.path(), simulation.time()),
        crossings: &Crossing::of_run(simulation, folder.path()),
        assets: &peaks.assets,
    };
    if let Some(extent) = peaks.extent {
        gis::write(folder, summary.description, extent, &findings)?;
    }
    if let (Some(overviews), Some(atlas), Some(layers)) = (peaks.overviews, &peaks.atlas, &layers) {
        let maps = report::Maps {
            overviews,
            atlas,
            layers,
        };
        let page = report::page(summary, &findings, &peaks.profiles, maps, folder.path());
        folder.write(report::NAME, page.html().as_bytes())?;
    }
    Ok(())
}
