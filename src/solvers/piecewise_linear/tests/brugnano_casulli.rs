//! Tables 3.1 and 3.2 of Brugnano and Casulli (2008).

use sprs::{CsMat, TriMat};

use super::{METHODS, left_side, link};
use crate::solvers::Status;
use crate::solvers::dense::{max_norm, moved};
use crate::solvers::piecewise_linear::sparse_newton::SparseSystem;
use crate::solvers::piecewise_linear::{
    LinearSolver, Options, PiecewiseLinearSystem, solve_finite_newton,
};

/// T = tridiag(−1, 2, −1), the right side and the exact solution.
fn chain(size: usize) -> (CsMat<f64>, Vec<f64>, Vec<f64>) {
    let mut t = TriMat::new((size, size));
    (1..size).for_each(|i| link(&mut t, i - 1, i, 1.0));
    t.add_triplet(0, 0, 1.0);
    t.add_triplet(size - 1, size - 1, 1.0);
    let t = t.to_csr();
    let exact: Vec<f64> = (0..size)
        .map(|i| (6.0 * i as f64 / (size - 1) as f64 - 5.0).exp_m1())
        .collect();
    let b = left_side(&t, &exact);
    (t, b, exact)
}

#[test]
fn table_3_1_iterations() {
    for linear_solver in [LinearSolver::Cholesky, LinearSolver::ConjugateGradient] {
        let iterations = |thousands: usize| {
            let (t, b, exact) = chain(1000 * thousands);
            let mut x = vec![1.0; b.len()];
            let report = solve_finite_newton(
                &t,
                &b,
                &mut x,
                &Options {
                    linear_solver,
                    ..Options::default()
                },
            );
            assert!(report.converged() && max_norm(&moved(&x, -1.0, &exact)) < 1e-8);
            report.iterations
        };
        assert_eq!(
            (1..=10).map(iterations).collect::<Vec<_>>(),
            [5, 4, 5, 5, 4, 5, 5, 4, 5, 5]
        );
    }
}

#[test]
fn table_3_1_hamming_distances() {
    let (t, b, _) = chain(1000);
    let mut x = vec![1.0; b.len()];
    let mut system = SparseSystem::new(&t, &b, &mut x, &Options::default());
    let flipped = [(); 5].map(|()| {
        system.advance().unwrap();
        system.linearise().changed_pieces
    });
    assert_eq!(flipped, [828, 3, 1, 1, 0]);
}

#[test]
fn every_method_finds_the_exact_solution_of_the_chain() {
    let (t, b, exact) = chain(1000);
    for (name, solve, linear_solver) in METHODS {
        let mut x = vec![1.0; b.len()];
        let report = solve(
            &t,
            &b,
            &mut x,
            &Options {
                linear_solver,
                tolerance: 1e-13,
                ..Options::default()
            },
        );
        assert!(
            report.converged() && max_norm(&moved(&x, -1.0, &exact)) < 1e-7,
            "{name}: {report:?}"
        );
    }
}

/// A paraboloid aquifer, pumped at its centre.
struct Aquifer {
    /// h, the depth of the bottom below the first water table.
    bottom: Vec<f64>,
    /// h + η
    signed_thickness: Vec<f64>,
}

impl Aquifer {
    const HALF_WIDTH: usize = 50;
    const WIDTH: usize = 2 * Self::HALF_WIDTH + 1;
    const SPACING: f64 = 1000.0 / Self::HALF_WIDTH as f64;
    /// Porosity times the area of a node.
    const STORAGE: f64 = 0.4 * Self::SPACING * Self::SPACING;
    const DAY: f64 = 86_400.0;

    fn new() -> Self {
        let square =
            |index: usize| (index.abs_diff(Self::HALF_WIDTH) as f64 * Self::SPACING).powi(2);
        let depth =
            |node| 10.0 * (1.0 - (square(node / Self::WIDTH) + square(node % Self::WIDTH)) / 1e6);
        let bottom: Vec<f64> = (0..Self::WIDTH * Self::WIDTH).map(depth).collect();
        Self {
            signed_thickness: bottom.clone(),
            bottom,
        }
    }

    /// Equation 3.3 for one day. Nodes without a wet face keep an empty row.
    fn system(&self) -> (CsMat<f64>, Vec<f64>) {
        let size = self.bottom.len();
        let thickness = |node: usize| self.signed_thickness[node].max(0.0);
        let mut t = TriMat::new((size, size));
        let east = (1..size)
            .filter(|node| node % Self::WIDTH > 0)
            .map(|node| (node - 1, node));
        let north = (Self::WIDTH..size).map(|node| (node - Self::WIDTH, node));
        for (i, j) in east
            .chain(north)
            .filter(|&(i, j)| thickness(i) + thickness(j) > 0.0)
        {
            link(
                &mut t,
                i,
                j,
                0.5 * (thickness(i) + thickness(j)) * Self::DAY / Self::STORAGE,
            );
        }
        let t: CsMat<f64> = t.to_csr();
        let mut b: Vec<f64> = (0..size).map(thickness).collect();
        t.iter()
            .for_each(|(entry, (i, j))| b[i] += entry * self.bottom[j]);
        b[size / 2] -= 10.0 * Self::DAY / Self::STORAGE;
        (t, b)
    }

    fn volume(&self) -> f64 {
        Self::STORAGE
            * self
                .signed_thickness
                .iter()
                .map(|x| x.max(0.0))
                .sum::<f64>()
    }
}

#[test]
fn table_3_2_and_the_impossible_eighth_day() {
    let sizes = [8109, 7629, 7025, 6345, 5605, 4701, 3577];
    let iterations = [3, 3, 3, 3, 3, 3, 4];
    for linear_solver in [LinearSolver::Cholesky, LinearSolver::ConjugateGradient] {
        let options = Options {
            linear_solver,
            tolerance: 1e-8,
            ..Options::default()
        };
        let mut aquifer = Aquifer::new();
        for day in 0..7 {
            let (t, b) = aquifer.system();
            let report = solve_finite_newton(&t, &b, &mut aquifer.signed_thickness, &options);
            let size = t.outer_iterator().filter(|row| row.nnz() > 0).count();
            assert_eq!(
                (report.status, size, report.iterations),
                (Status::Converged, sizes[day], iterations[day])
            );
            assert_eq!(
                aquifer.volume().round(),
                5_419_110.0 - 864_000.0 * day as f64
            );
        }
        let (t, b) = aquifer.system();
        assert_eq!(
            (Aquifer::STORAGE * b.iter().sum::<f64>()).round(),
            -628_890.0
        );
        for (name, solve, _) in METHODS {
            let report = solve(&t, &b, &mut aquifer.signed_thickness, &options);
            assert_eq!(report.status, Status::Infeasible, "{name}");
        }
    }
}
