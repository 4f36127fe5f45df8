//! `thalweg verify`: how much of a scenario's answer its time step and its cell size decide.

use super::Failure;
use super::study::{self, positive_metres};
use crate::study::verify;

#[derive(Debug, clap::Args)]
#[group(skip)]
pub(super) struct Arguments {
    #[command(flatten)]
    study: study::Arguments,
    /// The error in a peak level that does not matter [default: 0.05, or less in shallow water]
    #[arg(long, value_name = "METRES", value_parser = positive_metres)]
    tolerance: Option<f64>,
    /// Where the cells are the terrain's pixels, try coarser ones in place of finer: quicker, but rough
    #[arg(long)]
    quick: bool,
}

pub(super) fn execute(arguments: &Arguments) -> Result<(), Failure> {
    arguments.study.conduct("-verification", |scenario, place| {
        scenario.simulation(1)?;
        Ok(verify(
            scenario,
            arguments.tolerance,
            arguments.quick,
            place,
        ))
    })
}
