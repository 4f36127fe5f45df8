//! The worst of all members at each pixel, and the probability that it floods.

use std::ops::Range;

use ndarray::Array2;
use serde_json::{Value, json};

use super::finished::Finished;
use crate::model::{Model, ReadError};
use crate::output::map::{Atlas, Layer, Overview, Palette, Ramp};
use crate::output::units::{Unit, Units};
use crate::output::{Contents, Quantity};
use crate::study::maps::Band;

pub(super) const CONTENTS: Contents = Contents {
    stem: "ensemble",
    quantities: &[
        Quantity::fixed("flood_probability", "probability of flooding", "1"),
        Quantity::fixed("max_depth", "peak water depth of any member", "m"),
        Quantity::fixed("max_water_level", "peak water level of any member", "m"),
        Quantity::fixed("max_speed", "peak speed of any member", "m s-1"),
        Quantity::fixed(
            "arrival_time",
            "time until first flooded in any member",
            "s",
        ),
        Quantity::fixed(
            "governing_member",
            "number of the member with the highest level",
            "1",
        ),
    ],
};
/// Where the classes of probability start. The first takes in whatever any member floods.
const LIKELIHOODS: [f64; 6] = [1e-30, 0.05, 0.25, 0.5, 0.75, 0.95];
/// For the members that govern somewhere.
const COLOURS: [u32; 10] = [
    0x1463b8, 0xd95f02, 0x0f9474, 0xb3478f, 0x55a9dd, 0xd9a400, 0x3b3f46, 0x8c6239, 0x9bd35a,
    0xf2a2c0,
];

pub(super) struct Envelope<'a> {
    model: &'a Model,
    members: &'a [Finished<'a>],
    pub flood_depth: f64,
    /// For each member, m²: what it floods, and where its level is the highest.
    pub flooded: Vec<f64>,
    pub governed: Vec<f64>,
    /// m² that flood in any member, with a probability of a half or more, and in every member.
    pub areas: [f64; 3],
}

pub(super) struct Layers {
    pub ground: Overview,
    pub probability: Layer,
    pub depth: Layer,
    pub level: Layer,
    pub speed: Layer,
    pub arrival: Layer,
    pub governing: Layer,
}

/// What the members so far say of one pixel.
#[derive(Clone, Copy)]
struct Pixel {
    floods: usize,
    probability: f64,
    depth: f64,
    level: f64,
    speed: f64,
    arrival_time: f64,
    /// A place among the finished members.
    governing: Option<usize>,
}

impl Pixel {
    const OUTSIDE: Self = Self {
        floods: 0,
        probability: f64::NAN,
        depth: f64::NAN,
        level: f64::NAN,
        speed: f64::NAN,
        arrival_time: f64::NAN,
        governing: None,
    };
    const DRY: Self = Self {
        probability: 0.0,
        depth: 0.0,
        speed: 0.0,
        ..Self::OUTSIDE
    };
}

