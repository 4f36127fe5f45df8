//! BFGS (section 4.4) and L-BFGS (Algorithm 6.8), searching along a path that bends at the bounds.

use super::Memory;
use super::box_newton::newton_in_box;
use super::curvature::{Curvature, for_first_step};
use crate::solvers::dense::{dot, max_norm, moved};
use crate::solvers::line_search::{Line, wolfe};
use crate::solvers::search::{Outcome, Point, Search};

pub(super) fn minimize(search: &mut Search, mut point: Point, memory: Memory) -> Outcome {
    assert_eq!(point.values.len(), 1, "BFGS minimises a single function");
    let first_step = search.first_step();
    let mut curvature = Curvature::new(memory, for_first_step(&gradient(&point), first_step));
    // One small step may only show that the curvature is not yet known, so it takes two in a row.
    let mut small_steps = 0;
    loop {
        let (objective, slopes) = (point.values[0], gradient(&point));
        let residual = search.error(&point.x, &slopes, 0.0, objective);
        if let Some(status) = search.verdict(&point.x, residual, small_steps >= 2) {
            return Outcome {
                point,
                objective,
                multipliers: vec![1.0],
                residual,
                status,
            };
        }
        search.report.iterations += 1;

        let direction = direction(search, &point.x, &slopes, &curvature);
        let slope = dot(&slopes, &direction);
        let resolution = search.options.step_tolerance / max_norm(&direction);
        let mut path = Path {
            search,
            start: &point.x,
            direction,
            trial: None,
            reached: None,
        };
        if slope < 0.0 {
            wolfe(&mut path, objective, slope, resolution);
        }
        let Some(next) = path.reached else {
            curvature = Curvature::new(memory, for_first_step(&slopes, 0.01 * first_step));
            small_steps += 1;
            continue;
        };
        let step = moved(&next.x, -1.0, &point.x);
        let small = search.is_short(max_norm(&step))
            || search.is_negligible(objective - next.values[0], objective);
        small_steps = if small { small_steps + 1 } else { 0 };
        curvature.update(step, moved(&gradient(&next), -1.0, &slopes));
        point = next;
    }
}

fn gradient(point: &Point) -> Vec<f64> {
    point.jacobian.row(0).to_vec()
}

fn direction(search: &Search, x: &[f64], gradient: &[f64], curvature: &Curvature) -> Vec<f64> {
    // A variable that all but touches a bound would bend the path at once, so it counts as on it.
    let near = search.options.step_tolerance.max(1e-8);
    let room = search.room(x, f64::INFINITY);
    let mut open = room.clone();
    let sides = open.lower.iter_mut().chain(&mut open.upper);
    sides
        .filter(|side| side.abs() <= near)
        .for_each(|side| *side = 0.0);
    let mut direction = newton_in_box(gradient, &open, &|free| curvature.solve(gradient, free));
    for (i, rate) in direction.iter_mut().enumerate() {
        let downhill = if gradient[i] > 0.0 {
            room.lower[i]
        } else {
            room.upper[i]
        };
        if gradient[i] != 0.0 && downhill.abs() <= near {
            *rate = downhill;
        }
    }
    direction
}

struct Path<'a, 'b> {
    search: &'a mut Search<'b>,
    start: &'a [f64],
    direction: Vec<f64>,
    trial: Option<(Vec<f64>, Vec<f64>)>,
    /// The last point whose slope was asked for.
    reached: Option<Point>,
}

impl Line for Path<'_, '_> {
    fn value(&mut self, step: f64) -> Option<f64> {
        let x = self.search.moved(self.start, step, &self.direction);
        self.trial = self.search.values(&x).map(|values| (x, values));
        self.trial.as_ref().map(|(_, values)| values[0])
    }

    fn slope(&mut self) -> Option<f64> {
        let (x, values) = self.trial.take()?;
        let point = self.search.accept(x, values)?;
        let room = self.search.room(&point.x, 1.0);
        let moving = |&(i, &rate): &(usize, &f64)| {
            if rate > 0.0 {
                room.upper[i] > 0.0
            } else {
                room.lower[i] < 0.0
            }
        };
        let rates = self.direction.iter().enumerate().filter(moving);
        let slope = rates.map(|(i, rate)| rate * point.jacobian[[0, i]]).sum();
        self.reached = Some(point);
        Some(slope)
    }
}
