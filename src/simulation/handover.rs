//! What a run leaves to one that starts from it, besides its water: open breaches and wet soil.

use std::io::{self, Read};

use ndarray::Array2;
use serde::{Deserialize, Serialize};

use super::Simulation;
use crate::model::{Point, StructureKind};

/// A part of the saved state's header, which can be read without the model.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Handover {
    pub time: f64,
    pub breaches: Vec<OpenBreach>,
    /// The `type` of the soil, if it remembers what it has taken.
    pub soil: Option<String>,
    pub pixels_per_cell: [usize; 2],
    cells: [usize; 2],
    /// Of a row of the saved planes, and of the soil's plane, which ends it.
    row_bytes: usize,
    soil_bytes: usize,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct OpenBreach {
    pub structure: String,
    pub at: Point,
    /// How long ago it began, s.
    pub age: f64,
}

impl Simulation {
    pub(super) fn handover(&self, row_bytes: usize) -> Handover {
        let starts = self.outlets.structures.memory.breach_starts();
        let structures = self.model.structures.iter().zip(starts);
        let breaches = structures.filter_map(|(structure, start)| match &structure.kind {
            StructureKind::Weir { breach, .. } => Some(OpenBreach {
                structure: structure.name.clone(),
                at: breach.as_ref()?.at,
                age: Some(self.time() - (*start)?).filter(|age| *age >= 0.0)?,
            }),
            _ => None,
        });
        let soil = self.model.infiltration.as_ref();
        Handover {
            time: self.time(),
            breaches: breaches.collect(),
            soil: soil
                .filter(|law| law.has_memory())
                .map(|law| law.name().to_owned()),
            pixels_per_cell: self.model.pixels_per_cell,
            cells: [self.grid.layout.columns, self.grid.layout.rows],
            row_bytes,
            soil_bytes: self.grid.shape.columns * size_of::<f32>(),
        }
    }
}

impl Handover {
    /// From the start of a saved state. That of release 0.1.0 has none.
    pub fn read(state: &mut dyn Read) -> io::Result<Option<Self>> {
        #[derive(Deserialize)]
        struct Header {
            handover: Option<Handover>,
        }
        let (mut version, mut length) = ([0; 4], [0; 8]);
        state.read_exact(&mut version)?;
        state.read_exact(&mut length)?;
        let header: Header = serde_json::from_reader(state.take(u64::from_le_bytes(length)))?;
        Ok(header.handover)
    }

    /// The depth that each cell's soil holds, m, from the rest of the same state.
    pub fn read_soil(&self, state: &mut dyn Read) -> io::Result<Array2<f32>> {
        let [columns, rows] = self.cells;
        let others = self.row_bytes.saturating_sub(self.soil_bytes) as u64;
        let (mut depths, mut row) = (Vec::new(), Vec::new());
        for _ in 0..rows {
            io::copy(&mut state.take(others), &mut io::sink())?;
            row.clear();
            state.take(self.soil_bytes as u64).read_to_end(&mut row)?;
            let values = row.as_chunks().0.get(..columns);
            let values = values.ok_or(io::ErrorKind::UnexpectedEof)?;
            depths.extend(values.iter().map(|bytes| f32::from_le_bytes(*bytes)));
        }
        Array2::from_shape_vec((rows, columns), depths).map_err(io::Error::other)
    }
}