impl<'a> Envelope<'a> {
    pub fn new(model: &'a Model, flood_depth: f64, members: &'a [Finished<'a>]) -> Self {
        Self {
            model,
            members,
            flood_depth,
            flooded: vec![0.0; members.len()],
            governed: vec![0.0; members.len()],
            areas: [0.0; 3],
        }
    }

    pub fn band(&mut self, rows: Range<usize>) -> Result<Band, ReadError> {
        let layout = &self.model.layout;
        let area = layout.ground_spacing().iter().product::<f64>();
        let mut pixels = Array2::from_elem((rows.len(), layout.columns), Pixel::OUTSIDE);
        for (index, member) in self.members.iter().enumerate() {
            let peaks = member.run.peaks.band(layout, rows.clone())?;
            for (at, &depth) in peaks
                .depth
                .indexed_iter()
                .filter(|(_, depth)| !depth.is_nan())
            {
                let pixel = &mut pixels[at];
                if pixel.depth.is_nan() {
                    *pixel = Pixel::DRY;
                }
                pixel.depth = pixel.depth.max(depth);
                if (depth as f32) < self.flood_depth as f32 {
                    continue;
                }
                self.flooded[index] += area;
                pixel.speed = pixel.speed.max(peaks.speed[at]);
                pixel.probability += member.share;
                pixel.floods += 1;
                if pixel.governing.is_none() || peaks.level[at] > pixel.level {
                    (pixel.level, pixel.governing) = (peaks.level[at], Some(index));
                }
                if pixel.arrival_time.is_nan() || peaks.arrival_time[at] < pixel.arrival_time {
                    pixel.arrival_time = peaks.arrival_time[at];
                }
            }
        }
        for pixel in &pixels {
            let Some(governing) = pixel.governing else {
                continue;
            };
            self.governed[governing] += area;
            let counts = [
                true,
                pixel.probability > 0.5 - 1e-9,
                pixel.floods == self.members.len(),
            ];
            for (total, counts) in self.areas.iter_mut().zip(counts) {
                *total += if counts { area } else { 0.0 };
            }
        }
        let number = |index: usize| self.members[index].number as f64;
        let stored = vec![
            pixels.map(|pixel| pixel.probability),
            pixels.map(|pixel| pixel.depth),
            pixels.map(|pixel| pixel.level),
            pixels.map(|pixel| pixel.speed),
            pixels.map(|pixel| pixel.arrival_time),
            pixels.map(|pixel| pixel.governing.map_or(f64::NAN, number)),
        ];
        Ok(Band {
            importance: stored[1].clone(),
            shown: vec![self.model.bed.read_rows(layout, rows)?],
            stored,
        })
    }

    pub fn layers(&self, atlas: &Atlas, units: Units) -> Layers {
        let [probability, depth, level, speed, arrival, governing, ground] = atlas.grids();
        let (height, least) = (units.height(), self.flood_depth);
        let speed = speed.within(&level);
        Layers {
            ground,
            probability: Layer::new(
                "Probability of flooding",
                probability,
                Unit::NONE,
                |title, _| {
                    let mut ramp = Ramp::starting_at(title, Palette::WATER, &LIKELIHOODS);
                    ramp.classes[0].label = format!("< {}", LIKELIHOODS[1]);
                    ramp
                },
            ),
            depth: Layer::fitted("Greatest depth", depth, height, Palette::WATER, least),
            level: Layer::of_levels("Highest level", level, height),
            speed: Layer::fitted("Greatest speed", speed, units.speed(), Palette::SPEED, 0.0),
            arrival: Layer::of_times("Earliest arrival", arrival),
            governing: self.governing(governing),
        }
    }

    /// A colour for each member that governs somewhere, or ranges of numbers if they are many.
    fn governing(&self, grid: Overview) -> Layer {
        const TITLE: &str = "Governing member";
        let members = self.members.iter().zip(&self.governed);
        let governing = members
            .filter(|(_, area)| **area > 0.0)
            .map(|(member, _)| member);
        if governing.clone().count() > COLOURS.len() {
            let last = self.members[self.members.len() - 1].number as f64;
            let colours = |title: &str, _: &Overview| Ramp::even(title, Palette::TIME, 1.0, last);
            return Layer::new(TITLE, grid, Unit::NONE, colours);
        }
        let classes = governing
            .zip(COLOURS)
            .map(|(Finished { number, member, .. }, code)| {
                (*number as f64, format!("{number}: {}", member.name), code)
            });
        Layer::of_classes(TITLE, grid, Ramp::of_classes("Member", classes))
    }

    pub fn json(&self) -> Value {
        let [any, likely, all] = self.areas;
        json!({
            "depth_threshold": self.flood_depth,
            "area_in_any": any,
            "area_likely": likely,
            "area_in_all": all,
        })
    }
}

impl Layers {
    /// In the order of [`CONTENTS`].
    pub fn stored(&self) -> [&Layer; 6] {
        [
            &self.probability,
            &self.depth,
            &self.level,
            &self.speed,
            &self.arrival,
            &self.governing,
        ]
    }
}
