//! Writes everything in `data/`: the invented terrains and records that `scenarios/` reads.
//!
//! `cargo run --release --example make_data`

mod dam_break;
mod polder;
mod raster;
mod relief;
mod river;
mod studies;
mod survey;

use std::error::Error;
use std::path::Path;

type Outcome = Result<(), Box<dyn Error>>;

fn main() -> Outcome {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    dam_break::write(&root.join("data/dam-break"))?;
    river::write(&root.join("data/river"))?;
    survey::write(&root.join("data/river"))?;
    polder::write(&root.join("data/polder"))?;
    studies::write(root)
}
