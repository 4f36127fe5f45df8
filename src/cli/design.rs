//! `thalweg design`: finds the cheapest defences that are safe in every flood.

use super::study::Arguments;
use super::{Failure, warn};
use crate::study::design;

pub(super) fn execute(arguments: &Arguments) -> Result<(), Failure> {
    let scenario = arguments.load()?;
    let plan = scenario.design()?;
    warn(&plan.warnings);
    arguments.conduct("-design", |place| design(&scenario, &plan, place))
}
