//! How structures and the momentum of the flow around them act on each other.

use super::{Ends, Way};
use crate::grid::{Budget, FILM, Flow, Grid, StepContext};
use crate::lattice::Plane;
use crate::model::GRAVITY;

/// The friction time of a face that a structure shuts, s. Zero would mean that it is dry.
const SHUT: f64 = 1e-6;

/// Water that structures pour into a node.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::structure) struct Jet {
    /// m³/s.
    pub flow: f64,
    /// The flow times its velocity, eastward and northward, m⁴/s².
    pub momentum: [f64; 2],
}

/// What the momentum equation alone would send across an open face.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::structure) struct FaceFlow {
    /// m³/s, and its gain for each metre of fall across the face.
    pub discharge: f64,
    pub conductance: f64,
    /// m².
    pub area: f64,
}

impl Ends {
    /// Takes the velocity heads that Bernoulli's law holds for. A scheme that keeps no
    /// `kinetic_energy` has them from its velocities.
    pub fn note_velocity_heads(
        &mut self,
        context: StepContext<'_>,
        kinetic_energy: Option<&Plane<f32>>,
    ) {
        let read = |cell: usize| {
            let [east, north] = context.flow.centre_velocity.each_ref().map(|it| it[cell]);
            let energy = kinetic_energy.map_or(0.5 * (east * east + north * north), |it| it[cell]);
            let most = kinetic_energy.map_or(f64::MAX, |it| head_brought(context, it, cell));
            let head = (f64::from(energy) / GRAVITY).min(most).max(0.0);
            [head, 0.0, 0.0, 0.0]
        };
        self.sample(context.grid, read, |water, [head, ..]| {
            water.velocity_head = head;
        });
    }

    /// Adds each node's jet to `Δt` times the forces at the faces ahead of it.
    ///
    /// The advection takes water that appears in a cell to be at rest, and charges `u² / 2` for the
    /// speed `u` with which it leaves. The first face gets that back. A jet of speed V brings
    /// `u (V − u)` more, which acts at the second: at the first it would suck down the very level
    /// that is its tailwater.
    pub fn push(&self, jets: &[Jet], context: StepContext<'_>, imbalance: &mut [Plane<f32>; 2]) {
        let (grid, spacing) = (context.grid, context.grid.spacing());
        let counts = [grid.layout.columns, grid.layout.rows];
        for (node, jet) in self.nodes.iter().zip(jets) {
            let momentum = jet.momentum[0].hypot(jet.momentum[1]);
            for axis in (0..2).filter(|&axis| jet.momentum[axis] != 0.0) {
                for beyond in 0..2 {
                    let mut ahead = node.0;
                    ahead[axis] = match jet.momentum[axis] > 0.0 {
                        true => ahead[axis] + 1 + beyond,
                        false => ahead[axis].saturating_sub(beyond),
                    };
                    let face = grid.owned(ahead).filter(|_| ahead[axis] < counts[axis]);
                    let is_open = |face: &usize| context.flow.friction_time[axis][*face] > 0.0;
                    let Some(face) = face.filter(is_open) else {
                        continue;
                    };
                    let behind = face.wrapping_add_signed(-grid.axes()[axis].along);
                    let depths = [behind, face].map(|cell| context.surface.depth[cell]);
                    let area = f64::from(depths[0].max(depths[1]).max(FILM)) * spacing[1 - axis];
                    let speed = momentum / jet.flow;
                    let leaving = (jet.flow / area).min(speed);
                    let work = leaving * [0.5 * leaving, speed - leaving][beyond];
                    let force = work * jet.momentum[axis] / (momentum * spacing[axis]);
                    imbalance[axis][face] += (force * context.step.length) as f32;
                }
            }
        }
    }

    /// Reads the faces of the `ways` in a freshly assembled system.
    pub fn face_flows(
        &mut self,
        ways: &[Way],
        context: StepContext<'_>,
        budget: &Budget,
    ) -> impl Iterator<Item = FaceFlow> {
        let read = |way: &Way, index: usize| {
            let axis = way.face().map_or(0, |face| face.axis);
            let area = f64::from(budget.face_depth[axis][index]) * context.grid.spacing()[1 - axis];
            let [discharge, conductance] = [&budget.transfer, &budget.conductance]
                .map(|plane| f64::from(plane[axis][index]) / context.depth_per_discharge());
            [discharge, conductance, area, 0.0]
        };
        let place = |way: &Way| way.face().map_or([0, 0], |face| face.cell);
        (context.grid).sample(ways, place, read, &mut self.samples);
        (self.samples.iter()).map(|&[discharge, conductance, area, _]| FaceFlow {
            discharge,
            conductance,
            area,
        })
    }
}

/// The highest energy level among the neighbours from which water comes, over a cell's own level, m.
/// Where currents meet in a cell, its kinetic energy would add to more than that.
fn head_brought(context: StepContext<'_>, kinetic_energy: &Plane<f32>, cell: usize) -> f64 {
    let mut highest = None::<f64>;
    for axis in context.grid.axes() {
        for side in [-1, 1] {
            let other = cell.wrapping_add_signed(side * axis.along);
            let face = cell.max(other);
            if context.flow.velocity[axis.own][face] * (side as f32) < 0.0 {
                let rise = f64::from(context.surface.rise[axis.own][face]) * side as f64;
                let head = rise + f64::from(kinetic_energy[other]) / GRAVITY;
                let is_rim = !context.terrain.is_inside(other);
                let head = if is_rim { f64::INFINITY } else { head };
                highest = Some(highest.map_or(head, |it| it.max(head)));
            }
        }
    }
    highest.unwrap_or(0.0)
}

impl Way {
    /// Lets a `loss` of head, m, act on its open face with the other new forces.
    pub fn hold_back(self, loss: f64, context: StepContext<'_>, explicit: &mut [Plane<f32>; 2]) {
        if let Some((axis, index)) = self.owned_face(context.grid) {
            let (step, friction_time) = (context.step, context.flow.friction_time[axis][index]);
            let old_time = f64::from(friction_time).min((1.0 - step.theta) * step.length);
            let slope = loss / context.grid.spacing()[axis];
            explicit[axis][index] -= ((step.length - old_time) * GRAVITY * slope) as f32;
        }
    }

    /// Hands the step's `loss` on as friction at its open face, so that the next step finds the
    /// forces there in balance.
    pub fn keep_as_friction(self, loss: f64, grid: &Grid, flow: &mut Flow) {
        let Some((axis, index)) = self.owned_face(grid) else {
            return;
        };
        let (time, speed) = (
            &mut flow.friction_time[axis][index],
            f64::from(flow.velocity[axis][index].abs()),
        );
        if *time > 0.0 {
            let rate = GRAVITY * loss.abs() / (grid.spacing()[axis] * speed.max(1e-12));
            *time = (1.0 / (1.0 / f64::from(*time) + rate.min(1.0 / SHUT))) as f32;
        }
    }
}
