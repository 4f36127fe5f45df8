//! From a scenario's keys to a model.
//!
//! A part that cannot be built records its fault and gives `None`, and the rest is built without
//! it.

mod boundary;
mod buildings;
mod carry_on;
mod channel;
mod earlier_run;
mod edit;
mod field;
mod forcing;
mod friction;
mod geometry;
mod grid;
mod initial;
mod joined;
mod layer;
mod levels;
mod memory;
mod mosaic;
mod other_pixels;
mod pools;
mod rain;
mod rain_gauges;
mod records;
mod repair;
mod reporting;
mod series;
mod settings;
mod shallow;
mod soil;
mod source;
mod stations;
mod structure;
mod terrain;
mod tide;
mod weather;
mod wind;
mod zones;

use std::collections::HashMap;
use std::fmt::Display;
use std::path::PathBuf;
use std::sync::Arc;

pub(crate) use edit::Drawing;
pub(crate) use grid::MOST_PIXELS;
pub(crate) use other_pixels::{Pixels, block_means};
pub(crate) use terrain::{ASSUMED_UNIT, height_range};

use super::Scenario;
use super::draft::Draft;
use super::fault::Fault;
use super::files::Files;
use super::key::Key;
use super::keys::values::FilePath;
use crate::input::{Crs, Frame, InputError, Note, Noted, Polygon, Quantity, Start, Unit};
use crate::model::{Boundary, Condition, Field, InitialWater, Model, ReadError, Series};
use crate::output::Provenance;
use crate::simulation::Subject;

/// A series as it was understood.
#[derive(Debug)]
pub(crate) struct NamedSeries {
    pub key: String,
    pub series: Series,
    /// The unit to show it in.
    pub unit: Unit,
    /// The unit that it was given in, which for rain may be one of depth.
    pub own: Unit,
}

struct Builder<'a> {
    files: &'a Files,
    /// The keys whose numbers came with a unit.
    measured: &'a [Key],
    /// These four are `None` where their keys are missing or faulty.
    frame: Option<Frame>,
    terrain_unit: Option<Unit>,
    duration: Option<f64>,
    start: Option<Start>,
    /// Whether projecting has turned the terrain's edges against the grid's.
    lies_askew: bool,
    earlier_run: Option<earlier_run::EarlierRun>,
    tiles: Option<Vec<(Key, PathBuf)>>,
    drawings: Vec<Drawing>,
    footprints: Vec<Polygon>,
    /// Of the initial water that has become depths within its bounds, m.
    pool_levels: Vec<(Key, f64)>,
    faults: Vec<Fault>,
    warnings: Vec<String>,
    notes: Vec<(String, String)>,
    series: Vec<NamedSeries>,
    subjects: Vec<(Subject, Key)>,
    /// The owner of each name in each result file.
    names: HashMap<(&'static str, String), Key>,
}

/// The scenario leaves out whatever has a fault. There is none without a terrain.
pub(super) fn build(draft: &Arc<Draft>) -> (Option<Scenario>, Vec<Fault>) {
    build_on(draft, Pixels::Given)
}

