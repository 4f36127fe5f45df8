//! Laying structures on the grid, and naming those that cannot lie there.

use std::collections::BTreeMap;

use super::law::Law;
use super::local::Linearised;
use super::{Counts, Memory, Passage, Route, Structures};
use crate::grid::{Cell, Exchanges, Face, Grid, Terrain, crossings, distance, nearest_on_line};
use crate::model::{Barrel, BreachTrigger, Model, Point, StructureKind};

/// A cause, and its remedy.
type Flaw = (String, &'static str);

struct Site<'a> {
    grid: &'a Grid,
    terrain: &'a Terrain,
    model: &'a Model,
    number: usize,
}

impl Structures {
    /// Calls `report` with the number, cause and remedy of each structure that cannot work.
    pub fn new(
        grid: &Grid,
        model: &Model,
        terrain: &mut Terrain,
        exchanges: &mut Exchanges,
        mut report: impl FnMut(usize, String, &str),
    ) -> Self {
        let (mut passages, mut breach_chainage, mut breached) =
            (Vec::new(), Vec::new(), Vec::new());
        for (number, structure) in model.structures.iter().enumerate() {
            let site = Site {
                grid,
                terrain,
                model,
                number,
            };
            let mut breach_at = (0.0, None);
            let placed = site
                .passages(&structure.kind, exchanges)
                .and_then(|placed| {
                    breach_at = site.breach(&structure.kind, &placed)?;
                    Ok(placed)
                });
            match placed {
                Ok(placed) => passages.extend(placed),
                Err((cause, remedy)) => report(
                    number,
                    format!("structure `{}`: {cause}", structure.name),
                    remedy,
                ),
            }
            breach_chainage.push(breach_at.0);
            breached.push(breach_at.1);
        }
        for passage in &passages {
            if let Route::Face { face, .. } = passage.route {
                terrain.build_wall(grid, face);
            }
        }
        Self {
            stated: model.structures.clone(),
            solver: model.numerics.structures,
            ends: passages
                .iter()
                .flat_map(|passage| [passage.from, passage.to.unwrap_or(passage.from)])
                .collect(),
            breach_chainage,
            memory: Memory {
                flows: vec![0.0; passages.len()],
                breached,
            },
            counts: Counts::default(),
            links: Vec::new(),
            samples: Vec::new(),
            passages,
        }
    }

    /// Each structure's faces, or the line between the centres of its two cells.
    pub fn snapped(&self, grid: &Grid) -> Vec<Vec<[Point; 2]>> {
        let mut lines = vec![Vec::new(); self.stated.len()];
        for passage in &self.passages {
            lines[passage.structure].push(match passage.route {
                Route::Face { face, .. } => grid.ends(face),
                Route::Exchange(_) => {
                    [passage.from, passage.to.unwrap_or(passage.from)].map(|cell| grid.centre(cell))
                }
            });
        }
        lines
    }

    /// The culverts and pumps that join two cells, each with its structure's number.
    pub fn pipes(&self) -> impl Iterator<Item = (usize, [Cell; 2])> {
        let pipes = self
            .passages
            .iter()
            .filter(|passage| matches!(passage.route, Route::Exchange(_)));
        pipes.filter_map(|passage| Some((passage.structure, [passage.from, passage.to?])))
    }
}

impl Site<'_> {
    fn passages(
        &self,
        kind: &StructureKind,
        exchanges: &mut Exchanges,
    ) -> Result<Vec<Passage>, Flaw> {
        match kind {
            StructureKind::Weir {
                line,
                crest,
                coefficient,
                ..
            } => self.along(line, crest, "crest", |length, crest| Law::Weir {
                length,
                crest,
                coefficient: *coefficient,
                gap: 0.0,
                gap_floor: crest,
            }),
            StructureKind::Gate {
                line,
                sill,
                opening,
                coefficient,
            } => {
                let lip = vec![sill + opening.range().1.max(1e-9); line.len()];
                let law = |length, _| Law::Gate {
                    length,
                    sill: *sill,
                    coefficient: *coefficient,
                    opening: 0.0,
                };
                self.along(line, &lip, "highest lip", law)
            }
            &StructureKind::Culvert {
                from,
                to,
                barrel,
                invert,
                coefficient,
                flap,
            } => {
                let passage = self.between(
                    from,
                    Some(to),
                    Law::Culvert {
                        barrel,
                        invert,
                        coefficient,
                        flap,
                    },
                    exchanges,
                )?;
                let (Barrel::Round { diameter: height } | Barrel::Box { height, .. }) = barrel;
                let ground = passage.floors[0].min(passage.floors[1]);
                if invert + height <= ground - 0.5 * height.max(10.0) {
                    let cause = format!(
                        "its invert, {invert} m, is far below the ground at both ends, {ground:.2} m"
                    );
                    return Err((
                        cause,
                        "give the invert as a level in metres on the terrain's datum",
                    ));
                }
                Ok(vec![passage])
            }
            &StructureKind::Pump {
                from,
                to,
                level,
                capacity,
            } => Ok(vec![self.between(
                from,
                to,
                Law::Pump { level, capacity },
                exchanges,
            )?]),
        }
    }

    fn passage(
        &self,
        route: Route,
        (from, to): (Cell, Option<Cell>),
        floors: [f64; 2],
        law: Law,
    ) -> Passage {
        let solution = Linearised::steady(0.0);
        Passage {
            structure: self.number,
            route,
            from,
            to,
            floors,
            law,
            levels: floors,
            yields: [1.0; 2],
            solution,
        }
    }

    fn between(
        &self,
        from: Point,
        to: Option<Point>,
        law: Law,
        exchanges: &mut Exchanges,
    ) -> Result<Passage, Flaw> {
        let locate = |key: &str, point: Point| {
            let spot = self.terrain.locate(self.grid, self.model, point);
            spot.map_err(|cause| {
                (
                    format!("its `{key}` end {cause}"),
                    "move it onto the terrain",
                )
            })
        };
        let (from, to) = (
            locate("from", from)?.cell,
            to.map(|to| locate("to", to))
                .transpose()?
                .map(|spot| spot.cell),
        );
        if to == Some(from) {
            return Err((
                "both ends lie in one cell".to_owned(),
                "move them apart, or use smaller cells",
            ));
        }
        let floors = self.floors(&[from, to.unwrap_or(from)]);
        let route = Route::Exchange(exchanges.add(self.grid, [Some(from), to]));
        Ok(self.passage(route, (from, to), [floors[0][0], floors[1][0]], law))
    }

    fn floors(&self, cells: &[Cell]) -> Vec<[f64; 1]> {
        let mut floors = Vec::new();
        self.grid.sample(
            cells,
            |&cell| cell,
            |_, index| [self.terrain.level(index, 0.0)],
            &mut floors,
        );
        floors
    }

    /// Each face stands for the stretch of the line that is nearer to it than to the next ones.
    /// So the lengths add up to the line's, not to the staircase's.
    fn along(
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
        let height =
            crate::model::Series::new(vertices.into_iter().zip(heights.iter().copied()).collect());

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
    fn breach(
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
