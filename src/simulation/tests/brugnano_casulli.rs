//! The tables of Brugnano and Casulli (2008), through the simulator's own wet/dry solve: its Newton
//! iteration in single precision, with conjugate gradients and multigrid.

use super::*;
use crate::free_surface::Unsolved;
use crate::grid::Step;
use crate::simulation::advance::context;

/// `max(0, x) + T x = b` on the cells of a model, for the signed depth `x`.
struct System {
    simulation: Simulation,
    /// Each cell's signed depth, by its index in the planes.
    x: Vec<f64>,
}

impl System {
    fn new(model: Model, signed_depth: impl Fn([usize; 2]) -> f64) -> Self {
        let mut simulation = Simulation::new(&model, 1).unwrap();
        let mut x = vec![0.0; simulation.grid.shape.len()];
        for (row, column) in ndarray::indices((model.layout.rows, model.layout.columns)) {
            x[simulation.grid.shape.index(column, row)] = signed_depth([column, row]);
        }
        simulation
            .wet_set
            .cover_terrain(&simulation.grid, &simulation.terrain);
        simulation.free_surface.cover(&simulation.wet_set.spans);
        Self { simulation, x }
    }

    /// Solves from the present `x`, with a face's `conductance` from the depths on its two sides, and
    /// each cell's `gain`. Returns the cells that have an equation, and the Newton iterations.
    fn solve(
        &mut self,
        conductance: impl Fn(f64, f64) -> f64,
        gain: impl Fn([usize; 2]) -> f64,
    ) -> Result<(usize, u64), Unsolved> {
        let (it, x) = (&mut self.simulation, &mut self.x);
        let (shape, layout) = (it.grid.shape, it.grid.layout);
        let (mut joined, budget) = (vec![false; x.len()], &mut it.free_surface.budget);
        for (row, column) in ndarray::indices((layout.rows, layout.columns)) {
            let cell = shape.index(column, row);
            if !it.terrain.is_inside(cell) {
                continue;
            }
            (it.flow.depth[cell], budget.change[cell]) =
                (x[cell].max(0.0), x[cell].min(0.0) as f32);
            budget.gain[cell] = gain([column, row]);
            for (axis, behind) in [cell - 1, cell - shape.stride].into_iter().enumerate() {
                if it.terrain.is_inside(behind) {
                    let level = |cell: usize| it.terrain.datum[cell] + x[cell];
                    let conductance = conductance(x[behind].max(0.0), x[cell].max(0.0));
                    budget.conductance[axis][cell] = conductance as f32;
                    budget.transfer[axis][cell] =
                        (conductance * (level(behind) - level(cell))) as f32;
                    for end in [cell, behind] {
                        joined[end] |= conductance > 0.0;
                    }
                }
            }
        }
        it.measure_surface();
        it.free_surface.counts = Default::default();
        let step = Step {
            start: 0.0,
            length: 1.0,
            theta: 1.0,
        };
        it.free_surface
            .solve(context!(it, step), 1.0, &mut it.outlets)?;
        for (cell, x) in x.iter_mut().enumerate().filter(|(cell, _)| joined[*cell]) {
            *x = it.flow.depth[cell] + f64::from(it.free_surface.budget.change[cell]);
        }
        let counts = it.free_surface.counts;
        Ok((
            joined.iter().filter(|it| **it).count(),
            counts.newton_iterations,
        ))
    }
}

/// `T = tridiag(−1, 2, −1)`. The chain is the middle one of three rows. Each end has a deep cell on
/// either side, and two such cells at level 0 add exactly 1 to its diagonal.
///
/// The table's iterations are not reproduced. On so long a chain of dry cells the conjugate gradients
/// stall, and the solve falls back on the damped method.
#[test]
fn the_exact_solution_of_table_3_1() {
    for size in [1000, 2000, 3000] {
        let bed = |x: f64, y: f64| match (y as usize, x as usize % (size - 1)) {
            (1, _) => 0.0,
            (_, 0) => -4.0,
            _ => f64::NAN,
        };
        let exact = |at: usize| (6.0 * at as f64 / (size - 1) as f64 - 5.0).exp_m1();
        let beside = |at: usize| if at < size { exact(at) } else { 0.0 };
        let b = |at: usize| {
            exact(at).max(0.0) + 2.0 * exact(at) - beside(at.wrapping_sub(1)) - beside(at + 1)
        };
        let mut system = System::new(terrain([size, 3], 1.0, 1.0, bed), |[_, row]| {
            if row == 1 { 1.0 } else { 4.0 }
        });
        let gain = |[column, row]: [usize; 2]| if row == 1 { b(column) - 1.0 } else { 0.0 };
        system.solve(|_, _| 1.0, gain).unwrap();
        let error = (0..size)
            .map(|at| (system.x[system.simulation.grid.shape.index(at, 1)] - exact(at)).abs());
        assert_close(error.fold(0.0, f64::max), 0.0, 1e-5);
    }
}

/// A paraboloid aquifer with a porosity of 0.4, pumped at its centre until it runs dry.
#[test]
fn table_3_2_and_the_impossible_eighth_day() {
    let table = [
        (8109, 3),
        (7629, 3),
        (7025, 3),
        (6345, 3),
        (5605, 3),
        (4701, 3),
        (3577, 4),
    ];
    let (spacing, storage, day) = (20.0, 0.4 * 20.0 * 20.0, 86_400.0);
    let thickness = |[column, row]: [usize; 2]| {
        let squares = (column.abs_diff(50).pow(2) + row.abs_diff(50).pow(2)) as f64;
        10.0 * (1.0 - squares * spacing * spacing / 1e6)
    };
    let bed = |x: f64, y: f64| -thickness([x, y].map(|at| (at / spacing) as usize));
    let mut model = terrain([101, 101], spacing, 1.0, bed);
    // The pump takes 5,400 m from its cell, which single precision holds to 0.0005 m.
    model.numerics.tolerance = Some(2e-3);
    let mut aquifer = System::new(model, thickness);
    let conductance = |behind: f64, ahead: f64| 0.5 * (behind + ahead) * day / storage;
    let pump = |cell| {
        if cell == [50, 50] {
            -10.0 * day / storage
        } else {
            0.0
        }
    };
    for (days, row) in (0..).zip(table) {
        assert_eq!(aquifer.solve(conductance, pump).unwrap(), row);
        let volume = storage * aquifer.x.iter().map(|x| x.max(0.0)).sum::<f64>();
        // A millionth of the first volume.
        assert_close(volume, 5_419_110.0 - 864_000.0 * f64::from(days), 6.0);
    }
    assert!(aquifer.solve(conductance, pump).is_err());
}
