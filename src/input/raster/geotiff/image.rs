//! One band of a TIFF image, in strips or tiles.

use std::fmt;
use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use ndarray::{Array2, ArrayViewMut2};
use tiff::tags::{ByteOrder, Tag};

use super::Tags;
use super::codec::{Compression, Kind, Samples};
use crate::input::error::{InputError, Result};
use crate::input::raster::blocks::{BlockCache, assemble};
use crate::input::raster::grid::{Window, check_size};
use crate::input::{Memory, limits};

const REWRITE: &str =
    "rewrite it with `gdal_translate -ot Float32 -co TILED=YES -co COMPRESS=DEFLATE`";

pub(in crate::input::raster) struct Image {
    /// Columns and rows.
    pub size: [usize; 2],
    pub bands: usize,
    path: PathBuf,
    file: Mutex<File>,
    block_size: [usize; 2],
    /// Each block's offset and length, row by row. A sparse file's absent blocks have no length.
    blocks: Vec<(u64, u64)>,
    compression: Compression,
    samples: Samples,
    /// This band's place among the samples of a pixel.
    sample: usize,
    cache: BlockCache<Vec<u8>>,
}

impl Image {
    /// Checks that every block lies within the file.
    pub(super) fn new(tags: &mut Tags, band: usize) -> Result<Self> {
        let path = tags.path;
        let size = [
            tags.integer(Tag::ImageWidth, 0)?,
            tags.integer(Tag::ImageLength, 0)?,
        ];
        check_size(path, size)?;
        let bands = tags.integer(Tag::SamplesPerPixel, 1)?;
        if matches!(tags.integer(Tag::PhotometricInterpretation, 1)?, 2 | 5 | 6) && bands >= 3 {
            let remedy = "export the raw data, not the rendered image";
            return Err(InputError::new(
                path,
                "this is a colour picture, not a grid of values",
                remedy,
            ));
        }
        let compression =
            Compression::from_code(tags.integer(Tag::Compression, 1)?).map_err(|name| {
                InputError::new(
                    path,
                    format!("its compression, {name}, is not supported"),
                    REWRITE,
                )
            })?;
        let in_planes = tags.integer(Tag::PlanarConfiguration, 1)? == 2;
        let samples = read_samples(tags, if in_planes { 1 } else { bands }, compression)?;
        let (block_size, offsets, lengths) = match tags.integer(Tag::TileWidth, 0)? {
            0 => (
                [
                    size[0],
                    tags.integer(Tag::RowsPerStrip, size[1])?.min(size[1]),
                ],
                Tag::StripOffsets,
                Tag::StripByteCounts,
            ),
            width => (
                [width, tags.integer(Tag::TileLength, 0)?],
                Tag::TileOffsets,
                Tag::TileByteCounts,
            ),
        };
        check_size(path, block_size)?;
        let [across, down] = [0, 1].map(|axis| size[axis].div_ceil(block_size[axis]));
        let block_bytes = samples.bytes(block_size[0]) * block_size[1];
        if across * down > limits::TIFF_BLOCKS
            || compression != Compression::None && block_bytes > limits::BLOCK_BYTES
        {
            let (count, most, largest) = (across * down, limits::TIFF_BLOCKS, limits::BLOCK_BYTES);
            let cause = format!(
                "it has {count} blocks of {block_bytes} bytes, and the limits are {most} and {largest}"
            );
            return Err(InputError::new(path, cause, REWRITE));
        }
        if compression != Compression::None {
            Memory::require(path, 3 * block_bytes as u64)?;
        }
        let blocks = tags
            .integers(offsets)?
            .into_iter()
            .zip(tags.integers(lengths)?);
        let before = if in_planes { band * across * down } else { 0 };
        let blocks: Vec<_> = blocks.skip(before).take(across * down).collect();
        let (file, file_length) = limits::open(path)?;
        if blocks.len() < across * down {
            return Err(InputError::damaged(
                path,
                "it lists too few blocks for its size",
            ));
        }
        if blocks
            .iter()
            .any(|&(offset, length)| length > 0 && offset.saturating_add(length) > file_length)
        {
            return Err(InputError::damaged(
                path,
                format!("it lists data past its end at byte {file_length}"),
            ));
        }
        Ok(Self {
            size,
            bands,
            path: path.to_owned(),
            file: Mutex::new(file),
            block_size,
            blocks,
            compression,
            samples,
            sample: if in_planes { 0 } else { band },
            cache: BlockCache::new(block_bytes, across),
        })
    }

    /// `value` after being stored as a sample.
    pub fn as_stored(&self, value: f64) -> f64 {
        match (self.samples.kind, self.samples.bits) {
            (Kind::Float, 32) => f64::from(value as f32),
            _ => value,
        }
    }

