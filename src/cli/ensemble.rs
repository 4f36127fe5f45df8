//! `thalweg ensemble`: runs many versions of a scenario, and says what they show together.

use super::study::Arguments;
use super::{Failure, warn};
use crate::study::ensemble;

pub(super) fn execute(arguments: &Arguments) -> Result<(), Failure> {
    arguments.conduct("-ensemble", |scenario, place| {
        let plan = scenario.ensemble()?;
        warn(&plan.warnings);
        Ok(ensemble(scenario, &plan, place))
    })
}
