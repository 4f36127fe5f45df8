//! The model's lines and points on a map.

use plotters::style::RGBColor;

use crate::model::{Model, Point};
use crate::output::colour::colour;
use crate::simulation::{Segment, SnappedLines};

/// One named thing: a line of segments, or a point where it has none.
#[derive(Clone, Debug)]
pub(crate) struct Mark {
    pub name: String,
    /// What the legend calls things of this colour.
    pub kind: &'static str,
    pub colour: RGBColor,
    /// Where the name goes.
    pub at: Point,
    pub segments: Vec<Segment>,
}

impl Mark {
    pub fn point(name: &str, kind: &'static str, colour: RGBColor, at: Point) -> Self {
        Self {
            name: name.to_owned(),
            kind,
            colour,
            at,
            segments: Vec::new(),
        }
    }

    pub fn gauge(name: &str, at: Point) -> Self {
        Self::point(name, "gauge", colour(0x111827), at)
    }

    pub fn line(name: &str, kind: &'static str, colour: RGBColor, vertices: &[Point]) -> Self {
        Self {
            segments: vertices.windows(2).map(|ends| [ends[0], ends[1]]).collect(),
            ..Self::point(name, kind, colour, vertices[0])
        }
    }

    /// Every gauge and source, and every line as it lies on the grid.
    pub fn of_model(model: &Model, snapped: &SnappedLines) -> Vec<Self> {
        let lines = |names: Vec<&String>, lines: &[Vec<Segment>], kind, code| {
            let mark = |(name, segments): (&String, &Vec<Segment>)| {
                let at = middle(segments)?;
                Some(Self {
                    segments: segments.clone(),
                    ..Self::point(name, kind, colour(code), at)
                })
            };
            Vec::from_iter(names.into_iter().zip(lines).filter_map(mark))
        };
        let boundaries = model.boundaries.iter().map(|item| &item.name).collect();
        let structures = model.structures.iter().map(|item| &item.name).collect();
        let sections = model.sections.iter().map(|item| &item.name).collect();
        let sources = model.sources.iter();
        let gauges = model.gauges.iter();
        (gauges.map(|item| Self::gauge(&item.name, item.at)))
            .chain(lines(boundaries, &snapped.boundaries, "boundary", 0x0a9a4a))
            .chain(lines(
                structures,
                &snapped.structures,
                "structure",
                0xd92d20,
            ))
            .chain(lines(sections, &snapped.sections, "section", 0xf08c00))
            .chain(sources.map(|item| Self::point(&item.name, "source", colour(0xb429c9), item.at)))
            .collect()
    }
}

/// The midpoint of the segment nearest to the line's centre of mass.
fn middle(segments: &[Segment]) -> Option<Point> {
    let midpoints = segments
        .iter()
        .map(|[a, b]| [0, 1].map(|k| 0.5 * (a[k] + b[k])));
    let sum = (midpoints.clone()).fold([0.0; 2], |sum, at| [sum[0] + at[0], sum[1] + at[1]]);
    let centre = sum.map(|sum| sum / segments.len() as f64);
    let distance = |at: &Point| (at[0] - centre[0]).hypot(at[1] - centre[1]);
    midpoints.min_by(|a, b| distance(a).total_cmp(&distance(b)))
}
