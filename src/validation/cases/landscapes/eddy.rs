//! With no friction and no viscosity a round eddy keeps turning, and a current carries it unchanged.

use std::f64::consts::TAU;

use super::Draw;
use crate::model::{
    Condition, Edge, Field, GRAVITY, InitialWater, Layout, Model, Point, Series, Viscosity,
};
use crate::validation::bench::Bench;
use crate::validation::cases::{edge, inflow, sample};
use crate::validation::score::relative_l1;
use crate::validation::{Result, plot};

#[derive(Clone, Copy)]
struct Eddy {
    centre: Point,
    /// Where it turns fastest, and how fast.
    radius: f64,
    speed: f64,
    depth: f64,
}

impl Eddy {
    /// The velocity along x and y, and the depth that balances it.
    fn at(self, x: f64, y: f64) -> [f64; 3] {
        let [x, y] = [x - self.centre[0], y - self.centre[1]].map(|it| it / self.radius);
        let bell = self.speed * (0.5 * (1.0 - x * x - y * y)).exp();
        [
            -y * bell,
            x * bell,
            self.depth - bell * bell / (2.0 * GRAVITY),
        ]
    }

    /// In a `current` along x.
    fn model(self, layout: Layout, current: f64, duration: f64) -> Model {
        let part =
            |at: usize, added: f64| Field::from_fn(&layout, |x, y| self.at(x, y)[at] + added);
        let mut model = Model::new(layout, Field::Uniform(0.0), duration);
        model.initial.water = InitialWater::Depth(part(2, 0.0));
        model.initial.velocity = [part(0, current), part(1, 0.0)];
        model.viscosity = Some(Viscosity {
            constant: 0.0,
            smagorinsky: 0.0,
        });
        model
    }
}

/// It is scored after two turns.
pub(in crate::validation::cases) fn eddy(bench: &mut Bench, draw: &mut Draw) -> Result<[f64; 1]> {
    let (radius, speed, depth) = (
        draw.between(35.0..60.0),
        draw.between(0.4..1.2),
        draw.between(2.0..5.0),
    );
    let (eddy, layout) = (
        Eddy {
            centre: [200.0; 2],
            radius,
            speed,
            depth,
        },
        Layout::local(80, 80, [5.0; 2]),
    );
    let found = bench
        .run(&eddy.model(layout, 0.0, 2.0 * TAU * radius / speed))?
        .speed();
    let exact = sample(&layout, |x, y| eddy.at(x, y)[0].hypot(eddy.at(x, y)[1]));
    bench.plot(plot::profile(&layout, "Speed (m/s)", [&found, &exact]).figure("Across the eddy"));
    Ok([(1.0 - found.pow2().sum() / exact.pow2().sum()).abs()])
}

pub(in crate::validation::cases) fn drifting_eddy(bench: &mut Bench) -> Result {
    let (layout, current, duration) = (Layout::local(240, 80, [5.0; 2]), 1.0, 600.0);
    let mut eddy = Eddy {
        centre: [250.0, 200.0],
        radius: 40.0,
        speed: 0.2,
        depth: 4.0,
    };
    let mut model = eddy.model(layout, current, duration);
    model.boundaries = vec![
        edge(
            Edge::West,
            inflow(Series::constant(current * eddy.depth * 400.0)),
        ),
        edge(
            Edge::East,
            Condition::WaterLevel(Series::constant(eddy.depth)),
        ),
    ];
    let found = bench.run(&model)?.fields.velocity_y;
    eddy.centre[0] += current * duration;
    let exact = sample(&layout, |x, y| eddy.at(x, y)[1]);
    bench.plot(
        plot::profile(&layout, "Cross velocity (m/s)", [&found, &exact])
            .figure("Along the current"),
    );
    bench.report("cross velocity, relative L1", relative_l1(&found, &exact));
    Ok(())
}
