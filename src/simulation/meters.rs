//! Gauges, and the discharge across lines.

use super::remote::Command;
use super::{GaugeReading, Segment, Simulation, SnappedLines};
use crate::free_surface::Outlets;
use crate::grid::{Cell, Face, Grid, Spot, crossings};
use crate::model::Section;

/// The faces of a line, and the culverts and pumps that pass it, each with its sign.
struct Meter {
    faces: Vec<(Face, f64)>,
    structures: Vec<(usize, f64)>,
}

pub(super) struct Meters {
    gauges: Vec<Spot>,
    /// The sections, and then the boundaries.
    lines: Vec<Meter>,
}

impl Meters {
    pub fn new(grid: &Grid, gauges: Vec<Spot>, sections: &[Section], outlets: &Outlets) -> Self {
        let sections = sections.iter().map(|section| {
            let found = crossings(&grid.layout, &section.line);
            let faces: Vec<_> = found
                .iter()
                .map(|crossing| (crossing.face, crossing.sign))
                .collect();
            let pipes = outlets
                .structures
                .pipes()
                .map(|(number, ends)| (number, passages(&faces, ends)));
            Meter {
                structures: pipes.filter(|pipe| pipe.1 != 0.0).collect(),
                faces,
            }
        });
        let boundaries = outlets.boundaries.inward_faces().map(|faces| Meter {
            faces,
            structures: Vec::new(),
        });
        Self {
            gauges,
            lines: sections.chain(boundaries).collect(),
        }
    }

    pub fn faces(&self, line: usize) -> &[(Face, f64)] {
        &self.lines[line].faces
    }
}

/// How often a straight walk from one cell to another crosses the faces to the right, less how
/// often to the left.
fn passages(faces: &[(Face, f64)], [from, to]: [Cell; 2]) -> f64 {
    let spans = [0, 1].map(|axis| from[axis].abs_diff(to[axis]));
    let (mut at, mut count) = (from, 0.0);
    while at != to {
        let done = [0, 1].map(|axis| 2 * from[axis].abs_diff(at[axis]) + 1);
        let axis = usize::from(done[0] * spans[1] > done[1] * spans[0]);
        let (before, forward) = (at, to[axis] > at[axis]);
        at[axis] = if forward { at[axis] + 1 } else { at[axis] - 1 };
        let face = Face {
            cell: if forward { at } else { before },
            axis,
        };
        let signs: f64 = faces
            .iter()
            .filter(|crossed| crossed.0 == face)
            .map(|crossed| crossed.1)
            .sum();
        count += if forward { signs } else { -signs };
    }
    count
}

impl Simulation {
    /// The model's gauges at a `time` within the last step.
    pub(crate) fn gauges_at(&self, time: f64) -> Vec<GaugeReading> {
        self.announce(&Command::Gauges(time));
        let (moment, mut samples) = (self.moment(time), Vec::new());
        let read = |spot: &Spot, _| {
            let cell = self.grid.shape.index(spot.cell[0], spot.cell[1]);
            let depth = match (&self.terrain.tables, spot.pixel) {
                (Some(tables), Some(pixel)) => pixel.depth(
                    &tables.pool(&self.grid, &self.terrain, cell, |cell| moment.depth(cell)),
                    spot.bed,
                ),
                _ => moment.depth(cell),
            };
            let [u, v] = moment.velocity(cell, depth);
            [spot.bed + depth, depth, u, v]
        };
        self.grid
            .sample(&self.meters.gauges, |spot| spot.within, read, &mut samples);
        samples
            .into_iter()
            .map(|[water_level, depth, u, v]| GaugeReading {
                water_level,
                depth,
                velocity: [u, v],
            })
            .collect()
    }

    /// m³/s in the mean over the last step, in which `_time` lies, so that they agree with the
    /// ledger: the model's sections, then its boundaries (positive inward), then its structures
    /// (positive from `from` to `to`, or to the right of the line).
    pub(crate) fn discharges_at(&self, _time: f64) -> Vec<f64> {
        self.announce(&Command::Discharges);
        let owned = |&(face, sign): &(Face, f64)| {
            Some(sign * f64::from(self.flow.discharge[face.axis][self.grid.owned(face.cell)?]))
        };
        let through_faces = |meter: &Meter| {
            meter
                .faces
                .iter()
                .filter_map(owned)
                .fold(0.0, |sum, flow| sum + flow)
                * self.grid.cell_area()
        };
        let mut discharges: Vec<f64> = self.meters.lines.iter().map(through_faces).collect();
        self.grid.machine.ranks.sum(&mut discharges);
        let structures = &self.outlets.structures;
        for (discharge, meter) in discharges.iter_mut().zip(&self.meters.lines) {
            meter
                .structures
                .iter()
                .for_each(|&(number, sign)| *discharge += sign * structures.flow(number));
        }
        discharges.extend(structures.discharges());
        discharges
    }

    pub(crate) fn snapped_lines(&self) -> SnappedLines {
        let segments = |meter: &Meter| {
            meter
                .faces
                .iter()
                .map(|&(face, _)| self.grid.ends(face))
                .collect::<Vec<Segment>>()
        };
        let (sections, boundaries) = self.meters.lines.split_at(self.model.sections.len());
        SnappedLines {
            boundaries: boundaries.iter().map(segments).collect(),
            sections: sections.iter().map(segments).collect(),
            structures: self.outlets.structures.snapped(&self.grid),
        }
    }
}
