//! Wind, the Earth's rotation, eddy viscosity and infiltration, each acting alone.

use std::f64::consts::{FRAC_2_SQRT_PI, PI, TAU};

use super::{MM_PER_HOUR, gauge, sample, strip};
use crate::model::{Field, GRAVITY, Infiltration, InitialWater, Layout, Model, Rain, Series};
use crate::model::{Viscosity, Wind};
use crate::output::page::Chart;
use crate::validation::bench::Bench;
use crate::validation::exact::{integral, root};
use crate::validation::score::largest;
use crate::validation::{Result, plot};

fn lake(layout: Layout, depth: f64, duration: f64) -> Model {
    let mut model = Model::new(layout, Field::Uniform(0.0), duration);
    model.initial.water = InitialWater::Depth(Field::Uniform(depth));
    model
}

/// At rest `g h ∂h/∂x = τ / ρ`, so `h²` is linear in x.
pub(super) fn wind_setup(bench: &mut Bench) -> Result {
    let (length, depth, speed, drag) = (5000.0, 2.0, 20.0_f64, 0.002);
    let (layout, rise) = (strip(length, 100), 21600.0);
    let mut model = lake(layout, depth, 2.0 * rise);
    model.manning = Field::Uniform(0.03);
    // A sudden wind would set off a seiche.
    let shares = (0..=48).map(|k| f64::from(k) / 48.0);
    let rising = shares.map(|share| (share * rise, speed * (0.5 * PI * share).sin()));
    model.wind = Some(Wind {
        velocity: [Series::new(rising.collect()), Series::constant(0.0)],
        drag: Some(drag),
    });
    let stress = 1.225 / 1000.0 * drag * speed.powi(2);
    let surface = |upwind: f64, x: f64| (upwind * upwind + 2.0 * stress * x / GRAVITY).sqrt();
    let excess = |upwind| integral(0.0, length, |x| surface(upwind, x) - depth);
    let upwind = root(0.0, depth, excess);
    let exact = sample(&layout, |x, _| surface(upwind, x));
    let found = bench.run(&model)?.fields.depth;
    let error = largest((&found - &exact).abs()) / (surface(upwind, length) - upwind);
    bench.report("level error / set-up", error);
    bench.plot(plot::profile(&layout, "Depth (m)", [&found, &exact]).figure("The lake at the end"));
    Ok(())
}

/// A uniform current turns clockwise once in half a pendulum day. Waves from the shores do not
/// reach the middle in that time.
pub(super) fn inertial_circle(bench: &mut Bench) -> Result {
    let (speed, latitude, sidereal_day) = (0.1, 45.0_f64, 86164.1);
    let period = 0.5 * sidereal_day / latitude.to_radians().sin();
    let mut model = lake(Layout::local(61, 61, [1e4; 2]), 1.0, period);
    model.latitude = Some(latitude);
    model.initial.velocity[0] = Field::Uniform(speed);
    model.gauges.push(gauge(model.layout.centre(30, 30)));
    let run = bench.run(&model)?;
    let [u, v] = [0, 1].map(|axis| run.gauge(0, |reading| reading.velocity[axis]));
    let exact = |time: f64| {
        let (sin, cos) = (TAU * time / period).sin_cos();
        [speed * cos, -speed * sin]
    };
    let times = || (0..=200).map(|k| period * f64::from(k) / 200.0);
    let error = |time| (u.at(time) - exact(time)[0]).hypot(v.at(time) - exact(time)[1]);
    bench.report(
        "velocity error / speed",
        largest(times().map(error)) / speed,
    );
    let chart = Chart::in_time(period, "Velocity (m/s)")
        .dots("computed u", plot::thinned(u.points()))
        .line("exact u", times().map(|time| [time, exact(time)[0]]))
        .dots("computed v", plot::thinned(v.points()))
        .line("exact v", times().map(|time| [time, exact(time)[1]]));
    bench.plot(chart.figure("The current in the middle"));
    Ok(())
}

