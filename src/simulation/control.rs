//! Choosing the length of each step from the accuracy of the flow as a whole.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::Limit;
use super::series_limits::{next_bend, time_to_change};
use super::statistics::{FlowStatistics, Rate};
use crate::free_surface::{Movement, Unsteadiness};
use crate::grid::{Cell, Grid};
use crate::lattice::Peak;
use crate::model::{GRAVITY, Model};

const GROWTH: f64 = 1.25;
/// The current may cross this many cells in a step. Further, and the step would pass over changes of
/// the ground, and the upwind sweeps would cost more than shorter steps.
pub(crate) const FLOW_COURANT: f64 = 6.0;
/// Beyond this the system's condition outgrows single precision.
const WAVE_COURANT: f64 = 200.0;
/// A step at this Courant number of the fastest wave resolves all that the grid can.
const RESOLVING_COURANT: f64 = 0.6;
/// By what share a step may change the depth, in the mean over the water that fills or leaves cells.
const ABRUPTNESS: f64 = 0.06;
/// The second difference of the discharges over their size: about 100 steps to a wave's period on
/// flat cells, and 60 on subgrid ones, whose own error in a wave is larger.
const UNSTEADINESS: [f64; 2] = [0.003, 0.01];
/// Waves this much lower than the rise and fall of all the water are ripples.
const RIPPLES: f64 = 0.05;
/// How far the Earth's rotation may turn the flow in a step, radians.
const TURN: f64 = 0.04;
/// The first step after a series has turned sharply is this share of the time to its next turn.
const FRESH_START: f64 = 0.1;
/// A step this many times too long for a front leaves it far behind.
const OUTRUN: f64 = 8.0;

/// What becomes of a step that has been solved.
pub(super) enum Verdict {
    Accept { is_outrun: bool },
    Retry(Plan),
}

/// A step to try.
#[derive(Clone, Copy, Debug)]
pub(super) struct Plan {
    pub start: f64,
    pub end: f64,
    pub limit: Limit,
    pub cell: Option<Cell>,
    /// Whether it ends where a series turns sharply.
    pub ends_at_bend: bool,
}

impl Plan {
    pub fn length(self) -> f64 {
        self.end - self.start
    }

    pub fn halved(self, cell: Cell) -> Self {
        Self {
            end: self.start + 0.5 * self.length(),
            limit: Limit::Retry,
            cell: Some(cell),
            ends_at_bend: false,
            ..self
        }
    }
}

/// The longest step that one limit allows, s.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Bound {
    length: f64,
    limit: Limit,
    cell: Option<Cell>,
}

