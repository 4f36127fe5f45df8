//! Cutting a band of rows into the compressed chunks of an HDF5 dataset.
//!
//! Compressing here and not in the HDF5 library serves two formats at once, does dry ground only
//! once, and leaves the library's global lock free for a simulation that reads NetCDF rain.

use std::io::Write;

use flate2::Compression;
use flate2::write::ZlibEncoder;
use ndarray::Array2;

use super::quantity::Storage;
use crate::model::Layout;
use crate::output::bands::chunk_shape;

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
