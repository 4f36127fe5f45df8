//! How much water the soil can take in a step.

use crate::grid::{BadInput, Grid, Input, Terrain, cell_means};
use crate::lattice::Plane;
use crate::model::{Field, Infiltration, Model};

/// A soil parameter of each cell.
enum Parameter {
    Uniform(f64),
    Cells(Plane<f32>),
}

impl Parameter {
    fn load(
        grid: &Grid,
        model: &Model,
        terrain: &Terrain,
        field: &Field,
        name: &str,
    ) -> Result<Self, BadInput> {
        if let Field::Uniform(value) = field {
            return Ok(Self::Uniform(*value));
        }
        let (mut cells, mut first_bad) = (Plane::zeros(grid.shape), None);
        let set = |cell, mean: f64| match mean {
            _ if !terrain.is_inside(cell) => {}
            0.0..f64::INFINITY => cells[cell] = mean as f32,
            _ => first_bad = first_bad.or(Some(cell)),
        };
        cell_means(
            grid,
            model,
            |rows| field.read_rows(&model.layout, rows),
            set,
        )
        .map_err(BadInput::unreadable(Input::Infiltration))?;
        let Some(cell) = first_bad else {
            return Ok(Self::Cells(cells));
        };
        let [x, y] = grid.centre(grid.shape.position(cell).map(|at| at as usize));
        Err(BadInput {
            input: Input::Infiltration,
            cause: format!("the soil's {name} is missing or negative at ({x:.2}, {y:.2})"),
            remedy: "give every cell of the terrain a value of 0 or more".to_owned(),
        })
    }

    #[inline]
    fn at(&self, cell: usize) -> f64 {
        match self {
            Self::Uniform(value) => *value,
            Self::Cells(cells) => cells[cell].into(),
        }
    }
}

/// Green and Ampt's (1911) soil, whose capacity is `K (1 + ψ Δθ / F)` after it has taken a depth
/// `F`. Without suction that is a constant rate.
pub(super) struct Soil {
    conductivity: Parameter,
    suction: Parameter,
    moisture_deficit: Parameter,
}

impl Soil {
    pub fn load(
        grid: &Grid,
        model: &Model,
        terrain: &Terrain,
        law: &Infiltration,
    ) -> Result<Self, BadInput> {
        let none = Field::Uniform(0.0);
        let (conductivity, suction, moisture_deficit) = match law {
            Infiltration::Constant { rate } => (rate, &none, &none),
            Infiltration::GreenAmpt {
                conductivity,
                suction,
                moisture_deficit,
            } => (conductivity, suction, moisture_deficit),
        };
        let load = |field, name| Parameter::load(grid, model, terrain, field, name);
        Ok(Self {
            conductivity: load(conductivity, "infiltration rate")?,
            suction: load(suction, "suction")?,
            moisture_deficit: load(moisture_deficit, "moisture deficit")?,
        })
    }

    /// The depth that a cell can take in `length` seconds after it has taken `soaked`, by the
    /// midpoint rule: `ΔF = K Δt (1 + ψ Δθ / (F + ΔF / 2))`.
    #[inline]
    pub fn capacity(&self, cell: usize, soaked: f64, length: f64) -> f64 {
        let seepage = self.conductivity.at(cell) * length;
        let head = self.suction.at(cell) * self.moisture_deficit.at(cell);
        if head == 0.0 || seepage == 0.0 {
            return seepage;
        }
        let middle = soaked + 0.5 * seepage;
        seepage + 2.0 * seepage * head / (middle + (middle * middle + 2.0 * seepage * head).sqrt())
    }
}
