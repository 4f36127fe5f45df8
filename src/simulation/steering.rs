//! A caller that steers the run: it stops at times of its own, and changes what drives the flow.
//!
//! Only the library offers this, and the library runs on one rank.

use super::{AccountKind, RunError, Simulation};
use crate::model::{Condition, Rain, Series, StructureKind};

pub(super) const MM_PER_HOUR: f64 = 1e-3 / 3600.0;

/// A change that a simulation refused. It goes on as if nothing had been asked.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct SetError(pub(super) String);

/// Something with a series that can be set, by its place in the model's list.
#[derive(Clone, Copy)]
enum Item {
    Boundary(usize),
    Source(usize),
    Gate(usize),
}

impl Simulation {
    /// Steps until `time`, s, and lands on it exactly. It stops at the end of the run if that comes
    /// first, and does nothing for a time that has passed.
    pub fn advance_to(&mut self, time: f64) -> Result<(), RunError> {
        while self.step_towards(time)? {}
        Ok(())
    }

    /// One of the steps of [`Self::advance_to`]; false if it has none left to take.
    pub(crate) fn step_towards(&mut self, time: f64) -> Result<bool, RunError> {
        let is_short = self.time() < time && !self.is_finished();
        if is_short {
            self.advance(time)?;
        }
        Ok(is_short)
    }

    /// Holds the named boundary, source or gate at `value` from now on, in place of its series.
    ///
    /// The value is a boundary's discharge (m³/s), level or depth (m) or velocity (m/s), a source's
    /// discharge or held level, or a gate's opening (m). Where two kinds share a name, write it as
    /// `boundary.NAME`, `source.NAME` or `structure.NAME`.
    pub fn set_value(&mut self, name: &str, value: f64) -> Result<(), SetError> {
        let item = self.find(name)?;
        let refuse = |cause: &str| Err(SetError(format!("`{name}` {cause}")));
        let (series, is_signed) = match item {
            Item::Boundary(number) => match &mut self.model.boundaries[number].condition {
                Condition::Discharge { discharge, depth } => (discharge, depth.is_none()),
                Condition::WaterLevel(series) | Condition::Velocity(series) => (series, true),
                Condition::Depth(series) => (series, false),
                _ => return refuse("is a boundary that has no single value in time"),
            },
            Item::Source(number) => {
                let source = &mut self.model.sources[number];
                (
                    source.water_level.as_mut().unwrap_or(&mut source.discharge),
                    true,
                )
            }
            Item::Gate(number) => match &mut self.model.structures[number].kind {
                StructureKind::Gate(gate) if gate.opening.gauge.is_none() => {
                    (&mut gate.opening.target, false)
                }
                StructureKind::Gate(_) => return refuse("is a gate that follows a gauge"),
                _ => return refuse("is a structure, but no gate"),
            },
        };
        if !value.is_finite() || (value < 0.0 && !is_signed) {
            return refuse(&format!("cannot have the value {value}"));
        }
        *series = Series::constant(value);
        let (model, outlets) = (&self.model, &mut self.outlets);
        match item {
            Item::Boundary(at) => outlets
                .boundaries
                .restate(at, &model.boundaries[at].condition),
            Item::Source(at) => outlets.sources.restate(at, &model.sources[at]),
            Item::Gate(at) => outlets.structures.restate(at, &model.structures[at]),
        }
        Ok(())
    }

    /// Lets rain of this `rate`, mm/h, fall on the whole model from now on, in place of any other.
    pub fn set_rain(&mut self, rate: f64) -> Result<(), SetError> {
        if !(0.0..f64::INFINITY).contains(&rate) {
            return Err(SetError(format!("rain cannot have the rate {rate} mm/h")));
        }
        let rate = Series::constant(rate * MM_PER_HOUR);
        self.supply.restate_rain(rate.clone());
        self.model.rain = Some(Rain::Uniform(rate));
        self.progress.ledger.account(AccountKind::Rain, "rain");
        Ok(())
    }

    fn find(&self, name: &str) -> Result<Item, SetError> {
        let model = &self.model;
        let boundaries = (model.boundaries.iter().enumerate())
            .map(|(at, it)| ("boundary", &it.name, Item::Boundary(at)));
        let sources = (model.sources.iter().enumerate())
            .map(|(at, it)| ("source", &it.name, Item::Source(at)));
        let gates = (model.structures.iter().enumerate())
            .map(|(at, it)| ("structure", &it.name, Item::Gate(at)));
        let all = Vec::from_iter(boundaries.chain(sources).chain(gates));
        let is_meant = |(kind, own, _): &&(&str, &String, Item)| {
            *own == name || name.split_once('.') == Some((kind, own))
        };
        let list = |items: &mut dyn Iterator<Item = &(&str, &String, Item)>| {
            Vec::from_iter(items.map(|(kind, own, _)| format!("`{kind}.{own}`"))).join(", ")
        };
        match Vec::from_iter(all.iter().filter(is_meant))[..] {
            [(.., item)] => Ok(*item),
            [] if all.is_empty() => Err(format!(
                "`{name}` is unknown: the model has no boundary, source or gate"
            )),
            [] => Err(format!(
                "`{name}` is unknown: the model has {}",
                list(&mut all.iter())
            )),
            ref several => Err(format!(
                "`{name}` may be any of {}",
                list(&mut several.iter().copied())
            )),
        }
        .map_err(SetError)
    }
}
