//! Set-ups that run, and give a flood that the user did not mean.
//!
//! Each warning names a place and a remedy. Its threshold leaves sound models alone, since a
//! warning that is always there is not read.

mod banks;
mod channel;
mod ground;
mod holes;
mod inflow;
mod opening;
mod regions;
mod start;
mod structures;

use self::ground::Ground;
use self::opening::Opening;
use super::Scenario;
use super::key::Key;
use crate::model::{Model, Point};
use crate::simulation::{Segment, Simulation, SnappedLines, Subject};

struct Slip {
    key: Key,
    text: String,
}

/// A model with its lines laid on the grid.
struct Laid<'a> {
    model: &'a Model,
    lines: SnappedLines,
    subjects: &'a [(Subject, Key)],
}

impl Scenario {
    /// For a study, whose runs lay their own models. They also report any fault in doing so.
    pub(crate) fn look_for_slips_before_runs(&mut self) {
        let mut model = self.model.clone();
        model.initial.steady = false;
        if let Ok(simulation) = Simulation::new(&model, 1) {
            self.look_for_slips(&simulation);
        }
    }

    /// Adds to the warnings what shows only once the model lies on its grid.
    pub(crate) fn look_for_slips(&mut self, simulation: &Simulation) {
        let laid = Laid {
            model: &self.model,
            lines: simulation.snapped_lines(),
            subjects: &self.subjects,
        };
        let mut slips = inflow::through_one_cell(&laid);
        match Ground::of(laid.model) {
            Some(ground) => slips.extend(on_ground(&laid, ground)),
            None => slips.push(Slip {
                key: Key::of("terrain.elevation"),
                text: "its outline is too ragged to be searched for holes across channels and for boundaries that miss; look at the preview of `thalweg check`".to_owned(),
            }),
        }
        slips.extend(structures::against_ground(&laid));
        let texts = slips
            .iter()
            .map(|slip| format!("{}: {}", slip.key, slip.text));
        self.provenance.warnings.extend(texts);
    }
}

fn on_ground(laid: &Laid, mut ground: Ground) -> Vec<Slip> {
    let count = laid.model.boundaries.len();
    let openings = Vec::from_iter((0..count).map(|index| Opening::of(laid, &ground, index)));
    let of_openings = openings.iter().flat_map(|opening| {
        [
            opening
                .misses_its_line()
                .or_else(|| banks::misses_its_channel(laid, opening)),
            start::level_above_start(laid, opening),
            inflow::beyond_record(opening),
        ]
    });
    let others = [
        inflow::stepped_levels(laid, &openings),
        start::wet_behind_dike(laid, &ground),
        holes::zero_for_no_data(&ground),
        holes::cut_off(laid, &mut ground),
        holes::blocked_channel(laid, &ground),
        holes::lost_rain(laid, &ground),
        channel::joined_at_corners(&ground),
    ];
    of_openings.chain(others).flatten().collect()
}

impl Laid<'_> {
    /// The longer side of a cell, in map units.
    fn cell(&self) -> f64 {
        let [dx, dy] = self
            .model
            .layout
            .coarsened(self.model.pixels_per_cell)
            .spacing;
        dx.max(dy)
    }

    fn key(&self, subject: Subject) -> Key {
        let found = self.subjects.iter().find(|(own, _)| *own == subject);
        found.map_or_else(Key::default, |(_, key)| key.clone())
    }
}

fn middle([from, to]: &Segment) -> Point {
    [0, 1].map(|axis| (from[axis] + to[axis]) / 2.0)
}
