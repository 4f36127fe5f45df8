//! The picture that `check` draws: relief and heights, with the model's lines and points.

use std::error::Error;
use std::fs::File;
use std::io::{BufReader, Write};
use std::path::Path;

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::input::{Extent, Frame};
use crate::model::Point;
use crate::output::map::{Map, Mark, Overview};

type Outcome<T = ()> = Result<T, Box<dyn Error>>;
type Area<'a> = DrawingArea<BitMapBackend<'a>, Shift>;

/// Written into the file, so that only an earlier preview is ever replaced.
const SIGNATURE: (&str, &str) = ("Software", "thalweg check");
const FONT: &str = "sans-serif";
const INK: RGBColor = RGBColor(0x11, 0x18, 0x27);
/// From low ground to high.
const TINTS: [[f64; 3]; 4] = [
    [168.0, 200.0, 172.0],
    [218.0, 230.0, 196.0],
    [250.0, 240.0, 205.0],
    [214.0, 174.0, 142.0],
];
/// The map's largest and least size, and the room around it, in pixels.
const LARGEST: [f64; 2] = [1100.0, 900.0];
const LEAST: f64 = 160.0;
const LEFT: i32 = 100;
const TOP: i32 = 56;
const RIGHT: i32 = 190;
const BOTTOM: i32 = 70;

/// The map's place in the picture.
struct View {
    extent: Extent,
    size: [i32; 2],
}

impl View {
    /// Marks off the terrain are drawn on its border.
    fn pixel(&self, point: Point) -> (i32, i32) {
        let Extent { min, max } = self.extent;
        let [x, y] = [0, 1].map(|axis| {
            ((point[axis] - min[axis]) / (max[axis] - min[axis])).clamp(0.0, 1.0)
                * f64::from(self.size[axis])
        });
        (
            LEFT + x.round() as i32,
            TOP + self.size[1] - y.round() as i32,
        )
    }
}

/// A PNG file.
pub(super) fn draw(
    title: &str,
    frame: &Frame,
    terrain: &Overview,
    marks: &[Mark],
) -> Outcome<Vec<u8>> {
    plotters::style::register_font(FONT, FontStyle::Normal, dejavu::sans::regular())
        .map_err(|_| "the font cannot be read")?;
    let extent = Extent::of(&terrain.layout);
    let sides = [0, 1].map(|axis| extent.max[axis] - extent.min[axis]);
    let scale = (LARGEST[0] / sides[0]).min(LARGEST[1] / sides[1]);
    let view = View {
        extent,
        size: sides.map(|side| (side * scale).max(LEAST) as i32),
    };
    let [width, height] = [
        (view.size[0] + LEFT + RIGHT).max(700),
        view.size[1].max(320) + TOP + BOTTOM,
    ]
    .map(|side| side as u32);

    let mut pixels = vec![255; 3 * (width * height) as usize];
    {
        let area = BitMapBackend::with_buffer(&mut pixels, (width, height)).into_drawing_area();
        let heights = [0.0, 1.0].map(|share| terrain.quantile(share).unwrap_or(0.0));
        draw_ground(&area, &view, terrain, heights)?;
        draw_axes(&area, &view)?;
        draw_marks(&area, &view, marks)?;
        draw_legend(&area, &view, marks, heights)?;
        let system = frame
            .crs
            .as_ref()
            .map_or("Local coordinates in m".to_owned(), |crs| {
                format!("{crs}, in {}", crs.unit_name())
            });
        let stretched = if sides.iter().any(|side| side * scale < LEAST) {
            "; the short side is stretched"
        } else {
            ""
        };
        area.draw(&Text::new(title, (LEFT, 18), text(24, HPos::Left)))?;
        area.draw(&Text::new(
            system + stretched,
            (LEFT, TOP + view.size[1] + 48),
            text(15, HPos::Left),
        ))?;
        area.present()?;
    }
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width, height);
    encoder.set_color(png::ColorType::Rgb);
    encoder.add_text_chunk(SIGNATURE.0.to_owned(), SIGNATURE.1.to_owned())?;
    encoder.write_header()?.write_image_data(&pixels)?;
    Ok(file)
}

pub(super) fn save(picture: &[u8], path: &Path) -> Outcome {
    if path.symlink_metadata().is_ok() && !is_preview(path) {
        return Err("a file is there that is not an earlier preview".into());
    }
    Ok(File::create(path)?.write_all(picture)?)
}

fn is_preview(path: &Path) -> bool {
    let file = path.is_file().then(|| File::open(path).ok()).flatten();
    let reader = file.and_then(|file| png::Decoder::new(BufReader::new(file)).read_info().ok());
    reader.is_some_and(|reader| {
        let mut chunks = reader.info().uncompressed_latin1_text.iter();
        chunks.any(|chunk| (chunk.keyword.as_str(), chunk.text.as_str()) == SIGNATURE)
    })
}

fn text(size: u32, side: HPos) -> TextStyle<'static> {
    (FONT, size)
        .into_font()
        .color(&INK)
        .pos(Pos::new(side, VPos::Center))
}

/// The colour at a `share` of the way from the lowest ground to the highest.
fn tint(share: f64, light: f64) -> RGBColor {
    let at = share.clamp(0.0, 1.0) * (TINTS.len() - 1) as f64;
    let band = (at as usize).min(TINTS.len() - 2);
    let mix = |part: usize| {
        TINTS[band][part] + (TINTS[band + 1][part] - TINTS[band][part]) * (at - band as f64)
    };
    let [red, green, blue] = [0, 1, 2].map(|part| (mix(part) * light) as u8);
    RGBColor(red, green, blue)
}

