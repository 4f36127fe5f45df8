//! The proximal bundle method (Algorithms 10.1 and 10.11): minimise the cutting-plane model plus
//! `μ|d|²/2`, and move only if the function follows.

use ndarray::Array2;

use super::curvature::for_first_step;
use super::epigraph::Epigraph;
use crate::solvers::Status;
use crate::solvers::dense::{add_scaled, dot, max_norm, moved, norm, transpose_times};
use crate::solvers::minimax::merit::Merit;
use crate::solvers::search::{Bounds, Outcome, Point, Search};

/// The most cuts kept.
pub(super) const CAPACITY: usize = 40;
/// m: the share of the nominal decrease that makes a step serious.
const SERIOUS: f64 = 0.1;

/// The share of μ by which a cut is lowered for the square of its distance. On a function that is
/// not convex, a remote cut can pass through the centre and would feign a minimum there.
const LOCALITY: f64 = 0.05;

/// A linearisation of the merit function.
#[derive(Clone)]
struct Cut {
    gradient: Vec<f64>,
    /// How far below the function it passes at the centre. Only nonconvexity makes it negative.
    error: f64,
    /// At most this far from the centre it was made.
    distance: f64,
    /// The weight of each of the problem's functions in it.
    multipliers: Vec<f64>,
}

impl Cut {
    fn at(point: &Point, merit: &Merit) -> Self {
        let pieces = merit.pieces(&point.values);
        let top = (0..pieces.len()).max_by(|&a, &b| pieces[a].total_cmp(&pieces[b]));
        let weights: Vec<f64> = (0..pieces.len())
            .map(|k| f64::from(Some(k) == top))
            .collect();
        let multipliers = merit.multipliers(&weights);
        Self {
            gradient: transpose_times(&point.jacobian, &multipliers),
            error: 0.0,
            distance: 0.0,
            multipliers,
        }
    }

    /// How far below the centre's value the model places it.
    fn depth(&self, stiffness: f64) -> f64 {
        self.error
            .abs()
            .max(LOCALITY * stiffness * self.distance.powi(2))
    }

    fn aggregate(cuts: &[Self], weights: &[f64], stiffness: f64) -> Self {
        let mut sum = Self {
            gradient: vec![0.0; cuts[0].gradient.len()],
            error: 0.0,
            distance: 0.0,
            multipliers: vec![0.0; cuts[0].multipliers.len()],
        };
        for (cut, &weight) in cuts.iter().zip(weights) {
            add_scaled(&mut sum.gradient, weight, &cut.gradient);
            add_scaled(&mut sum.multipliers, weight, &cut.multipliers);
            sum.error += weight * cut.depth(stiffness);
            sum.distance += weight * cut.distance;
        }
        sum
    }

    /// The most that this cut lets `f + μ|d|²/2` fall within `room`.
    fn nominal_decrease(&self, stiffness: f64, room: &Bounds) -> f64 {
        let gain = |(i, slope): (usize, &f64)| {
            let step = (-slope / stiffness).clamp(room.lower[i], room.upper[i]);
            -step * (slope + 0.5 * stiffness * step)
        };
        self.error + self.gradient.iter().enumerate().map(gain).sum::<f64>()
    }
}

pub(super) fn minimize(
    search: &mut Search,
    mut point: Point,
    merit: &Merit,
    capacity: usize,
) -> Outcome {
    let size = point.x.len();
    let mut cuts = vec![Cut::at(&point, merit)];
    // μ
    let mut stiffness = for_first_step(&cuts[0].gradient, search.first_step());
    let (mut null_steps, mut small_steps) = (0, 0);
    loop {
        let objective = merit.of(&point.values);
        let room = search.room(&point.x, f64::INFINITY);
        let epigraph = Epigraph {
            hessian: &(Array2::eye(size) * stiffness),
            values: &cuts
                .iter()
                .map(|cut| -cut.depth(stiffness))
                .collect::<Vec<_>>(),
            gradients: &Array2::from_shape_fn((cuts.len(), size), |(k, i)| cuts[k].gradient[i]),
            objectives: cuts.len(),
            room: &room,
        };
        let Some(model) = epigraph.minimize(&vec![0.0; size]) else {
            let multipliers = Cut::at(&point, merit).multipliers;
            return Outcome {
                point,
                objective,
                multipliers,
                residual: f64::INFINITY,
                status: Status::Singular,
            };
        };
        search.report.inner_iterations += model.iterations;
        let aggregate = Cut::aggregate(&cuts, &model.multipliers, stiffness);
        let nominal = aggregate.nominal_decrease(stiffness, &room);
        // A large μ makes any decrease look small, so the residual takes at most a natural one.
        let scale = objective.abs().max(1.0);
        let natural = scale / max_norm(&point.x).max(1.0).powi(2);
        let residual = aggregate.nominal_decrease(stiffness.min(natural), &room) / scale;
        if let Some(status) = search.verdict(&point.x, residual, small_steps >= 3) {
            return Outcome {
                point,
                objective,
                multipliers: aggregate.multipliers,
                residual,
                status,
            };
        }
        search.report.iterations += 1;

        let x = search.moved(&point.x, 1.0, &model.step);
        let step = moved(&x, -1.0, &point.x);
        let small = search.is_short(max_norm(&step)) || search.is_negligible(nominal, objective);
        small_steps = if small { small_steps + 1 } else { 0 };
        let Some(trial) = search
            .values(&x)
            .and_then(|values| search.accept(x, values))
        else {
            stiffness = 2.0 * stiffness.max(for_first_step(&aggregate.gradient, max_norm(&step)));
            continue;
        };
        let gain = objective - merit.of(&trial.values);
        let promised = aggregate.error - dot(&aggregate.gradient, &step);
        let mut cut = Cut::at(&trial, merit);
        if cuts.len() >= capacity {
            cuts = compress(cuts, &model.multipliers, aggregate, capacity);
        }
        if gain >= SERIOUS * nominal {
            for cut in &mut cuts {
                cut.error -= gain + dot(&cut.gradient, &step);
                cut.distance += norm(&step);
            }
            // A parabola through the step tells how much longer it could have been.
            stiffness *= (2.0 * (1.0 - gain / promised)).clamp(0.2, 1.0);
            null_steps = 0;
            point = trial;
        } else {
            cut.error = gain + dot(&cut.gradient, &step);
            cut.distance = norm(&step);
            null_steps += 1;
            // Such a cut says little about the centre, so only a shorter step helps.
            if cut.error < 0.0 || (null_steps >= 3 && cut.error > 10.0 * nominal) {
                stiffness *= 3.0;
            }
        }
        cuts.push(cut);
    }
}

/// Makes room for a cut: drops the inactive ones, and if that is not enough, lets the aggregate
/// stand for the oldest.
fn compress(cuts: Vec<Cut>, weights: &[f64], aggregate: Cut, capacity: usize) -> Vec<Cut> {
    let active = cuts
        .into_iter()
        .zip(weights)
        .filter(|&(_, &weight)| weight > 0.0);
    let mut kept: Vec<Cut> = active.map(|(cut, _)| cut).collect();
    if kept.len() >= capacity {
        kept.splice(..kept.len() + 2 - capacity, [aggregate]);
    }
    kept
}
