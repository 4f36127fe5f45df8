//! The flow through all the barrels of a culvert.

use std::sync::OnceLock;

use super::barrel::{Wetted, critical_depth};
use super::hds5::{Run, Table};
use super::{BROAD_CREST, Control, Sides, creep, over_crest, torricelli};
use crate::model::{Culvert, Losses};

#[derive(Debug)]
pub(in crate::structure) struct CulvertLaw {
    stated: Culvert,
    /// At `from` and at `to`, m.
    mouth_widths: [f64; 2],
    /// For each direction, from the first time that water runs that way.
    tables: [OnceLock<Table>; 2],
}

impl CulvertLaw {
    pub fn new(stated: &Culvert, mouth_widths: [f64; 2]) -> Self {
        Self {
            stated: stated.clone(),
            mouth_widths,
            tables: Default::default(),
        }
    }

    pub(super) fn width(&self) -> f64 {
        self.stated.barrels * self.stated.barrel.span()
    }

    fn clear_barrels(&self) -> f64 {
        self.stated.barrels * (1.0 - self.stated.blockage)
    }

    /// Upstream and downstream.
    fn inverts(&self, sides: Sides) -> [f64; 2] {
        let upper = usize::from(sides.is_reversed);
        [upper, 1 - upper].map(|end| self.stated.inverts[end])
    }

    pub(super) fn discharge(&self, sides: Sides) -> (f64, Control) {
        let (inverts, upper) = (self.inverts(sides), usize::from(sides.is_reversed));
        let sill = inverts[0].max(inverts[1]);
        let fall = sides.head - sides.tail.max(sill);
        if fall <= 0.0 {
            return (0.0, Control::Inlet);
        }
        let (flow, control) = match self.stated.losses {
            Losses::Coefficient(coefficient) => self.by_coefficient(coefficient, sides.over(sill)),
            Losses::Hds5 {
                inlet,
                length,
                manning,
            } => {
                let run = Run {
                    barrel: self.stated.barrel,
                    inlet,
                    inverts,
                    length,
                    manning,
                };
                let table = self.tables[upper].get_or_init(|| Table::new(run));
                let (flow, control) = table.discharge(sides);
                (self.clear_barrels() * creep(fall) * flow, control)
            }
        };
        if sides.floors[0] <= sill {
            return (flow, control);
        }
        // A sunken mouth takes no more than spills into its pit. So the flow ends as the ground dries.
        let [depth, _] = sides.over(sides.floors[0]);
        let mut spill = BROAD_CREST * self.mouth_widths[upper] * over_crest([depth, 0.0]);
        if let Losses::Coefficient(coefficient) = self.stated.losses {
            spill = spill.max(self.by_coefficient(coefficient, [depth, 0.0]).0);
        }
        match spill < flow {
            true => (spill, Control::Ground),
            false => (flow, control),
        }
    }

    /// `C A √(2 g (H − max(T, ⅔ y)))`, with the area below `y`, the lesser of H and the rise.
    fn by_coefficient(&self, coefficient: f64, [head, tail]: [f64; 2]) -> (f64, Control) {
        let barrel = self.stated.barrel;
        let (area, brink) = (
            Wetted::at(barrel, head).area,
            2.0 / 3.0 * head.min(barrel.rise()),
        );
        let flow = self.clear_barrels() * coefficient * area * torricelli(head - tail.max(brink));
        match tail > brink {
            true => (flow, Control::Drowned),
            false => (flow, Control::Free),
        }
    }

    /// At the outlet, where the water is as deep as the tailwater or as critical flow.
    pub(super) fn jet_area(&self, sides: Sides, flow: f64) -> f64 {
        let (barrel, tailwater) = (self.stated.barrel, sides.tail - self.inverts(sides)[1]);
        let depth = match tailwater < barrel.rise() {
            true => tailwater.max(critical_depth(barrel, flow / self.clear_barrels())),
            false => tailwater,
        };
        self.stated.barrels * Wetted::at(barrel, depth).area
    }
}
