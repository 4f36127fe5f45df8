use ndarray::{Array2, array};

use super::{Method, Program, solve};
use crate::solvers::Status;
use crate::solvers::dense::times;
use crate::solvers::draws::Draws;
use crate::solvers::search::testing::assert_near;

const METHODS: [Method; 2] = [Method::Continuation, Method::InteriorPoint];
const INFINITY: f64 = f64::INFINITY;

/// `max 3a + 5b` with `a ≤ 4`, `2b ≤ 12` and `3a + 2b ≤ 18`.
fn workshop() -> Program {
    Program {
        objective: vec![3.0, 5.0, 0.0, 0.0],
        matrix: array![[0.0, 2.0, 1.0, 0.0], [3.0, 2.0, 0.0, 1.0]],
        right_side: vec![12.0, 18.0],
        lower: vec![0.0; 4],
        upper: vec![4.0, INFINITY, INFINITY, INFINITY],
    }
}

#[test]
fn both_methods_find_the_vertex_and_its_prices() {
    for method in METHODS {
        let found = solve(&workshop(), method);
        assert!(found.report.converged(), "{found:?}");
        assert_near(&found.primal, &[2.0, 6.0, 0.0, 0.0], 1e-9);
        assert_near(&found.dual, &[1.5, 1.0], 1e-9);
    }
}

#[test]
fn the_certificate_sees_each_kind_of_error() {
    let (program, primal, dual) = (workshop(), [2.0, 6.0, 0.0, 0.0], [1.5, 1.0]);
    assert_eq!(program.certify(&primal, &dual).largest(), 0.0);
    assert!(
        program
            .certify(&[2.0, 6.0, 1.0, 0.0], &dual)
            .primal_infeasibility
            > 0.01
    );
    assert!(program.certify(&primal, &[1.0, 1.0]).dual_infeasibility > 0.01);
    assert!(program.certify(&[0.0, 0.0, 12.0, 18.0], &dual).gap > 0.01);
}

#[test]
fn bad_data_is_refused() {
    let status = |program: Program| solve(&program, Method::Continuation).report.status;
    assert_eq!(
        status(Program {
            lower: vec![5.0; 4],
            ..workshop()
        }),
        Status::Infeasible
    );
    assert_eq!(
        status(Program {
            right_side: vec![f64::NAN; 2],
            ..workshop()
        }),
        Status::NonFinite
    );
}

/// Small whole numbers make ties, degenerate vertices and dependent rows common.
fn random_program(draws: &mut Draws, largest: f64) -> Program {
    let rows = draws.uniform(0.0..largest) as usize;
    let columns = draws.uniform(1.0..2.0 * largest) as usize;
    let (whole, density) = (draws.chance(0.6), draws.uniform(0.4..1.2));
    let number = |draws: &mut Draws| {
        let number = draws.uniform(-3.0..3.0) * f64::from(draws.chance(density));
        if whole { number.round() } else { number }
    };
    let mut matrix = Array2::from_shape_simple_fn((rows, columns), || number(draws));
    if rows > 2 && draws.chance(0.3) {
        let sum = &matrix.row(0) + &matrix.row(1);
        matrix.row_mut(2).assign(&sum);
    }
    let open = draws.uniform(0.0..0.6);
    let inside: Vec<f64> = (0..columns).map(|_| number(draws)).collect();
    let [lower, upper] = [-1.0, 1.0].map(|sign| {
        let mut room = || {
            if draws.chance(open) {
                INFINITY
            } else {
                number(draws).abs()
            }
        };
        inside.iter().map(|y| y + sign * room()).collect()
    });
    let mut right_side = times(&matrix, &inside);
    if draws.chance(0.35) {
        right_side.iter_mut().for_each(|b| *b += number(draws));
    }
    Program {
        objective: (0..columns).map(|_| number(draws)).collect(),
        matrix,
        right_side,
        lower,
        upper,
    }
}

#[test]
fn random_programs_agree_between_the_continuation_and_the_interior_point() {
    let mut draws = Draws::seeded();
    let mut statuses = Vec::new();
    for case in 0..1000 {
        let program = random_program(&mut draws, if case % 20 == 0 { 14.0 } else { 6.0 });
        let [first, second] = METHODS.map(|method| solve(&program, method));
        let status = first.report.status;
        let gap = (first.objective - second.objective).abs() / (1.0 + first.objective.abs());
        let agree = status == second.report.status && (status != Status::Converged || gap < 1e-8);

        assert!(agree, "{program:?}\n{first:?}\n{second:?}");
        statuses.push(status);
    }
    let kinds = [Status::Converged, Status::Infeasible, Status::Unbounded];
    let counts = kinds.map(|kind| statuses.iter().filter(|&&status| status == kind).count());
    assert_eq!(counts.iter().sum::<usize>(), statuses.len());
    assert!(counts.iter().all(|&count| count >= 50), "{counts:?}");
}

#[test]
fn units_change_neither_the_status_nor_the_optimum() {
    let mut draws = Draws::seeded();
    for _ in 0..300 {
        let mut program = random_program(&mut draws, 6.0);
        let plain = solve(&program, Method::Continuation);
        for (mut row, b) in program
            .matrix
            .rows_mut()
            .into_iter()
            .zip(&mut program.right_side)
        {
            let unit = draws.magnitude(-3.0..3.0);
            row *= unit;
            *b *= unit;
        }
        for (j, mut column) in program.matrix.columns_mut().into_iter().enumerate() {
            let unit = draws.magnitude(-3.0..3.0);
            column *= unit;
            program.objective[j] *= unit;
            program.lower[j] /= unit;
            program.upper[j] /= unit;
        }
        let found = solve(&program, Method::Continuation);

        assert_eq!(found.report.status, plain.report.status, "{program:?}");
        if plain.report.converged() {
            assert_near(
                &[found.objective],
                &[plain.objective],
                1e-7 * (1.0 + plain.objective.abs()),
            );
        }
    }
}
