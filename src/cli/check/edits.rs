//! The terrain as it was built: its edits on the preview.

use plotters::style::RGBColor;

use crate::output::map::Mark;
use crate::scenario::{Drawing, Scenario};

const BROWN: RGBColor = RGBColor(0x7c, 0x45, 0x12);

pub(super) fn marks(scenario: &Scenario) -> Vec<Mark> {
    let mark = |Drawing { name, segments }: &Drawing| {
        let [a, b] = segments.get(segments.len() / 2)?;
        let middle = [0, 1].map(|axis| 0.5 * (a[axis] + b[axis]));
        Some(Mark {
            segments: segments.clone(),
            ..Mark::point(name, "terrain edit", BROWN, middle)
        })
    };
    scenario.edits.iter().filter_map(mark).collect()
}
