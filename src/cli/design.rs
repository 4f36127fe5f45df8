//! `thalweg design`: finds the cheapest defences that are safe in every flood.

use super::study::Arguments;
use super::{Failure, warn};
use crate::study::design;

pub(super) fn execute(arguments: &Arguments) -> Result<(), Failure> {
    arguments.conduct("-design", |scenario, place| {
        let plan = scenario.design()?;
        warn(&plan.warnings);
        Ok(design(scenario, &plan, place))
    })
}