impl Bound {
    fn tighten(&mut self, length: f64, limit: Limit, cell: Option<Cell>) {
        if length < self.length {
            *self = Self {
                length,
                limit,
                cell,
            };
        }
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Control {
    #[serde(alias = "survey")]
    pub statistics: FlowStatistics,
    pub last_length: Option<f64>,
    /// What the last step says of the next.
    next: Option<Bound>,
    /// The largest sum of the discharges so far, m²/s.
    peak_discharge: f64,
    /// The least and the greatest sum of the depths so far, m.
    volume_range: Option<(f64, f64)>,
    /// Whether the last step ended where a series turns sharply.
    #[serde(default)]
    is_at_bend: bool,
}

impl Control {
    /// The depth, m, below which a change of depth hardly matters.
    pub fn shallow(&self) -> f64 {
        0.05 * self.statistics.typical_depth
    }

    /// The next step is as short as a run's first.
    pub fn start_afresh(&mut self) {
        self.next = None;
    }

    /// A step from the start of `within`, that goes beyond neither its end nor the run's.
    pub fn plan(&self, model: &Model, schedule: &[f64], within: Range<f64>) -> Plan {
        let (start, last) = (within.start, within.end.min(model.duration));
        let until = |end: f64, limit| Plan {
            start,
            end: end.min(last),
            limit,
            cell: None,
            ends_at_bend: false,
        };
        if let Some(&end) = schedule.get(schedule.partition_point(|&time| time <= start)) {
            return until(end, Limit::Fixed);
        }
        if let Some(length) = model.step {
            // On whole multiples, whatever rounding or a retry has done.
            let end = ((start / length + 1e-6).floor() + 1.0) * length;
            let end = if end > last - 1e-6 * length {
                last
            } else {
                end
            };
            let sliver = 1e-3 * length;
            let bend = next_bend(model, start, end).filter(|&bend| bend < end - sliver);
            return until(
                bend.map_or(end, |bend| bend.max(start + sliver)),
                Limit::Fixed,
            );
        }
        let mut bound = self.next.unwrap_or_else(|| self.first(model));
        bound.tighten(
            TURN / model.coriolis_parameter().abs(),
            Limit::Unsteadiness,
            None,
        );
        let shortest = self.last_length.map_or(bound.length, |length| 0.3 * length);
        bound.tighten(
            time_to_change(model, start, bound.length).max(shortest),
            Limit::Forcing,
            None,
        );
        // What happens within a step that is short enough for any start needs no step of its own.
        let brief = self.first(model).length;
        if self.is_at_bend {
            let lasts = next_bend(model, start, start + bound.length / FRESH_START)
                .map_or(f64::INFINITY, |bend| bend - start);
            bound.tighten((FRESH_START * lasts).max(brief), Limit::Forcing, None);
        }
        let bend = next_bend(model, start, model.duration.min(start + 2.0 * bound.length));
        let bend = bend.filter(|&bend| bend <= last);
        let (goal, limit) = match bend {
            Some(bend) => (bend.max(start + 0.1 * brief), Limit::Forcing),
            None if last < model.duration => (last, Limit::Pause),
            None => (last, Limit::End),
        };
        match (goal - start) / bound.length {
            ..=1.0 => Plan {
                ends_at_bend: bend.is_some(),
                ..until(goal, limit)
            },
            ..2.0 => until(0.5 * (start + goal), limit),
            _ => Plan {
                cell: bound.cell,
                ..until(start + bound.length, bound.limit)
            },
        }
    }

    /// Short enough for any start, even a dry one where every speed is zero.
    fn first(&self, model: &Model) -> Bound {
        let spacing = model
            .layout
            .coarsened(model.pixels_per_cell)
            .ground_spacing();
        let falling_time = (spacing[0].min(spacing[1]) / GRAVITY).sqrt();
        let length = (0.3 * RESOLVING_COURANT / self.statistics.wave.value).min(0.2 * falling_time);
        Bound {
            length,
            limit: Limit::Growth,
            cell: None,
        }
    }

    /// A fixed step stands however abrupt it was, and so does the last attempt.
    pub fn judge(&self, plan: Plan, movement: Movement, grid: &Grid, is_last: bool) -> Verdict {
        match self.shorten(plan, movement, grid) {
            Some(shorter) if !is_last && plan.limit != Limit::Fixed => Verdict::Retry(shorter),
            shorter => Verdict::Accept {
                is_outrun: shorter.is_some_and(|it| OUTRUN * it.length() < plan.length()),
            },
        }
    }

    /// A shorter step, if this one was far too long for a front that nothing had announced.
    fn shorten(&self, plan: Plan, movement: Movement, grid: &Grid) -> Option<Plan> {
        let [dx, dy] = grid.spacing();
        let wave = self
            .statistics
            .wave
            .value
            .max((GRAVITY * movement.deepest).sqrt() / dx.min(dy));
        let excess = (self.abruptness(movement, plan) / ABRUPTNESS)
            .min(plan.length() * wave / RESOLVING_COURANT);
        let shorter = Plan {
            end: plan.start + plan.length() / excess.min(10.0),
            limit: Limit::Front,
            cell: Some(movement.place.cell),
            ends_at_bend: false,
            ..plan
        };
        (excess > 3.0).then_some(shorter)
    }

    /// Movements that are tiny beside the water that is there do not count.
    fn abruptness(&self, movement: Movement, plan: Plan) -> f64 {
        let FlowStatistics {
            wet_cells,
            mean_depth,
            current,
            ..
        } = self.statistics;
        let background = wet_cells * mean_depth * (1e-7 + 1e-4 * current.value * plan.length());
        movement.abrupt / (movement.total + background).max(f64::MIN_POSITIVE)
    }

    /// Sets the bound on the next step, after the statistics have been renewed.
    pub fn learn(
        &mut self,
        model: &Model,
        plan: Plan,
        movement: Movement,
        unsteadiness: Unsteadiness,
        viscous: Option<Peak>,
    ) {
        let (length, statistics) = (plan.length(), self.statistics);
        self.peak_discharge = self.peak_discharge.max(unsteadiness.discharge);
        // A step that was cut short for the caller's sake is no reason to grow again from there,
        // and a mere sliver of one says nothing of fronts and waves.
        let uncut = match plan.limit {
            Limit::Pause => self.next.unwrap_or_else(|| self.first(model)).length,
            _ => 0.0,
        };
        let is_sliver = length < 0.5 * uncut;
        let mut next = Bound {
            length: (GROWTH * length).max(uncut),
            limit: Limit::Growth,
            cell: None,
        };
        let mut cap = |courant: f64, rate: Rate, limit| {
            next.tighten(courant / rate.value, limit, Some(rate.cell))
        };
        cap(FLOW_COURANT, statistics.current, Limit::FlowCourant);
        cap(WAVE_COURANT, statistics.wave, Limit::WaveCourant);
        cap(1.0, statistics.fast_flow, Limit::FastFlow);

        let resolving = RESOLVING_COURANT / statistics.wave.value;
        let for_front = length
            * (ABRUPTNESS / self.abruptness(movement, plan))
                .sqrt()
                .max(0.6);
        if !is_sliver {
            next.tighten(
                for_front.max(resolving),
                Limit::Front,
                Some(movement.place.cell),
            );
        }
        // What is left of a flood need not be followed closely, nor ripples on a tide that moves a
        // real share of all the water, nor the rounding in a still lake.
        let volume = statistics.wet_cells * statistics.mean_depth;
        let (least, most) = self.volume_range.map_or((volume, volume), |(least, most)| {
            (volume.min(least), volume.max(most))
        });
        self.volume_range = Some((least, most));
        let ripples = 1e-6 + RIPPLES * (most - least) / most.max(f64::MIN_POSITIVE);
        let scale = unsteadiness.discharge.max(0.2 * self.peak_discharge)
            + ripples * statistics.wave_discharge;
        let tolerance = UNSTEADINESS[usize::from(model.pixels_per_cell != [1, 1])];
        let for_waves = length
            * (tolerance * scale / unsteadiness.curvature)
                .powf(0.3)
                .max(0.8);
        if unsteadiness.curvature > 0.0 && !is_sliver {
            next.tighten(
                for_waves.max(resolving),
                Limit::Unsteadiness,
                Some(unsteadiness.place.cell),
            );
        }
        if let Some(viscous) = viscous {
            next.tighten(viscous.value, Limit::Viscosity, Some(viscous.cell));
        }
        self.is_at_bend = plan.ends_at_bend;
        (self.next, self.last_length) = (Some(next), Some(length));
    }
}
