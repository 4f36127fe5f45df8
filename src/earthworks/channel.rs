//! A channel's bed between surveyed cross-sections.
//!
//! A pixel has a chainage along the centre line and an offset from it. The sections before and
//! after it are each stretched to the width there, on either side, and then mixed by chainage.

use std::ops::Range;

use super::Strip;
use crate::model::{Layout, Point, Series};

#[derive(Clone, Debug)]
pub(crate) struct CrossSection {
    pub name: String,
    /// Places on the map with their levels.
    pub points: Vec<(Point, f64)>,
}

#[derive(Debug)]
struct Profile {
    chainage: f64,
    /// Against the offset.
    levels: Series,
    /// How far it reaches to the left and to the right.
    reach: [f64; 2],
}

#[derive(Debug)]
pub(crate) struct Channel {
    strip: Strip,
    /// Two or more, in order.
    profiles: Vec<Profile>,
}

/// A cause, and its remedy.
type Flaw = (String, &'static str);

impl Channel {
    /// `width` cuts off the ends of longer sections.
    pub fn new(
        layout: Layout,
        centre: &[Point],
        sections: &[CrossSection],
        width: Option<f64>,
    ) -> Result<Self, Flaw> {
        let strip = Strip::new(layout, centre, 0.0);
        let slack = 2.0 * layout.ground_spacing()[0];
        let mut profiles = Vec::new();
        for section in sections {
            let mut profile = Profile::new(&strip, section, slack)?;
            profile.reach = profile
                .reach
                .map(|it| it.min(0.5 * width.unwrap_or(f64::INFINITY)));
            profiles.push((profile, &section.name));
        }
        profiles.sort_by(|a, b| a.0.chainage.total_cmp(&b.0.chainage));
        if let Some([a, b]) = profiles
            .array_windows()
            .find(|[a, b]| b.0.chainage - a.0.chainage < 1e-3)
        {
            let cause = format!(
                "the sections `{}` and `{}` cross the line at one place",
                a.1, b.1
            );
            return Err((cause, "keep one of them"));
        }
        if profiles.len() < 2 {
            return Err(("there is only one section".into(), "give two or more"));
        }
        let profiles = Vec::from_iter(profiles.into_iter().map(|pair| pair.0));
        let widest = profiles.iter().flat_map(|it| it.reach).fold(0.0, f64::max);
        Ok(Self {
            strip: strip.widened(2.0 * widest),
            profiles,
        })
    }

    /// The length of the line that lies before the first section or after the last.
    pub fn unsurveyed(&self) -> f64 {
        let chainages = self.strip.chainages();
        let ends = [0, self.profiles.len() - 1].map(|at| self.profiles[at].chainage);
        ends[0].max(0.0) + (chainages[chainages.len() - 1] - ends[1]).max(0.0)
    }

    pub(super) fn rows(&self) -> Range<usize> {
        self.strip.rows()
    }

    /// Calls `visit` with each pixel's `[row, column]` in the band, and its bed.
    pub(super) fn for_each(&self, rows: &Range<usize>, mut visit: impl FnMut([usize; 2], f64)) {
        self.strip.for_each(rows, |at, station| {
            let next = self
                .profiles
                .partition_point(|it| it.chainage < station.chainage);
            let next = next.clamp(1, self.profiles.len() - 1);
            let pair = [&self.profiles[next - 1], &self.profiles[next]];
            let share =
                (station.chainage - pair[0].chainage) / (pair[1].chainage - pair[0].chainage);
            let mixed = |[a, b]: [f64; 2]| a + share * (b - a);
            let side = usize::from(station.offset > 0.0);
            let reach = mixed(pair.map(|it| it.reach[side]));
            // The centre line's own pixels take its level, so that a narrow channel flows.
            let across = if station.is_crossed {
                0.0
            } else {
                station.offset / reach
            };
            if (-1e-6..=1.0 + 1e-6).contains(&share) && across.abs() <= 1.0 {
                let at_offset =
                    |across: f64| mixed(pair.map(|it| it.levels.at(across * it.reach[side])));
                let own = at_offset((station.offset / reach.max(1e-9)).clamp(-1.0, 1.0));
                visit(at, own.min(at_offset(across)));
            }
        });
    }
}

impl Profile {
    fn new(centre: &Strip, section: &CrossSection, slack: f64) -> Result<Self, Flaw> {
        let points = section.points.iter();
        let points = Vec::from_iter(points.map(|(at, level)| (centre.on_ground(*at), *level)));
        // A long section may cross a winding line several times. The channel is at the lowest.
        let lowest = crossings(centre, &points, slack).min_by(|a, b| a.level.total_cmp(&b.level));
        let crossing = lowest.ok_or_else(|| {
            let cause = format!("the section `{}` does not cross the line", section.name);
            (cause, "draw the centre line through every section")
        })?;
        let offset = |at: Point| cross(between(crossing.at, at), crossing.direction);
        let mut levels = Vec::from_iter(points.iter().map(|(at, level)| (offset(*at), *level)));
        levels.sort_by(|a, b| a.0.total_cmp(&b.0));
        Ok(Self {
            chainage: crossing.chainage,
            reach: [-levels[0].0, levels[levels.len() - 1].0].map(|it| it.max(0.0)),
            levels: Series::new(levels),
        })
    }
}

struct Crossing {
    at: Point,
    chainage: f64,
    /// The unit vector along the centre line.
    direction: [f64; 2],
    level: f64,
}

/// The centre line may stop `slack` short of a section.
fn crossings(
    centre: &Strip,
    section: &[(Point, f64)],
    slack: f64,
) -> impl Iterator<Item = Crossing> {
    let (vertices, chainages) = (centre.vertices(), centre.chainages());
    let total = chainages[chainages.len() - 1];
    (0..vertices.len() - 1).flat_map(move |piece| {
        let (start, end) = (chainages[piece], chainages[piece + 1]);
        let direction = between(vertices[piece], vertices[piece + 1]).map(|it| it / (end - start));
        let [before, after] =
            [start == 0.0, end == total].map(|is_end| if is_end { slack } else { 1e-6 });
        section.windows(2).filter_map(move |ends| {
            let [from, step] = [
                between(vertices[piece], ends[0].0),
                between(ends[0].0, ends[1].0),
            ];
            let share = cross(from, direction) / cross(direction, step);
            let along = cross(from, step) / cross(direction, step);
            let meets = (-1e-6..=1.0 + 1e-6).contains(&share)
                && (-before..=end - start + after).contains(&along);
            meets.then(|| Crossing {
                at: [0, 1].map(|axis| vertices[piece][axis] + along * direction[axis]),
                chainage: start + along,
                direction,
                level: ends[0].1 + share * (ends[1].1 - ends[0].1),
            })
        })
    })
}

fn between(from: Point, to: Point) -> [f64; 2] {
    [to[0] - from[0], to[1] - from[1]]
}

fn cross(a: [f64; 2], b: [f64; 2]) -> f64 {
    a[0] * b[1] - a[1] * b[0]
}
