//! The report's maps: the peaks, and the flood in time.

use ndarray::Array2;

use crate::model::Layout;
use crate::output::hazard;
use crate::output::history::{FRAME_SIDE, Frame};
use crate::output::map::{Class, Map, Mark, Overview, Palette, Ramp, Reduce, SIDE, colour};
use crate::output::page::Page;
use crate::output::summary::Summary;
use crate::output::words::{self, number};
use crate::simulation::Maxima;

/// Blues for the classes in which some may wade, then warm colours.
const HAZARD_COLOURS: [u32; 6] = [0xb9dcf2, 0x62a9dd, 0x2a66b5, 0xf7d548, 0xf08c28, 0xb81f24];
const FRAMES_SHOWN: usize = 6;

/// The maxima at the size of a picture.
pub(in crate::output) struct Overviews {
    terrain: Overview,
    small_terrain: Overview,
    depth: Overview,
    speed: Overview,
    arrival: Overview,
    hazard: Overview,
}

impl Overviews {
    pub fn new(layout: &Layout) -> Self {
        let overview = |reduce| Overview::new(layout, SIDE, reduce);
        Self {
            terrain: overview(Reduce::Mean),
            small_terrain: Overview::new(layout, FRAME_SIDE, Reduce::Mean),
            depth: overview(Reduce::Greatest),
            speed: overview(Reduce::Greatest),
            arrival: overview(Reduce::Least),
            hazard: overview(Reduce::Greatest),
        }
    }

    pub fn add(&mut self, first_row: usize, maxima: &Maxima, hazard: &Array2<f64>) {
        self.terrain.add(first_row, &maxima.bed);
        self.small_terrain.add(first_row, &maxima.bed);
        self.depth.add(first_row, &maxima.depth);
        self.speed.add(first_row, &maxima.speed);
        self.arrival.add(first_row, &maxima.arrival_time);
        self.hazard.add(first_row, hazard);
    }
}

pub(super) fn add(page: &mut Page, summary: &Summary, overviews: Overviews) {
    let (simulation, model) = (summary.simulation, summary.simulation.model());
    let Overviews {
        terrain,
        mut arrival,
        ..
    } = overviews;
    let depth = overviews.depth.within(&arrival);
    let speed = overviews.speed.within(&arrival);
    let depths = Ramp::fitting("Depth (m)", Palette::WATER, model.flood_depth, &depth);
    let map = |layer, ramp| Map {
        terrain: &terrain,
        layer: Some((layer, ramp)),
        marks: &[],
    };

    page.heading("Extent and depth");
    let marks = Mark::of_model(model, &simulation.snapped_lines());
    let main = Map {
        marks: &marks,
        ..map(&depth, &depths)
    };
    let mut figure = main.figure("Peak depth");
    if marks.iter().any(|mark| !mark.segments.is_empty()) {
        figure.note += " Lines are drawn where they act, along the faces of the cells.";
    }
    if terrain.layout != model.layout {
        figure.note += " Each pixel shows the worst of the ground that it covers.";
    }
    page.figures(1, vec![figure]);
    if summary.survey.flooded_area() == 0.0 {
        return;
    }

    let is_wide = main.aspect() > 2.5;
    let latest = arrival.quantile(0.99).unwrap_or(0.0);
    let (unit, seconds) = words::time_unit(latest);
    arrival.values /= seconds as f32;
    let title = format!("Time ({unit})");
    let times = Ramp::even(&title, Palette::TIME, 0.0, latest / seconds);
    let speeds = Ramp::fitting("Speed (m/s)", Palette::SPEED, 0.0, &speed);
    let mut figures = vec![map(&speed, &speeds).figure("Peak speed")];
    if times.classes.len() > 1 {
        figures.push(map(&arrival, &times).figure("Arrival of the flood"));
    }
    page.figures(if is_wide { 1 } else { figures.len() }, figures);

    page.heading("Hazard");
    page.paragraph(&format!(
        "The worst class that each place reached, from its depth, its speed and their product, \
         by the general curves of the {}.",
        hazard::STANDARD,
    ));
    let classes = hazard_ramp();
    page.figures(
        1,
        vec![map(&overviews.hazard, &classes).figure("Flood hazard")],
    );
    let (areas, flooded) = (summary.survey.areas(), summary.survey.flooded_area());
    let row = |(class, meaning): (usize, &str)| {
        let share = format!("{:.1}%", 100.0 * areas[class] / flooded);
        vec![
            format!("H{class}"),
            meaning.to_owned(),
            words::area(areas[class]),
            share,
        ]
    };
    let rows = (1..).zip(hazard::MEANINGS).map(row).collect();
    page.table(&["Class", "Meaning", "Area", "Of all water"], 2, rows);
    if summary.history.wet_at_start > 0 {
        page.paragraph("These areas include the water that was there at the start.");
    }

    page.heading("The flood in time");
    let frames = &summary.history.frames.items;
    let starts_dry = simulation.ledger().initial == 0.0 && frames.len() > 2;
    let frames = spread(&frames[usize::from(starts_dry)..]);
    let figures = Vec::from_iter(frames.map(|frame| {
        let title = match frame.time {
            0.0 => "At the start".to_owned(),
            time => format!("After {}", words::duration(time)),
        };
        let map = Map {
            terrain: &overviews.small_terrain,
            layer: Some((&frame.depth(&model.layout), &depths)),
            marks: &[],
        };
        let mut figure = map.figure(&title);
        figure.legend.clear();
        figure.note.clear();
        figure
    }));
    page.paragraph(&format!(
        "Water from {} m deep, in the colours of the map of peak depth.",
        number(model.flood_depth),
    ));
    page.figures(if main.aspect() > 1.4 { 2 } else { 3 }, figures);
}

fn hazard_ramp() -> Ramp {
    let class = |(class, code): (u8, u32)| Class {
        from: class.into(),
        colour: colour(code),
        label: format!("H{class}"),
    };
    Ramp {
        title: "Class".to_owned(),
        classes: (1..).zip(HAZARD_COLOURS).map(class).collect(),
    }
}

/// The first and the last frame, and others at even steps between.
fn spread(frames: &[Frame]) -> impl Iterator<Item = &Frame> {
    let count = frames.len().min(FRAMES_SHOWN);
    let step = frames.len().saturating_sub(1) as f64 / (count.max(2) - 1) as f64;
    (0..count).map(move |index| &frames[(index as f64 * step).round() as usize])
}
