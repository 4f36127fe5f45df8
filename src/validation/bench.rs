//! What a case runs its models on, and where it leaves its figures and plots.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Instant;

use ndarray::{Array2, Zip};

use super::Result;
use super::data::Data;
use crate::model::{Layout, Model, Series};
use crate::output::page::Figure;
use crate::simulation::{Fields, GaugeReading, Maxima, Simulation};

/// The share of its water that any run may gain or lose unaccounted.
const LEDGER_TOLERANCE: f64 = 1e-10;

#[derive(Default)]
pub(super) struct Findings {
    pub figures: BTreeMap<String, f64>,
    pub plots: Vec<Figure>,
    pub steps: u64,
}

pub(super) struct Bench {
    pub findings: Findings,
    /// From which landscapes are drawn.
    pub seed: u64,
    folder: Option<PathBuf>,
    threads: usize,
}

/// A finished simulation.
pub(super) struct Run {
    /// At the end.
    pub fields: Fields,
    /// Wall time of the set-up and the steps.
    pub seconds: f64,
    pub simulation: Simulation,
    /// At time zero and after every step.
    records: Vec<Record>,
}

struct Record {
    time: f64,
    gauges: Vec<GaugeReading>,
    discharges: Vec<f64>,
}

impl Bench {
    /// `folder` holds the case's measured set.
    pub fn new(folder: Option<PathBuf>, seed: u64, threads: usize) -> Self {
        Self {
            findings: Findings::default(),
            seed,
            folder,
            threads,
        }
    }

    pub fn data(&self) -> Result<Data> {
        let folder = self.folder.clone().ok_or("the case names no data set")?;
        Ok(Data(folder))
    }

    pub fn report(&mut self, measure: &str, figure: f64) {
        self.findings.figures.insert(measure.to_owned(), figure);
    }

    pub fn plot(&mut self, figure: Figure) {
        self.findings.plots.push(figure);
    }

    /// Runs a model to its end. An open ledger or a negative depth is an error.
    pub fn run(&mut self, model: &Model) -> Result<Run> {
        let start = Instant::now();
        let mut simulation = Simulation::new(model, self.threads)?;
        let mut records = vec![Record::of(&simulation)];
        while !simulation.is_finished() {
            simulation.step()?;
            self.findings.steps += 1;
            records.push(Record::of(&simulation));
        }
        let seconds = start.elapsed().as_secs_f64();
        let imbalance = simulation.ledger().relative_error();
        if imbalance.is_nan() || imbalance.abs() > LEDGER_TOLERANCE {
            return Err(format!("the volume ledger is open by {imbalance:.1e}").into());
        }
        let fields = simulation.fields()?;
        let is_sound = Zip::from(&fields.bed)
            .and(&fields.depth)
            .and(&fields.velocity_x)
            .and(&fields.velocity_y)
            .all(|bed, &depth, u, v| bed.is_nan() || (depth >= 0.0 && (depth + u + v).is_finite()));
        if !is_sound {
            return Err("a depth is negative, or a value is not finite".into());
        }
        Ok(Run {
            fields,
            seconds,
            simulation,
            records,
        })
    }
}

impl Record {
    fn of(simulation: &Simulation) -> Self {
        let time = simulation.time();
        Self {
            time,
            gauges: simulation.gauges_at(time),
            discharges: simulation.discharges_at(time),
        }
    }
}

impl Run {
    pub fn layout(&self) -> &Layout {
        &self.simulation.model().layout
    }

    pub fn maxima(&self) -> Result<Maxima> {
        Ok(self.simulation.maxima(0..self.layout().rows)?)
    }

    /// At the end, m/s.
    pub fn speed(&self) -> Array2<f64> {
        Zip::from(&self.fields.velocity_x)
            .and(&self.fields.velocity_y)
            .map_collect(|u, &v| u.hypot(v))
    }

    pub fn gauge(&self, number: usize, value: impl Fn(GaugeReading) -> f64) -> Series {
        self.in_time(|record| value(record.gauges[number]))
    }

    pub fn level(&self, gauge: usize) -> Series {
        self.gauge(gauge, |reading| reading.water_level)
    }

    /// Of each gauge.
    pub fn final_levels(&self) -> Vec<f64> {
        let readings = self.simulation.gauges_at(self.simulation.time());
        readings.iter().map(|reading| reading.water_level).collect()
    }

    /// Sections, boundaries and structures are numbered in that order.
    pub fn discharge(&self, number: usize) -> Series {
        self.in_time(|record| record.discharges[number])
    }

    fn in_time(&self, value: impl Fn(&Record) -> f64) -> Series {
        Series::new((self.records.iter().map(|it| (it.time, value(it)))).collect())
    }
}
