//! Padded arrays, and sweeps over them on vector lanes, threads and ranks. Knows no water.
//!
//! A kernel is written once, for a [`Tile`] of eight neighbours in a row, and [`sweep!`] runs it
//! over a set of [`Spans`]. Every neighbour across a rank's edge comes from
//! [`Ranks::exchange`], and every global sum from a sweep's totals or from [`Ranks`].

mod bands;
mod gather;
mod instructions;
mod lanes;
mod launch;
#[cfg(feature = "mpi")]
mod mpi;
mod plane;
mod ranks;
mod row_lists;
mod scratch;
mod spans;
mod sweep;
mod team;
#[cfg(test)]
mod test_network;
mod tile;
mod workers;

pub(crate) use bands::{Bands, Share};
pub(crate) use gather::gather_runs;
pub(crate) use instructions::Instructions;
pub(crate) use lanes::{
    LANES, Lanes, Mask, Wide, hypot, inverse_cbrt, minmod, narrow, or_zero, relative_exp,
    relative_log, widen,
};
pub(crate) use launch::Launch;
#[cfg(feature = "mpi")]
pub(crate) use mpi::Session;
pub(crate) use plane::{Out, Plane, Shape, View, outs, views};
#[cfg(any(test, feature = "mpi"))]
pub(crate) use ranks::Network;
pub(crate) use ranks::{Neighbours, Ranks};
pub(crate) use row_lists::RowLists;
pub(crate) use scratch::Scratch;
pub(crate) use spans::{Run, Spans, TileFlags};
pub(crate) use sweep::{Machine, Peak, Totals, both_axes, sweep};
#[cfg(test)]
pub(crate) use test_network::ThreadRank;
pub(crate) use tile::{Cursor, Tile};
pub(crate) use workers::Workers;

/// What the body of a kernel needs in scope.
pub(crate) mod prelude {
    pub(crate) use fearless_simd::prelude::*;

    pub(crate) use super::{
        Lanes, Machine, Mask, Out, Plane, Tile, Totals, View, both_axes, outs, sweep, views,
    };
}
