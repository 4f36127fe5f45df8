//! Finding the faces of each boundary.

use std::collections::BTreeMap;

use super::law::Crossing;
use super::{Boundaries, Memory, Opening, RimFace};
use crate::grid::{Exchanges, Face, Flow, Grid, Terrain, nearest_on_line};
use crate::model::{Boundary, Condition, Edge, Placement};

/// A face at a steeper angle to the line than this cosine's is part of the bank.
const LEAST_COSINE: f64 = 0.1;

impl Boundaries {
    /// Calls `report` with the number, cause and remedy of each boundary that cannot work.
    pub fn new(
        grid: &Grid,
        terrain: &Terrain,
        flow: &Flow,
        stated: &[Boundary],
        exchanges: &mut Exchanges,
        mut report: impl FnMut(usize, String, &str),
    ) -> Self {
        let rim = if stated.is_empty() {
            Vec::new()
        } else {
            rim_faces(grid, terrain, flow)
        };
        let (mut boundaries, mut taken) = (Self::default(), BTreeMap::new());
        for (
            number,
            Boundary {
                name,
                placement,
                condition,
            },
        ) in stated.iter().enumerate()
        {
            let place = |rim: &RimFace| {
                Some(RimFace {
                    cosine: cosine(grid, placement, rim)?,
                    ..rim.clone()
                })
            };
            let faces = grid
                .machine
                .ranks
                .pool(rim.iter().filter_map(place).collect());
            let at = |rim: &RimFace| {
                let [x, y] = grid.layout.to_map(rim.face.midpoint());
                format!("({x:.2}, {y:.2})")
            };
            if faces.is_empty() {
                let (cause, remedy) = match placement {
                    Placement::Edge(_) => (
                        "the terrain has no data along its edge",
                        "give a `line` along the rim of the data instead",
                    ),
                    Placement::Line(_) => (
                        "its line takes no face",
                        "draw it along the model's rim, within one cell of it and over at least one cell's width",
                    ),
                };
                report(number, format!("boundary `{name}`: {cause}"), remedy);
            }
            let shared = faces
                .iter()
                .filter_map(|rim| Some((rim, taken.insert(rim.face, name)?)))
                .last();
            if let Some((rim, other)) = shared {
                report(
                    number,
                    format!("boundary `{name}` overlaps `{other}` at {}", at(rim)),
                    "shorten or move one of them",
                );
            }
            let smooth = faces.iter().find(|rim| !rim.profile.has_friction());
            if let (Condition::NormalDepth { .. }, Some(rim)) = (condition, smooth) {
                let cause = format!(
                    "boundary `{name}` has no normal depth, since Manning's n is 0 at {}",
                    at(rim)
                );
                report(
                    number,
                    cause,
                    "set `friction.manning`, or use type = \"free\"",
                );
            }
            let deepest = faces.iter().min_by(|a, b| a.lowest.total_cmp(&b.lowest));
            let deepest = deepest.filter(|_| matches!(condition, Condition::Discharge { .. }));
            let remainder = deepest.map(|rim| exchanges.add(grid, [None, Some(rim.inner)]));
            let first = boundaries.faces.len();
            boundaries.faces.extend(faces);
            boundaries.openings.push(Opening {
                condition: condition.clone(),
                faces: first..boundaries.faces.len(),
                live: 0..0,
                entry_level: f64::NEG_INFINITY,
                remainder,
            });
        }
        boundaries.memory = boundaries
            .faces
            .iter()
            .map(|rim| Memory {
                velocity: rim.still[1],
                current: rim.still[1],
            })
            .collect();
        // Until the first step chooses, the live faces are those that begin with a current.
        let moving =
            (boundaries.memory.iter().enumerate()).filter(|(_, memory)| memory.velocity != 0.0);
        boundaries.live = Vec::from_iter(moving.map(|(number, &memory)| Crossing {
            number,
            memory,
            ..Crossing::default()
        }));

        boundaries
    }
}

/// The faces between this rank's cells and the outside.
fn rim_faces(grid: &Grid, terrain: &Terrain, flow: &Flow) -> Vec<RimFace> {
    let mut faces = Vec::new();
    for inner in grid
        .shape
        .owned_rows()
        .flat_map(|row| (0..grid.layout.columns).map(move |column| [column, row]))
    {
        let cell = grid.shape.index(inner[0], inner[1]);
        for (axis, side) in grid
            .axes()
            .into_iter()
            .flat_map(|axis| [(axis, -1), (axis, 1)])
        {
            let outer = cell.wrapping_add_signed(side * axis.along);
            if !terrain.is_inside(cell) || terrain.is_inside(outer) {
                continue;
            }
            let mut face = Face {
                cell: inner,
                axis: axis.own,
            };
            face.cell[axis.own] += usize::from(side > 0);
            let (profile, drop) = terrain.rim(axis.own, cell.max(outer), cell, -side * axis.along);
            let outward = side as f64;
            let still = [
                terrain.level(cell, flow.depth[cell]),
                outward * f64::from(flow.centre_velocity[axis.own][cell]),
            ];
            if !profile.strips.is_empty() {
                faces.push(RimFace {
                    face,
                    inner,
                    outward,
                    cosine: 1.0,
                    lowest: profile.lowest(),
                    profile,
                    drop,
                    still,
                });
            }
        }
    }
    faces
}

/// The cosine of the angle between a face and the boundary, if the boundary takes the face.
fn cosine(grid: &Grid, placement: &Placement, rim: &RimFace) -> Option<f64> {
    let (layout, face) = (&grid.layout, rim.face);
    match placement {
        Placement::Edge(edge) => {
            let (axis, at) = match edge {
                Edge::West => (0, 0),
                Edge::East => (0, layout.columns),
                Edge::South => (1, 0),
                Edge::North => (1, layout.rows),
            };
            (face.axis == axis && face.cell[axis] == at).then_some(1.0)
        }
        Placement::Line(line) => {
            let nearest = nearest_on_line(line, layout.to_map(face.midpoint()))?;
            let cosine = nearest.direction[1 - face.axis].abs();
            let reach = layout.spacing[0].max(layout.spacing[1]) * (1.0 + 1e-9);
            (!nearest.overshoots && nearest.distance <= reach && cosine > LEAST_COSINE)
                .then_some(cosine)
        }
    }
}