fn build_on(draft: &Arc<Draft>, pixels: Pixels) -> (Option<Scenario>, Vec<Fault>) {
    let keys = &draft.keys;
    let mut builder = Builder {
        files: &draft.files,
        measured: &draft.conformed.measured,
        frame: None,
        terrain_unit: None,
        duration: None,
        start: None,
        lies_askew: false,
        earlier_run: None,
        tiles: None,
        drawings: Vec::new(),
        footprints: Vec::new(),
        pool_levels: Vec::new(),
        faults: draft.conformed.faults.clone(),
        warnings: Vec::new(),
        notes: Vec::new(),
        series: Vec::new(),
        subjects: vec![
            (Subject::Terrain, Key::of("terrain.elevation")),
            (Subject::Infiltration, Key::of("infiltration")),
            (Subject::Wetting, Key::of("numerics.wetting")),
        ],
        names: HashMap::new(),
    };
    builder.record(draft.document.path().display(), draft.notes.clone());
    let step = keys.time.as_ref().and_then(|time| builder.time(time));
    let bed = keys
        .terrain
        .as_ref()
        .and_then(|terrain| builder.terrain(terrain));
    let bed = match (&keys.buildings, bed) {
        (Some(buildings), Some(bed)) => builder.buildings(buildings, bed.clone()).or(Some(bed)),
        (_, bed) => bed,
    };
    let bed = bed.and_then(|bed| builder.on_pixels(bed, pixels));
    let pixels_per_cell = match pixels {
        Pixels::Given => builder.pixels_per_cell(&keys.grid),
        Pixels::Merged | Pixels::Split => Some([1, 1]),
    };
    let manning = builder.friction(&keys.friction);
    let shallow_roughness = builder.shallow_roughness(&keys.friction, &manning);
    let initial = builder.initial(&keys.initial, bed.as_ref());
    let boundaries = builder.boundaries(&keys.boundary);
    let gauges = builder.gauges(&keys.gauge);
    let structures = builder.structures(&keys.structure, bed.as_ref(), &gauges);
    let rain = keys.rain.as_ref().and_then(|rain| builder.rain(rain));
    let soil = keys.infiltration.as_ref();
    let (infiltration, ground) = soil.and_then(|soil| builder.soil(soil)).unzip();
    let evaporation = keys.evaporation.as_ref();
    let evaporation = evaporation.and_then(|keys| builder.evaporation(keys));
    let uniform = keys.wind.as_ref().filter(|wind| wind.grids.is_none());
    let wind = uniform.and_then(|wind| builder.wind(wind));
    let gridded_wind = keys.wind.as_ref().and_then(|it| builder.gridded_wind(it));
    let pressure = keys.pressure.as_ref().and_then(|it| builder.pressure(it));
    let viscosity = keys
        .viscosity
        .as_ref()
        .and_then(|viscosity| builder.viscosity(viscosity));
    let sections = builder.sections(&keys.section);
    let settings = builder.settings(&keys.output);

    let (Some(frame), Some(vertical_unit), Some(bed), Some(pixels_per_cell)) = (
        builder.frame.clone(),
        builder.terrain_unit,
        bed,
        pixels_per_cell,
    ) else {
        return (None, builder.faults);
    };
    let bare = Model::new(frame.layout, bed, builder.duration.unwrap_or(1.0));
    let mut model = Model {
        pixels_per_cell,
        manning,
        shallow_roughness,
        initial: initial.unwrap_or(bare.initial),
        step,
        boundaries,
        structures,
        rain,
        infiltration,
        ground: ground.unwrap_or(bare.ground),
        evaporation,
        wind,
        gridded_wind,
        pressure,
        latitude: keys.coriolis.as_ref().map(|coriolis| coriolis.latitude),
        viscosity,
        gauges,
        sections,
        numerics: settings::numerics(&keys.numerics),
        flood_depth: keys.output.flood_depth.unwrap_or(bare.flood_depth),
        ..bare
    };
    if !builder.fits_in_memory(&model) {
        return (None, builder.faults);
    }
    if let Some(buildings) = &keys.buildings {
        builder.cover_footprints(buildings, &mut model);
    }
    model.sources = builder.sources(&keys.source, &model);
    builder.pools(&keys.initial, &mut model);
    if let Some(earlier) = builder.earlier_run.take() {
        builder.carry_on(&earlier, &mut model);
    }
    builder.warn_of_stray_levels(&model);
    if stays_dry(&model) {
        builder.warn(
            draft.document.path().display(),
            "nothing brings water; add a [[boundary]], a [[source]], [rain] or [initial]",
        );
    }
    let scenario = Scenario {
        draft: draft.clone(),
        model,
        settings,
        georeference: settings::georeference(&frame, builder.start.as_ref()),
        provenance: Provenance {
            warnings: builder.warnings,
            ..Provenance::default()
        },
        notes: builder.notes,
        series: builder.series,
        edits: builder.drawings,
        tiles: builder.tiles,
        frame,
        vertical_unit,
        subjects: builder.subjects,
    };
    (Some(scenario), builder.faults)
}

fn stays_dry(model: &Model) -> bool {
    let only_drains = |boundary: &Boundary| {
        matches!(
            boundary.condition,
            Condition::Free
                | Condition::NormalDepth { .. }
                | Condition::RatingCurve(_)
                | Condition::Radiation(_)
        )
    };
    matches!(
        model.initial.water,
        InitialWater::Depth(Field::Uniform(0.0))
    ) && model.boundaries.iter().all(only_drains)
        && model.sources.is_empty()
        && model.rain.is_none()
}

