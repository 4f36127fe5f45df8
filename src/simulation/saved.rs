//! The state as a stream of bytes, the same for any number of threads or ranks.
//!
//! Version 1, little-endian: the version (u32), the length (u64) of a JSON [`Header`] and that
//! header. Then for each row of cells, from the south and with the extra row and column: that row
//! of each double-precision plane, and of each single-precision one. The soil's comes last.

use std::io::{self, Read, Write};
use std::ops::Range;

use bytemuck::Pod;
use serde::{Deserialize, Serialize};

use super::progress::Progress;
use super::remote::Command;
use super::{Handover, Simulation};
use crate::grid::PreviousFlow;
use crate::lattice::Plane;
use crate::{boundary, structure};

const VERSION: u32 = 1;
const BAND_BYTES: usize = 1 << 18;
const MOST_HEADER_BYTES: u64 = 1 << 30;

const _: () = assert!(
    cfg!(target_endian = "little"),
    "planes are saved as they lie in memory"
);

#[derive(Serialize, Deserialize)]
struct Header {
    cells: [usize; 2],
    progress: Progress,
    boundaries: Vec<boundary::Memory>,
    structures: structure::Memory,
    #[serde(default)]
    sources: Vec<f64>,
    #[serde(default)]
    handover: Option<Handover>,
}

impl Simulation {
    fn planes(&self) -> ([&Plane<f64>; 2], Vec<&Plane<f32>>) {
        let (most_depth, extremes) = self.extremes.planes();
        let narrow = self
            .flow
            .kept_planes()
            .chain(extremes)
            .chain([&self.supply.soaked]);
        ([&self.flow.depth, most_depth], narrow.collect())
    }

    fn row_bytes(&self) -> usize {
        let (wide, narrow) = self.planes();
        self.grid.shape.columns * (wide.len() * size_of::<f64>() + narrow.len() * size_of::<f32>())
    }

    fn bands(&self) -> impl Iterator<Item = Range<usize>> + use<> {
        let (rows, height) = (
            self.grid.layout.rows + 1,
            (BAND_BYTES / self.row_bytes()).max(1),
        );
        (0..rows)
            .step_by(height)
            .map(move |start| start..(start + height).min(rows))
    }

    /// Streams all that a later step depends on, the maxima and the ledger too.
    pub(crate) fn save(&self, to: &mut dyn Write) -> io::Result<()> {
        self.announce(&Command::Save);
        let header = serde_json::to_vec(&Header {
            cells: [self.grid.layout.columns, self.grid.layout.rows],
            progress: self.progress.clone(),
            boundaries: self.outlets.boundaries.memory.clone(),
            structures: self.outlets.structures.memory.clone(),
            sources: self.outlets.sources.memory.clone(),
            handover: Some(self.handover(self.row_bytes())),
        })?;
        let mut written = to.write_all(
            &[
                &VERSION.to_le_bytes()[..],
                &(header.len() as u64).to_le_bytes(),
                &header,
            ]
            .concat(),
        );
        let (shape, (wide, narrow)) = (self.grid.shape, self.planes());
        // After a failure the bands are still gathered, since the other ranks send them.
        for band in self.bands() {
            let mut bytes: Vec<u8> = Vec::new();
            for row in band.filter(|row| shape.owned_rows().contains(row)) {
                let cells = shape.index(0, row)..shape.index(shape.columns, row);
                wide.iter().for_each(|plane| {
                    bytes.extend_from_slice(bytemuck::cast_slice(&plane.as_slice()[cells.clone()]))
                });
                narrow.iter().for_each(|plane| {
                    bytes.extend_from_slice(bytemuck::cast_slice(&plane.as_slice()[cells.clone()]))
                });
            }
            let bytes = self.grid.machine.ranks.gather(bytes);
            written = written.and_then(|()| to.write_all(&bytes));
        }
        written
    }

    /// Continues from what [`Self::save`] wrote for the same model, and reads no further. Until
    /// the next step, readings exist for the restored time only.
    pub(crate) fn restore(&mut self, from: &mut dyn Read) -> io::Result<()> {
        self.announce(&Command::Restore);
        let start = self.read_everywhere(from, 12)?;
        let (version, length) = (
            bytemuck::pod_read_unaligned::<u32>(&start[..4]),
            bytemuck::pod_read_unaligned::<u64>(&start[4..]),
        );
        if version != VERSION || length > MOST_HEADER_BYTES {
            return Err(io::Error::other(format!(
                "the state has version {version}, and this program reads {VERSION}"
            )));
        }
        let header: Header = serde_json::from_slice(&self.read_everywhere(from, length as usize)?)?;
        let fits = header.cells == [self.grid.layout.columns, self.grid.layout.rows]
            && header.boundaries.len() == self.outlets.boundaries.memory.len()
            && header.structures.fits(&self.outlets.structures.memory)
            && header.progress.ledger.accounts.len() == self.progress.ledger.accounts.len();
        if !fits {
            return Err(io::Error::other("the state belongs to another model"));
        }
        let (shape, row_bytes) = (self.grid.shape, self.row_bytes());
        for band in self.bands() {
            let bytes = self.read_everywhere(from, band.len() * row_bytes)?;
            for (row, mut bytes) in band
                .zip(bytes.chunks(row_bytes))
                .filter(|(row, _)| self.grid.held([0, *row]).is_some())
            {
                let cells = shape.index(0, row)..shape.index(shape.columns, row);
                let ((depth, flow), (most_depth, extremes)) =
                    (self.flow.kept_planes_mut(), self.extremes.planes_mut());
                [depth, most_depth]
                    .into_iter()
                    .for_each(|plane| take_row(plane, cells.clone(), &mut bytes));
                let narrow = flow
                    .into_iter()
                    .chain(extremes)
                    .chain([&mut self.supply.soaked]);
                narrow.for_each(|plane| take_row(plane, cells.clone(), &mut bytes));
            }
        }
        (self.progress, self.previous) = (header.progress, PreviousFlow::new(&self.grid));
        (
            self.outlets.boundaries.memory,
            self.outlets.structures.memory,
        ) = (header.boundaries, header.structures);
        if header.sources.len() == self.outlets.sources.memory.len() {
            self.outlets.sources.memory = header.sources;
        }
        self.previous_time = self.time();
        self.renew_wet_set();
        Ok(())
    }

    /// Reads on rank 0, for all ranks.
    fn read_everywhere(&self, from: &mut dyn Read, length: usize) -> io::Result<Vec<u8>> {
        let (ranks, mut bytes) = (&self.grid.machine.ranks, Vec::new());
        let read = from.take(length as u64).read_to_end(&mut bytes);
        if let Some(network) = ranks.network() {
            network.broadcast(&mut bytes);
        }
        if bytes.len() < length {
            return Err(read
                .err()
                .unwrap_or_else(|| io::ErrorKind::UnexpectedEof.into()));
        }
        Ok(bytes)
    }
}

/// Writes only what differs, so that the pages of dry ground stay untouched.
fn take_row<T: Pod>(plane: &mut Plane<T>, cells: Range<usize>, bytes: &mut &[u8]) {
    let row: &mut [u8] = bytemuck::cast_slice_mut(&mut plane.as_mut_slice()[cells]);
    let (own, rest) = bytes.split_at(row.len());
    if row != own {
        row.copy_from_slice(own);
    }
    *bytes = rest;
}
