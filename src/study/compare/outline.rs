//! A run beside the observed outline of a flood.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use ndarray::Zip;
use serde_json::json;

use super::finished::FinishedRun;
use super::request::{Comparison, gauge_marks};
use super::resample::Flooding;
use crate::input::{
    Frame, Geometry, InputError, Note, Noted, Raster, RasterOptions, Resampling, VectorOptions,
    Zones, is_vector, read_features,
};
use crate::model::{ReadError, RowSource};
use crate::output::explorer::Explorer;
use crate::output::map::{Layer, Palette, Ramp};
use crate::output::page::Page;
use crate::output::{Contents, Quantity};
use crate::study::maps::{Band, add_pictures};
use crate::study::workplace::{Finding, StudyError};

const CONTENTS: Contents = Contents {
    stem: "difference",
    quantities: &[Quantity::fixed(
        "agreement",
        "0 dry in both, 1 hit, 2 miss, 3 false alarm",
        "1",
    )],
};
/// The classes from 1 up, with what each means and its colour.
const CLASSES: [(&str, &str, u32); 3] = [
    ("Hits", "flooded in both", 0x6fbde6),
    ("Misses", "observed, and dry in the model", 0xb81f24),
    ("False alarms", "flooded in the model only", 0xf0b429),
];

struct Observed {
    /// Above 0 where it was flooded.
    wet: Arc<dyn RowSource>,
    /// Beyond polygons the ground was dry, where a raster's no-data is ground that was not seen.
    is_seen_everywhere: bool,
}

impl Observed {
    fn read(path: &Path, frame: &Frame) -> Result<Noted<Self>, InputError> {
        let is_seen_everywhere = is_vector(path);
        let (wet, notes): (Arc<dyn RowSource>, _) = if is_seen_everywhere {
            let features = read_features(path, frame, &VectorOptions::default())?;
            let polygons = features
                .value
                .into_iter()
                .filter_map(|part| match part.geometry {
                    Geometry::Polygon(polygon) => Some((polygon, 1.0)),
                    _ => None,
                });
            let polygons = Vec::from_iter(polygons);
            if polygons.is_empty() {
                let remedy = "give the flooded ground as polygons";
                return Err(InputError::new(path, "it holds no polygons", remedy));
            }
            (Arc::new(Zones::new(frame.layout, polygons)), features.notes)
        } else if Raster::recognises(path) {
            let raster = Raster::open(path, &RasterOptions::default())?;
            let laid = raster.value.on(frame, Resampling::Classes, 1.0)?;
            (laid.value, [raster.notes, laid.notes].concat())
        } else {
            let remedy = "give a result folder, or a vector file or raster of the flooded ground";
            return Err(InputError::new(
                path,
                "this is no outline of a flood",
                remedy,
            ));
        };
        let value = Self {
            wet,
            is_seen_everywhere,
        };
        Ok(Noted { value, notes })
    }

    /// Adds to the `areas` of the classes from 0 up. The shown grids are the depth and the ground.
    fn band(
        &self,
        run: &FinishedRun,
        rows: Range<usize>,
        flood_depth: f64,
        areas: &mut [f64; 4],
    ) -> Result<Band, ReadError> {
        let layout = &run.frame.layout;
        let model = Flooding::of(run, layout, rows.clone(), flood_depth)?;
        let (seen, area) = (
            self.wet.read_rows(rows)?,
            layout.ground_spacing().iter().product::<f64>(),
        );
        let grids = Zip::from(&seen).and(&model.depth).and(&model.level);
        let agreement = grids.map_collect(|&seen, depth, level| {
            if depth.is_nan() || (seen.is_nan() && !self.is_seen_everywhere) {
                return f64::NAN;
            }
            let class = match (seen > 0.0, !level.is_nan()) {
                (false, false) => 0,
                (true, true) => 1,
                (true, false) => 2,
                (false, true) => 3,
            };
            areas[class] += area;
            class as f64
        });
        Ok(Band {
            stored: vec![agreement],
            // The same for every pixel, so that a thinned map favours no class.
            importance: &model.depth * 0.0,
            shown: vec![model.depth, model.ground],
        })
    }
}

