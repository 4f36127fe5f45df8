//! `thalweg calibrate`: fits numbers of a scenario to measurements.

use super::study::Arguments;
use super::{Failure, warn};
use crate::study::calibrate;

pub(super) fn execute(arguments: &Arguments) -> Result<(), Failure> {
    let scenario = arguments.load()?;
    let plan = scenario.calibration()?;
    warn(&plan.warnings);
    arguments.conduct("-calibration", |place| calibrate(&scenario, &plan, place))
}
