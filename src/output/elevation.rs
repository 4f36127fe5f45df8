//! Each structure in section against the ground, for `check` and the report.

use super::page::{Chart, Figure};
use super::units::Units;
use crate::grid::nearest_on_line;
use crate::model::{Bridge, Layout, Model, Point, ReadError, Series, StructureKind, Weir};
use crate::structure::Transect;

/// The ground is drawn beyond each end for this share of the length, and for three pixels at least.
const MARGIN: f64 = 0.15;
/// A line of more points is thinned to the highest and lowest of so many runs.
const RUNS: usize = 300;

/// Distances from the structure's start and levels, m.
type Outline = Vec<[f64; 2]>;

pub(crate) struct Elevation {
    length: f64,
    /// Whether the section runs along the flow, from `from` to `to`.
    is_lengthwise: bool,
    outlines: Vec<(&'static str, Outline)>,
}

impl Elevation {
    /// Of the first `most` structures.
    pub fn of(model: &Model, most: usize) -> Result<Vec<Self>, ReadError> {
        let (layout, structures) = (&model.layout, model.structures.iter().take(most));
        let courses = Vec::from_iter(structures.clone().map(|it| Course::of(&it.kind, layout)));
        let lines = Vec::from_iter(courses.iter().flat_map(|course| course.lines.clone()));
        let mut transects = Transect::along(&lines, &model.bed, layout)?.into_iter();
        let elevations = structures.zip(courses).map(|(structure, course)| {
            let (mut ground, mut start) = (Vec::new(), -course.margin);
            for transect in transects.by_ref().take(course.lines.len()) {
                let steps = (transect.treads.iter().filter(|it| !it.ground.is_nan()))
                    .flat_map(|tread| tread.chainage.map(|at| [start + at, tread.ground]));
                ground.extend(steps);
                start += transect.treads.last().map_or(0.0, |it| it.chainage[1]);
            }
            let own = outlines(&structure.kind, layout, course.length, &ground);
            let kind = &structure.kind;
            Self {
                length: course.length,
                is_lengthwise: matches!(
                    kind,
                    StructureKind::Culvert(_) | StructureKind::Pump(_) | StructureKind::Rating(_)
                ),
                outlines: [("ground", ground)].into_iter().chain(own).collect(),
            }
        });
        Ok(elevations.collect())
    }

