//! How much water the soil takes in a step.

use crate::grid::{BadInput, Grid, Input, Terrain, cell_means};
use crate::lattice::Plane;
use crate::model::{Field, Infiltration, Model};

/// A soil parameter of each cell.
enum Parameter {
    Uniform(f64),
    Cells(Plane<f32>),
}

struct Loader<'a> {
    grid: &'a Grid,
    model: &'a Model,
    terrain: &'a Terrain,
}

impl Loader<'_> {
    fn load(&self, field: &Field, name: &str) -> Result<Parameter, BadInput> {
        self.load_up_to(field, name, f64::INFINITY)
    }

    fn load_up_to(&self, field: &Field, name: &str, most: f64) -> Result<Parameter, BadInput> {
        let Self {
            grid,
            model,
            terrain,
        } = self;
        if let Field::Uniform(value) = field {
            return Ok(Parameter::Uniform(*value));
        }
        let (mut cells, mut first_bad) = (Plane::zeros(grid.shape), None);
        let set = |cell, mean: f64| match mean {
            _ if !terrain.is_inside(cell) => {}
            0.0.. if mean <= most * (1.0 + 1e-6) => cells[cell] = mean.min(most) as f32,
            _ => first_bad = first_bad.or(Some((cell, mean))),
        };
        cell_means(
            grid,
            model,
            |rows| field.read_rows(&model.layout, rows),
            set,
        )
        .map_err(BadInput::unreadable(Input::Infiltration))?;
        let Some((cell, mean)) = first_bad else {
            return Ok(Parameter::Cells(cells));
        };
        let [x, y] = grid.centre(grid.shape.position(cell).map(|at| at as usize));
        let (fault, range) = match mean > most {
            true => (mean.to_string(), format!("from 0 to {most}")),
            false => ("missing or negative".into(), "of 0 or more".into()),
        };
        Err(BadInput {
            input: Input::Infiltration,
            cause: format!("the soil's {name} is {fault} at ({x:.2}, {y:.2})"),
            remedy: format!("give every cell of the terrain a value {range}"),
        })
    }
}

impl Parameter {
    #[inline]
    fn at(&self, cell: usize) -> f64 {
        match self {
            Self::Uniform(value) => *value,
            Self::Cells(cells) => cells[cell].into(),
        }
    }
}

/// Each law remembers one depth, which is called `soaked` here.
enum Law {
    /// Green and Ampt (1911): the capacity is `K (1 + ψ Δθ / F)` after a depth `F`. Without
    /// suction that is a constant rate.
    GreenAmpt {
        conductivity: Parameter,
        suction: Parameter,
        moisture_deficit: Parameter,
    },
    /// Of a rain `P`, `(P − λS)² / (P + (1 − λ) S)` runs off, with `S = 25.4 m / CN − 0.254 m`.
    CurveNumber { number: Parameter, ratio: f64 },
    /// It remembers how much of the initial loss is met.
    InitialContinuing { initial: Parameter, rate: Parameter },
    /// The capacity is `f₀ − k E` after a depth `E` beyond the final rate's. Under standing water
    /// that is Horton's `f∞ + (f₀ − f∞) exp(−k t)`.
    Horton {
        initial_rate: Parameter,
        final_rate: Parameter,
        decay: Parameter,
    },
}

pub(super) struct Soil {
    law: Law,
    impervious: Parameter,
}

/// What lies on a cell's ground in a step, as depths over all of that ground, m.
#[derive(Clone, Copy)]
pub(super) struct Offer {
    pub rain: f64,
    pub standing: f64,
    /// The share of the ground that is under the standing water.
    pub wet: f64,
    /// Of the step, s.
    pub length: f64,
}

pub(super) struct Uptake {
    /// Over all of the cell's ground, m.
    pub depth: f64,
    /// The gain in `soaked`, m.
    pub remembered: f64,
}

