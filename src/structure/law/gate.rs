//! Flow under a sluice gate.

use super::{BROAD_CREST, Control, Sides, creep, free_or_drowned, over_crest, torricelli};

#[derive(Clone, Copy, Debug)]
pub(in crate::structure) struct Sluice {
    pub length: f64,
    pub sill: f64,
    pub coefficient: f64,
}

impl Sluice {
    /// Nothing flows from below the ground upstream.
    fn heads(self, sides: Sides) -> [f64; 2] {
        sides.over(self.sill.max(sides.floors[0]))
    }

    /// For each metre of width, m²/s: as an orifice, and as a weir.
    fn flows(self, sides: Sides, opening: f64) -> [f64; 2] {
        let [head, tail] = self.heads(sides);
        let as_weir = |head: f64| BROAD_CREST * creep(head - tail) * over_crest([head, tail]);
        let contracted = self.coefficient.min(2.0 / 3.0) * opening;
        let orifice = self.coefficient * opening * torricelli(head - tail.max(contracted));
        // Water that rises to the lip passes no less than it did below it.
        [orifice.max(as_weir(opening)), as_weir(head)]
    }

    pub(super) fn discharge(self, sides: Sides, opening: f64) -> f64 {
        let [orifice, weir] = self.flows(sides, opening);
        self.length * orifice.min(weir)
    }

    pub(super) fn control(self, sides: Sides, opening: f64) -> Control {
        let ([orifice, weir], heads) = (self.flows(sides, opening), self.heads(sides));
        match orifice < weir {
            true if heads[1] > opening => Control::Pressure,
            true => Control::Sluice,
            false => free_or_drowned(heads),
        }
    }

    pub(super) fn jet_area(self, sides: Sides, opening: f64) -> f64 {
        let [head, tail] = self.heads(sides);
        let depth = match self.control(sides, opening) {
            Control::Pressure | Control::Sluice => self.coefficient * opening,
            _ => tail.max(2.0 / 3.0 * head),
        };
        self.length * depth
    }
}
