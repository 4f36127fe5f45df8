//! The infeasible predictor-corrector of Bonnans et al. (Algorithm 22.8).
//!
//! It runs on the homogeneous self-dual form (their chapter 23), `s = Kz`, `z ≥ 0`, `s ≥ 0` with K
//! skew-symmetric, whose solution holds either an optimum or a ray. It shares with the
//! continuation only the scaling and the tests of an answer.

use ndarray::Array2;

use super::{Program, Solution};
use crate::solvers::dense::{Lu, add_scaled, moved, times};
use crate::solvers::{Report, Status};

/// α: the iterates keep `|zs/μ − 1|₂ ≤ α`.
const NEIGHBOURHOOD: f64 = 0.5;
const MAX_ITERATIONS: usize = 200;

pub(super) fn solve(program: &Program) -> Solution {
    let mut solution = follow_central_path(program);
    if solution.report.status == Status::Unbounded {
        // A ray leaves open whether there is a feasible point to start it from.
        let objective = vec![0.0; program.objective.len()];
        let feasible = follow_central_path(&Program {
            objective,
            ..program.clone()
        });
        solution.report.iterations += feasible.report.iterations;
        solution.primal = feasible.primal;
        if !feasible.report.converged() {
            solution.report.status = feasible.report.status;
        }
    }
    solution
}

fn follow_central_path(program: &Program) -> Solution {
    let form = SelfDual::new(program);
    let size = form.skew.nrows();
    let mut point = Iterate {
        z: vec![1.0; size],
        s: vec![1.0; size],
        mu: 1.0,
    };
    let mut report = Report::unstarted();
    let mut best = form.estimate(&point.z, report);
    while report.iterations < MAX_ITERATIONS {
        report.iterations += 1;
        let moving = point.predict(&form.skew) && point.center(&form.skew);
        best.keep_better(form.estimate(&point.z, report));
        if !best.is_certified() {
            let (primal, dual) = form.rays(&point.z);
            if program.proves_infeasible(&dual) {
                return best.concluded(report.ended(Status::Infeasible));
            }
            if program.proves_unbounded(&primal) {
                return best.concluded(report.ended(Status::Unbounded));
            }
        }
        if !moving || best.report.residual <= 1e-13 || point.mu < 1e-20 {
            return best.concluded(report.ended(Status::Stationary));
        }
    }
    best.concluded(report)
}

/// The program as `max c'w`, `Mw ≤ q`, `w ≥ 0`, with each equation as two inequalities.
/// The unknowns z are the multipliers of M's rows, then w, then the homogenising τ.
struct SelfDual<'a> {
    program: &'a Program,
    /// y at w = 0.
    origin: Vec<f64>,
    /// For each w, the variable that it moves and in which sense.
    parts: Vec<(usize, f64)>,
    skew: Array2<f64>,
}

impl<'a> SelfDual<'a> {
    fn new(program: &'a Program) -> Self {
        let origin: Vec<f64> = (0..program.lower.len())
            .map(|j| program.clamp(j, 0.0))
            .collect();
        let (mut parts, mut caps) = (Vec::new(), Vec::new());
        for (j, origin) in origin.iter().enumerate() {
            for (sense, room) in [
                (1.0, program.upper[j] - origin),
                (-1.0, origin - program.lower[j]),
            ] {
                if room > 0.0 {
                    caps.extend(room.is_finite().then_some((parts.len(), room)));
                    parts.push((j, sense));
                }
            }
        }
        let equations = program.right_side.len();
        let first = 2 * equations + caps.len();
        let tau = first + parts.len();
        let mut skew = Array2::zeros((tau + 1, tau + 1));
        let mut set =
            |i: usize, j: usize, value: f64| (skew[[i, j]], skew[[j, i]]) = (value, -value);
        for (i, excess) in program.imbalance(&origin).0.into_iter().enumerate() {
            for (row, sign) in [(2 * i, 1.0), (2 * i + 1, -1.0)] {
                set(row, tau, -sign * excess);
                for (k, &(j, sense)) in parts.iter().enumerate() {
                    set(row, first + k, -sign * sense * program.matrix[[i, j]]);
                }
            }
        }
        for (i, &(k, room)) in caps.iter().enumerate() {
            set(2 * equations + i, tau, room / room.max(1.0));
            set(2 * equations + i, first + k, -1.0 / room.max(1.0));
        }
        for (k, &(j, sense)) in parts.iter().enumerate() {
            set(tau, first + k, sense * program.objective[j]);
        }
        Self {
            program,
            origin,
            parts,
            skew,
        }
    }