fn draw_ground(area: &Area, view: &View, terrain: &Overview, [low, high]: [f64; 2]) -> Outcome {
    let ([width, height], (rows, columns)) = (view.size, terrain.values.dim());
    let relief = Map {
        terrain,
        layer: None,
        marks: &[],
    }
    .png();
    let mut shade = vec![0; 3 * rows * columns];
    png::Decoder::new(&relief[..])
        .read_info()?
        .next_frame(&mut shade)?;
    for (x, y) in (0..height).flat_map(|y| (0..width).map(move |x| (x, y))) {
        let at = [
            (height - 1 - y) as usize * rows / height as usize,
            x as usize * columns / width as usize,
        ];
        if !terrain.values[at].is_nan() {
            let share = (f64::from(terrain.values[at]) - low) / (high - low).max(1e-9);
            area.draw_pixel(
                (LEFT + x, TOP + y),
                &tint(
                    share,
                    f64::from(shade[3 * ((rows - 1 - at[0]) * columns + at[1])]) / 235.0,
                ),
            )?;
        }
    }
    Ok(())
}

fn draw_axes(area: &Area, view: &View) -> Outcome {
    let Extent { min, max } = view.extent;
    area.draw(&Rectangle::new(
        [view.pixel(min), view.pixel(max)],
        RGBColor(150, 150, 150),
    ))?;
    for (axis, room) in [(0, 130), (1, 70)] {
        let range = plotters::coord::types::RangedCoordf64::from(min[axis]..max[axis]);
        for value in range.key_points((view.size[axis] / room).max(2) as usize) {
            let mut point = min;
            point[axis] = value;
            let ((x, y), label) = (
                view.pixel(point),
                ((value * 1e6).round() / 1e6 + 0.0).to_string(),
            );
            let (end, at, side) = if axis == 0 {
                ((x, y + 6), (x, y + 20), HPos::Center)
            } else {
                ((x - 6, y), (x - 10, y), HPos::Right)
            };
            area.draw(&PathElement::new([(x, y), end], INK))?;
            area.draw(&Text::new(label, at, text(15, side)))?;
        }
    }
    Ok(())
}

fn draw_marks(area: &Area, view: &View, marks: &[Mark]) -> Outcome {
    for mark in marks {
        for ends in &mark.segments {
            let ends = ends.map(|end| view.pixel(end));
            area.draw(&PathElement::new(ends, mark.colour.stroke_width(4)))?;
            ends.iter()
                .try_for_each(|end| area.draw(&Circle::new(*end, 2, mark.colour.filled())))?;
        }
    }
    for mark in marks.iter().filter(|mark| mark.segments.is_empty()) {
        area.draw(&Circle::new(view.pixel(mark.at), 6, WHITE.filled()))?;
        area.draw(&Circle::new(view.pixel(mark.at), 4, mark.colour.filled()))?;
    }
    let mut labels: Vec<[(i32, i32); 2]> = Vec::new();
    for mark in marks {
        let (name, (x, y)) = (
            mark.name.chars().take(32).collect::<String>(),
            view.pixel(mark.at),
        );
        let style = text(16, HPos::Left).color(&mark.colour);
        let width = area.estimate_text_size(&name, &style)?.0 as i32 + 6;
        let places = [
            (x + 9, y - 20),
            (x + 9, y + 2),
            (x - 9 - width, y - 20),
            (x - 9 - width, y + 2),
        ];
        let is_free = |[a, b]: &[(i32, i32); 2]| {
            b.0 <= LEFT + view.size[0]
                && b.1 <= TOP + view.size[1]
                && labels
                    .iter()
                    .all(|[c, d]| a.0 > d.0 || c.0 > b.0 || a.1 > d.1 || c.1 > b.1)
        };
        // A name that would cover another is left out.
        if let Some(label) = places
            .map(|(x, y)| [(x, y), (x + width, y + 18)])
            .into_iter()
            .find(is_free)
        {
            area.draw(&Rectangle::new(label, WHITE.mix(0.8).filled()))?;
            area.draw(&Text::new(name, (label[0].0 + 3, label[0].1 + 9), style))?;
            labels.push(label);
        }
    }
    Ok(())
}

fn draw_legend(area: &Area, view: &View, marks: &[Mark], [low, high]: [f64; 2]) -> Outcome {
    const BAR: i32 = 140;
    let (x, top) = (LEFT + view.size[0] + 40, TOP + 28);
    area.draw(&Text::new("Ground, m", (x, TOP + 6), text(16, HPos::Left)))?;
    for step in 0..=BAR {
        let colour = tint(1.0 - f64::from(step) / f64::from(BAR), 1.0);
        area.draw(&PathElement::new(
            [(x, top + step), (x + 20, top + step)],
            colour,
        ))?;
    }
    for (height, y) in [
        (high, top + 4),
        (0.5 * (low + high), top + BAR / 2),
        (low, top + BAR - 4),
    ] {
        area.draw(&Text::new(
            format!("{height:.2}"),
            (x + 28, y),
            text(15, HPos::Left),
        ))?;
    }
    let mut kinds: Vec<_> = marks.iter().collect();
    kinds.dedup_by_key(|mark| mark.kind);
    for (mark, y) in kinds.into_iter().zip((top + BAR + 32..).step_by(26)) {
        if mark.segments.is_empty() {
            area.draw(&Circle::new((x + 10, y), 4, mark.colour.filled()))?;
        } else {
            area.draw(&PathElement::new(
                [(x, y), (x + 20, y)],
                mark.colour.stroke_width(4),
            ))?;
        }
        area.draw(&Text::new(mark.kind, (x + 28, y), text(16, HPos::Left)))?;
    }
    Ok(())
}