    /// With the `water` levels on its first and second side, where they are known.
    pub fn figure(&self, title: &str, water: [(&str, Option<f64>); 2], units: Units) -> Figure {
        let (across, up) = (units.for_distance(self.length), units.height());
        let shown = |[x, y]: [f64; 2]| [x / across.size, y / up.size];
        let label = match self.is_lengthwise {
            true => "Distance from its first end",
            false => "Distance along its line",
        };
        let mut chart = Chart::new(&across.label(label), &up.label("Level"));
        for (name, outline) in &self.outlines {
            chart = chart.line(name, thinned(outline).into_iter().map(shown));
        }
        for (side, (name, level)) in water.into_iter().enumerate() {
            let shares = match self.is_lengthwise {
                true => [[-MARGIN, 0.0], [1.0, 1.0 + MARGIN]][side],
                false => [0.0, 1.0],
            };
            if let Some(level) = level {
                chart = chart.line(
                    name,
                    shares.map(|it| shown([it * self.length.max(1.0), level])),
                );
            }
        }
        chart.figure(title)
    }
}

/// The lines along which a structure's ground is read, with a margin at both ends.
struct Course {
    lines: Vec<Vec<Point>>,
    /// m.
    length: f64,
    margin: f64,
}

impl Course {
    fn of(kind: &StructureKind, layout: &Layout) -> Self {
        let mut lines = kind.lines();
        if lines[0].iter().all(|at| *at == lines[0][0]) {
            lines[0][1][0] += 1e-3 * layout.spacing[0];
        }
        let length = |line: &Vec<Point>| Transect::chainages(line, layout)[line.len() - 1];
        let length: f64 = lines.iter().map(length).sum();
        let margin = (MARGIN * length).max(3.0 * layout.ground_spacing()[0]);
        let last = lines.len() - 1;
        lines[0] = Transect::prolong(&lines[0], layout, [margin, 0.0]);
        lines[last] = Transect::prolong(&lines[last], layout, [0.0, margin]);
        Self {
            lines,
            length,
            margin,
        }
    }
}

fn outlines(
    kind: &StructureKind,
    layout: &Layout,
    length: f64,
    ground: &Outline,
) -> Vec<(&'static str, Outline)> {
    let between = |[first, last]: [f64; 2]| vec![[0.0, first], [length, last]];
    let level = |level: f64| vec![[0.0, level], [length.max(1.0), level]];
    match kind {
        StructureKind::Weir(weir) => levee(weir, layout),
        StructureKind::Bridge(bridge) => deck(bridge, layout, ground),
        StructureKind::Gate(gate) => vec![
            ("sill", between([gate.sill; 2])),
            (
                "highest lip",
                between([gate.sill + gate.opening.target.range().1; 2]),
            ),
        ],
        StructureKind::Culvert(culvert) => vec![
            ("invert", between(culvert.inverts)),
            (
                "crown",
                between(culvert.inverts.map(|it| it + culvert.barrel.rise())),
            ),
        ],
        StructureKind::Rating(rating) => vec![("sill", between([rating.sill; 2]))],
        StructureKind::Pump(pump) => match pump.start {
            Some(start) => vec![("stop", level(pump.level)), ("start", level(start))],
            None => vec![("level to hold", level(pump.level))],
        },
    }
}

fn along(line: &[Point], levels: &[f64], layout: &Layout, start: f64) -> Outline {
    let points = Transect::chainages(line, layout).into_iter().zip(levels);
    points.map(|(at, level)| [start + at, *level]).collect()
}

fn levee(weir: &Weir, layout: &Layout) -> Vec<(&'static str, Outline)> {
    let (mut crest, mut starts) = (Outline::new(), Vec::new());
    for part in &weir.parts {
        starts.push(crest.last().map_or(0.0, |last| last[0]));
        crest.extend(along(
            &part.line,
            &part.crest,
            layout,
            starts[starts.len() - 1],
        ));
    }
    let gaps = weir.breaches.iter().filter_map(|breach| {
        let nearest = weir.parts.iter().zip(&starts).filter_map(|(part, start)| {
            let nearest = nearest_on_line(&part.line, breach.at)?;
            Some((
                nearest.distance,
                start + nearest.chainage * layout.metres_per_unit,
            ))
        });
        let (_, centre) = nearest.min_by(|a, b| a.0.total_cmp(&b.0))?;
        Some(Gap {
            centre,
            width: breach.width,
            bottom: breach.bottom,
        })
    });
    let gaps = Vec::from_iter(gaps);
    let breached = (!gaps.is_empty()).then(|| ("once breached", notched(&crest, &gaps)));
    breached.into_iter().chain([("crest", crest)]).collect()
}

fn deck(bridge: &Bridge, layout: &Layout, ground: &Outline) -> Vec<(&'static str, Outline)> {
    let piers = bridge.piers.iter().filter_map(|pier| {
        let centre = nearest_on_line(&bridge.line, pier.at)?.chainage * layout.metres_per_unit;
        Some(Gap {
            centre,
            width: pier.width,
            bottom: ground.iter().find(|point| point[0] >= centre)?[1],
        })
    });
    let [soffit, top] =
        [&bridge.soffit, &bridge.top].map(|it| along(&bridge.line, it, layout, 0.0));
    vec![
        ("soffit", notched(&soffit, &Vec::from_iter(piers))),
        ("top", top),
    ]
}

/// Where an outline drops to a `bottom`.
struct Gap {
    centre: f64,
    width: f64,
    bottom: f64,
}

fn notched(outline: &Outline, gaps: &[Gap]) -> Outline {
    let whole = Series::new(outline.iter().map(|&[at, level]| (at, level)).collect());
    gaps.iter().fold(outline.clone(), |points, gap| {
        let [start, end] = [-0.5, 0.5].map(|side| gap.centre + side * gap.width);
        let notch = [
            [start, whole.at(start)],
            [start, gap.bottom],
            [end, gap.bottom],
            [end, whole.at(end)],
        ];
        let before = points.iter().filter(|it| it[0] <= start);
        let after = points.iter().filter(|it| it[0] >= end);
        before.chain(&notch).chain(after).copied().collect()
    })
}

fn thinned(outline: &Outline) -> Outline {
    if outline.len() <= 2 * RUNS {
        return outline.clone();
    }
    let extremes = outline
        .chunks(outline.len().div_ceil(RUNS))
        .flat_map(|run| {
            let by_level = |a: &&[f64; 2], b: &&[f64; 2]| a[1].total_cmp(&b[1]);
            let both = [run.iter().min_by(by_level), run.iter().max_by(by_level)];
            let mut both = Vec::from_iter(both.into_iter().flatten().copied());
            both.sort_by(|a, b| a[0].total_cmp(&b[0]));
            both
        });
    extremes.collect()
}
