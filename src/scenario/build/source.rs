//! Sources at points, along lines and over areas.

use std::collections::BTreeMap;

use super::Builder;
use super::layer::{polygon, vertices};
use super::series::Reading;
use crate::earthworks::{Action, Areas, Edit, Ribbon, Shape, Strip, bands};
use crate::grid::distance;
use crate::input::{Extent, Quantity};
use crate::model::{Model, Patch, PatchStrip, Point, Series, Source};
use crate::output::words::count;
use crate::scenario::key::Key;
use crate::scenario::keys::forcing as keys;
use crate::scenario::keys::values::Entries;
use crate::simulation::Subject;

/// A cell's ground is summed up in so many strips.
const STRIPS: usize = 8;
const MOST_CELLS: usize = 100_000;

#[derive(Clone, Copy)]
struct Pixel {
    at: Point,
    level: f64,
    manning: f64,
}

impl Builder<'_> {
    /// Needs the model's bed and roughness.
    pub(super) fn sources(
        &mut self,
        entries: &Entries<keys::Source>,
        model: &Model,
    ) -> Vec<Source> {
        let mut sources = Vec::new();
        for (key, entry) in entries.keyed("source") {
            // A source whose series is faulty can still be checked for where it lies.
            let flow = self.source_flow(&key, &entry.keys).unwrap_or_default();
            let (place, placed) = match (&entry.keys.at, &entry.keys.line, &entry.keys.area) {
                (Some(at), None, None) => {
                    let points = self
                        .named_points(&key, entry.name.as_ref(), at)
                        .into_iter()
                        .flatten();
                    (
                        "at",
                        points
                            .map(|(name, at)| Source {
                                name,
                                at,
                                ..flow.clone()
                            })
                            .collect(),
                    )
                }
                (None, Some(_), None) | (None, None, Some(_)) => {
                    let place = if entry.keys.line.is_some() {
                        "line"
                    } else {
                        "area"
                    };
                    let patches = self.patches(&key.child(place), &entry.keys, model);
                    let spread = patches.map(|patches| Source {
                        name: key.name().to_owned(),
                        at: patches[patches.len() / 2].at,
                        patches,
                        ..flow
                    });
                    (place, Vec::from_iter(spread))
                }
                (None, None, None) => {
                    self.incomplete::<()>(
                        &key,
                        "the source has no place",
                        "add `at`, `line` or `area`",
                    );
                    continue;
                }
                _ => {
                    self.faults.push(key.fault(
                        "the source has several places",
                        "keep one of `at`, `line` and `area`",
                    ));
                    continue;
                }
            };
            for source in placed {
                self.claim(&key, &source.name, &["summary.json"]);
                self.subjects
                    .push((Subject::Source(sources.len()), key.child(place)));
                sources.push(source);
            }
        }
        sources
    }

    /// A source with no name or place yet.
    fn source_flow(&mut self, key: &Key, source: &keys::Source) -> Option<Source> {
        const REMEDY: &str = "give `discharge`, or a `water_level` to hold";
        let reading = |quantity| Reading::of(quantity, &source.options);
        let (discharge, water_level) = match (&source.discharge, &source.water_level) {
            (Some(flow), None) => (
                self.series(&key.child("discharge"), flow, reading(Quantity::Discharge))?,
                None,
            ),
            (None, Some(level)) => {
                let key = key.child("water_level");
                self.warn_of_mixed_units(&key, source.options.unit.is_some());
                (
                    Series::constant(0.0),
                    Some(self.series(&key, level, reading(Quantity::Length))?),
                )
            }
            (None, None) => return self.incomplete(key, "the source has no flow", REMEDY),
            _ => return self.refuse(key, "the source is given in two ways", REMEDY),
        };
        Some(Source {
            discharge,
            water_level,
            ..Source::default()
        })
    }

    /// One for each cell that the line or the area has ground in.
    fn patches(&mut self, key: &Key, source: &keys::Source, model: &Model) -> Option<Vec<Patch>> {
        let layout = model.layout;
        let shape = match (&source.line, &source.area) {
            (Some(line), _) => {
                let lines = self.line_features(key, line)?;
                let ribbon = |line| Ribbon::new(Strip::new(layout, vertices(line), 0.0), vec![1.0]);
                Shape::Lines(lines.iter().map(ribbon).collect())
            }
            (_, area) => {
                let areas = self.area_features(key, area.as_ref()?)?;
                Shape::Areas(Areas::new(
                    layout,
                    areas
                        .iter()
                        .filter_map(|it| Some((polygon(it)?, vec![1.0])))
                        .collect(),
                ))
            }
        };
        let cover = Edit {
            action: Action::Level,
            shape,
        };
        let mut cells: BTreeMap<[usize; 2], Vec<Pixel>> = BTreeMap::new();
        for rows in bands(&layout, cover.rows()) {
            // A fault in the terrain or the friction is reported under its own key.
            let [bed, manning] =
                [&model.bed, &model.manning].map(|it| it.read_rows(&layout, rows.clone()).ok());
            let (bed, manning) = (bed?, manning?);
            for (index, covered) in cover.heights(&layout, rows.clone()).ok()?.indexed_iter() {
                if !(covered + bed[index]).is_nan() {
                    let (row, column) = (rows.start + index.0, index.1);
                    let cell = [
                        row / model.pixels_per_cell[1],
                        column / model.pixels_per_cell[0],
                    ];
                    cells.entry(cell).or_default().push(Pixel {
                        at: layout.centre(column, row),
                        level: bed[index],
                        manning: manning[index],
                    });
                }
            }
            if cells.len() > MOST_CELLS {
                return self.refuse(
                    key,
                    format!("it covers more than {MOST_CELLS} cells"),
                    "use a smaller area, or [[rain.zone]]",
                );
            }
        }
        let Some(Extent { min, max }) = Extent::around(cells.values().flatten().map(|it| it.at))
        else {
            let remedy =
                "give it in the terrain's map coordinates; an area must hold a pixel's centre";
            return self.refuse(key, "it covers no pixel of the terrain", remedy);
        };
        // The pixels stand side by side on a section as long as the whole.
        let span = (distance(min, max) + layout.spacing[0]) * layout.metres_per_unit;
        let width = span / cells.values().map(Vec::len).sum::<usize>() as f64;
        self.note(
            key,
            format!("it covers {}", count(cells.len() as u64, "cell")),
        );
        Some(
            cells
                .into_values()
                .map(|pixels| patch(pixels, width))
                .collect(),
        )
    }
}

fn patch(mut pixels: Vec<Pixel>, width: f64) -> Patch {
    const SMOOTHEST: f64 = 1e-3;
    pixels.sort_by(|a, b| a.level.total_cmp(&b.level));
    let strip = |pixels: &[Pixel]| {
        let count = pixels.len() as f64;
        PatchStrip {
            level: pixels.iter().map(|it| it.level).sum::<f64>() / count,
            width: width * count,
            manning: count
                / pixels
                    .iter()
                    .map(|it| it.manning.max(SMOOTHEST).recip())
                    .sum::<f64>(),
        }
    };
    Patch {
        at: pixels[0].at,
        ground: pixels
            .chunks(pixels.len().div_ceil(STRIPS))
            .map(strip)
            .collect(),
    }
}
