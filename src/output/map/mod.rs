//! Maps: a coloured layer over shaded relief, with the model's lines, a scale bar and a legend.
//!
//! Only the terrain is a bitmap. Lines and text lie over it, so they stay sharp at any width.

mod atlas;
mod layer;
mod marks;
mod overview;
mod overviews;
mod ramp;
mod relief;

use base64::prelude::{BASE64_STANDARD, Engine};
use plotters::prelude::*;

pub(crate) use atlas::Atlas;
pub(crate) use layer::{Layer, Nature};
pub(crate) use marks::Mark;
pub(crate) use overview::{Overview, Reduce};
pub(crate) use overviews::{FRAME_SIDE, Overviews, SIDE};
pub(crate) use ramp::{Class, Palette, Ramp};
pub(super) use relief::shade;

use super::colour::{colour, css};
use super::page::{Drawing, Figure, Key, Picture, Pin, svg};
use super::units::Units;
use super::words::round_down;
use crate::model::Point;

/// The narrowest and widest shapes drawn to scale; a flume is stretched to be seen.
const ASPECTS: (f64, f64) = (0.25, 10.0);
/// The most gauges and lines that are drawn.
pub(super) const MOST_MARKS: usize = 1000;
/// The resolution at which lines are drawn.
const CANVAS: u32 = 8000;

#[derive(Clone, Copy)]
pub(crate) struct Map<'a> {
    pub terrain: &'a Overview,
    /// Of the same size as the terrain.
    pub layer: Option<(&'a Overview, &'a Ramp)>,
    pub marks: &'a [Mark],
}

impl Map<'_> {
    /// Width over height on the ground.
    pub fn aspect(&self) -> f64 {
        let [width, height] = self.extent();
        width / height
    }

    fn extent(&self) -> [f64; 2] {
        let layout = &self.terrain.layout;
        let [dx, dy] = layout.ground_spacing();
        [dx * layout.columns as f64, dy * layout.rows as f64]
    }

    pub fn figure(&self, title: &str) -> Figure {
        self.figure_in(title, Units::Si)
    }

    /// With its scale bar in `units`.
    pub fn figure_in(&self, title: &str, units: Units) -> Figure {
        let aspect = self.aspect().clamp(ASPECTS.0, ASPECTS.1);
        let width = self.extent()[0];
        let unit = units.for_distance(width / 4.0);
        let bar = unit.size * round_down(width / 4.0 / unit.size);
        let layout = &self.terrain.layout;
        let drawing = Drawing {
            image: BASE64_STANDARD.encode(self.png()),
            aspect,
            coarse: layout.columns.max(layout.rows) < 200,
            lines: self.lines(),
            pins: self.pins(aspect),
            scale_width: 100.0 * bar / width,
            scale_label: unit.text(bar),
        };
        let mut figure = Figure::new(title, Picture::Map(drawing));
        if let Some((_, ramp)) = self.layer {
            figure.legend_title.clone_from(&ramp.title);
            let key = |class: &Class| Key::new("area", class.colour, &class.label);
            figure.legend.extend(ramp.classes.iter().map(key));
        }
        for mark in self.marks {
            let shape = if mark.segments.is_empty() {
                "dot"
            } else {
                "line"
            };
            let key = Key::new(shape, mark.colour, mark.kind);
            if !figure.legend.contains(&key) {
                figure.legend.push(key);
            }
        }
        if aspect != self.aspect() {
            figure.note = "The short side is stretched; the scale holds from west to east.".into();
        }
        figure
    }

    /// The relief and the layer as a PNG file, with one pixel for each of the terrain's.
    pub fn png(&self) -> Vec<u8> {
        let shade = relief::shade(self.terrain);
        let (rows, columns) = shade.dim();
        let pixel = |row: usize, column: usize| {
            let light = shade[[row, column]];
            if light.is_nan() {
                return [255; 3];
            }
            let layer = self
                .layer
                .and_then(|(grid, ramp)| ramp.colour(grid.values[[row, column]]));
            let (RGBColor(red, green, blue), light) = match layer {
                // Faint relief, so that each colour still matches its class in the legend.
                Some(colour) => (colour, 1.0 + 0.35 * (light - relief::LEVEL)),
                None => (colour(0xfffcf4), light),
            };
            [red, green, blue].map(|part| (f32::from(part) * light) as u8)
        };
        let north_first = (0..rows).rev();
        let pixels = north_first.flat_map(|row| (0..columns).flat_map(move |k| pixel(row, k)));
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, columns as u32, rows as u32);
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_adaptive_filter(png::AdaptiveFilterType::Adaptive);
        let pixels = Vec::from_iter(pixels);
        (encoder
            .write_header()
            .and_then(|mut writer| writer.write_image_data(&pixels)))
        .expect("the pixels fit the image, and memory takes any write");
        file
    }

    /// Shares of the width from the west, and of the height from the north.
    fn position(&self, point: Point) -> [f64; 2] {
        let layout = &self.terrain.layout;
        let [x, y] = layout.to_grid(point);
        [x / layout.columns as f64, 1.0 - y / layout.rows as f64].map(|at| at.clamp(0.0, 1.0))
    }

    fn lines(&self) -> String {
        let on_canvas = |point| {
            let [x, y] = self
                .position(point)
                .map(|at| (at * f64::from(CANVAS)) as i32);
            (x, y)
        };
        svg([CANVAS; 2], |canvas| {
            for mark in self.marks.iter().take(MOST_MARKS) {
                let mut paths: Vec<Vec<(i32, i32)>> = Vec::new();
                for [from, to] in mark.segments.iter().map(|ends| ends.map(on_canvas)) {
                    match paths.last_mut() {
                        Some(path) if path.last() == Some(&from) => path.push(to),
                        Some(path) if path.last() == Some(&to) => path.push(from),
                        _ => paths.push(vec![from, to]),
                    }
                }
                for path in paths {
                    canvas.draw(&PathElement::new(path, mark.colour.stroke_width(3)))?;
                }
            }
            Ok(())
        })
    }

    fn pins(&self, aspect: f64) -> Vec<Pin> {
        let mut pins: Vec<Pin> = Vec::new();
        for mark in self.marks.iter().take(MOST_MARKS) {
            let [left, top] = self.position(mark.at).map(|at| (at * 1e4).round() / 100.0);
            // Rough sizes of a label, since only the browser knows them.
            let height = 2.5 * aspect.max(1.0);
            let middle = |top: f64, below| top + if below { 0.7 } else { -0.7 } * height;
            let covers = |pin: &Pin, below| {
                let Some(name) = &pin.name else { return false };
                let letters = name.chars().count().max(mark.name.chars().count());
                (pin.left - left).abs() < (2.0 + 0.9 * letters as f64) / aspect.min(1.0)
                    && (middle(pin.top, pin.below) - middle(top, below)).abs() < height
            };
            let is_free = |&below: &bool| {
                (0.0..100.0).contains(&middle(top, below))
                    && !pins.iter().any(|pin| covers(pin, below))
            };
            let side = [false, true].into_iter().find(is_free);
            let (name, below) = (side.map(|_| mark.name.clone()), side == Some(true));
            let dot = mark.segments.is_empty().then(|| css(mark.colour));
            pins.push(Pin {
                left,
                top,
                dot,
                name,
                below,
            });
        }
        pins
    }
}
