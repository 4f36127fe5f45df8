//! How implicit a step is.

use super::control::Plan;
use super::{RunError, Simulation};
use crate::free_surface::Unsolved;
use crate::grid::Step;
use crate::model::Advection;
use crate::solvers::Status;

/// Above a half by enough to damp the shortest waves: little where the step follows them, and
/// more on the way to nine times the step that does.
const THETA: [f64; 2] = [0.52, 0.55];

impl Simulation {
    /// The planned step with its θ. A plan has no length once the flow is no longer finite.
    pub(super) fn step_of(&self, plan: Plan) -> Result<Step, RunError> {
        let (numerics, wave) = (self.model.numerics, self.progress.control.statistics.wave);
        let unresolved = ((plan.length() * wave.value - 1.0) / 8.0).clamp(0.0, 1.0);
        let usual = match numerics.advection {
            Advection::SemiLagrangian => 1.0,
            _ => THETA[0] + unresolved * (THETA[1] - THETA[0]),
        };
        let theta = match self.effort().steps {
            // The friction is not known yet, and the levels may be far from balance.
            0 => 1.0,
            _ => numerics.theta.unwrap_or(usual),
        };
        let step = Step {
            start: plan.start,
            length: plan.length(),
            theta,
        };
        if step.length > 0.0 {
            return Ok(step);
        }
        Err(self.stuck(
            Unsolved {
                status: Status::NonFinite,
                cell: wave.cell,
            },
            step,
        ))
    }
}
