//! Telling the steps of a slanting wall from the corners of a real one.
//!
//! On a raster, a straight wall or bank at an angle is a staircase. The water must not see those
//! steps, or they would act as friction. But it must see the corner of a house or an abutment,
//! where the current breaks away.

/// Cells on each side of a corner that decide what it is.
const REACH: isize = 3;
/// Of the 6 × 6 cells around one of its steps, a straight wall at any angle cuts off this many or
/// more. A right-angled corner, however turned, cuts off fewer.
const STRAIGHT: u32 = 12;
/// Ground that stands out by less than this, m, steers no current.
const LEAST_HEIGHT: f64 = 0.02;
/// No-data is a wall of this height, m.
const WALL: f64 = 1e5;

/// A corner of the grid at which one of the four cells stands above the other three.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Corner {
    /// The high cell's column and row, counted from the cell north-east of the corner: 0 or −1.
    pub high: [isize; 2],
    /// How far it stands above the next highest, m.
    pub height: f64,
    /// The part of that height which is an upright face, and not the slope of the ground, m.
    pub cliff: f64,
    /// The level half way up it, m.
    middle: f64,
}

impl Corner {
    /// `bed` gives the ground at a column and row counted from the cell north-east of the corner,
    /// from `-REACH - 1` to `REACH`. It is NaN outside the model.
    pub fn at(bed: impl Fn([isize; 2]) -> f64) -> Option<Self> {
        let bed = |cell| or_wall(bed(cell));
        let mut cells = [[-1, -1], [0, -1], [-1, 0], [0, 0]].map(|cell| (bed(cell), cell));
        cells.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let [(top, high), (next, _), ..] = cells;
        let height = top - next;
        let jump = |axis: usize| {
            let along = |cells| bed(beyond(high, axis, cells));
            // The ground's own slope is the steeper of those on the two sides of the face.
            along(0) - along(1) - (along(-1) - along(0)).max(along(1) - along(2)).max(0.0)
        };
        (height >= LEAST_HEIGHT).then(|| Self {
            high,
            height,
            cliff: jump(0).min(jump(1)).clamp(0.0, height),
            middle: next + 0.5 * height,
        })
    }

    pub fn is_upright(&self) -> bool {
        self.cliff >= LEAST_HEIGHT
    }

    /// Whether it is a step of a straight wall or bank.
    pub fn is_stair(&self, bed: impl Fn([isize; 2]) -> f64) -> bool {
        let raised = window().filter(|&cell| or_wall(bed(cell)) > self.middle);
        // A wall holds across the corners of cells, and water passes only across their edges.
        let wall = flood(self.high, raised.map(bit).sum(), |cells| {
            sideways(up_and_down(cells))
        });
        let rest = window().map(bit).sum::<u64>() & !wall;
        let open = flood(self.high.map(|at| -1 - at), rest, |cells| {
            sideways(cells) | up_and_down(cells)
        });
        // The same wall again two cells on is the far side of a notch.
        let is_notch = (0..2).any(|axis| wall & bit(beyond(self.high, axis, 2)) != 0);
        let is_high = |cell| or_wall(bed(cell)) > self.middle;
        let is_tip = (0..2).any(|axis| self.tread_ends_outward(axis, is_high));
        !is_notch && !is_tip && window().count() as u32 - open.count_ones() >= STRAIGHT
    }

    /// Whether the wall's face along an axis ends, within three cells, at another outer corner. A
    /// stair's ends at an inner one, so this is the blunt tip of a turned corner.
    fn tread_ends_outward(&self, axis: usize, is_high: impl Fn([isize; 2]) -> bool) -> bool {
        for cells in 1..=REACH {
            let mut cell = beyond(self.high, axis, -cells);
            let goes_on = is_high(cell);
            cell[1 - axis] = -1 - cell[1 - axis];
            if is_high(cell) || !goes_on {
                return !is_high(cell);
            }
        }
        false
    }
}

fn or_wall(bed: f64) -> f64 {
    if bed.is_nan() { WALL } else { bed }
}

