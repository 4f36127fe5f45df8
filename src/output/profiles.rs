//! The ground and the peaks along the scenario's long profiles.

use super::settings::Profile;
use super::sheet::Sheet;
use super::units::Dimension::{Fixed, Length, Speed};
use crate::model::{Layout, Point};
use crate::simulation::Maxima;

pub(super) const NAME: &str = "profiles.csv";
/// A longer line has its stations further apart than a pixel.
const MOST_STATIONS: f64 = 1e5;

/// A place on a profile, with the values of the pixel under it. They are NaN outside the model.
#[derive(Clone, Copy, Debug)]
pub(super) struct Station {
    /// From the line's start, m.
    pub chainage: f64,
    at: Point,
    pub bed: f64,
    pub level: f64,
    pub depth: f64,
    pub speed: f64,
}

pub(super) struct Profiles {
    pub lines: Vec<(String, Vec<Station>)>,
    layout: Layout,
}

impl Profiles {
    pub fn new(profiles: &[Profile], layout: Layout) -> Self {
        let line = |profile: &Profile| (profile.name.clone(), stations(&profile.line, &layout));
        Self {
            lines: profiles.iter().map(line).collect(),
            layout,
        }
    }

    pub fn add(&mut self, first_row: usize, maxima: &Maxima) {
        let rows = first_row..first_row + maxima.bed.nrows();
        for station in self.lines.iter_mut().flat_map(|(_, stations)| stations) {
            let pixel = self.layout.locate(station.at);
            if let Some((column, row)) = pixel.filter(|(_, row)| rows.contains(row)) {
                let at = [row - first_row, column];
                station.bed = maxima.bed[at];
                station.level = maxima.water_level[at];
                station.depth = maxima.depth[at];
                station.speed = maxima.speed[at];
            }
        }
    }

    pub fn sheet(&self) -> Sheet {
        let rows = self.lines.iter().flat_map(|(name, stations)| {
            stations.iter().map(|station| {
                let place = [station.chainage, station.at[0], station.at[1]];
                let values = [station.bed, station.level, station.depth, station.speed];
                (name.clone(), [&place[..], &values].concat())
            })
        });
        Sheet {
            key: "profile",
            columns: &[
                ("chainage", Length),
                ("x", Fixed),
                ("y", Fixed),
                ("bed", Length),
                ("max_water_level", Length),
                ("max_depth", Length),
                ("max_speed", Speed),
            ],
            rows: rows.collect(),
        }
    }
}

/// Every vertex, and places between them that are at most a pixel apart.
fn stations(line: &[Point], layout: &Layout) -> Vec<Station> {
    let length = |ends: &[Point]| (ends[1][0] - ends[0][0]).hypot(ends[1][1] - ends[0][1]);
    let total: f64 = line.windows(2).map(length).sum();
    let gap = (layout.spacing[0].min(layout.spacing[1])).max(total / MOST_STATIONS);
    let station = |along: f64, at| Station {
        chainage: along * layout.metres_per_unit,
        at,
        bed: f64::NAN,
        level: f64::NAN,
        depth: f64::NAN,
        speed: f64::NAN,
    };
    let (mut stations, mut before) = (Vec::new(), 0.0);
    for ends in line.windows(2) {
        let count = (length(ends) / gap - 1e-9).ceil();
        for share in (0..count as usize).map(|step| step as f64 / count) {
            let at = [0, 1].map(|axis| ends[0][axis] + share * (ends[1][axis] - ends[0][axis]));
            stations.push(station(before + share * length(ends), at));
        }
        before += length(ends);
    }
    stations.extend(line.last().map(|&end| station(total, end)));
    stations
}
