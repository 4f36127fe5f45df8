//! Each cell's extremes over all steps.

use crate::grid::{Grid, StepContext};
use crate::lattice::hypot;
use crate::lattice::prelude::*;

pub(super) struct Extremes {
    /// The largest mean depth, m.
    pub depth: Plane<f64>,
    /// While flooded: the largest speed, and the largest product of speed and depth.
    pub speed: Plane<f32>,
    pub depth_speed: Plane<f32>,
    /// When the cell was first flooded, s. Zero is never, and time zero is just above it.
    pub arrival: Plane<f32>,
    pub duration: Plane<f32>,
}

impl Extremes {
    pub fn new(grid: &Grid) -> Self {
        let plane = || Plane::zeros(grid.shape);
        Self {
            depth: Plane::zeros(grid.shape),
            speed: plane(),
            depth_speed: plane(),
            arrival: plane(),
            duration: plane(),
        }
    }

    /// Takes in the flow at the start of the step, which has lasted for the step's length.
    pub fn update(&mut self, context: StepContext<'_>, flood_depth: f64) {
        let (depth, deepest) = (context.flow.depth.view(), context.terrain_view().deepest);
        let [u, v] = context.flow.centre_velocity.each_ref().map(Plane::view);
        let (time, elapsed) = (
            (context.step.start as f32).max(f32::MIN_POSITIVE),
            context.step.length as f32,
        );
        let (most_depth, [most_speed, most_product, arrival, duration]) = self.planes_mut();
        let (most_depth, flood_depth) = (most_depth.out(), flood_depth as f32);
        let [most_speed, most_product, arrival, duration] =
            [most_speed, most_product, arrival, duration].map(Plane::out);
        sweep!(context.grid.machine, context.spans, |tile| {
            tile.set_wide(
                most_depth,
                tile.held_wide(most_depth).max(tile.get_wide(depth)),
            );
            let (flooded, zero) = (
                tile.get(deepest).simd_ge(flood_depth) & tile.get(deepest).simd_gt(0.0),
                tile.splat(0.0),
            );
            if flooded.any_true() {
                let speed = flooded.select(hypot(tile.get(u), tile.get(v)), zero);
                tile.set(most_speed, tile.held(most_speed).max(speed));
                tile.set(
                    most_product,
                    tile.held(most_product).max(speed * tile.get(deepest)),
                );
                tile.set(
                    duration,
                    tile.held(duration) + flooded.select(tile.splat(elapsed), zero),
                );
                let arrives = flooded & tile.held(arrival).simd_eq(0.0);
                tile.set(
                    arrival,
                    arrives.select(tile.splat(time), tile.held(arrival)),
                );
            }
        });
    }

    pub fn arrival_time(&self, cell: usize) -> f64 {
        match self.arrival[cell] {
            0.0 => f64::NAN,
            f32::MIN_POSITIVE => 0.0,
            time => time.into(),
        }
    }

    pub fn planes_mut(&mut self) -> (&mut Plane<f64>, [&mut Plane<f32>; 4]) {
        (
            &mut self.depth,
            [
                &mut self.speed,
                &mut self.depth_speed,
                &mut self.arrival,
                &mut self.duration,
            ],
        )
    }

    pub fn exchange(&mut self, grid: &Grid) {
        let (depth, others) = self.planes_mut();
        grid.exchange([depth], 2);
        grid.exchange(others, 1);
    }
}