/// The cell so many `cells` from the `high` one along an axis, towards the corner and on.
fn beyond(mut high: [isize; 2], axis: usize, cells: isize) -> [isize; 2] {
    high[axis] += cells * (-1 - 2 * high[axis]);
    high
}

fn window() -> impl Iterator<Item = [isize; 2]> {
    (-REACH..REACH).flat_map(|row| (-REACH..REACH).map(move |column| [column, row]))
}

/// A set of the window's cells has eight bits to a row. The two spare ones stop a shift from
/// wrapping round.
fn bit([column, row]: [isize; 2]) -> u64 {
    1 << (8 * (row + REACH) + column + REACH)
}

fn sideways(cells: u64) -> u64 {
    cells | cells << 1 | cells >> 1
}

fn up_and_down(cells: u64) -> u64 {
    cells | cells << 8 | cells >> 8
}

/// The cells `within` a set that can be reached from one of them.
fn flood(start: [isize; 2], within: u64, grow: impl Fn(u64) -> u64) -> u64 {
    let mut cells = bit(start);
    while grow(cells) & within != cells {
        cells = grow(cells) & within;
    }
    cells
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The corners of the ground that `height` gives at the centres of cells, near the origin, each
    /// with whether it is a stair.
    fn corners(height: impl Fn(f64, f64) -> f64) -> Vec<(Corner, bool)> {
        let places = (-12..12).flat_map(|row| (-12..12).map(move |column| (column, row)));
        let corner = |(column, row): (isize, isize)| {
            let bed =
                |[i, j]: [isize; 2]| height((column + i) as f64 + 0.43, (row + j) as f64 + 0.58);
            Corner::at(bed).map(|corner| (corner, corner.is_stair(bed)))
        };
        places.filter_map(corner).collect()
    }

    fn turned(degrees: i32) -> impl Fn(f64, f64) -> [f64; 2] {
        let (sin, cos) = f64::from(degrees).to_radians().sin_cos();
        move |x, y| [x * cos + y * sin, y * cos - x * sin]
    }

    #[test]
    fn a_straight_wall_has_only_stairs_at_any_angle_and_thickness() {
        for degrees in (4..360)
            .step_by(7)
            .filter(|degrees| (4..87).contains(&(degrees % 90)))
        {
            for (thickness, top) in [(1.5, 2.0), (99.0, 2.0), (99.0, f64::NAN)] {
                let is_wall = |x, y| (0.0..thickness).contains(&turned(degrees)(x, y)[0]);
                let found = corners(|x, y| if is_wall(x, y) { top } else { 0.0 });
                assert!(!found.is_empty(), "{degrees}°");
                let is_whole_stair =
                    |&(it, is_stair): &(Corner, bool)| is_stair && it.cliff == it.height;
                assert!(found.iter().all(is_whole_stair), "{degrees}°: {found:?}");
            }
        }
    }

    #[test]
    fn the_corner_of_a_house_is_no_stair_however_it_is_turned() {
        for degrees in (0..360).step_by(5) {
            let is_house = |x, y| turned(degrees)(x, y).iter().all(|&it| it > 0.0);
            let found = corners(|x, y| f64::from(is_house(x, y)));
            let sharp = found.iter().filter(|corner| !corner.1).count();
            assert!((1..=6).contains(&sharp), "{degrees}°: {sharp}");
        }
    }

    #[test]
    fn a_narrow_ditch_has_stairs_and_a_notch_has_corners() {
        for degrees in [10, 25, 44, 70] {
            let ditch = corners(|x, y| f64::from(turned(degrees)(x, y)[0].abs() > 0.75));
            assert!(
                !ditch.is_empty() && ditch.iter().all(|it| it.1),
                "{degrees}°"
            );
        }
        let notch = corners(|x, y| f64::from(y < 0.0 && !((0.0..1.0).contains(&x) && y > -1.0)));
        assert!(notch.len() == 2 && notch.iter().all(|it| !it.1));
    }

    #[test]
    fn an_even_slope_has_no_cliffs() {
        let found = corners(|x, y| 0.7 * x - 0.3 * y);
        assert!(!found.is_empty() && found.iter().all(|corner| corner.0.cliff < 1e-12));
    }
}
