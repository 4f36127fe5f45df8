//! Flow over a crest, integrated exactly along it, so that a notch counts in full on any grid.

use super::{Control, Sides, creep, free_or_drowned, over_crest};

/// A straight piece of a crest: the distances along the line and the levels at its two ends, m.
#[derive(Clone, Copy, Debug)]
pub(in crate::structure) struct Piece {
    pub chainage: [f64; 2],
    pub level: [f64; 2],
}

impl Piece {
    pub fn length(self) -> f64 {
        self.chainage[1] - self.chainage[0]
    }

    pub fn lowest(self) -> f64 {
        self.level[0].min(self.level[1])
    }

    pub fn level_at(self, chainage: f64) -> f64 {
        let share = (chainage - self.chainage[0]) / self.length();
        self.level[0] + share * (self.level[1] - self.level[0])
    }

    /// The part of it between two chainages, if there is one.
    pub fn within(self, [start, end]: [f64; 2]) -> Option<Self> {
        let chainage = [start.max(self.chainage[0]), end.min(self.chainage[1])];
        (chainage[0] < chainage[1]).then(|| Self {
            chainage,
            level: chainage.map(|at| self.level_at(at)),
        })
    }

    /// The mean of [`over_crest`] along it, with no part lower than `floor`.
    fn mean_flow(self, sides: Sides, floor: f64) -> f64 {
        let (low, high) = (self.lowest(), self.level[0].max(self.level[1]));
        if high <= floor || high - low < 1e-4 {
            return over_crest(sides.over(floor.max(0.5 * (low + high))));
        }
        let buried = (floor - low).max(0.0) * over_crest(sides.over(floor));
        (buried + flow_above(low.max(floor), sides) - flow_above(high, sides)) / (high - low)
    }
}

/// The integral of [`over_crest`] over all crest levels above `level`.
fn flow_above(level: f64, Sides { head, tail, .. }: Sides) -> f64 {
    // A crest below this is drowned.
    let drowning = 3.0 * tail - 2.0 * head;
    let free = (head - level.max(drowning)).max(0.0);
    let drowned = match level < drowning {
        true => (tail - level).powi(2) - (tail - drowning).powi(2),
        false => 0.0,
    };
    0.4 * free * free * free.sqrt() + 0.75 * (3.0 * (head - tail)).sqrt() * drowned
}

#[derive(Clone, Debug)]
pub(in crate::structure) struct Crest {
    pub pieces: Vec<Piece>,
    /// m^½/s.
    pub coefficient: f64,
}

impl Crest {
    pub fn length(&self) -> f64 {
        self.pieces.iter().map(|piece| piece.length()).sum()
    }

    /// The ground on either side, or a movable crest, holds the water if it is higher.
    fn floor(sides: Sides, position: f64) -> f64 {
        position.max(sides.floors[0]).max(sides.floors[1])
    }

    fn lowest(&self, floor: f64) -> f64 {
        let levels = self.pieces.iter().map(|piece| piece.lowest());
        levels.fold(f64::INFINITY, f64::min).max(floor)
    }

    pub(super) fn discharge(&self, sides: Sides, position: f64) -> f64 {
        let floor = Self::floor(sides, position);
        let fall = sides.head - sides.tail.max(self.lowest(floor));
        if fall <= 0.0 {
            return 0.0;
        }
        let flows = (self.pieces.iter()).map(|it| it.length() * it.mean_flow(sides, floor));
        self.coefficient * creep(fall) * flows.sum::<f64>()
    }

    pub(super) fn control(&self, sides: Sides, position: f64) -> Control {
        free_or_drowned(sides.over(self.lowest(Self::floor(sides, position))))
    }

    pub(super) fn jet_area(&self, sides: Sides, position: f64) -> f64 {
        let floor = Self::floor(sides, position);
        let area = |piece: &Piece| {
            let depths = piece.level.map(|level| {
                let [head, tail] = sides.over(level.max(floor));
                tail.max(2.0 / 3.0 * head)
            });
            0.5 * (depths[0] + depths[1]) * piece.length()
        };
        self.pieces.iter().map(area).sum()
    }
}
