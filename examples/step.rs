//! Loads a scenario, steps it and reads its fields, with no result files.
//!
//! `cargo run --release --example step -- scenarios/dam-break.toml`

use std::error::Error;
use std::process::ExitCode;

use ndarray::Zip;
use thalweg::{Scenario, Simulation};

/// Steps between lines of the table.
const STRIDE: usize = 50;
/// The depth from which a pixel counts as wet, m.
const WET: f64 = 0.01;

fn main() -> ExitCode {
    let Some(path) = std::env::args().nth(1) else {
        eprintln!("usage: step SCENARIO.toml");
        return ExitCode::from(2);
    };
    if let Err(error) = simulate(&path) {
        eprintln!("{error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}

fn simulate(path: &str) -> Result<(), Box<dyn Error>> {
    let scenario = Scenario::load(path)?;
    for warning in scenario.warnings() {
        eprintln!("warning: {warning}");
    }
    let mut simulation = Simulation::new(scenario.model(), 0)?;

    println!("  time, s  wet pixels  deepest, m  fastest, m/s");
    while !simulation.is_finished() {
        for _ in 0..STRIDE {
            simulation.step()?;
        }
        // Pixels outside the model are NaN, which both `>` and `f64::max` pass over.
        let fields = simulation.fields()?;
        let wet = fields.depth.iter().filter(|&&depth| depth > WET).count();
        let deepest = fields.depth.fold(0.0, |most, &depth| depth.max(most));
        let fastest = Zip::from(&fields.velocity_x)
            .and(&fields.velocity_y)
            .fold(0.0, |most, u, &v| u.hypot(v).max(most));
        let time = simulation.time();
        println!("{time:9.1} {wet:11} {deepest:11.2} {fastest:13.2}");
    }
    Ok(())
}