impl Soil {
    pub fn load(
        grid: &Grid,
        model: &Model,
        terrain: &Terrain,
        law: &Infiltration,
    ) -> Result<Self, BadInput> {
        let cells = Loader {
            grid,
            model,
            terrain,
        };
        let law = match law {
            Infiltration::Constant { rate } => Law::GreenAmpt {
                conductivity: cells.load(rate, "infiltration rate")?,
                suction: Parameter::Uniform(0.0),
                moisture_deficit: Parameter::Uniform(0.0),
            },
            Infiltration::GreenAmpt {
                conductivity,
                suction,
                moisture_deficit,
            } => Law::GreenAmpt {
                conductivity: cells.load(conductivity, "infiltration rate")?,
                suction: cells.load(suction, "suction")?,
                moisture_deficit: cells.load(moisture_deficit, "moisture deficit")?,
            },
            Infiltration::CurveNumber { number, ratio } => Law::CurveNumber {
                number: cells.load_up_to(number, "curve number", 100.0)?,
                ratio: *ratio,
            },
            Infiltration::InitialContinuing { initial, rate } => Law::InitialContinuing {
                initial: cells.load(initial, "initial loss")?,
                rate: cells.load(rate, "continuing loss")?,
            },
            Infiltration::Horton {
                initial_rate,
                final_rate,
                decay,
            } => Law::Horton {
                initial_rate: cells.load(initial_rate, "initial rate")?,
                final_rate: cells.load(final_rate, "final rate")?,
                decay: cells.load(decay, "decay")?,
            },
        };
        let impervious = cells.load_up_to(&model.ground.impervious, "impervious share", 1.0)?;
        Ok(Self { law, impervious })
    }

    #[inline]
    pub fn uptake(&self, cell: usize, soaked: f64, offer: Offer) -> Uptake {
        let (pervious, length) = (1.0 - self.impervious.at(cell), offer.length);
        // Rain soaks in everywhere, standing water only where it stands.
        let within = |capacity: f64| match capacity - offer.rain {
            ..=0.0 => capacity,
            spare => offer.rain + (spare * offer.wet).min(offer.standing),
        };
        let (taken, remembered) = match &self.law {
            Law::GreenAmpt {
                conductivity,
                suction,
                moisture_deficit,
            } => {
                let head = suction.at(cell) * moisture_deficit.at(cell);
                let taken = within(green_ampt(conductivity.at(cell) * length, head, soaked));
                (taken, taken)
            }
            Law::CurveNumber { number, ratio } => {
                let retention = 25.4 / number.at(cell).max(1e-3) - 0.254;
                let runoff = |rain: f64| match rain - ratio * retention {
                    ..=0.0 => 0.0,
                    excess => excess * excess / (excess + retention),
                };
                let taken = offer.rain - (runoff(soaked + offer.rain) - runoff(soaked));
                (taken.max(0.0), offer.rain)
            }
            Law::InitialContinuing { initial, rate } => {
                let unmet = (initial.at(cell) - soaked).max(0.0);
                // The continuing loss starts when the initial one is met.
                let later = if offer.standing >= unmet {
                    1.0
                } else {
                    (1.0 - unmet / offer.rain).max(0.0)
                };
                let taken = within(unmet + rate.at(cell) * length * later);
                (taken, taken.min(unmet))
            }
            Law::Horton {
                initial_rate,
                final_rate,
                decay,
            } => {
                let (lasting, decay) = (final_rate.at(cell), decay.at(cell).max(1e-12));
                let fading = (initial_rate.at(cell) - lasting - decay * soaked).max(0.0);
                let taken = within(lasting * length - fading * (-decay * length).exp_m1() / decay);
                (taken, (taken - lasting * length).max(0.0))
            }
        };
        Uptake {
            depth: pervious * taken,
            remembered,
        }
    }
}

/// The capacity in a step, by the midpoint rule: `ΔF = K Δt (1 + ψ Δθ / (F + ΔF / 2))`.
#[inline]
fn green_ampt(seepage: f64, head: f64, soaked: f64) -> f64 {
    if head == 0.0 || seepage == 0.0 {
        return seepage;
    }
    let middle = soaked + 0.5 * seepage;
    seepage + 2.0 * seepage * head / (middle + (middle * middle + 2.0 * seepage * head).sqrt())
}
