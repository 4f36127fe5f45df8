//! The map that a reader can pan, zoom, click and play.
//!
//! The scripts beside this file are ES modules, so that they can be linted and type-checked as
//! they stand. A page gets them end to end, without their imports.

mod film;
mod packed;

use serde_json::{Value, json};

pub(super) use film::Reel;

use self::film::{Frame, evenly};
use self::packed::Packed;
use super::colour::css;
use super::map::{Layer, MOST_MARKS, Mark, Nature, Overview, Ramp, shade};
use super::page::{Page, Slot};
use super::units::{Unit, Units};

/// Each comes after those that it imports.
const SCRIPTS: [&str; 6] = [
    include_str!("data.js"),
    include_str!("chart.js"),
    include_str!("viewport.js"),
    include_str!("paint.js"),
    include_str!("inspect.js"),
    include_str!("main.js"),
];
/// The most bytes in a page, with a margin below the 25 MB that mail servers let through.
const MOST_BYTES: usize = 24_000_000;
/// Grids finer than this, m, are flumes, whose values need another decimal.
const FLUME_SPACING: f64 = 0.5;

pub(crate) struct Explorer<'a> {
    /// In metres.
    pub ground: &'a Overview,
    /// The first is shown first.
    pub layers: Vec<&'a Layer>,
    pub marks: &'a [Mark],
    pub units: Units,
    /// Small print under the map.
    pub notes: Vec<String>,
}

/// The flood in time, in the colours of its peaks.
pub(super) struct Film<'a> {
    pub reel: Reel,
    pub depth: &'a Ramp,
    pub level: &'a Ramp,
    pub speed: &'a Ramp,
    /// Shallower water is not drawn, m.
    pub flood_depth: f64,
}

impl Explorer<'_> {
    /// Call this last, since the map takes what room the rest of the page leaves.
    pub fn fill(self, page: &mut Page, slot: Slot) {
        self.fill_with(page, slot, None);
    }

    pub(super) fn fill_with(mut self, page: &mut Page, slot: Slot, film: Option<Film>) {
        let mut scene = self.scene();
        if let Some(film) = film {
            let room = MOST_BYTES.saturating_sub(page.html().len() + scene.to_string().len());
            scene["flood_depth"] = (film.flood_depth / self.units.height().size).into();
            scene["film"] = self.film(&film, room);
        }
        if self.marks.len() > MOST_MARKS {
            let note = format!("The first {MOST_MARKS} gauges and lines are drawn.");
            self.notes.push(note);
        }
        let lines = SCRIPTS.iter().flat_map(|script| script.lines());
        let script = Vec::from_iter(lines.filter(|line| !line.starts_with("import ")));
        let layout = &self.ground.layout;
        let [width, height] = layout.spacing;
        let context = minijinja::context! {
            // No name can then close the script element, or open a comment in it.
            scene => scene.to_string().replace('<', "\\u003c"),
            script => script.join("\n"),
            aspect => (width * layout.columns as f64) / (height * layout.rows as f64),
            notes => self.notes,
        };
        let markup = minijinja::Environment::new()
            .render_named_str("explorer.html", include_str!("explorer.html"), context)
            .expect("the built-in template suits every map");
        page.fill(slot, markup, include_str!("explorer.css"));
    }

    fn step(&self) -> f64 {
        match self.ground.layout.ground_spacing()[0] {
            ..FLUME_SPACING => 1e-4,
            _ => 1e-3,
        }
    }

    fn scene(&self) -> Value {
        let (layout, height) = (&self.ground.layout, self.units.height());
        let layers = self.layers.iter().map(|layer| {
            let is_class = layer.nature == Nature::Classes;
            let step = if is_class { 1.0 } else { self.step() };
            json!({
                "title": layer.title,
                "unit": layer.unit.symbol,
                "values": Packed::new(&layer.grid.values, step),
                "ramp": ramp(&layer.ramp),
                "is_level": layer.nature == Nature::Level,
                "is_class": is_class,
            })
        });
        let marks = self.marks.iter().take(MOST_MARKS).map(|mark| {
            let (name, colour) = (&mark.name, css(mark.colour));
            json!({ "name": name, "colour": colour, "at": mark.at, "segments": mark.segments })
        });
        json!({
            "size": [layout.columns, layout.rows],
            "origin": layout.origin,
            "spacing": layout.spacing,
            "length_unit": height.symbol,
            "lengths_per_map_unit": layout.metres_per_unit / height.size,
            "ground": Packed::new(&(&self.ground.values / height.size as f32), self.step()),
            "shade": Packed::new(&shade(self.ground), 0.01),
            "flood_depth": 0.0,
            "layers": Value::from_iter(layers),
            "film": null,
            "marks": Value::from_iter(marks),
        })
    }

    /// As many frames as fit in `room` bytes.
    fn film(&mut self, film: &Film, room: usize) -> Value {
        let all = match film.reel.frames(self.units, self.step()) {
            Ok(frames) => frames,
            Err(error) => {
                let note = format!("The flood cannot be played: its file is unreadable ({error}).");
                self.notes.push(note);
                return Value::Null;
            }
        };
        let choices = (2..=all.len().max(2)).rev();
        let mut choices = choices.map(|most| evenly(all.len(), most).map(|k| &all[k]).collect());
        let fits = |frames: &Vec<&Frame>| frames.iter().map(|at| at.size()).sum::<usize>() <= room;
        let frames = choices.find(fits).unwrap_or_default();
        if frames.len() < film.reel.records() {
            self.notes.push(format!(
                "The flood in time is thinned to {} of the {} recorded times, so a hydrograph \
                 here may miss the peak.",
                frames.len(),
                film.reel.records()
            ));
        }
        frames.last().map_or(Value::Null, |last| {
            let time = Unit::of_time(last.time);
            json!({
                "frames": frames,
                "ramps": {
                    "depth": retitled(film.depth, self.units.height().label("Depth")),
                    "level": retitled(film.level, self.units.height().label("Level")),
                    "speed": retitled(film.speed, self.units.speed().label("Speed")),
                },
                "speed_unit": self.units.speed().symbol,
                "time_unit": [time.symbol, time.size],
            })
        })
    }
}

fn ramp(ramp: &Ramp) -> Value {
    retitled(ramp, ramp.title.clone())
}

fn retitled(ramp: &Ramp, title: String) -> Value {
    let classes = ramp.classes.iter().map(
        |class| json!({ "from": class.from, "colour": css(class.colour), "label": class.label }),
    );
    json!({ "title": title, "classes": Value::from_iter(classes) })
}