impl Builder<'_> {
    fn keep<T>(&mut self, result: Result<T, Fault>) -> Option<T> {
        result.map_err(|fault| self.faults.push(fault)).ok()
    }

    fn refuse<T>(&mut self, key: &Key, cause: impl ToString, remedy: impl ToString) -> Option<T> {
        self.keep(Err(key.fault(cause, remedy)))
    }

    fn has_fault_in(&self, table: &Key) -> bool {
        self.faults.iter().any(|fault| fault.key.is_within(table))
    }

    /// Refuses a table that lacks a key, unless it has a fault that may be that key misspelt.
    fn incomplete<T>(&mut self, table: &Key, cause: &str, remedy: &str) -> Option<T> {
        if self.has_fault_in(table) {
            None
        } else {
            self.refuse(table, cause, remedy)
        }
    }

    /// Refuses each of these keys of `table` that is given, since it would have no effect.
    fn refuse_unused(&mut self, table: &Key, keys: &[(&str, bool)], cause: &str) {
        for (name, _) in keys.iter().filter(|(_, given)| *given) {
            self.faults
                .push(table.child(name).fault(cause, "remove it"));
        }
    }

    fn note(&mut self, about: impl Display, text: String) {
        self.notes.push((about.to_string(), text));
    }

    fn warn(&mut self, about: impl Display, text: impl Display) {
        self.warnings.push(format!("{about}: {text}"));
    }

    fn record(&mut self, about: impl Display, notes: Vec<Note>) {
        for note in notes {
            match note {
                Note::Info(text) => self.note(&about, text),
                Note::Warning(text) => self.warn(&about, text),
            }
        }
    }

    /// Reads a file once more, without saying again what was said of it.
    fn again<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let said = [self.notes.len(), self.warnings.len()];
        let value = read(self);
        self.notes.truncate(said[0]);
        self.warnings.truncate(said[1]);
        value
    }

    /// Takes what a reader gave for the file at `key`.
    fn read<T>(&mut self, key: &Key, result: Result<Noted<T>, InputError>) -> Option<T> {
        let noted = self.keep(result.map_err(|error| {
            let line = error
                .line
                .map(|line| format!(", line {line}"))
                .unwrap_or_default();
            key.fault(
                format!("{}{line}: {}", error.file.display(), error.cause),
                error.remedy,
            )
        }))?;
        self.record(key, noted.notes);
        Some(noted.value)
    }

    /// Takes what came of reading the terrain's pixels.
    fn of_terrain<T>(&mut self, result: Result<T, ReadError>) -> Option<T> {
        let key = Key::of("terrain.elevation");
        self.keep(result.map_err(|error| key.fault(error, "mend or replace the file")))
    }

    fn find(&mut self, key: &Key, path: &FilePath) -> Option<PathBuf> {
        self.keep(self.files.find(key, &path.0))
    }

    /// An optional key that has to be parsed. The outer `None` is a fault.
    fn parsed<T>(
        &mut self,
        key: &Key,
        text: Option<&String>,
        parse: impl Fn(&str) -> Result<T, String>,
        remedy: &str,
    ) -> Option<Option<T>> {
        self.keep(
            text.map(|text| parse(text))
                .transpose()
                .map_err(|cause| key.fault(cause, remedy)),
        )
    }

    fn crs(&mut self, key: &Key, text: Option<&String>) -> Option<Option<Crs>> {
        self.parsed(
            key,
            text,
            Crs::parse,
            "give a code such as \"EPSG:32611\", WKT or a PROJ string",
        )
    }

    fn unit(
        &mut self,
        key: &Key,
        text: Option<&String>,
        quantity: Quantity,
    ) -> Option<Option<Unit>> {
        self.parsed(
            key,
            text,
            |text| Unit::parse(text, quantity),
            "use one of these",
        )
    }

    /// Refuses a name that another item has in one of `results`.
    fn claim(&mut self, key: &Key, name: &str, results: &[&'static str]) {
        let mut taken = None;
        for result in results {
            let owner = self.names.insert((result, name.to_owned()), key.clone());
            taken = taken.or(owner.map(|owner| (owner, result)));
        }
        if let Some((owner, result)) = taken {
            let cause = format!(
                "another {} is also named `{name}`, and {result} tells them apart by name",
                owner.parent()
            );
            self.faults.push(
                key.child("name")
                    .fault(cause, "give each a name of its own"),
            );
        }
    }
}
