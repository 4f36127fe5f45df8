//! What a pump can lift, and the level at which it holds its intake.

use super::DRY;
use crate::model::Pump;

#[derive(Clone, Debug)]
pub(in crate::structure) struct PumpLaw {
    pub stated: Pump,
    /// Whether it waits for its start level.
    pub is_resting: bool,
}

impl PumpLaw {
    /// It draws its intake no lower, m. A resting pump starts within the step in which the water
    /// reaches its start level, so that a long step overshoots neither level.
    pub fn held_level(&self, floor: f64) -> f64 {
        let start = self.stated.start.filter(|_| self.is_resting);
        start.unwrap_or(self.stated.level).max(floor + DRY)
    }

    /// m³/s, with the water at these levels at its intake and its outlet.
    pub fn capacity(&self, levels: [f64; 2]) -> f64 {
        let delivery = match (self.stated.to, self.stated.outlet) {
            (Some(_), outlet) => outlet.map_or(levels[1], |pipe| pipe.max(levels[1])),
            (None, outlet) => outlet.unwrap_or(levels[0]),
        };
        self.stated.capacity.at(delivery - levels[0])
    }

    pub fn greatest_capacity(&self) -> f64 {
        self.stated.capacity.range().1
    }
}
