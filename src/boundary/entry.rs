//! How much energy a level boundary may give to the water that comes in.
//!
//! Held at the stated level at any speed, entering water would get its velocity head for nothing,
//! and an eddy that draws it in would run away. So the water outside is at rest, except for a river
//! that runs through the model: that comes with the section's mean current.

use super::{Boundaries, Memory, Opening, RimFace};
use crate::grid::StepContext;
use crate::model::{Condition, GRAVITY};

impl Boundaries {
    /// Sets the free head of the live faces. It is that of their share of the boundary's net
    /// inflow. It is no more than the fall to the lowest other way out, plus the velocity head that
    /// leaves there, so that it can't drive the flow by itself.
    pub(super) fn allow_heads(&mut self, context: StepContext<'_>) {
        let time = context.step.end();
        for (number, opening) in self.openings.iter().enumerate() {
            // The level at which `law::against_level` wets the face.
            let level_at = |rim: &RimFace| match &opening.condition {
                Condition::Depth(depth) => rim.lowest + depth.at(time),
                _ => opening.entry_level + rim.drop,
            };
            if !matches!(
                opening.condition,
                Condition::WaterLevel(_) | Condition::Stations(_) | Condition::Depth(_)
            ) {
                continue;
            }
            let live = &mut self.live[opening.live.clone()];
            if self.gives_head {
                live.iter_mut()
                    .for_each(|crossing| crossing.free_head = None);
                continue;
            }
            let (mut inflow, mut conveyance) = (0.0, 0.0);
            for crossing in live.iter() {
                let rim = &self.faces[crossing.number];
                let (wetted, width) = (
                    rim.profile.wetted(level_at(rim)),
                    context.grid.spacing()[1 - rim.face.axis],
                );
                inflow -= width * wetted.depth * crossing.memory.velocity;
                conveyance += width * wetted.conveyance * rim.cosine;
            }
            if inflow <= 0.0 {
                continue;
            }
            let others = self
                .openings
                .iter()
                .enumerate()
                .filter(|other| other.0 != number);
            let exit = others
                .map(|(_, other)| other.exit_level(&self.faces) - other.leaving_head(&self.memory))
                .fold(f64::INFINITY, f64::min);
            for crossing in live {
                let rim = &self.faces[crossing.number];
                let wetted = rim.profile.wetted(level_at(rim));
                if wetted.depth > 0.0 {
                    let speed =
                        inflow * rim.cosine * wetted.conveyance / (conveyance * wetted.depth);
                    let head = speed * speed / (2.0 * GRAVITY);
                    crossing.free_head = Some(head.min(level_at(rim) - exit).max(0.0));
                }
            }
        }
    }
}

impl Opening {
    /// The mean velocity head of the water that leaves here, m.
    fn leaving_head(&self, memory: &[Memory]) -> f64 {
        let speeds = memory[self.faces.clone()]
            .iter()
            .map(|face| face.velocity.max(0.0));
        let cubes: f64 = speeds.clone().map(|speed| speed.powi(3)).sum();
        cubes / (2.0 * GRAVITY * speeds.sum::<f64>().max(1e-12))
    }

    /// The level down to which water may fall as it leaves here, m.
    fn exit_level(&self, faces: &[RimFace]) -> f64 {
        match &self.condition {
            Condition::WaterLevel(_) | Condition::Stations(_) => self.entry_level,
            Condition::Discharge { discharge, .. } if discharge.range().0 >= 0.0 => f64::INFINITY,
            _ => super::shared::lowest(&faces[self.faces.clone()]),
        }
    }
}
