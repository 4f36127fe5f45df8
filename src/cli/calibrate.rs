//! `thalweg calibrate`: fits numbers of a scenario to measurements.

use super::study::Arguments;
use super::{Failure, warn};
use crate::study::calibrate;

pub(super) fn execute(arguments: &Arguments) -> Result<(), Failure> {
    arguments.conduct("-calibration", |scenario, place| {
        let plan = scenario.calibration()?;
        warn(&plan.warnings);
        Ok(calibrate(scenario, &plan, place))
    })
}
