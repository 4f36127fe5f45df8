//! Sources, sinks that take no more than gets to them, and levels held inside the model.

use std::ops::Range;

use super::spread;
use crate::grid::{Budget, Cell, Exchanges, Grid, StepContext};
use crate::model::{self, GRAVITY};

/// How much of its demand a sink gives up for each metre that its cell's level would fall below
/// the bed. So a pool is never asked for more than it has, and the system has a solution. A held
/// level adds as much to its last flow for each metre that it is short.
const GIVING_WAY: f64 = 30.0;

/// One cell of a source.
struct Outlet {
    cell: Cell,
    exchange: usize,
    /// The depth that it would add in this step, m.
    demand: f64,
    /// The depth to hold over the cell's lowest ground, m.
    held: Option<f64>,
    /// What the cell itself lacks of that at the start of the step, m.
    lack: f64,
}

impl Outlet {
    /// Less while a held cell is being filled: the solve cannot meet the rounding of so large a
    /// rise many times over.
    fn stiffness(&self) -> f64 {
        match self.held {
            Some(held) if self.lack > 0.0 => 1.0 + (GIVING_WAY - 1.0) * (1.0 - self.lack / held),
            _ => GIVING_WAY,
        }
    }
}

#[derive(Default)]
pub(crate) struct Sources {
    sources: Vec<(model::Source, Range<usize>)>,
    outlets: Vec<Outlet>,
    /// What each outlet passed on to its neighbours in the last step, m/s.
    pub memory: Vec<f64>,
    samples: Vec<[f64; 3]>,
    shares: Vec<f64>,
    /// Whether any depends on the water that it meets.
    looks: bool,
}

impl Sources {
    /// `cells` has one for each of the source's patches, or that of its point.
    pub fn add(
        &mut self,
        grid: &Grid,
        exchanges: &mut Exchanges,
        cells: &[Cell],
        source: &model::Source,
    ) {
        self.looks |=
            source.discharge.range().0 < 0.0 || source.water_level.is_some() || cells.len() > 1;
        let first = self.outlets.len();
        self.outlets.extend(cells.iter().map(|&cell| Outlet {
            cell,
            exchange: exchanges.add(grid, [None, Some(cell)]),
            demand: 0.0,
            held: None,
            lack: 0.0,
        }));
        self.memory.resize(self.outlets.len(), 0.0);
        self.sources
            .push((source.clone(), first..self.outlets.len()));
    }

    /// Gives a source other series.
    pub fn restate(&mut self, number: usize, source: &model::Source) {
        self.looks |= source.discharge.range().0 < 0.0;
        self.sources[number].0 = source.clone();
    }

    /// The depth over one cell that each source has added in a step, m.
    pub fn volumes<'a>(&'a self, exchanges: &'a Exchanges) -> impl Iterator<Item = f64> + 'a {
        let volume = |outlet: &Outlet| exchanges.items[outlet.exchange].volume;
        (self.sources.iter())
            .map(move |(_, own)| self.outlets[own.clone()].iter().map(volume).sum())
    }

    pub fn accept(&mut self, context: StepContext<'_>, exchanges: &Exchanges) {
        for (outlet, rate) in self.outlets.iter().zip(&mut self.memory) {
            *rate = (exchanges.items[outlet.exchange].volume - outlet.lack) / context.step.length;
        }
    }

    pub fn begin(&mut self, context: StepContext<'_>, exchanges: &mut Exchanges) {
        let (step, area) = (context.step, context.grid.cell_area());
        self.samples.resize(self.outlets.len(), [0.0; 3]);
        if self.looks {
            let read = |_: &Outlet, cell| {
                [
                    most_drawn(context, cell),
                    context.level(cell),
                    context.deepest(cell),
                ]
            };
            (context.grid).sample(&self.outlets, |it| it.cell, read, &mut self.samples);
        }
        for (source, own) in &self.sources {
            let volume = source.discharge.integral(step.start, step.end());
            if own.len() > 1 && source.water_level.is_none() {
                let levels = Vec::from_iter(self.samples[own.clone()].iter().map(|it| it[1]));
                spread::share(
                    &source.patches,
                    &levels,
                    volume / step.length,
                    &mut self.shares,
                );
            } else {
                self.shares.clear();
            }
            for at in own.clone() {
                let (outlet, [most_drawn, level, depth]) =
                    (&mut self.outlets[at], self.samples[at]);
                let target = source.water_level.as_ref().map(|it| it.at(step.end()));
                outlet.held = target.map(|target| (target - level + depth).max(0.0));
                outlet.lack = outlet.held.map_or(0.0, |held| held - depth);
                let wanted = match outlet.held {
                    Some(_) => self.memory[at] * step.length + outlet.lack,
                    None => self.shares.get(at - own.start).unwrap_or(&1.0) * volume / area,
                };
                outlet.demand = wanted.max(-most_drawn);
                exchanges.items[outlet.exchange].volume = outlet.demand;
            }
        }
    }

    /// Lets the sinks and the held levels give way at the current levels.
    pub fn linearise(
        &mut self,
        context: StepContext<'_>,
        budget: &mut Budget,
        exchanges: &mut Exchanges,
    ) {
        let gives_way = |outlet: &Outlet| outlet.demand < 0.0 || outlet.held.is_some();
        if !self.outlets.iter().any(gives_way) {
            return;
        }
        let read = |_: &Outlet, cell| {
            [
                context.deepest(cell) + f64::from(budget.change[cell]),
                0.0,
                0.0,
            ]
        };
        (context.grid).sample(&self.outlets, |it| it.cell, read, &mut self.samples);
        for (outlet, &[depth, ..]) in self
            .outlets
            .iter()
            .zip(&self.samples)
            .filter(|it| gives_way(it.0))
        {
            let short = outlet.held.map_or((-depth).max(0.0), |held| held - depth);
            exchanges.items[outlet.exchange].volume = outlet.demand + outlet.stiffness() * short;
            if depth < 0.0 || outlet.held.is_some() {
                budget.add_to_diagonal(context.grid, outlet.cell, outlet.stiffness());
            }
        }
    }

    /// No sink may end up giving water, nor a level that is held below the ground.
    pub fn finish(&self, exchanges: &mut Exchanges) {
        let only_takes = |it: &&Outlet| it.held.map_or(it.demand < 0.0, |held| held == 0.0);
        for outlet in self.outlets.iter().filter(only_takes) {
            let volume = &mut exchanges.items[outlet.exchange].volume;
            *volume = volume.min(0.0);
        }
    }
}

/// A bound on the depth that a cell can yield in the step: its own, and critical flow from the
/// deepest water around it through all four faces.
fn most_drawn(context: StepContext<'_>, cell: usize) -> f64 {
    let inflow = context.grid.axes().map(|axis| {
        let around = [-axis.along, 0, axis.along]
            .map(|offset| context.deepest(cell.wrapping_add_signed(offset)));
        let deepest = around.into_iter().fold(0.0, f64::max);
        2.0 * deepest * (GRAVITY * deepest).sqrt() * f64::from(axis.per_length)
    });
    context.flow.depth[cell] + context.step.length * (inflow[0] + inflow[1])
}
