//! Carrying the imbalance downstream during the step, implicitly:
//!
//! `(1 + θ Δt r + θ Δt L) w = Δt R`
//!
//! `L` is first-order upwind advection and viscosity, and `w` the change of velocity if the surface
//! stood still. The free surface is then solved for on its own, which is Beam and Warming's (1976)
//! approximate factorisation. It is stable at any Courant number in subcritical flow, and `w` is
//! zero wherever `R` is, however roughly it is solved for.

use super::conserving::side_flows;
use super::jumps::jump_at;
use crate::forcing::Mixing;
use crate::grid::{Axis, StepContext};
use crate::lattice::prelude::*;

/// One of Jacobi's sweeps carries the imbalance one cell. With this many for each cell that the
/// current crosses in the step, all but a few per cent of it gets where it should.
const SWEEPS_PER_CELL: f64 = 1.5;
const MOST_SWEEPS_FOR_CURRENT: f64 = 64.0;
/// A stated viscosity needs this many more for each unit of `ν Δt (1/Δx² + 1/Δy²)`.
const SWEEPS_PER_DIFFUSION: f64 = 18.0;
const MOST_SWEEPS_FOR_VISCOSITY: f64 = 10_000.0;
/// Smaller changes, m/s, are dropped before they decay into numbers that are slow to compute.
const NEGLIGIBLE: f32 = 1e-20;

#[derive(Clone, Copy)]
pub(super) struct Transport<'a> {
    pub context: StepContext<'a>,
    pub mixing: Option<Mixing<'a>>,
    pub jump: View<'a, f32>,
    /// The flow Courant number, if the current carries the imbalance.
    pub courant: Option<f64>,
}

