//! Cutting a grid into bands of rows, and a band into the compressed chunks of an HDF5 dataset.
//!
//! Compressing here and not in the HDF5 library serves two formats at once, does dry ground only
//! once, and leaves the library's global lock free for a simulation that reads NetCDF rain.

use std::io::Write;
use std::ops::Range;

use flate2::Compression;
use flate2::write::ZlibEncoder;
use ndarray::Array2;

use super::quantity::Storage;
use crate::model::Layout;

/// Pixels in a band, unless one row has more: a small share of the grid, within these bounds.
const BAND_PIXELS: [usize; 2] = [1 << 13, 1 << 19];
const FEWEST_BANDS: usize = 32;
/// The most rows and columns in a chunk.
const CHUNK_SIDES: [usize; 2] = [256, 512];

/// Rows and columns in a chunk. The grid is split evenly, so that little is padding.
///
/// A resumed run adds chunks to its files, so this shape is part of their format.
pub(super) fn chunk_shape(layout: &Layout) -> [usize; 2] {
    let even = |length: usize, most: usize| length.div_ceil(length.div_ceil(most));
    let pixels =
        (layout.columns * layout.rows / FEWEST_BANDS).clamp(BAND_PIXELS[0], BAND_PIXELS[1]);
    let rows = (pixels / layout.columns).clamp(1, CHUNK_SIDES[0]);
    [
        even(layout.rows, rows),
        even(layout.columns, CHUNK_SIDES[1]),
    ]
}

/// The bands of rows, south first, in which to pass over a grid of any size.
pub(crate) fn bands(layout: &Layout) -> impl Iterator<Item = Range<usize>> + use<> {
    let (rows, height) = (layout.rows, chunk_shape(layout)[0]);
    (0..rows)
        .step_by(height)
        .map(move |first| first..rows.min(first + height))
}

/// Applies HDF5's shuffle and deflate filters.
pub(super) struct Packer {
    shape: [usize; 2],
    encoder: Deflate,
    plain: Vec<u8>,
    shuffled: Vec<u8>,
    /// The latest chunk of one value throughout, plain and packed.
    uniform: (Vec<u8>, Vec<u8>),
}

impl Packer {
    pub fn new(layout: &Layout) -> Self {
        Self {
            shape: chunk_shape(layout),
            encoder: Deflate::new(),
            plain: Vec::new(),
            shuffled: Vec::new(),
            uniform: Default::default(),
        }
    }

    /// Each chunk of `band` with its first column.
    pub fn pack(&mut self, band: &Array2<f64>, storage: Storage) -> Vec<Chunk> {
        let band = band.as_standard_layout();
        let (values, width) = (band.as_slice().expect("standard layout"), band.ncols());
        let ([rows, columns], size) = (self.shape, storage.size());
        let pack = |column: usize| {
            self.plain.clear();
            for (index, row) in values.chunks(width).enumerate() {
                storage.encode(&row[column..width.min(column + columns)], &mut self.plain);
                self.plain.resize((index + 1) * columns * size, 0);
            }
            self.plain.resize(rows * columns * size, 0);
            let bytes = self.pack_plain(size);
            Chunk { column, bytes }
        };
        (0..width).step_by(columns).map(pack).collect()
    }

    fn pack_plain(&mut self, size: usize) -> Vec<u8> {
        if self.plain == self.uniform.0 {
            return self.uniform.1.clone();
        }
        self.shuffled.resize(self.plain.len(), 0);
        let planes = self.shuffled.chunks_mut(self.plain.len() / size);
        for (byte, plane) in planes.enumerate() {
            for (to, value) in plane.iter_mut().zip(self.plain.chunks_exact(size)) {
                *to = value[byte];
            }
        }
        let packed = self.encoder.compress(&self.shuffled);
        if self.plain[size..] == self.plain[..self.plain.len() - size] {
            self.uniform = (self.plain.clone(), packed.clone());
        }
        packed
    }
}

pub(super) struct Chunk {
    pub column: usize,
    pub bytes: Vec<u8>,
}

/// The quickest zlib compression, with its tables kept from one use to the next.
pub(super) struct Deflate(ZlibEncoder<Vec<u8>>);

impl Deflate {
    pub fn new() -> Self {
        Self(ZlibEncoder::new(Vec::new(), Compression::fast()))
    }

    pub fn compress(&mut self, bytes: &[u8]) -> Vec<u8> {
        let written = self.0.write_all(bytes);
        let packed = written.and_then(|()| self.0.reset(Vec::new()));
        packed.expect("writing to memory cannot fail")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bands_cover_any_grid_in_bounded_pieces() {
        for (columns, rows) in [(1, 1), (7, 257), (10_000, 10_000), (600_000, 3)] {
            let mut next = 0;
            for band in bands(&Layout::local(columns, rows, [1.0; 2])) {
                assert_eq!(band.start, next);
                assert!(band.len() == 1 || band.len() * columns <= BAND_PIXELS[1]);
                next = band.end;
            }
            assert_eq!(next, rows);
        }
    }
}
