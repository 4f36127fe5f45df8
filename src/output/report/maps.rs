//! The report's maps: one to explore on a screen, and pictures that also print.

use std::path::Path;

use crate::output::colour::colour;
use crate::output::explorer::{Explorer, Film, Reel};
use crate::output::grids::FieldFiles;
use crate::output::hazard;
use crate::output::history::Frame;
use crate::output::map::{Atlas, Layer, Map, Mark, Overview, Overviews};
use crate::output::page::{Figure, Page, Slot};
use crate::output::peaks::PeakLayers;
use crate::output::summary::Summary;
use crate::output::words;

const FRAMES_SHOWN: usize = 6;

pub(in crate::output) struct Maps<'a> {
    pub overviews: Overviews,
    pub atlas: &'a Atlas,
    pub layers: &'a PeakLayers,
}

fn marks(summary: &Summary) -> Vec<Mark> {
    let simulation = summary.simulation;
    let mut marks = Mark::of_model(simulation.model(), &simulation.snapped_lines());
    let profiles = summary.settings.profiles.iter();
    marks.extend(
        profiles.map(|item| Mark::line(&item.name, "profile", colour(0x6b4a1f), &item.line)),
    );
    marks
}

impl Maps<'_> {
    pub(super) fn add_explorer(
        &self,
        page: &mut Page,
        slot: Slot,
        summary: &Summary,
        folder: &Path,
    ) {
        let (layers, description) = (self.layers, summary.description);
        let mut notes = Vec::from_iter(self.atlas.caveat("the one that flooded deepest"));
        let reel = FieldFiles::continued(description).first().map(|name| {
            let peak_depth = &layers.depth.grid.values;
            Reel::open(
                &crate::output::newest(&folder.join(name)),
                &description.layout,
                self.atlas,
                peak_depth,
            )
        });
        match &reel {
            None => notes.push("To play the flood here, add \"netcdf\" to output.formats.".into()),
            Some(Err(error)) => notes.push(format!("The flood cannot be played: {error}.")),
            Some(Ok(_)) => {}
        }
        let film = reel.and_then(Result::ok).map(|reel| Film {
            reel,
            depth: &layers.depth.ramp,
            level: &layers.level.ramp,
            speed: &layers.speed.ramp,
            flood_depth: summary.inundation.headline_depth,
        });
        let explorer = Explorer {
            ground: &layers.ground,
            layers: vec![
                &layers.depth,
                &layers.level,
                &layers.speed,
                &layers.arrival,
                &layers.hazard,
            ],
            marks: &marks(summary),
            units: summary.settings.units,
            notes,
        };
        explorer.fill_with(page, slot, film);
    }

    pub(super) fn add_pictures(&self, page: &mut Page, summary: &Summary) {
        let (overviews, layers, units) = (&self.overviews, self.layers, summary.settings.units);
        let flooded = (overviews.depth.clone()).at_least(summary.inundation.headline_depth);
        let picture = |title, grid: &Overview, layer: &Layer, marks| {
            let map = Map {
                terrain: &overviews.terrain,
                layer: Some((&layer.converted(grid), &layer.ramp)),
                marks,
            };
            map.figure_in(title, units)
        };
        page.heading("Extent and depth");
        let marks = marks(summary);
        let mut figure = picture("Peak depth", &flooded, &layers.depth, &marks);
        if marks.iter().any(|mark| !mark.segments.is_empty()) {
            figure =
                figure.with_note("Lines are drawn where they act, along the faces of the cells.");
        }
        if overviews.terrain.layout != summary.description.layout {
            figure = figure.with_note("Each pixel shows the worst of the ground that it covers.");
        }
        page.figures(1, vec![figure]);
        if summary.inundation.flooded_area() == 0.0 {
            return;
        }

        let [speed, arrival] =
            [&overviews.speed, &overviews.arrival].map(|grid| grid.clone().within(&flooded));
        let mut figures = vec![picture("Peak speed", &speed, &layers.speed, &[])];
        if layers.arrival.ramp.classes.len() > 1 {
            figures.push(picture(
                "Arrival of the flood",
                &arrival,
                &layers.arrival,
                &[],
            ));
        }
        page.figures(
            if self.aspect() > 2.5 {
                1
            } else {
                figures.len()
            },
            figures,
        );
        add_hazard(
            page,
            summary,
            picture("Flood hazard", &overviews.hazard, &layers.hazard, &[]),
        );
        self.add_frames(page, summary);
    }

    fn aspect(&self) -> f64 {
        let bare = Map {
            terrain: &self.overviews.terrain,
            layer: None,
            marks: &[],
        };
        bare.aspect()
    }

    fn add_frames(&self, page: &mut Page, summary: &Summary) {
        let (depth, units) = (&self.layers.depth, summary.settings.units);
        page.heading("The flood in time");
        let frames = &summary.history.frames.items;
        let starts_dry = summary.simulation.ledger().initial == 0.0 && frames.len() > 2;
        let figures = spread(&frames[usize::from(starts_dry)..]).map(|frame| {
            let title = match frame.time {
                0.0 => "At the start".to_owned(),
                time => format!("After {}", words::duration(time)),
            };
            let depths = depth.converted(&frame.depth(&summary.description.layout));
            let map = Map {
                terrain: &self.overviews.small_terrain,
                layer: Some((&depths, &depth.ramp)),
                marks: &[],
            };
            let mut figure = map.figure_in(&title, units);
            figure.legend.clear();
            figure.note.clear();
            figure
        });
        page.paragraph(&format!(
            "Water from {} deep, in the colours of the map of peak depth.",
            units.height().text(summary.inundation.headline_depth),
        ));
        page.figures(if self.aspect() > 1.4 { 2 } else { 3 }, figures.collect());
    }
}

fn add_hazard(page: &mut Page, summary: &Summary, map: Figure) {
    page.heading("Hazard");
    page.paragraph(&format!(
        "The worst class that each place reached, from its depth, its speed and their product, \
         by the general curves of the {}.",
        hazard::STANDARD,
    ));
    page.figures(1, vec![map]);
    let (areas, flooded) = (
        summary.inundation.areas(),
        summary.inundation.flooded_area(),
    );
    let row = |(class, meaning): (usize, &str)| {
        vec![
            format!("H{class}"),
            meaning.to_owned(),
            summary.settings.units.area(areas[class]),
            format!("{:.1}%", 100.0 * areas[class] / flooded),
        ]
    };
    let rows = (1..).zip(hazard::MEANINGS).map(row).collect();
    page.table(&["Class", "Meaning", "Area", "Of all water"], 2, rows);
    if summary.history.wet_at_start > 0 {
        page.paragraph("These areas include the water that was there at the start.");
    }
    if summary.leaves_out_sheet() {
        page.paragraph("Thin water can be fast, so these areas include the sheet of rain.");
    }
}

/// The first and the last frame, and others at even steps between.
fn spread(frames: &[Frame]) -> impl Iterator<Item = &Frame> {
    let count = frames.len().min(FRAMES_SHOWN);
    let step = frames.len().saturating_sub(1) as f64 / (count.max(2) - 1) as f64;
    (0..count).map(move |index| &frames[(index as f64 * step).round() as usize])
}
