//! What a run leaves to one that starts from it, besides its water: open breaches and wet soil.

use std::io::{self, Read};

use ndarray::Array2;
use serde::{Deserialize, Serialize};

use super::Simulation;
use super::saved::Header;
use crate::model::Point;

/// A part of the saved state's header, which can be read without the model.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Handover {
    pub time: f64,
    pub breaches: Vec<OpenBreach>,
    /// The `type` of the soil, if it remembers what it has taken.
    pub soil: Option<String>,
    pub pixels_per_cell: [usize; 2],
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct OpenBreach {
    pub structure: String,
    pub at: Point,
    /// How long ago it began, s.
    pub age: f64,
}

impl Simulation {
    pub(super) fn handover(&self) -> Handover {
        let memory = &self.outlets.structures.memory;
        let structures = self.model.structures.iter().enumerate();
        let breaches = structures.flat_map(|(number, structure)| {
            let breaches = structure.kind.breaches().iter();
            (breaches.zip(memory.breach_starts(number))).filter_map(|(breach, start)| {
                Some(OpenBreach {
                    structure: structure.name.clone(),
                    at: breach.at,
                    age: Some(self.time() - (*start)?).filter(|age| *age >= 0.0)?,
                })
            })
        });
        let soil = self.model.infiltration.as_ref();
        Handover {
            time: self.time(),
            breaches: breaches.collect(),
            soil: soil
                .filter(|law| law.has_memory())
                .map(|law| law.name().to_owned()),
            pixels_per_cell: self.model.pixels_per_cell,
        }
    }
}

impl Handover {
    /// From a saved state, and `with_soil`, the depth that each cell's soil holds, m. A state of
    /// release 0.1.0 has none.
    pub fn read(
        state: &mut dyn Read,
        with_soil: bool,
    ) -> io::Result<Option<(Self, Option<Array2<f32>>)>> {
        let mut header = Header::read(state)?;
        let Some(handover) = header.handover.take() else {
            return Ok(None);
        };
        let soil = with_soil.then(|| read_soil(&header, state));
        Ok(Some((handover, soil.transpose()?)))
    }
}

fn read_soil(header: &Header, state: &mut dyn Read) -> io::Result<Array2<f32>> {
    let [columns, rows] = header.cells;
    let (mut depths, mut row) = (Vec::new(), Vec::new());
    for _ in 0..rows {
        for (name, encoding) in &header.fields {
            row.clear();
            header.read_row(state, *encoding, &mut row)?;
            if name == "soaked" {
                let values = row.as_chunks().0.iter().take(columns);
                depths.extend(values.map(|bytes| f32::from_le_bytes(*bytes)));
            }
        }
    }
    Array2::from_shape_vec((rows, columns), depths).map_err(io::Error::other)
}
