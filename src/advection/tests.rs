//! Each kernel against its formula, written out for one face, or against a flow that it must get exactly.

use super::bicubic::Patch;
use super::*;
use crate::grid::testing::{Basin, SPACING, STEP, moved};
use crate::model::{GRAVITY, Point};

/// `∂u/∂x`, `∂u/∂y` and `∂v/∂x` of a flow with no divergence, 1/s.
const GRADIENT: [f64; 3] = [0.004, 0.012, -0.007];

fn linear([x, y]: Point) -> [f64; 2] {
    let [u_x, u_y, v_x] = GRADIENT;
    [0.9 + u_x * x + u_y * y, -0.4 + v_x * x - u_x * y]
}

/// `u·∇u` of that flow.
fn linear_advection(axis: usize, at: Point) -> f64 {
    let ([u_x, u_y, v_x], [u, v]) = (GRADIENT, linear(at));
    [u * u_x + v * u_y, u * v_x - v * u_x][axis]
}

#[test]
fn the_imbalance_of_a_linear_flow_is_that_of_its_forces_in_both_forms() {
    let basin = Basin::new(|_, _| 2.0, linear).with_friction_time(50.0);
    let (context, carried, grid) = (basin.context(), basin.carried(), &basin.grid);
    let (mut momentum, mut room) = (Momentum::new(grid, &basin.model, None), grid.planes());
    let vorticity = momentum.measure(context, &carried, &mut room);
    basin.assert_cells(&momentum.kinetic_energy, 1e-6, |at| {
        0.5 * (linear(at)[0].powi(2) + linear(at)[1].powi(2))
    });
    basin.assert_cells(&momentum.jump, 0.0, |_| 0.0);
    for jump in [0.0, 0.3, 1.0] {
        basin.spans.fill(&mut momentum.jump, jump);
        let (mut imbalance, mut pushes) = (grid.planes(), grid.planes());
        momentum.find_imbalance(
            context,
            &carried,
            None,
            vorticity,
            &mut imbalance,
            &mut pushes,
        );
        // Along x the water speeds up, and there the conserving form adds `(∂u/∂x)² Δx / 8` to keep its head.
        let added = [
            f64::from(jump) * GRADIENT[0].powi(2) * SPACING[0] / 8.0,
            0.0,
        ];
        basin.assert_faces(&imbalance, 1e-6, |axis, at| {
            -STEP.length * (linear_advection(axis, at) + added[axis] + linear(at)[axis] / 50.0)
        });
    }
    basin.assert_cells(&room[0], 1e-6, |_| GRADIENT[2] - GRADIENT[1]);
    basin.assert_cells(&room[1], 1e-6, |_| (GRADIENT[2] - GRADIENT[1]) / 2.0);
}

#[test]
fn the_vortex_force_does_no_work() {
    let depth = |x: f64, y: f64| 2.0 + (0.3 * x).sin() * (0.2 * y).cos();
    let basin = Basin::new(depth, |[x, y]| {
        [(0.4 * y + 0.1 * x).sin(), (0.5 * x).cos() - 0.02 * y]
    });
    let (context, grid) = (basin.context(), &basin.grid);
    let (mut momentum, mut room) = (Momentum::new(grid, &basin.model, None), grid.planes());
    let force = vortex::Force::new(
        context,
        momentum.measure(context, &basin.carried(), &mut room),
        false,
    );
    let (axes, discharge) = (grid.axes(), views(&basin.flow.discharge));
    let totals: Totals<2, 0> = sweep!(grid.machine, &basin.spans, |tile, tally| both_axes!(
        axes,
        |axis| {
            let work = force.at(*tile, axis) * tile.get(discharge[axis.own]) / axis.per_length;
            tally.sums[0] += work;
            tally.sums[1] += work.abs();
        }
    ));
    let [net, gross] = totals.sums;
    assert!(gross > 10.0 && net.abs() < 1e-6 * gross, "{net} of {gross}");
}

#[test]
fn the_jump_weight_rises_with_the_loss_of_speed_across_a_cell() {
    let (depth, cell) = (2.0, (SPACING[0] * SPACING[1]).sqrt());
    for (slowing, weight) in [
        (-0.2, 0.0),
        (0.03, 0.0),
        (0.055, 0.25),
        (0.13, 1.0),
        (0.5, 1.0),
    ] {
        let mut basin = Basin::new(|_, _| depth, |_| [1.0, 0.5]);
        // `∂h/∂t = −h ∇·u`
        let rate = depth * slowing * (GRAVITY * depth).sqrt() / cell;
        basin.spans.fill(&mut basin.flow.level_rate, rate as f32);
        let mut momentum = Momentum::new(&basin.grid, &basin.model, None);
        momentum.measure(basin.context(), &basin.carried(), &mut basin.grid.planes());
        basin.assert_cells(&momentum.jump, 1e-5, |_| weight);
        momentum.numerics.jump_onset = Some(slowing - 0.05);
        momentum.measure(basin.context(), &basin.carried(), &mut basin.grid.planes());
        basin.assert_cells(&momentum.jump, 1e-5, |_| 0.5);
    }
}