impl Transport<'_> {
    /// Turns each face's `Δt R` into its impulse, `(1 + θ Δt r) w`. The other planes are scratch.
    pub fn spread(
        self,
        imbalance: &mut [Plane<f32>; 2],
        weights: [&mut [Plane<f32>; 2]; 2],
        changes: &mut [Plane<f32>; 2],
    ) {
        let stated = self.mixing.and_then(|mixing| mixing.stated);
        let diffusion = stated.map(|rate| SWEEPS_PER_DIFFUSION * rate * self.context.step.length);
        if self.courant.or(diffusion).is_none() {
            return;
        }
        let advection =
            (SWEEPS_PER_CELL * self.courant.unwrap_or(0.0)).min(MOST_SWEEPS_FOR_CURRENT);
        let sweeps = (advection + diffusion.unwrap_or(0.0).min(MOST_SWEEPS_FOR_VISCOSITY)).ceil()
            as usize
            + 1;
        let [[back, front], [right, left]] = weights;
        let mut weights = [back, front, right, left];
        for (axis, imbalance) in self.context.grid.axes().into_iter().zip(imbalance) {
            self.weigh(axis, imbalance, &mut weights, &mut changes[0]);
            let weights = weights.each_ref().map(|plane| plane.view());
            for _ in 1..sweeps {
                self.relax(axis, imbalance, weights, changes);
                changes.swap(0, 1);
            }
            self.finish(axis, imbalance, weights, &mut changes[0]);
        }
    }

    /// `[1 + θ Δt (r + outflow)] w − θ Δt Σ inflow · w_neighbour = Δt R`
    ///
    /// Divides each equation by its diagonal, which leaves a weight for each of the four neighbours.
    fn weigh(
        self,
        axis: Axis,
        imbalance: &mut Plane<f32>,
        weights: &mut [&mut Plane<f32>; 4],
        guess: &mut Plane<f32>,
    ) {
        let Self {
            context,
            mixing,
            jump,
            courant,
        } = self;
        let (step, depth, flow) = (context.step, context.surface.depth.view(), context.flow);
        let (velocity, friction) = (flow.velocity[axis.own].view(), flow.friction());
        let discharge = [axis.own, axis.other].map(|it| flow.discharge[it].view());
        let (length, carries) = (step.length as f32, f32::from(courant.is_some()));
        let (imbalance, guess, weights) = (
            imbalance.out(),
            guess.out(),
            weights.each_mut().map(|plane| plane.out()),
        );
        sweep!(context.grid.machine, context.spans, |tile| {
            friction.prefetch(tile, axis.own);
            let crossing = tile.get(velocity) * axis.per_length;
            let [back, front, right, left] = side_flows(*tile, axis, discharge, depth);
            let mut rates = [back.max(crossing), -front.min(crossing), right, -left];
            for rate in &mut rates {
                *rate = rate.max(0.0) * carries;
            }
            let advected = (rates[0] + rates[1]) + (rates[2] + rates[3]);
            if let Some(mixing) = mixing {
                // Twice over, which is fully implicit: few sweeps would not hold down a chequerboard.
                for (rate, rubbing) in rates.iter_mut().zip(mixing.rates(*tile, axis)) {
                    *rate += rubbing * 2.0;
                }
            }
            // To conserve momentum in a bore, the diagonal has what leaves, and not what comes in.
            let inflow = (rates[0] + rates[1]) + (rates[2] + rates[3]);
            let filling = ((back - front) + (right - left)) * jump_at(*tile, axis, jump);
            let outflow = inflow - filling.min(0.5 / length).min(inflow);

            let new_time = length - step.old_time(friction.time(*tile, axis.own));
            let friction_rate = friction.rate_times(*tile, axis.own, tile.splat(1.0));
            let diagonal = new_time.mul_add(outflow + friction_rate, 1.0);
            let scale = (friction.is_open(*tile, axis.own)).select(1.0 / diagonal, tile.splat(0.0));
            for (weight, rate) in weights.into_iter().zip(rates) {
                tile.set(weight, rate * (new_time * scale));
            }
            let own = tile.held(imbalance) * scale;
            tile.set(imbalance, own);
            // As if the neighbours changed alike, up to twice the face's own change.
            tile.set(guess, own / (1.0 - (advected * new_time * scale).min(0.5)));
        });
    }

    /// `w = own + Σ weight · w_neighbour`
    fn relax(
        self,
        axis: Axis,
        own: &Plane<f32>,
        weights: [View<'_, f32>; 4],
        [old, new]: &mut [Plane<f32>; 2],
    ) {
        self.context.grid.exchange([&mut *old], 1);
        let (own, old, new) = (own.view(), old.view(), new.out());
        sweep!(self.context.grid.machine, self.context.spans, |tile| {
            let change = tile.get(own) + brought(tile, axis, weights, old);
            tile.set(
                new,
                change
                    .abs()
                    .simd_gt(NEGLIGIBLE)
                    .select(change, tile.splat(0.0)),
            );
        });
    }

    /// The last sweep, whose change becomes an impulse: `(1 + θ Δt r) w`.
    fn finish(
        self,
        axis: Axis,
        own: &mut Plane<f32>,
        weights: [View<'_, f32>; 4],
        old: &mut Plane<f32>,
    ) {
        let StepContext {
            grid,
            spans,
            flow,
            step,
            ..
        } = self.context;
        grid.exchange([&mut *old], 1);
        let (own, old, friction) = (own.out(), old.view(), flow.friction());
        sweep!(grid.machine, spans, |tile| {
            let change = tile.held(own) + brought(tile, axis, weights, old);
            friction.prefetch(tile, axis.own);
            let new_time = step.length as f32 - step.old_time(friction.time(*tile, axis.own));
            let by_friction = friction.rate_times(*tile, axis.own, new_time);
            tile.set(own, change * (by_friction + 1.0));
        });
    }
}

/// The part of a face's change that comes from its neighbours'.
#[inline(always)]
fn brought<S: Simd>(
    tile: Tile<S>,
    axis: Axis,
    weights: [View<'_, f32>; 4],
    change: View<'_, f32>,
) -> Lanes<S> {
    tile.prefetch([change]);
    let along = tile.get(weights[0]).mul_add(
        tile.near(change, -axis.along),
        tile.get(weights[1]) * tile.near(change, axis.along),
    );
    let across = tile.get(weights[2]).mul_add(
        tile.near(change, -axis.across),
        tile.get(weights[3]) * tile.near(change, axis.across),
    );
    along + across
}
