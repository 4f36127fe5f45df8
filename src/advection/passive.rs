//! The path lines and the interpolation on a given current, apart from any water. The validation
//! suite checks them this way, against Martin and Gorelick's (2005) tests.

use ndarray::Array2;

use super::bicubic::Patch;
use super::departure::{PathLines, Place};
use crate::grid::Axis;
use crate::lattice::prelude::*;
use crate::lattice::{Cursor, Instructions, Ranks, Shape, Spans};
use crate::model::{Departure, Layout, Point};

/// A steady velocity field, sampled on the faces of a grid.
pub(crate) struct Current {
    layout: Layout,
    shape: Shape,
    velocity: [Plane<f32>; 2],
    /// The largest velocity component over its spacing, 1/s.
    crossing_rate: f64,
}

impl Current {
    pub fn new(layout: Layout, velocity_at: impl Fn(Point) -> [f64; 2]) -> Self {
        let shape = Shape::new(layout.columns + 1, 0..layout.rows + 1, 4);
        let (mut velocity, mut crossing_rate) =
            ([Plane::zeros(shape), Plane::zeros(shape)], 0.0_f64);
        for (row, column, axis) in ndarray::indices((layout.rows + 1, layout.columns + 1, 2)) {
            let face = crate::grid::Face {
                cell: [column, row],
                axis,
            };
            if face.cell[1 - axis] < [layout.columns, layout.rows][1 - axis] {
                let component = velocity_at(layout.to_map(face.midpoint()))[axis];
                velocity[axis][shape.index(column, row)] = component as f32;
                crossing_rate = crossing_rate.max(component.abs() / layout.spacing[axis]);
            }
        }
        Self {
            layout,
            shape,
            velocity,
            crossing_rate,
        }
    }

    fn paths(&self, method: Departure, duration: f64) -> PathLines<'_> {
        let fewest = (self.crossing_rate * duration).ceil().max(1.0) as usize;
        PathLines {
            method,
            velocity: self.velocity.each_ref().map(Plane::view),
            scale: self
                .layout
                .spacing
                .map(|spacing| (-duration / spacing) as f32),
            stride: self.shape.stride as i32,
            partial_steps: if method == Departure::Sut {
                2 * fewest + 2
            } else {
                fewest
            },
            reach: f32::MAX,
        }
    }

    /// Where the water at `arrival` was `duration` earlier, and the partial steps taken to there.
    pub fn trace_back(&self, method: Departure, arrival: Point, duration: f64) -> (Point, usize) {
        let grid = self.layout.to_grid(arrival);
        let cell = grid.map(f64::floor);
        let at = Cursor::at(
            Instructions::portable(),
            self.shape,
            cell[0] as usize,
            cell[1] as usize,
        );
        let start = Place {
            cell: [at.splat(0.0); 2],
            fraction: grid.map(|at_grid| at.splat(at_grid.fract() as f32)),
        };
        let ([end], steps) =
            self.paths(method, duration)
                .trace(at, [start], [Mask::from_bitmask(at.simd, 1)]);
        let end = [0, 1].map(|axis| {
            cell[axis] + f64::from(end.cell[axis][0]) + f64::from(end.fraction[axis][0])
        });
        (self.layout.to_map(end), steps)
    }

    /// Carries values at the cell centres for `steps` steps of `length` seconds, without clipping.
    pub fn carry(
        &self,
        method: Departure,
        values: &Array2<f64>,
        length: f64,
        steps: usize,
    ) -> Array2<f64> {
        let (machine, spans) = (Machine::new(1, Ranks::default()), Spans::full(self.shape));
        let (mut old, mut new) = (Plane::zeros(self.shape), Plane::zeros(self.shape));
        values
            .indexed_iter()
            .for_each(|((row, column), &value)| old[self.shape.index(column, row)] = value as f32);
        let axis = Axis {
            own: 0,
            other: 1,
            along: 1,
            across: self.shape.stride as isize,
            per_length: 1.0,
        };
        let (paths, simd) = (self.paths(method, length), Instructions::portable());
        for _ in 0..steps {
            let (from, to) = (old.view(), new.out());
            machine.sweep::<_, 0, 0>(simd, &spans, move |tile, _| {
                let centre = Place {
                    cell: [tile.splat(0.0); 2],
                    fraction: [tile.splat(0.5); 2],
                };
                let ([end], _) = paths.trace(*tile, [centre], [Mask::splat(simd, true)]);
                let patch = Patch::around(*tile, axis, end.offset_from([0.5; 2]));
                tile.set(to, patch.interpolate::<false>(patch.nodes(from)));
            });
            std::mem::swap(&mut old, &mut new);
        }
        Array2::from_shape_fn(values.dim(), |(row, column)| {
            old[self.shape.index(column, row)].into()
        })
    }
}