    /// The samples as stored, with `absent` in the blocks that a sparse file leaves out.
    pub fn read(&self, window: &Window, absent: f64) -> Result<Array2<f64>> {
        let across = self.size[0].div_ceil(self.block_size[0]);
        let row_bytes = self.samples.bytes(self.block_size[0]);
        assemble(window, self.block_size, |block, part, mut values| {
            let (offset, length) = self.blocks[block[1] * across + block[0]];
            if length == 0 {
                values.fill(absent);
            } else if self.compression == Compression::None {
                self.read_plain(offset, length, part, values)?;
            } else {
                let bytes = self
                    .cache
                    .get(block, || self.decode(block[1], offset, length))?;
                let first = part.columns.start * self.samples.per_pixel + self.sample;
                for (line, row) in values.rows_mut().into_iter().zip(part.rows.clone()) {
                    self.samples
                        .convert(&bytes[row * row_bytes..][..row_bytes], first, line);
                }
            }
            Ok(())
        })
    }

    /// An uncompressed block may be the whole image, so only the bytes wanted are read.
    fn read_plain(
        &self,
        offset: u64,
        length: u64,
        part: &Window,
        mut values: ArrayViewMut2<f64>,
    ) -> Result<()> {
        let row_bytes = self.samples.bytes(self.block_size[0]);
        if (part.rows.end * row_bytes) as u64 > length {
            return Err(self.short_block(offset));
        }
        // Every eighth pixel starts on a byte, whatever the samples' width.
        let skipped = part.columns.start / 8 * 8;
        let (start, end) = (
            self.samples.bytes(skipped),
            self.samples.bytes(part.columns.end),
        );
        let first = (part.columns.start - skipped) * self.samples.per_pixel + self.sample;
        let rows_at_once = ((1 << 18) / row_bytes).max(1);
        let groups = values.axis_chunks_iter_mut(ndarray::Axis(0), rows_at_once);
        for (mut group, row) in groups.zip(part.rows.clone().step_by(rows_at_once)) {
            let span = (group.nrows() - 1) * row_bytes + end - start;
            let mut bytes = self.bytes(offset + (row * row_bytes + start) as u64, span)?;
            for (line, bytes) in group
                .rows_mut()
                .into_iter()
                .zip(bytes.chunks_mut(row_bytes))
            {
                let bytes = &mut bytes[..end - start];
                self.samples.restore(bytes);
                self.samples.convert(bytes, first, line);
            }
        }
        Ok(())
    }

    fn decode(&self, block_row: usize, offset: u64, length: u64) -> Result<Vec<u8>> {
        let row_bytes = self.samples.bytes(self.block_size[0]);
        let full = row_bytes * self.block_size[1];
        // No method makes data twice as long.
        let packed = self.bytes(offset, (length as usize).min(2 * full + 1024))?;
        let mut bytes = self.compression.expand(&packed, full).map_err(|error| {
            InputError::damaged(
                &self.path,
                format!("the block at byte {offset} cannot be decompressed ({error})"),
            )
        })?;
        let rows = self.block_size[1].min(self.size[1] - block_row * self.block_size[1]);
        if bytes.len() < rows * row_bytes {
            return Err(self.short_block(offset));
        }
        bytes.truncate(rows * row_bytes);
        bytes.shrink_to_fit();
        bytes
            .chunks_exact_mut(row_bytes)
            .for_each(|row| self.samples.restore(row));
        Ok(bytes)
    }

    fn short_block(&self, offset: u64) -> InputError {
        InputError::damaged(
            &self.path,
            format!("the block at byte {offset} has too few pixels"),
        )
    }

    fn bytes(&self, offset: u64, length: usize) -> Result<Vec<u8>> {
        let mut bytes = vec![0; length];
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        let read = file
            .seek(SeekFrom::Start(offset))
            .and_then(|_| file.read_exact(&mut bytes));
        read.map_err(|error| InputError::io(&self.path, &error))?;
        Ok(bytes)
    }
}

fn read_samples(tags: &mut Tags, per_pixel: usize, compression: Compression) -> Result<Samples> {
    let format = tags.integer(Tag::SampleFormat, 1)?;
    let bits = tags.integer(Tag::BitsPerSample, 1)?;
    let predictor = match compression {
        Compression::None | Compression::PackBits => 1,
        _ => tags.integer(Tag::Predictor, 1)?,
    };
    let big_endian = tags.decoder.byte_order() == ByteOrder::BigEndian;
    let kind = [Kind::Unsigned, Kind::Signed, Kind::Float].get(format.wrapping_sub(1));
    let samples = kind.map(|&kind| Samples {
        kind,
        bits,
        big_endian,
        per_pixel,
        predictor,
    });
    samples.filter(Samples::is_supported).ok_or_else(|| {
        let cause = format!(
            "samples of {bits} bits in format {format} with predictor {predictor} are not supported"
        );
        InputError::new(tags.path, cause, REWRITE)
    })
}

impl fmt::Debug for Image {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Image").field(&self.path).finish()
    }
}
