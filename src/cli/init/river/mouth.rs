//! The straight stretch of the terrain's outline through which a river enters or leaves.

use super::MANNING;
use super::valley::{Cell, Valley};
use crate::model::Point;

/// A mouth takes the ground that lies below this multiple of the peak's normal depth, and 0.5 m.
const MARGIN: f64 = 1.5;
/// Along the rim a line may stray so many cells from it.
const STRAY: f64 = 1.6;

pub(super) struct Mouth {
    pub line: [Point; 2],
    /// Its lowest point, and the level there, m.
    pub at: Point,
    pub bed: f64,
    /// Of uniform flow at the peak, m.
    pub depth: f64,
    pub width: f64,
}

/// The cell of the rim that is nearest to a step of a line.
struct Step {
    /// The step's far end, on the grid.
    end: [f64; 2],
    floor: f64,
    /// How far the cell lies to the left of the line, in cells.
    offset: f64,
}

/// The rim along a straight line through a notch, to each side of it.
struct Cut {
    sides: [Vec<Step>; 2],
    direction: [f64; 2],
    /// The length of a step, m.
    spacing: f64,
}

impl Mouth {
    /// `conveyance` is the peak discharge over the root of the slope.
    pub fn at(valley: &Valley, notch: Cell, conveyance: f64) -> Self {
        let bed = valley.floors[notch];
        let angles = (0..360).map(|turn| f64::from(turn).to_radians() / 2.0);
        let cuts = Vec::from_iter(angles.map(|angle| Cut::through(valley, notch, angle)));
        let depth_in = |cuts: &[Cut]| {
            let carried = |cut: &Cut, depth: f64| {
                cut.total(bed + depth, |depth| depth.powf(5.0 / 3.0) / MANNING)
            };
            let mut depths =
                std::iter::successors(Some(0.05), |depth| Some(1.05 * depth)).take(200);
            depths
                .find(|depth| cuts.iter().any(|cut| carried(cut, *depth) >= conveyance))
                .unwrap_or(1.0)
        };
        let first_guess = depth_in(&cuts);
        let fits = cuts.iter().map(|cut| (cut.fit(bed, first_guess), cut));
        let cut = fits
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map_or(&cuts[0], |best| best.1);
        let depth = depth_in(std::slice::from_ref(cut));
        Self {
            line: cut
                .line(bed + MARGIN * depth + 0.5)
                .map(|end| end.map_or(valley.centre(notch), |at| valley.cells.to_map(at))),
            at: valley.centre(notch),
            bed,
            depth,
            width: cut.total(bed + depth, |_| 1.0),
        }
    }
}

impl Cut {
    fn through(valley: &Valley, [row, column]: Cell, angle: f64) -> Self {
        let (direction, start) = (
            [angle.cos(), angle.sin()],
            [column as f64 + 0.5, row as f64 + 0.5],
        );
        let side = |sign: f64| {
            let place =
                move |steps: f64| [0, 1].map(|axis| start[axis] + sign * steps * direction[axis]);
            let step = |number: u32| {
                let middle = f64::from(number) + if sign > 0.0 { 0.0 } else { 1.0 };
                let [row, column] = rim_near(valley, place(middle))?;
                let [x, y] = [column as f64 + 0.5 - start[0], row as f64 + 0.5 - start[1]];
                Some(Step {
                    end: place(middle + 0.5),
                    floor: valley.floors[[row, column]],
                    offset: direction[0] * y - direction[1] * x,
                })
            };
            (0..).map_while(step).collect()
        };
        let [dx, dy] = valley.cells.ground_spacing();
        Self {
            sides: [side(-1.0), side(1.0)],
            direction,
            spacing: (dx * direction[0]).hypot(dy * direction[1]),
        }
    }

    /// To each side, the steps under the water that is joined to the notch, and `more` of them.
    fn wet(&self, level: f64, more: usize) -> [&[Step]; 2] {
        self.sides.each_ref().map(|side| {
            let count = side.iter().take_while(|step| step.floor < level).count();
            &side[..(count + more).min(side.len())]
        })
    }

    /// The integral of a function of that water's depth.
    fn total(&self, level: f64, of: impl Fn(f64) -> f64) -> f64 {
        let wet = self.wet(level, 0).into_iter().flatten();
        wet.map(|step| self.spacing * of(level - step.floor)).sum()
    }

    /// Highest for the line that keeps to the rim across the channel, and for some way up its banks.
    fn fit(&self, bed: f64, depth: f64) -> f64 {
        const UP_THE_BANKS: usize = 8;
        let steps = self.wet(bed + depth, UP_THE_BANKS).into_iter().flatten();
        let weight = |step: &Step| 0.5 * depth + (bed + depth - step.floor).max(0.0);
        steps
            .map(|step| weight(step) * (1.0 - (step.offset / STRAY).powi(2)))
            .sum()
    }

    /// The ends on the grid of a line through the middle of the rim's cells below `level`.
    fn line(&self, level: f64) -> [Option<[f64; 2]>; 2] {
        let sides = self.wet(level, 1);
        let offsets = sides
            .iter()
            .flat_map(|side| side.iter().map(|step| step.offset));
        let shift = offsets.sum::<f64>() / (sides[0].len() + sides[1].len()) as f64;
        let [x, y] = self.direction;
        sides.map(|side| {
            side.last()
                .map(|it| [it.end[0] - shift * y, it.end[1] + shift * x])
        })
    }
}

/// The nearest cell of the rim, if there is one close to a place on the grid.
fn rim_near(valley: &Valley, [x, y]: [f64; 2]) -> Option<Cell> {
    let near = |at: f64| (at - STRAY) as usize..(at + STRAY + 1.0) as usize;
    let cells = near(y).flat_map(|row| near(x).map(move |column| [row, column]));
    let gap = |[row, column]: &Cell| (*column as f64 + 0.5 - x).hypot(*row as f64 + 0.5 - y);
    let rim = cells.filter(|at| valley.is_rim.get(*at) == Some(&true) && gap(at) <= STRAY);
    rim.min_by(|a, b| gap(a).total_cmp(&gap(b)))
}