pub(super) fn compare(
    run: &FinishedRun,
    path: &Path,
    how: &Comparison,
) -> Result<Finding, StudyError> {
    let observed = Observed::read(path, &run.frame).map_err(StudyError::refused)?;
    let (results, maps) = how.open(&[run], &run.frame, CONTENTS)?;
    let (flood_depth, mut areas) = (maps.description.flood_depth, [0.0; 4]);
    let atlas = maps.write(&results, |rows| {
        observed.value.band(run, rows, flood_depth, &mut areas)
    })?;
    let [dry, hits, misses, false_alarms] = areas;
    let success = hits / (hits + misses + false_alarms);

    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let mut warnings = Vec::from_iter(observed.notes.iter().filter_map(|note| match note {
        Note::Warning(text) => Some(format!("{name}: {text}")),
        Note::Info(_) => None,
    }));
    warnings.extend(run.still_rising());
    if hits + misses == 0.0 {
        warnings.push(format!("{name} shows no flooded ground within the model."));
    } else if !observed.value.is_seen_everywhere && dry + false_alarms == 0.0 {
        warnings.push(format!(
            "{name} shows no dry ground, so no false alarm can be counted. Its no-data is ground \
             that was not seen: write 0 where it was dry."
        ));
    }

    let (units, [agreement, depth, ground]) = (run.summary.units, atlas.grids());
    let classes = [1.0, 2.0, 3.0].into_iter().zip(CLASSES);
    let classes = classes.map(|(value, (name, _, code))| (value, name.to_lowercase(), code));
    let agreement = Layer::of_classes("Agreement", agreement, Ramp::of_classes("", classes));
    let depth = Layer::fitted(
        "Peak depth",
        depth,
        units.height(),
        Palette::WATER,
        flood_depth,
    );
    maps.write_styles(&results, &[&agreement])?;

    let index = if success.is_nan() {
        "–".to_owned()
    } else {
        format!("{success:.3}")
    };
    let meaning = "hits over hits, misses and false alarms";
    let mut facts = vec![[
        "Critical success index".to_owned(),
        index,
        meaning.to_owned(),
    ]];
    for ((name, meaning, _), area) in CLASSES.into_iter().zip([hits, misses, false_alarms]) {
        facts.push([name.to_owned(), units.area(area), meaning.to_owned()]);
    }
    let mut lines = Vec::from_iter(
        facts
            .iter()
            .map(|[name, value, _]| format!("{name}: {value}")),
    );
    let mut page = Page::new(
        &run.summary.title,
        &format!("{} against the outline {name}", run.name),
    );
    page.facts(facts);
    page.notice(false, "Check before relying on these results", &warnings);
    let slot = page.reserve();
    let explorer = Explorer {
        ground: &ground,
        layers: vec![&agreement, &depth],
        marks: &gauge_marks(run),
        units,
        notes: Vec::from_iter(atlas.caveat("one of them")),
    };
    page.heading("Map");
    page.paragraph(&format!(
        "The model counts as flooded from {} deep, at any time of the run. Rivers and lakes count \
         too, which raises the index.",
        units.height().text(flood_depth),
    ));
    add_pictures(&mut page, &explorer, &[&agreement]);
    page.listing("Scenario", &run.summary.scenario);
    explorer.fill(&mut page, slot);

    let summary = json!({
        "base": run.name,
        "observed": name,
        "depth_threshold": flood_depth,
        "hits": hits,
        "misses": misses,
        "false_alarms": false_alarms,
        "critical_success_index": success,
        "hit_rate": hits / (hits + misses),
        "false_alarm_ratio": false_alarms / (hits + false_alarms),
        "warnings": warnings,
    });
    lines.push(results.close(&page, &[summary])?);
    Ok(Finding {
        lines,
        warnings,
        failure: None,
    })
}
