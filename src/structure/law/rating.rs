//! A structure that is known by a table of head and discharge.

use super::{Control, Sides, creep};
use crate::model::{Rating, Series};

#[derive(Debug)]
pub(in crate::structure) struct RatingLaw {
    pub(super) width: f64,
    sill: f64,
    table: Series,
}

impl RatingLaw {
    pub fn new(stated: &Rating) -> Self {
        Self {
            width: stated.width,
            sill: stated.sill,
            table: stated.discharge.clone(),
        }
    }

    /// The last piece of the table goes on beyond its end.
    fn free_flow(&self, head: f64) -> f64 {
        match self.table.points() {
            [.., before, last] if head > last.0 => {
                last.1 + (head - last.0) * (last.1 - before.1) / (last.0 - before.0)
            }
            _ => self.table.at(head),
        }
    }

    /// Tailwater over the sill leaves `(1 − (T / H)^1.5)^0.385` of the free flow (Villemonte 1947).
    pub(super) fn discharge(&self, sides: Sides) -> f64 {
        let [head, tail] = sides.over(self.sill);
        if head <= tail {
            return 0.0;
        }
        let undrowned = (1.0 - (tail / head).powf(1.5)).powf(0.385);
        // Over ground that is higher than the sill, the flow must end as that ground dries.
        let wetness = match sides.floors[0] - self.sill {
            buried if buried > 0.0 => ((head - buried) / buried.min(0.1)).clamp(0.0, 1.0),
            _ => 1.0,
        };
        self.free_flow(head) * undrowned * wetness * creep(head - tail).powi(2)
    }

    pub(super) fn control(&self, sides: Sides) -> Control {
        match sides.tail > self.sill {
            true => Control::Drowned,
            false => Control::Free,
        }
    }

    pub(super) fn jet_area(&self, sides: Sides) -> f64 {
        let [head, tail] = sides.over(self.sill);
        self.width * tail.max(2.0 / 3.0 * head)
    }
}
