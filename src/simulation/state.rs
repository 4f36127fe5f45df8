//! All that a checkpoint holds, by name.
//!
//! A new field is one line in the list below. An older checkpoint lacks it: the field then stays
//! as it was at time zero, and [`Simulation::restore`] sees its name. A name never changes its meaning.

use std::io;
use std::ops::Range;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value as Json;

use super::Simulation;
use crate::lattice::{Plane, RowLists, Shape};

/// The state of a simulation, borrowed from the parts that own it.
pub(super) struct State<V, R> {
    /// Small, and the same on every rank.
    pub values: Vec<(&'static str, V)>,
    /// Spread over the rows of cells, and so over the ranks.
    pub rows: Vec<(&'static str, R)>,
}

macro_rules! state {
    (
        $it:ident,
        values { $($name:literal: $value:expr,)* }
        rows { $($row_name:literal: $rows:expr,)* }
    ) => {
        impl Simulation {
            pub(super) fn state(&self) -> State<&dyn Value, &dyn Rows> {
                let $it = self;
                State {
                    values: vec![$(($name, &$value as &dyn Value)),*],
                    rows: vec![$(($row_name, &$rows as &dyn Rows)),*],
                }
            }

            pub(super) fn state_mut(&mut self) -> State<&mut dyn Value, &mut dyn Rows> {
                let $it = self;
                State {
                    values: vec![$(($name, &mut $value as &mut dyn Value)),*],
                    rows: vec![$(($row_name, &mut $rows as &mut dyn Rows)),*],
                }
            }
        }
    };
}

state! {
    it,
    values {
        "progress": it.progress,
        "boundaries": it.outlets.boundaries.memory,
        "structures": it.outlets.structures.memory,
        "sources": it.outlets.sources.memory,
    }
    rows {
        "depth": it.flow.depth,
        "velocity": it.flow.velocity,
        "friction_time": it.flow.friction_time,
        "discharge": it.flow.discharge,
        "discharge_trend": it.flow.discharge_trend,
        "centre_velocity": it.flow.centre_velocity,
        "level_rate": it.flow.level_rate,
        "max_depth": it.extremes.depth,
        "max_speed": it.extremes.speed,
        "max_depth_speed": it.extremes.depth_speed,
        "arrival_time": it.extremes.arrival,
        "flood_duration": it.extremes.duration,
        "soaked": it.supply.soaked,
    }
}

/// A part of the state that is saved as JSON. Its numbers must be finite.
pub(super) trait Value {
    fn to_json(&self) -> serde_json::Result<Json>;
    fn set(&mut self, saved: Json) -> serde_json::Result<()>;
}

impl<T: Serialize + DeserializeOwned> Value for T {
    fn to_json(&self) -> serde_json::Result<Json> {
        serde_json::to_value(self)
    }

    fn set(&mut self, saved: Json) -> serde_json::Result<()> {
        serde_json::from_value(saved).map(|value| *self = value)
    }
}

/// How one row of a field is saved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Encoding {
    /// A number for each cell.
    F64,
    F32,
    /// The row of one plane, and then that of another.
    F32Pair,
    /// A count (u64), and so many numbers (f64).
    List,
}

impl Encoding {
    /// `None` for a list.
    pub fn bytes_per_cell(self) -> Option<usize> {
        match self {
            Self::F32 => Some(4),
            Self::F64 | Self::F32Pair => Some(8),
            Self::List => None,
        }
    }
}

/// A part of the state that is saved row by row: a plane, a pair of them, or any [`RowLists`].
pub(super) trait Rows {
    fn encoding(&self) -> Encoding;
    /// Appends a row that this rank owns.
    fn write_row(&self, shape: Shape, row: usize, to: &mut Vec<u8>);
    /// Sets a row that this rank owns or has in its halo, from what `write_row` gave.
    fn read_row(&mut self, shape: Shape, row: usize, bytes: &[u8]) -> io::Result<()>;
}

fn cells(shape: Shape, row: usize) -> Range<usize> {
    shape.index(0, row)..shape.index(shape.columns, row)
}

macro_rules! plane_rows {
    ($number:ty, $encoding:expr) => {
        impl Rows for Plane<$number> {
            fn encoding(&self) -> Encoding {
                $encoding
            }

            fn write_row(&self, shape: Shape, row: usize, to: &mut Vec<u8>) {
                to.extend_from_slice(bytemuck::cast_slice(&self.as_slice()[cells(shape, row)]));
            }

            fn read_row(&mut self, shape: Shape, row: usize, bytes: &[u8]) -> io::Result<()> {
                let own: &mut [u8] =
                    bytemuck::cast_slice_mut(&mut self.as_mut_slice()[cells(shape, row)]);
                // Only what differs, so that the pages of dry ground stay untouched.
                if own != bytes {
                    own.copy_from_slice(bytes);
                }
                Ok(())
            }
        }
    };
}
plane_rows!(f64, Encoding::F64);
plane_rows!(f32, Encoding::F32);

impl Rows for [Plane<f32>; 2] {
    fn encoding(&self) -> Encoding {
        Encoding::F32Pair
    }

    fn write_row(&self, shape: Shape, row: usize, to: &mut Vec<u8>) {
        (self.iter()).for_each(|plane| plane.write_row(shape, row, to));
    }

    fn read_row(&mut self, shape: Shape, row: usize, bytes: &[u8]) -> io::Result<()> {
        let mut halves = self.iter_mut().zip(bytes.chunks(bytes.len() / 2));
        halves.try_for_each(|(plane, half)| plane.read_row(shape, row, half))
    }
}

impl<T: RowLists> Rows for T {
    fn encoding(&self) -> Encoding {
        Encoding::List
    }

    fn write_row(&self, _: Shape, row: usize, to: &mut Vec<u8>) {
        let numbers = self.row(row);
        to.extend((numbers.len() as u64).to_le_bytes());
        to.extend_from_slice(bytemuck::cast_slice(&numbers));
    }

    fn read_row(&mut self, _: Shape, row: usize, bytes: &[u8]) -> io::Result<()> {
        let words = bytes.as_chunks().0.iter().skip(1);
        let numbers = Vec::from_iter(words.map(|word| f64::from_le_bytes(*word)));
        let fits = self.set_row(row, &numbers).then_some(());
        fits.ok_or_else(super::saved::of_another_model)
    }
}
