//! The discharge of each kind of structure, from the levels at its ends. No law knows the grid.

mod barrel;
mod crest;
mod culvert;
mod deck;
mod gate;
mod hds5;
mod pump;
mod rating;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub(super) use crest::{Crest, Piece};
pub(super) use culvert::CulvertLaw;
pub(super) use deck::{Areas, Opening, Strip, Waterway};
pub(super) use gate::Sluice;
pub(super) use pump::PumpLaw;
pub(super) use rating::RatingLaw;

use crate::model::GRAVITY;

/// Below this difference of level, m, flow is linear in it, so that its derivative stays finite.
const CREEP: f64 = 1e-3;
/// A cell with less water, m, gives none to a pump and sets off no breach.
pub(super) const DRY: f64 = 0.01;
/// The weir coefficient of critical flow, `(2/3)^1.5 √g`.
const BROAD_CREST: f64 = 1.705;

/// The water on the two sides of a structure, the higher first. All are levels, m.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sides {
    /// The energy level upstream.
    pub head: f64,
    pub tail: f64,
    /// The ground upstream and downstream. Neither is above its water.
    pub floors: [f64; 2],
    /// Whether the water runs from the structure's second end to its first.
    pub is_reversed: bool,
}

impl Sides {
    /// From the values at the structure's first and second end.
    pub fn of(levels: [f64; 2], floors: [f64; 2]) -> Self {
        let levels = [0, 1].map(|end| levels[end].max(floors[end]));
        let upper = usize::from(levels[0] < levels[1]);
        Self {
            head: levels[upper],
            tail: levels[1 - upper],
            floors: [floors[upper], floors[1 - upper]],
            is_reversed: upper == 1,
        }
    }

    pub fn sign(self) -> f64 {
        if self.is_reversed { -1.0 } else { 1.0 }
    }

    /// The heights of both sides over a sill.
    fn over(self, sill: f64) -> [f64; 2] {
        [self.head, self.tail].map(|level| (level - sill).max(0.0))
    }
}

/// What decides a structure's flow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Control {
    /// The level downstream does not matter.
    Free,
    Drowned,
    /// A culvert's entrance.
    Inlet,
    /// Its barrel and tailwater.
    Outlet,
    /// The ground in front of a sunken culvert.
    Ground,
    /// The water is clear of a bridge's deck.
    Open,
    /// It touches a deck or a gate on the upstream side only.
    Sluice,
    /// It fills the opening.
    Pressure,
    Overtopped,
    /// A pump keeps its intake's level.
    Holding,
    Capacity,
}

/// A structure that water passes by its own weight, or the part of it in one passage.
#[derive(Clone, Debug)]
pub(super) enum Gravity {
    Crest(Crest),
    Sluice(Sluice),
    /// With the passage's share of the whole.
    Culvert(Arc<CulvertLaw>, f64),
    Rating(Arc<RatingLaw>, f64),
}

impl Gravity {
    /// From the higher side to the lower, m³/s. `position` is a gate's opening or the level of a
    /// movable crest.
    pub fn discharge(&self, sides: Sides, position: f64) -> f64 {
        if sides.head <= sides.floors[0] {
            return 0.0;
        }
        match self {
            Self::Crest(crest) => crest.discharge(sides, position),
            Self::Sluice(sluice) => sluice.discharge(sides, position),
            Self::Culvert(culvert, share) => share * culvert.discharge(sides).0,
            Self::Rating(rating, share) => share * rating.discharge(sides),
        }
    }

    pub fn control(&self, sides: Sides, position: f64) -> Control {
        match self {
            Self::Crest(crest) => crest.control(sides, position),
            Self::Sluice(sluice) => sluice.control(sides, position),
            Self::Culvert(culvert, _) => culvert.discharge(sides).1,
            Self::Rating(rating, _) => rating.control(sides),
        }
    }

    /// The speed with which a `flow` leaves, m/s. It is never more than the fall can give.
    pub fn jet(&self, sides: Sides, position: f64, flow: f64) -> f64 {
        let area = match self {
            Self::Crest(crest) => crest.jet_area(sides, position),
            Self::Sluice(sluice) => sluice.jet_area(sides, position),
            Self::Culvert(culvert, share) => share * culvert.jet_area(sides, flow / share),
            Self::Rating(rating, share) => share * rating.jet_area(sides),
        };
        (flow / area.max(1e-12)).min((2.0 * GRAVITY * (sides.head - sides.tail)).sqrt())
    }

    /// Across the flow, m.
    pub fn width(&self) -> f64 {
        match self {
            Self::Crest(crest) => crest.length(),
            Self::Sluice(sluice) => sluice.length,
            Self::Culvert(culvert, share) => share * culvert.width(),
            Self::Rating(rating, share) => share * rating.width,
        }
    }
}

/// From 0 to 1: turns the root of a very small `fall` into a straight line.
fn creep(fall: f64) -> f64 {
    (fall.max(0.0) / (fall * fall + CREEP * CREEP).sqrt()).sqrt()
}

/// `√(2 g fall)`, but linear where the fall is very small.
fn torricelli(fall: f64) -> f64 {
    (2.0 * GRAVITY).sqrt() * fall / (fall * fall + CREEP * CREEP).sqrt().sqrt()
}

/// `head^1.5`, less where the tailwater stands above two thirds of the head. The drowned form
/// `1.5 √3 · tail · √(head − tail)` meets the free one there in value and slope.
fn over_crest([head, tail]: [f64; 2]) -> f64 {
    let depth = tail.max(2.0 / 3.0 * head);
    1.5 * (3.0 * (head - depth).max(0.0)).sqrt() * depth
}

fn free_or_drowned([head, tail]: [f64; 2]) -> Control {
    if tail > 2.0 / 3.0 * head {
        Control::Drowned
    } else {
        Control::Free
    }
}