/// `u = U erf(y / √(4 ν t))`, in a channel so long that its ends go unfelt in the middle.
pub(super) fn shear_layer(bench: &mut Bench) -> Result {
    let (layout, speed, viscosity, ages) =
        (Layout::local(41, 80, [10.0, 1.0]), 0.1, 1.0, [4.0, 40.0]);
    let exact = |y: f64, age: f64| {
        let reach = (y - 40.0) / (4.0 * viscosity * age).sqrt();
        speed * FRAC_2_SQRT_PI * integral(0.0, reach, |s| (-s * s).exp())
    };
    let mut model = lake(layout, 1.0, ages[1] - ages[0]);
    model.viscosity = Some(Viscosity {
        constant: viscosity,
        smagorinsky: 0.0,
    });
    model.initial.velocity[0] = Field::from_fn(&layout, |_, y| exact(y, ages[0]));
    let velocity = bench.run(&model)?.fields.velocity_x;
    let across = velocity.column(layout.columns / 2).into_iter().enumerate();
    let found = Vec::from_iter(across.map(|(row, &u)| [layout.centre(0, row)[1], u]));
    let error = largest(found.iter().map(|&[y, u]| (u - exact(y, ages[1])).abs()));
    bench.report("velocity error / speed", error / speed);
    let at_age = |age| found.iter().map(move |&[y, _]| [y, exact(y, age)]);
    let chart = Chart::new("y (m)", "Velocity (m/s)")
        .dots("computed", found.clone())
        .line("exact", at_age(ages[1]))
        .line("at the start", at_age(ages[0]));
    bench.plot(chart.figure("Across the layer"));
    Ok(())
}

/// Steady rain on level soil, by Mein and Larson's (1973) form of Green and Ampt's law.
pub(super) fn green_ampt(bench: &mut Bench) -> Result {
    let (rain, conductivity) = (50.0 * MM_PER_HOUR, 10.0 * MM_PER_HOUR);
    let (suction, deficit, duration) = (0.11, 0.3, 3600.0);
    let head = suction * deficit;
    let soaked_at_ponding = conductivity * head / (rain - conductivity);
    let ponding = soaked_at_ponding / rain;
    let time_to_soak = |soaked: f64| {
        let wetting = head * ((head + soaked) / (head + soaked_at_ponding)).ln();
        ponding + (soaked - soaked_at_ponding - wetting) / conductivity
    };
    let exact = |time: f64| {
        let soaked = root(soaked_at_ponding, 1.0, |soaked| time_to_soak(soaked) - time);
        if time > ponding {
            rain * time - soaked
        } else {
            0.0
        }
    };

    let mut model = lake(Layout::local(8, 8, [10.0; 2]), 0.0, duration);
    model.manning = Field::Uniform(0.03);
    model.rain = Some(Rain::Uniform(Series::constant(rain)));
    model.infiltration = Some(Infiltration::GreenAmpt {
        conductivity: Field::Uniform(conductivity),
        suction: Field::Uniform(suction),
        moisture_deficit: Field::Uniform(deficit),
    });
    model.gauges.push(gauge([45.0, 45.0]));
    let automatic = bench.run(&model)?.level(0);
    let error = (automatic.at(duration) - exact(duration)) / (rain * duration - exact(duration));
    bench.report("infiltrated depth, relative error", error.abs());
    // A time is seen no more sharply than the step.
    model.step = Some(5.0);
    let fine = bench.run(&model)?.level(0);
    let first_wet = fine.points().iter().find(|&&(_, depth)| depth > 1e-9);
    let found = first_wet.map_or(f64::NAN, |&(time, _)| time);
    bench.report(
        "ponding time, relative error",
        (found / ponding - 1.0).abs(),
    );
    let chart = plot::history("Depth (m)", "steps of 5 s", &fine)
        .line(
            "exact",
            fine.points().iter().map(|&(time, _)| [time, exact(time)]),
        )
        .dots("automatic step", plot::thinned(automatic.points()));
    bench.plot(chart.figure("Water on the ground"));
    Ok(())
}
