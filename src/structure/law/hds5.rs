//! The flow through one barrel by FHWA's HDS-5 (Normann, Houghtalen and Johnston 2001).
//!
//! The method gives the headwater of a flow, under inlet and under outlet control, and the higher
//! holds. Both are tabulated once and read backwards, so the lesser flow holds.

use super::barrel::{Backwater, Wetted};
use super::{Control, Sides};
use crate::model::{Barrel, Inlet};

/// The flows in a table. They crowd towards zero.
const FLOWS: usize = 57;
/// The greatest of them, as `x`. Beyond it the headwater is linear in the flow's square.
const LARGEST: f64 = 8.0;
/// An inlet is free up to the first `x` and submerged from the second.
const TRANSITION: [f64; 2] = [3.5, 4.0];
/// Inlet control already has the entrance loss of critical flow. So outlet control counts its own
/// in full only at this Froude number or less, and the two meet without a jump.
const CALM: f64 = 0.8;

/// HDS-5's constants for an inlet.
struct Constants {
    /// Form 1 adds the critical energy and the slope's term to `K x^M`.
    is_form_1: bool,
    k: f64,
    m: f64,
    c: f64,
    y: f64,
    /// `k_e`.
    entrance_loss: f64,
    /// The factor on the barrel's slope.
    s: f64,
}

impl Constants {
    fn of(inlet: Inlet) -> Self {
        let [k, m, c, y, entrance_loss] = match inlet {
            Inlet::PipeSquareHeadwall => [0.0098, 2.0, 0.0398, 0.67, 0.5],
            Inlet::PipeGrooveHeadwall => [0.0018, 2.0, 0.0292, 0.74, 0.2],
            Inlet::PipeGrooveProjecting => [0.0045, 2.0, 0.0317, 0.69, 0.2],
            Inlet::CorrugatedHeadwall => [0.0078, 2.0, 0.0379, 0.69, 0.5],
            Inlet::CorrugatedMitred => [0.021, 1.33, 0.0463, 0.75, 0.7],
            Inlet::CorrugatedProjecting => [0.034, 1.5, 0.0553, 0.54, 0.9],
            Inlet::BoxFlaredWingwalls => [0.026, 1.0, 0.0347, 0.81, 0.4],
            Inlet::BoxSquareWingwalls => [0.061, 0.75, 0.04, 0.8, 0.5],
            Inlet::BoxParallelWingwalls => [0.061, 0.75, 0.0423, 0.82, 0.7],
            Inlet::BoxBevelledHeadwall => [0.495, 0.667, 0.0314, 0.82, 0.2],
        };
        let is_mitred = inlet == Inlet::CorrugatedMitred;
        Self {
            is_form_1: inlet != Inlet::BoxBevelledHeadwall,
            k,
            m,
            c,
            y,
            entrance_loss,
            s: if is_mitred { 0.7 } else { -0.5 },
        }
    }
}

/// A barrel, as the water meets it in one direction.
#[derive(Clone, Copy, Debug)]
pub(super) struct Run {
    pub barrel: Barrel,
    pub inlet: Inlet,
    /// Upstream and downstream.
    pub inverts: [f64; 2],
    pub length: f64,
    pub manning: f64,
}

impl Run {
    fn slope(self) -> f64 {
        (self.inverts[0] - self.inverts[1]) / self.length
    }

    fn full(self) -> Wetted {
        Wetted::at(self.barrel, self.barrel.rise())
    }

    /// The flow at `x = 1.811 Q / (A √D)`.
    fn backwater(self, x: f64) -> Backwater {
        Backwater::new(self.barrel, self.manning, self.flow(x))
    }

    fn flow(self, x: f64) -> f64 {
        x * self.full().area * self.barrel.rise().sqrt() / 1.811
    }

    /// `HW / D` under inlet control.
    fn inlet_ratio(self, x: f64, backwater: &Backwater) -> f64 {
        let (it, rise) = (Constants::of(self.inlet), self.barrel.rise());
        let [free, submerged] = TRANSITION;
        if x >= submerged {
            it.c * x * x + it.y + it.s * self.slope()
        } else if x > free {
            let ends = TRANSITION.map(|x| self.inlet_ratio(x, &self.backwater(x)));
            ends[0] + (x - free) / (submerged - free) * (ends[1] - ends[0])
        } else if it.is_form_1 {
            let ratio = backwater.critical_energy() / rise + it.k * x.powf(it.m);
            // The slope's term would let a trickle in from below the invert.
            (ratio + it.s * self.slope()).max(backwater.critical_depth / rise)
        } else {
            it.k * x.powf(it.m)
        }
    }

