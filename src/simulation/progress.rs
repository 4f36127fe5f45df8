//! What a run has counted so far: its ledger, its effort, and what limited its steps.

use std::cmp::Reverse;
use std::time::Instant;

use serde::{Deserialize, Serialize};

use super::control::{Control, Plan};
use super::{Account, AccountKind, Effort, Ledger, Limit, LimitTally, StepRecord};
use crate::forcing::Supply;
use crate::free_surface::{self, Outlets};
use crate::grid::{Budget, Cell, Grid, StepContext};
use crate::model::{Model, StructureKind};
use crate::structure;

/// Places that are counted for each limit, and that are reported.
const COUNTED_PLACES: usize = 64;
const REPORTED_PLACES: usize = 5;

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Tally {
    limit: Limit,
    steps: u64,
    places: Vec<(Cell, u64)>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Progress {
    pub time: f64,
    pub control: Control,
    pub ledger: Ledger,
    pub effort: Effort,
    pub last_step: Option<StepRecord>,
    tallies: Vec<Tally>,
}

impl Progress {
    /// The accounts are in the order in which [`Self::book`] fills them.
    pub fn new(model: &Model) -> Self {
        let is_outfall =
            |kind: &StructureKind| matches!(kind, StructureKind::Pump(pump) if pump.to.is_none());
        let boundaries = model
            .boundaries
            .iter()
            .map(|item| (AccountKind::Boundary, item.name.as_str()));
        let sources = model
            .sources
            .iter()
            .map(|item| (AccountKind::Source, item.name.as_str()));
        let outfalls = model
            .structures
            .iter()
            .filter(|item| is_outfall(&item.kind));
        let accounts = boundaries
            .chain(sources)
            .chain(outfalls.map(|item| (AccountKind::Structure, item.name.as_str())))
            .chain(model.rain.iter().map(|_| (AccountKind::Rain, "rain")))
            .chain(
                model
                    .infiltration
                    .iter()
                    .map(|_| (AccountKind::Infiltration, "infiltration")),
            )
            .chain((model.evaporation.iter()).map(|_| (AccountKind::Evaporation, "evaporation")))
            .map(|(kind, name)| Account {
                kind,
                name: name.to_owned(),
                inflow: 0.0,
                outflow: 0.0,
            });
        Self {
            time: 0.0,
            control: Control::default(),
            ledger: Ledger {
                initial: 0.0,
                current: 0.0,
                accounts: accounts.collect(),
            },
            effort: Effort::default(),
            last_step: None,
            tallies: Vec::new(),
        }
    }

    /// Enters the volumes that a step really moved, and lets the outlets remember it.
    pub fn book(
        &mut self,
        context: StepContext<'_>,
        budget: &Budget,
        outlets: &mut Outlets,
        supply: &Supply,
    ) {
        let accounts = &mut self.ledger.accounts;
        outlets
            .boundaries
            .accept(context, (budget, &outlets.exchanges), |number, volume| {
                accounts[number].enter(volume)
            });
        outlets
            .structures
            .accept(context, budget, &outlets.exchanges);
        outlets.sources.accept(context, &outlets.exchanges);
        let volume =
            |exchange: usize| outlets.exchanges.items[exchange].volume * context.grid.cell_area();
        let sources = outlets.sources.volumes(&outlets.exchanges);
        let mut exchanged = sources.map(|depth| depth * context.grid.cell_area()).chain(
            outlets
                .structures
                .outfalls()
                .map(|exchange| -volume(exchange)),
        );
        for account in accounts {
            match account.kind {
                AccountKind::Boundary | AccountKind::SetLevel => {}
                AccountKind::Source | AccountKind::Structure => {
                    account.enter(exchanged.next().unwrap_or(0.0))
                }
                AccountKind::Rain => account.enter(supply.volumes[0]),
                AccountKind::Infiltration => account.enter(-supply.volumes[1]),
                AccountKind::Evaporation => account.enter(-supply.volumes[2]),
            }
        }
    }

    pub fn count(
        &mut self,
        grid: &Grid,
        plan: Plan,
        surface: free_surface::Counts,
        structures: structure::Counts,
    ) {
        let (effort, length) = (&mut self.effort, plan.length());
        effort.shortest_step = if effort.steps == 0 {
            length
        } else {
            effort.shortest_step.min(length)
        };
        effort.longest_step = effort.longest_step.max(length);
        effort.steps += 1;
        effort.cell_steps += self.control.statistics.wet_cells as u64;
        effort.newton_iterations += surface.newton_iterations;
        effort.linear_iterations += surface.linear_iterations;
        effort.wetting_fallbacks += surface.fallbacks;
        effort.structure_iterations += structures.iterations;
        effort.structure_fallbacks += structures.fallbacks;
        self.last_step = Some(StepRecord {
            length,
            limit: plan.limit,
            place: plan.cell.map(|cell| grid.centre(cell)),
            newton_iterations: surface.newton_iterations,
            linear_iterations: surface.linear_iterations,
        });

        let at = self
            .tallies
            .iter()
            .position(|tally| tally.limit == plan.limit)
            .unwrap_or_else(|| {
                self.tallies.push(Tally {
                    limit: plan.limit,
                    steps: 0,
                    places: Vec::with_capacity(COUNTED_PLACES),
                });
                self.tallies.len() - 1
            });
        self.tallies[at].count(plan.cell);
    }

    pub fn limits(&self, grid: &Grid) -> Vec<LimitTally> {
        let report = |tally: &Tally| {
            let mut places: Vec<_> = tally
                .places
                .iter()
                .map(|&(cell, steps)| (grid.centre(cell), steps))
                .collect();
            places.sort_by_key(|place| Reverse(place.1));
            places.truncate(REPORTED_PLACES);
            LimitTally {
                limit: tally.limit,
                steps: tally.steps,
                places,
            }
        };
        let mut limits: Vec<_> = self.tallies.iter().map(report).collect();
        limits.sort_by_key(|tally| Reverse(tally.steps));
        limits
    }
}

impl Tally {
    /// A new place takes the seat of the rarest one.
    fn count(&mut self, cell: Option<Cell>) {
        self.steps += 1;
        let Some(cell) = cell else { return };
        if let Some(place) = self.places.iter_mut().find(|place| place.0 == cell) {
            place.1 += 1;
        } else if self.places.len() < COUNTED_PLACES {
            self.places.push((cell, 1));
        } else if let Some(rarest) = self.places.iter_mut().min_by_key(|place| place.1) {
            *rarest = (cell, 1);
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Phase {
    Forcing,
    Advection,
    Assembly,
    Solve,
    Update,
    Records,
}

const PHASE_NAMES: [&str; 6] = [
    "forcing",
    "advection",
    "assembly",
    "solve",
    "update",
    "records",
];

pub(super) struct Stopwatch {
    since: Instant,
    seconds: [f64; PHASE_NAMES.len()],
}

impl Stopwatch {
    pub fn new() -> Self {
        Self {
            since: Instant::now(),
            seconds: [0.0; PHASE_NAMES.len()],
        }
    }

    pub fn start(&mut self) {
        self.since = Instant::now();
    }

    /// Puts the time since the last lap down to `phase`.
    pub fn lap(&mut self, phase: Phase) {
        let now = Instant::now();
        self.seconds[phase as usize] +=
            (now - std::mem::replace(&mut self.since, now)).as_secs_f64();
    }

    pub fn seconds(&self) -> Vec<(&'static str, f64)> {
        PHASE_NAMES.into_iter().zip(self.seconds).collect()
    }
}
