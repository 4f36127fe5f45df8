//! A water level that varies along a boundary.

use super::{Point, Series};

#[derive(Clone, Debug)]
pub(crate) struct Stations {
    /// The boundary's own.
    pub line: Vec<Point>,
    /// Two or more, each with its rising chainage in map units.
    pub levels: Vec<(f64, Series)>,
}

impl Stations {
    /// Linear between two stations, and level beyond the first and the last.
    pub fn level_at(&self, place: Point, time: f64) -> f64 {
        let (chainage, levels) = (self.chainage(place), &self.levels);
        let next = levels.partition_point(|station| station.0 < chainage);
        let next = next.clamp(1, levels.len() - 1);
        let ((from, before), (to, after)) = (&levels[next - 1], &levels[next]);
        let share = ((chainage - from) / (to - from)).clamp(0.0, 1.0);
        before.at(time) + share * (after.at(time) - before.at(time))
    }

    pub fn highest(&self, time: f64) -> f64 {
        let levels = self.levels.iter().map(|station| station.1.at(time));
        levels.fold(f64::NEG_INFINITY, f64::max)
    }

    /// Of the line's nearest point. It runs on past its ends, so that a station may stand further
    /// along the coast.
    pub fn chainage(&self, place: Point) -> f64 {
        let (mut before, mut nearest, mut found) = (0.0, f64::INFINITY, 0.0);
        let pieces = self.line.array_windows().filter(|[from, to]| from != to);
        let mut pieces = pieces.peekable();
        while let Some([from, to]) = pieces.next() {
            let [piece, offset] = [to, &place].map(|end| [end[0] - from[0], end[1] - from[1]]);
            let length = piece[0].hypot(piece[1]);
            let share = (offset[0] * piece[0] + offset[1] * piece[1]) / (length * length);
            let within = share.clamp(0.0, 1.0);
            let away = (offset[0] - within * piece[0]).hypot(offset[1] - within * piece[1]);
            if away < nearest {
                let runs_on =
                    before == 0.0 && share < 0.0 || pieces.peek().is_none() && share > 1.0;
                (nearest, found) = (away, before + length * if runs_on { share } else { within });
            }
            before += length;
        }
        found
    }
}
