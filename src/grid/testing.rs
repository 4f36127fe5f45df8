//! A small basin whose flow a test of a kernel sets face by face.

use super::{Flow, Grid, Step, StepContext, Surface, Terrain, load};
use crate::lattice::{Plane, Ranks, Spans};
use crate::model::{Field, InitialWater, Layout, Model, Point};

/// Unequal, so that a kernel can't mistake one axis for the other.
pub(crate) const SPACING: [f64; 2] = [2.0, 3.0];
pub(crate) const STEP: Step = Step {
    start: 0.0,
    length: 0.5,
    theta: 0.6,
};
const CELLS: [usize; 2] = [19, 14];

pub(crate) struct Basin {
    pub model: Model,
    pub grid: Grid,
    pub spans: Spans,
    pub terrain: Terrain,
    pub flow: Flow,
    pub surface: Surface,
}

impl Basin {
    /// A level floor at 0 with n = 0.03, in which friction has so far been too weak to count.
    pub fn new(depth: impl Fn(f64, f64) -> f64, velocity: impl Fn(Point) -> [f64; 2]) -> Self {
        let layout = Layout::local(CELLS[0], CELLS[1], SPACING);
        let mut model = Model::new(layout, Field::Uniform(0.0), 1.0);
        model.manning = Field::Uniform(0.03);
        model.initial.water = InitialWater::Depth(Field::from_fn(&layout, &depth));
        let grid = Grid::new(&model, 1, Ranks::default()).unwrap();
        let (mut terrain, mut flow) = load(&grid, &model, 1).unwrap();
        flow.open_wet_faces(&grid, &terrain);
        for (row, column, axis) in ndarray::indices((CELLS[1], CELLS[0], 2)) {
            let (face, at) = (
                grid.shape.index(column, row),
                face_point([column, row], axis),
            );
            if flow.friction_time[axis][face] > 0.0 {
                let speed = velocity(at)[axis];
                flow.velocity[axis][face] = speed as f32;
                flow.discharge[axis][face] = (speed * depth(at[0], at[1]) / SPACING[axis]) as f32;
            }
        }
        let (spans, mut surface) = (Spans::full(grid.shape), Surface::new(&grid));
        surface.measure(&grid, &spans, &mut terrain, &flow);
        Self {
            model,
            grid,
            spans,
            terrain,
            flow,
            surface,
        }
    }

    /// Gives every open face this friction time, s.
    pub fn with_friction_time(mut self, time: f32) -> Self {
        let faces = self
            .flow
            .friction_time
            .iter_mut()
            .flat_map(Plane::as_mut_slice);
        faces.filter(|it| **it > 0.0).for_each(|it| *it = time);
        self
    }

    pub fn context(&self) -> StepContext<'_> {
        let Self {
            grid,
            spans,
            terrain,
            flow,
            surface,
            ..
        } = self;
        StepContext {
            grid,
            spans,
            terrain,
            flow,
            surface,
            step: STEP,
        }
    }

    /// The velocities, with NaN at the closed faces.
    pub fn carried(&self) -> [Plane<f32>; 2] {
        [0, 1].map(|axis| {
            let mut plane = Plane::filled(self.grid.shape, f32::NAN);
            for face in
                (0..self.grid.shape.len()).filter(|&face| self.flow.friction_time[axis][face] > 0.0)
            {
                plane[face] = self.flow.velocity[axis][face];
            }
            plane
        })
    }

    /// Compares the faces that no stencil sees the walls from with `expected(axis, midpoint)`.
    #[track_caller]
    pub fn assert_faces(
        &self,
        found: &[Plane<f32>; 2],
        tolerance: f64,
        expected: impl Fn(usize, Point) -> f64,
    ) {
        for axis in 0..2 {
            for cell in inner_cells() {
                let found = f64::from(found[axis][self.grid.shape.index(cell[0], cell[1])]);
                let expected = expected(axis, face_point(cell, axis));
                assert!(
                    (found - expected).abs() <= tolerance,
                    "{found} for {expected} at {cell:?}, axis {axis}"
                );
            }
        }
    }

    /// The same for cells, with `expected(centre)`.
    #[track_caller]
    pub fn assert_cells(
        &self,
        found: &Plane<f32>,
        tolerance: f64,
        expected: impl Fn(Point) -> f64,
    ) {
        for cell in inner_cells() {
            let found = f64::from(found[self.grid.shape.index(cell[0], cell[1])]);
            let expected = expected(self.grid.centre(cell));
            assert!(
                (found - expected).abs() <= tolerance,
                "{found} for {expected} at {cell:?}"
            );
        }
    }
}

fn inner_cells() -> impl Iterator<Item = [usize; 2]> {
    (4..CELLS[1] - 4).flat_map(|row| (4..CELLS[0] - 4).map(move |column| [column, row]))
}

fn face_point(cell: [usize; 2], axis: usize) -> Point {
    let midpoint = super::Face { cell, axis }.midpoint();
    [midpoint[0] * SPACING[0], midpoint[1] * SPACING[1]]
}

/// A point so many `cells` further along an axis.
pub(crate) fn moved(mut at: Point, axis: usize, cells: f64) -> Point {
    at[axis] += cells * SPACING[axis];
    at
}