    /// `τ(y − origin)` and `τx`, which become rays as τ vanishes.
    fn rays(&self, z: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let mut primal = vec![0.0; self.origin.len()];
        for (&(j, sense), w) in self.parts.iter().zip(&z[z.len() - 1 - self.parts.len()..]) {
            primal[j] += sense * w;
        }
        let dual = (0..self.program.right_side.len()).map(|i| z[2 * i] - z[2 * i + 1]);
        (primal, dual.collect())
    }

    fn estimate(&self, z: &[f64], report: Report) -> Solution {
        let tau = z[z.len() - 1];
        let (primal, dual) = self.rays(z);
        let variable = |j| self.program.clamp(j, self.origin[j] + primal[j] / tau);
        let dual = dual.iter().map(|x| x / tau).collect();
        Solution::new(
            self.program,
            (0..primal.len()).map(variable).collect(),
            dual,
            report,
        )
    }
}

struct Iterate {
    z: Vec<f64>,
    s: Vec<f64>,
    mu: f64,
}

impl Iterate {
    /// Newton's step (u, v) to `zs = target`, which also changes `s − Kz` by `−excess`.
    fn newton(&self, skew: &Array2<f64>, target: f64, excess: &[f64]) -> (Vec<f64>, Vec<f64>) {
        // In the unknowns u/d, with d = √(z/s), the matrix is the identity plus a skew one.
        let size = self.z.len();
        let d: Vec<f64> = (0..size).map(|i| (self.z[i] / self.s[i]).sqrt()).collect();
        let entry = |(i, j): (usize, usize)| {
            if i == j {
                1.0
            } else {
                d[i] * skew[[i, j]] * d[j]
            }
        };
        let wanted = |i: usize| target / self.z[i] - self.s[i];
        let right: Vec<f64> = (0..size).map(|i| d[i] * (wanted(i) + excess[i])).collect();
        let w = Lu::new(&Array2::from_shape_fn((size, size), entry)).solve(&right);
        (0..size)
            .map(|i| (d[i] * w[i], wanted(i) - w[i] / d[i]))
            .unzip()
    }

    /// Whether the point that lies `step` along (u, v) is in the neighbourhood of `mu`.
    fn stays_central(&self, step: f64, (u, v): &(Vec<f64>, Vec<f64>), mu: f64) -> bool {
        let (z, s) = (moved(&self.z, step, u), moved(&self.s, step, v));
        let distance: f64 = z
            .iter()
            .zip(&s)
            .map(|(z, s)| (z * s / mu - 1.0).powi(2))
            .sum();
        z.iter().all(|&z| z > 0.0) && distance.sqrt() <= NEIGHBOURHOOD
    }

    fn advance(&mut self, step: f64, (u, v): &(Vec<f64>, Vec<f64>)) {
        add_scaled(&mut self.z, step, u);
        add_scaled(&mut self.s, step, v);
    }

    /// The longest affine step within the neighbourhood. False if rounding allows none.
    fn predict(&mut self, skew: &Array2<f64>) -> bool {
        let direction = self.newton(skew, 0.0, &moved(&self.s, -1.0, &times(skew, &self.z)));
        let (mut short, mut long) = (0.0, 1.0);
        for _ in 0..14 {
            let step = 0.5 * (short + long);
            if self.stays_central(step, &direction, (1.0 - step) * self.mu) {
                short = step;
            } else {
                long = step;
            }
        }
        if short > 0.0 {
            self.advance(short, &direction);
            self.mu *= 1.0 - short;
        }
        short > 0.0
    }

    /// A full step back towards the central path. False if rounding spoils it.
    fn center(&mut self, skew: &Array2<f64>) -> bool {
        let direction = self.newton(skew, self.mu, &vec![0.0; self.z.len()]);
        let central = self.stays_central(1.0, &direction, self.mu);
        if central {
            self.advance(1.0, &direction);
        }
        central
    }
}
