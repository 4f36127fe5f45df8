//! Finding nodes on the map, and making ways between them.

use std::collections::BTreeSet;

use super::{Ends, Node, Route, Water, Way};
use crate::grid::{Exchanges, Face, Grid, Terrain, crossings};
use crate::model::{Model, Point};

/// The grid while structures are laid on it. All ranks must make the same calls.
pub(in crate::structure) struct Site<'a> {
    pub grid: &'a Grid,
    pub model: &'a Model,
    terrain: &'a mut Terrain,
    exchanges: &'a mut Exchanges,
    ends: Ends,
    /// The faces that structures have taken.
    pub walls: BTreeSet<Face>,
    pub bridged: BTreeSet<Face>,
}

impl<'a> Site<'a> {
    pub fn new(
        grid: &'a Grid,
        model: &'a Model,
        terrain: &'a mut Terrain,
        exchanges: &'a mut Exchanges,
    ) -> Self {
        Self {
            grid,
            model,
            terrain,
            exchanges,
            ends: Ends::default(),
            walls: BTreeSet::new(),
            bridged: BTreeSet::new(),
        }
    }

    pub fn finish(mut self) -> Ends {
        for &face in &self.walls {
            self.terrain.build_wall(self.grid, face);
        }
        let floors = self.floors(&self.ends.nodes);
        let water = |floor| Water {
            floor,
            ..Water::default()
        };
        self.ends.water = floors.into_iter().map(water).collect();
        self.ends
    }

    /// The error completes a sentence about the point.
    pub fn node_at(&self, point: Point) -> Result<Node, String> {
        let spot = self.terrain.locate(self.grid, self.model, point)?;
        Ok(Node(spot.cell))
    }

    /// The same for many points on the terrain at once. A node outside the model has no floor.
    pub fn nodes_at(&self, points: &[Point]) -> Vec<Option<Node>> {
        let pixels = Vec::from_iter(points.iter().map(|at| self.model.layout.locate(*at)));
        let [across, up] = self.model.pixels_per_cell;
        let within = |pixel: &Option<(usize, usize)>| {
            pixel.map_or([0, 0], |(column, row)| [column / across, row / up])
        };
        let read = |pixel: &Option<(usize, usize)>, _| {
            let tables = self.terrain.tables.as_ref().zip(*pixel);
            let own = tables.and_then(|(tables, (column, row))| tables.pixels(column, row).next());
            (own.map_or(within(pixel), |own| own.owner)).map(|at| at as f64)
        };
        let mut owners = Vec::new();
        self.grid.sample(&pixels, within, read, &mut owners);
        let nodes = pixels.iter().zip(owners);
        (nodes.map(|(pixel, cell)| pixel.map(|_| Node(cell.map(|at| at as usize))))).collect()
    }

    /// Behind and ahead of a face that is not on the grid's edge.
    pub fn beside(face: Face) -> [Node; 2] {
        [face.behind().unwrap_or(face.cell), face.cell].map(Node)
    }

    pub fn centre(&self, node: Node) -> Point {
        self.grid.centre(node.0)
    }

    /// The lowest ground of each, m; NaN outside the model.
    pub fn floors(&self, nodes: &[Node]) -> Vec<f64> {
        let read = |_: &Node, index| match self.terrain.is_inside(index) {
            true => [self.terrain.level(index, 0.0)],
            false => [f64::NAN],
        };
        let mut floors = Vec::new();
        self.grid.sample(nodes, |node| node.0, read, &mut floors);
        floors.into_flattened()
    }

    /// Whether a levee or a gate stands between two nodes.
    pub fn is_walled_off(&self, [from, to]: [Node; 2]) -> bool {
        // A line from centre to centre parts the corners of the very faces that it passes.
        let layout = &self.grid.layout;
        let corners = [from, to].map(|node| layout.to_map(node.0.map(|at| at as f64 + 1.0)));
        crossings(layout, &corners).iter().any(|crossing| {
            let Face { mut cell, axis } = crossing.face;
            cell[axis] = cell[axis].wrapping_sub(1);
            self.walls.contains(&Face {
                cell,
                axis: 1 - axis,
            })
        })
    }

    /// The node's place in [`Ends::water`].
    pub fn watch(&mut self, node: Node) -> usize {
        *self.ends.places.entry(node).or_insert_with(|| {
            self.ends.nodes.push(node);
            self.ends.nodes.len() - 1
        })
    }

    /// Closes a face to all other flow.
    pub fn through_wall(&mut self, face: Face) -> Way {
        self.walls.insert(face);
        Way {
            nodes: Self::beside(face).map(|node| self.watch(node)),
            route: Route::Wall(face),
        }
    }

    pub fn through_open_face(&mut self, face: Face) -> Way {
        self.bridged.insert(face);
        Way {
            nodes: Self::beside(face).map(|node| self.watch(node)),
            route: Route::Open(face),
        }
    }

    /// Between two different nodes, or out of the model.
    pub fn between(&mut self, from: Node, to: Option<Node>) -> Way {
        let cells = [Some(from.0), to.map(|node| node.0)];
        Way {
            nodes: [from, to.unwrap_or(from)].map(|node| self.watch(node)),
            route: Route::Exchange(self.exchanges.add(self.grid, cells)),
        }
    }
}