#[test]
fn the_upwind_sweeps_solve_their_equation() {
    let (current, friction_time) = ([3.0, -4.0], 2.0);
    let basin = Basin::new(|_, _| 2.0, |_| current).with_friction_time(friction_time as f32);
    let (grid, new_time) = (&basin.grid, STEP.theta * STEP.length);
    let change = |axis: usize, [x, y]: Point| (0.3 * x + axis as f64).sin() * (0.2 * y).cos();
    let mut imbalance = grid.planes();
    for (row, column, axis) in ndarray::indices((grid.layout.rows, grid.layout.columns, 2)) {
        let (at, face) = (
            moved(grid.centre([column, row]), axis, -0.5),
            grid.shape.index(column, row),
        );
        // Nothing changes beside the walls upstream, where the current is not uniform.
        let w = |at: Point| {
            let [x, y] = [0, 1].map(|it| at[it] / SPACING[it]);
            let changes = x > 2.1 && y < grid.layout.rows as f64 - 2.1;
            if changes { change(axis, at) } else { 0.0 }
        };
        let upwind = |it: usize| {
            current[it].abs() / SPACING[it] * (w(at) - w(moved(at, it, -current[it].signum())))
        };
        imbalance[axis][face] =
            (w(at) + new_time * (w(at) / friction_time + upwind(0) + upwind(1))) as f32;
    }
    let jump = Plane::zeros(grid.shape);
    let transport = upwind::Transport {
        context: basin.context(),
        mixing: None,
        jump: jump.view(),
        courant: Some(12.0),
    };
    transport.spread(
        &mut imbalance,
        [&mut grid.planes(), &mut grid.planes()],
        &mut grid.planes(),
    );
    basin.assert_faces(&imbalance, 1e-4, |axis, at| {
        (1.0 + new_time / friction_time) * change(axis, at)
    });
}

#[test]
fn the_bicubic_is_exact_for_a_cubic_and_holds_its_value_at_a_shore() {
    let cubic = |[x, y]: Point| {
        [0, 1].map(|_| 1e-4 * x * x * x - 2e-4 * x * y * y + 1e-6 * x * y * y * y + 0.01 * y)
    };
    let basin = Basin::new(|_, _| 1.0, cubic);
    let (mut found, axes) = (basin.grid.planes(), basin.grid.axes());
    let interpolate = |nodes: &[Plane<f32>; 2], found: &mut [Plane<f32>; 2]| {
        let (nodes, out) = (views(nodes), outs(found));
        sweep!(basin.grid.machine, &basin.spans, |tile| both_axes!(
            axes,
            |axis| {
                let patch = Patch::around(*tile, axis, [tile.splat(-1.3), tile.splat(0.6)]);
                tile.set(
                    out[axis.own],
                    patch.interpolate::<false>(patch.nodes(nodes[axis.own])),
                );
            }
        ));
    };
    interpolate(&basin.carried(), &mut found);
    basin.assert_faces(&found, 2e-6, |axis, at| {
        cubic(moved(moved(at, 0, -1.3), 1, 0.6))[axis]
    });

    let (mut shore, cell) = (
        [0, 1].map(|_| Plane::filled(basin.grid.shape, f32::NAN)),
        basin.grid.shape.index(8, 6),
    );
    shore[0][cell - 1] = 0.7;
    interpolate(&shore, &mut found);
    assert!(found[0][cell] == 0.7 && found[1][cell].is_nan());
}

/// Water that runs along x carries its velocity along y with it, unchanged.
#[test]
fn the_plain_scheme_takes_the_velocity_at_the_departure_point() {
    let cross = |x: f64| 2e-4 * x * x;
    let mut basin = Basin::new(|_, _| 2.0, |[x, _]| [5.0, cross(x)]);
    basin.model.numerics.advection = Advection::SemiLagrangian;
    basin.model.viscosity = Some(crate::model::Viscosity {
        constant: 0.0,
        smagorinsky: 0.0,
    });
    let (mut budget, mut explicit) = (crate::grid::Budget::new(&basin.grid), basin.grid.planes());
    Momentum::new(&basin.grid, &basin.model, None).advect(
        basin.context(),
        1.0,
        budget.lend(),
        |_| (),
        |_| (),
        &mut explicit,
    );
    basin.assert_faces(&explicit, 1e-6, |axis, [x, _]| {
        [5.0, cross(x - 5.0 * STEP.length)][axis]
    });
}
