//! Laying structures on the grid, and naming those that cannot lie there.

use super::law::Law;
use super::local::Linearised;
use super::{Counts, Memory, Passage, Route, Structures};
use crate::grid::{Cell, Exchanges, Grid, Terrain};
use crate::model::{Barrel, Model, Point, StructureKind};

/// A cause, and its remedy.
pub(super) type Flaw = (String, &'static str);

pub(super) struct Site<'a> {
    pub grid: &'a Grid,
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
                        "its invert, {invert:.2} m, is far below the ground at both ends, {ground:.2} m"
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

    pub fn passage(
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

    pub fn floors(&self, cells: &[Cell]) -> Vec<[f64; 1]> {
        let mut floors = Vec::new();
        self.grid.sample(
            cells,
            |&cell| cell,
            |_, index| [self.terrain.level(index, 0.0)],
            &mut floors,
        );
        floors
    }
}
