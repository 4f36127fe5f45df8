//! The wet/dry system of flat cells as a general matrix, for the solvers other than the default.

use std::collections::HashMap;

use sprs::TriMat;

use crate::grid::{Budget, StepContext};
use crate::lattice::Plane;
use crate::model::Wetting;
use crate::solvers::Status;
use crate::solvers::piecewise_linear::{Options, solve_complementarity, solve_damped_newton};
use crate::solvers::stencil::Link;

/// On more tiles a factorisation costs more than a shorter step.
pub(super) const MOST_FALLBACK_TILES: usize = 25_000;

/// Solves `max(0, x) + T x = b` for the signed depths `x`, and writes how far they moved.
pub(super) fn solve(
    context: StepContext<'_>,
    budget: &Budget,
    links: &[Link],
    (wetting, tolerance): (Wetting, f64),
    correction: &mut Plane<f32>,
) -> Result<usize, Status> {
    let (shape, axes) = (context.grid.shape, context.grid.axes());
    let cells = context
        .spans
        .runs()
        .flat_map(|(row, columns)| columns.map(move |column| shape.index(column, row)));
    let cells: Vec<usize> = cells
        .filter(|&cell| context.terrain.is_inside(cell))
        .collect();
    let unknown: HashMap<usize, usize> = cells
        .iter()
        .zip(0..)
        .map(|(&cell, at)| (cell, at))
        .collect();

    let mut matrix = TriMat::new((cells.len(), cells.len()));
    let mut diagonal: Vec<f64> = cells
        .iter()
        .map(|&cell| budget.diagonal[cell].into())
        .collect();
    let mut join = |[a, b]: [usize; 2], conductance: f64| {
        for (row, column, sign) in [(a, a, 1.0), (b, b, 1.0), (a, b, -1.0), (b, a, -1.0)] {
            matrix.add_triplet(row, column, sign * conductance);
        }
    };
    for (at, &cell) in cells.iter().enumerate() {
        for axis in axes
            .iter()
            .filter(|axis| budget.conductance[axis.own][cell] > 0.0)
        {
            join(
                [at, unknown[&cell.wrapping_add_signed(-axis.along)]],
                budget.conductance[axis.own][cell].into(),
            );
        }
    }
    for link in links {
        let ends = link
            .ends
            .map(|[column, row]| unknown[&shape.index(column, row)]);
        join(ends, link.conductance.into());
        ends.into_iter()
            .for_each(|end| diagonal[end] -= 2.0 * f64::from(link.conductance));
    }
    diagonal
        .iter()
        .enumerate()
        .filter(|entry| *entry.1 > 0.0)
        .for_each(|(at, &entry)| matrix.add_triplet(at, at, entry));
    let matrix = matrix.to_csr::<usize>();

    let start: Vec<f64> = cells
        .iter()
        .map(|&cell| context.deepest(cell) + f64::from(budget.change[cell]))
        .collect();
    let right_side = cells
        .iter()
        .zip(matrix.outer_iterator())
        .map(|(&cell, row)| {
            let inflows = axes.map(|axis| {
                let transfer = &budget.transfer[axis.own];
                f64::from(transfer[cell])
                    - f64::from(transfer[cell.wrapping_add_signed(axis.along)])
            });
            let held: f64 = row
                .iter()
                .map(|(column, entry)| entry * start[column])
                .sum();
            context.deepest(cell) + budget.gain[cell] + inflows[0] + inflows[1] + held
        });
    let right_side: Vec<f64> = right_side.collect();
    let (mut depths, options) = (
        start.clone(),
        Options {
            tolerance,
            ..Options::default()
        },
    );
    let report = match wetting {
        Wetting::Complementarity => {
            solve_complementarity(&matrix, &right_side, &mut depths, &options)
        }
        Wetting::Newton | Wetting::DampedNewton => {
            solve_damped_newton(&matrix, &right_side, &mut depths, &options)
        }
    };
    if !report.converged() {
        return Err(report.status);
    }
    for (at, &cell) in cells.iter().enumerate() {
        correction[cell] = (depths[at] - start[at]) as f32;
    }
    Ok(report.iterations)
}
