//! The Kootenai, against a survey of its speeds.

use ndarray::Array2;

use super::{edge, inflow};
use crate::input::Quantity;
use crate::model::{Boundary, Condition, Edge, Field, InitialWater, Layout, Model, Placement};
use crate::model::{Point, Series};
use crate::output::page::Chart;
use crate::validation::bench::{Bench, Run};
use crate::validation::data::Data;
use crate::validation::score::{bilinear, differences, largest, root_mean_square};
use crate::validation::{Result, plot};

/// The Kootenai's reach and its survey.
struct Reach {
    model: Model,
    /// The authors' inflow in m²/s for each row of their grid, by its northing.
    inlet: Vec<(f64, f64)>,
    row_width: f64,
    places: Vec<Point>,
    speeds: Vec<f64>,
    depths: Vec<f64>,
}

impl Reach {
    fn read(data: &Data) -> Result<Self> {
        let model = data.basin("bed.asc", Some("initial_depth.asc"), 0.055, 10800.0)?;
        let (mut inlet, mut survey) = (
            data.sheet("inflow_west_edge.csv")?,
            data.sheet("measured_adcp.csv")?,
        );
        let row_width = model.layout.spacing[1];
        let flows = inlet.numbers("discharge_m3_s", Quantity::Discharge)?;
        let rows = inlet.lengths("y_m")?.into_iter().zip(flows);
        Ok(Self {
            model,
            inlet: rows.map(|(y, flow)| (y, flow / row_width)).collect(),
            row_width,
            places: survey.places()?,
            speeds: survey.numbers("speed_m_s", Quantity::Velocity)?,
            depths: survey.lengths("depth_m")?,
        })
    }

    /// Opens the ends of `model`, which may be on any grid, and runs it.
    fn run(&self, bench: &mut Bench, mut model: Model) -> Result<Run> {
        let (layout, west) = (model.layout, model.layout.origin[0]);
        for row in 0..layout.rows {
            let (middle, half) = (layout.centre(0, row)[1], 0.5 * layout.spacing[1]);
            let overlap = |y: f64| {
                let [south, north] = [y - 0.5 * self.row_width, y + 0.5 * self.row_width];
                (north.min(middle + half) - south.max(middle - half)).max(0.0)
            };
            let discharge: f64 = self.inlet.iter().map(|&(y, flow)| flow * overlap(y)).sum();
            if discharge > 0.0 {
                model.boundaries.push(Boundary {
                    name: format!("row {row}"),
                    placement: Placement::Line(vec![
                        [west, middle - 0.8 * half],
                        [west, middle + 0.8 * half],
                    ]),
                    condition: inflow(Series::constant(discharge)),
                });
            }
        }
        model.boundaries.push(edge(
            Edge::East,
            Condition::WaterLevel(Series::constant(0.0)),
        ));
        bench.run(&model)
    }

    fn at_survey(&self, run: &Run, values: &Array2<f64>) -> Vec<f64> {
        self.places
            .iter()
            .map(|&place| bilinear(run.layout(), values, place))
            .collect()
    }

    fn speed_error(&self, run: &Run) -> f64 {
        root_mean_square(differences(
            &self.at_survey(run, &run.speed()),
            &self.speeds,
        ))
    }
}

pub(super) fn kootenai(bench: &mut Bench) -> Result {
    let reach = Reach::read(&bench.data()?)?;
    let run = reach.run(bench, reach.model.clone())?;
    bench.report("speed RMSE, m/s", reach.speed_error(&run));
    let pairs = reach.speeds.iter().zip(reach.at_survey(&run, &run.speed()));
    let chart = Chart::new("Measured (m/s)", "Computed (m/s)")
        .dots(
            "survey points",
            pairs.map(|(&measured, computed)| [measured, computed]),
        )
        .line("equal", [[0.0; 2], [largest(reach.speeds.clone()); 2]]);
    bench.plot(chart.figure("Depth-averaged speed"));
    bench.plot(plot::depth_map(
        "Depth at the end",
        run.layout(),
        &run.fields.bed,
        &run.fields.depth,
    )?);
    Ok(())
}

pub(super) fn kootenai_steps(bench: &mut Bench) -> Result {
    let (reach, mut errors) = (Reach::read(&bench.data()?)?, Vec::new());
    for step in [5.0, 20.0, 50.0, 100.0] {
        let run = reach.run(
            bench,
            Model {
                step: Some(step),
                ..reach.model.clone()
            },
        )?;
        // MOD_FreeSurf2D's eq. 21.
        let fastest = largest(
            run.fields
                .velocity_x
                .abs()
                .into_iter()
                .chain(run.fields.velocity_y.abs()),
        );
        errors.push([
            fastest * step / run.layout().spacing[0],
            reach.speed_error(&run),
        ]);
    }
    bench.report(
        "worst speed RMSE, m/s",
        largest(errors.iter().map(|point| point[1])),
    );
    let chart = Chart::new("Flow Courant number", "Speed RMSE (m/s)").line("", errors);
    bench.plot(chart.including_zero().figure("Error against the step"));
    Ok(())
}

pub(super) fn kootenai_grids(bench: &mut Bench) -> Result {
    let reach = Reach::read(&bench.data()?)?;
    let surveyed = reach.model.layout;
    let bed = reach.model.bed.read_rows(&surveyed, 0..surveyed.rows)?;
    let (mut speed_errors, mut depth_errors) = (Vec::new(), Vec::new());
    for scale in [2.0, 1.0, 0.5] {
        let [columns, rows] =
            [surveyed.columns, surveyed.rows].map(|count| (count as f64 / scale).ceil() as usize);
        let layout = Layout {
            columns,
            rows,
            spacing: surveyed.spacing.map(|it| it * scale),
            ..surveyed
        };
        let mut model = Model {
            layout,
            ..reach.model.clone()
        };
        model.bed = Field::from_fn(&layout, |x, y| bilinear(&surveyed, &bed, [x, y]));
        model.initial.water = InitialWater::Level(Field::Uniform(0.0));
        let run = reach.run(bench, model)?;
        let depths = reach.at_survey(&run, &run.fields.depth);
        speed_errors.push([layout.spacing[0], reach.speed_error(&run)]);
        depth_errors.push([
            layout.spacing[0],
            root_mean_square(differences(&depths, &reach.depths)),
        ]);
    }
    bench.report("speed RMSE on 5 m cells, m/s", speed_errors[2][1]);
    bench.report(
        "depth RMSE, 10 m over 20 m",
        depth_errors[1][1] / depth_errors[0][1],
    );
    let chart = |quantity, points| {
        Chart::new("Cell size (m)", quantity)
            .line("", points)
            .including_zero()
    };
    bench.plot(chart("Speed RMSE (m/s)", speed_errors).figure("Speed against the grid"));
    bench.plot(chart("Depth RMSE (m)", depth_errors).figure("Depth against the grid"));
    Ok(())
}
