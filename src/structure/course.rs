//! Laying a levee or a gate along the faces that its line crosses.

use std::collections::BTreeMap;

use super::law::Law;
use super::place::{Flaw, Site};
use super::{Passage, Route};
use crate::grid::{Cell, Face, crossings, distance, nearest_on_line};
use crate::model::{BreachTrigger, Point, Series, StructureKind};

impl Site<'_> {
    /// Each face stands for the stretch of the line that is nearer to it than to the next ones.
    /// So the lengths add up to the line's, not to the staircase's.
    pub fn along(
        &self,
        line: &[Point],
        heights: &[f64],
        height_name: &str,
        law: impl Fn(f64, f64) -> Law,
    ) -> Result<Vec<Passage>, Flaw> {
        let layout = &self.grid.layout;
        let slack = |point: &&Point| {
            let at = layout.to_grid(**point);
            !(-1.0..=layout.columns as f64 + 1.0).contains(&at[0])
                || !(-1.0..=layout.rows as f64 + 1.0).contains(&at[1])
        };
        if let Some([x, y]) = line.iter().find(slack) {
            return Err((
                format!("its line leaves the terrain, at ({x:.2}, {y:.2})"),
                "end it on the terrain, or within a cell of its edge",
            ));
        }
        let mut vertices = vec![0.0];
        line.windows(2).for_each(|ends| {
            vertices.push(
                vertices[vertices.len() - 1] + distance(ends[0], ends[1]) * layout.metres_per_unit,
            )
        });
        let total = vertices[vertices.len() - 1];
        let height = Series::new(vertices.into_iter().zip(heights.iter().copied()).collect());

        let mut found = crossings(layout, line);
        found.retain(|crossing| {
            (1..[layout.columns, layout.rows][crossing.face.axis])
                .contains(&crossing.face.cell[crossing.face.axis])
        });
        let cell_size = self.grid.spacing()[0].hypot(self.grid.spacing()[1]);
        let edge = |at: usize| match (
            at.checked_sub(1).map(|at| found[at].chainage),
            found.get(at),
        ) {
            (Some(before), Some(after)) => 0.5 * (before + after.chainage),
            (None, Some(first)) => (first.chainage - cell_size).max(0.0),
            (last, None) => last.map_or(0.0, |last| (last + cell_size).min(total)),
        };
        let mut stretches: BTreeMap<Face, (f64, [f64; 2], f64)> = BTreeMap::new();
        for (at, crossing) in found.iter().enumerate() {
            let chainage = [edge(at), edge(at + 1)];
            stretches
                .entry(crossing.face)
                .or_insert((crossing.sign, chainage, 0.0))
                .2 += chainage[1] - chainage[0];
        }
        let cells: Vec<Cell> = stretches
            .keys()
            .flat_map(|face| [face.behind().unwrap_or(face.cell), face.cell])
            .collect();
        let (floors, mut passages, mut clearance) =
            (self.floors(&cells), Vec::new(), (f64::NEG_INFINITY, 0.0));
        for (at, (face, (sign, chainage, length))) in stretches.into_iter().enumerate() {
            let (floors, top) = (
                [floors[2 * at][0], floors[2 * at + 1][0]],
                height.at(0.5 * (chainage[0] + chainage[1])),
            );
            if !(floors[0] + floors[1]).is_nan() {
                let room = top - floors[0].max(floors[1]);
                clearance = if room > clearance.0 {
                    (room, top)
                } else {
                    clearance
                };
                passages.push(self.passage(
                    Route::Face {
                        face,
                        sign,
                        chainage,
                    },
                    (cells[2 * at], Some(face.cell)),
                    floors,
                    law(length, top),
                ));
            }
        }
        match clearance {
            _ if passages.is_empty() => Err((
                "its line parts no two cells of the model".to_owned(),
                "draw it over the terrain, at least one cell long",
            )),
            (room, top) if room < -1e-3 => Err((
                format!(
                    "its {height_name}, {top:.2} m, is below the ground all along its line, by {:.2} m or more",
                    -room
                ),
                "give it as a level in metres on the terrain's datum",
            )),
            _ => Ok(passages),
        }
    }

    /// The chainage of a breach's centre, and when it begins if that is known.
    pub fn breach(
        &self,
        kind: &StructureKind,
        passages: &[Passage],
    ) -> Result<(f64, Option<f64>), Flaw> {
        let StructureKind::Weir {
            line,
            breach: Some(breach),
            ..
        } = kind
        else {
            return Ok((0.0, None));
        };
        let chainage = nearest_on_line(line, breach.at).map_or(0.0, |nearest| nearest.chainage)
            * self.grid.layout.metres_per_unit;
        let holds = |passage: &Passage| matches!(passage.route, Route::Face { chainage: [start, end], .. } if (start..=end).contains(&chainage));
        if !passages.iter().any(holds) {
            return Err((
                "its breach lies on a part of the line that is outside the model".to_owned(),
                "move `breach.at`",
            ));
        }
        Ok((
            chainage,
            if let BreachTrigger::Time(time) = breach.trigger {
                Some(time)
            } else {
                None
            },
        ))
    }
}