    /// The energy level upstream under outlet control. The outlet loses its whole velocity head.
    fn outlet_headwater(self, backwater: &Backwater, tail: f64) -> f64 {
        let inside = backwater.at_inlet(tail - self.inverts[1], self.length, self.slope());
        let share = ((1.0 - inside.froude) / (1.0 - CALM)).min(1.0);
        let loss = share * Constants::of(self.inlet).entrance_loss * inside.velocity_head;
        self.inverts[0] + inside.energy + loss
    }

    /// From the outlet's invert to the higher crown, and closest over the barrel's two ends.
    fn tailwaters(self) -> Vec<f64> {
        let (lowest, rise) = (self.inverts[1], self.barrel.rise());
        let drop = (self.inverts[0] - lowest).max(0.0);
        let spread = |start: f64, height: f64, steps: u32| {
            (0..=steps).map(move |step| start + height * f64::from(step) / f64::from(steps))
        };
        let ends = spread(lowest, rise, 16).chain(spread(lowest + drop, rise, 16));
        let mut levels = Vec::from_iter(ends.chain(spread(lowest, drop, 8)));
        levels.sort_by(f64::total_cmp);
        levels.dedup_by(|next, kept| *next - *kept < 1e-6 * rise);
        levels
    }
}

/// Headwaters, as levels. They rise with the flow, and do not fall as the tailwater rises.
#[derive(Debug)]
pub(super) struct Table {
    squared_flows: [f64; FLOWS],
    inlet: [f64; FLOWS],
    tailwaters: Vec<f64>,
    /// A row for each tailwater.
    outlet: Vec<[f64; FLOWS]>,
}

impl Table {
    pub fn new(run: Run) -> Self {
        let tailwaters = run.tailwaters();
        let mut table = Self {
            squared_flows: [0.0; FLOWS],
            inlet: [run.inverts[0]; FLOWS],
            outlet: tailwaters.iter().map(|&tail| [tail; FLOWS]).collect(),
            tailwaters,
        };
        let mut last_head = 0.0;
        for at in 1..FLOWS {
            let x = LARGEST * (at as f64 / (FLOWS - 1) as f64).powi(2);
            let (backwater, head) = (run.backwater(x), run.full().velocity_head(run.flow(x)));
            // Where the formulas level off or dip, the flow would jump.
            let least_rise = 0.25 * (head - std::mem::replace(&mut last_head, head));
            table.squared_flows[at] = run.flow(x).powi(2);
            let inlet = run.inverts[0] + run.barrel.rise() * run.inlet_ratio(x, &backwater);
            table.inlet[at] = inlet.max(table.inlet[at - 1] + least_rise);
            let mut below = f64::NEG_INFINITY;
            for (row, &tail) in table.outlet.iter_mut().zip(&table.tailwaters) {
                let outlet = run.outlet_headwater(&backwater, tail);
                row[at] = outlet.max(row[at - 1] + least_rise).max(below);
                below = row[at];
            }
        }
        table
    }

    /// m³/s.
    pub fn discharge(&self, Sides { head, tail, .. }: Sides) -> (f64, Control) {
        let tails = &self.tailwaters;
        let above = (tails.partition_point(|it| *it <= tail)).clamp(1, tails.len() - 1);
        let share = ((tail - tails[above - 1]) / (tails[above] - tails[above - 1])).clamp(0.0, 1.0);
        let (low, high) = (&self.outlet[above - 1], &self.outlet[above]);
        // A full barrel feels only the difference of the levels.
        let drowning = (tail - tails[above]).max(0.0);
        let headwater = |at: usize| low[at] + share * (high[at] - low[at]);
        // Beyond the table every row goes on as the full barrel's does, so that none overtakes another.
        let (full, last) = (&self.outlet[tails.len() - 1], FLOWS - 1);
        let outlet = match head - drowning - headwater(last) {
            beyond if beyond > 0.0 => self.flow_at(full[last] + beyond, |at| full[at]),
            _ => self.flow_at(head - drowning, headwater),
        };
        match self.flow_at(head, |at| self.inlet[at]) {
            inlet if inlet < outlet => (inlet, Control::Inlet),
            _ => (outlet, Control::Outlet),
        }
    }

    fn flow_at(&self, head: f64, headwater: impl Fn(usize) -> f64) -> f64 {
        let (mut low, mut high) = (0, FLOWS - 1);
        while high - low > 1 {
            let middle = (low + high) / 2;
            *(if headwater(middle) <= head {
                &mut low
            } else {
                &mut high
            }) = middle;
        }
        let share = (head - headwater(low)) / (headwater(high) - headwater(low)).max(1e-15);
        let squares = &self.squared_flows;
        (squares[low] + share.max(0.0) * (squares[high] - squares[low])).sqrt()
    }
}
