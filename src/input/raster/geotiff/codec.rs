//! The bytes of a TIFF block: compression, predictors and sample types.

use std::io::{self, Read};

use weezl::{BitOrder, LzwStatus, decode::Decoder};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Compression {
    None,
    Lzw,
    Deflate,
    Zstd,
    PackBits,
}

impl Compression {
    /// The error is the method's name.
    pub fn from_code(code: usize) -> Result<Self, String> {
        match code {
            1 => Ok(Self::None),
            5 => Ok(Self::Lzw),
            8 | 32946 => Ok(Self::Deflate),
            50000 => Ok(Self::Zstd),
            32773 => Ok(Self::PackBits),
            6 | 7 => Err("JPEG".into()),
            34887 => Err("LERC".into()),
            34925 => Err("LZMA".into()),
            50001 => Err("WebP".into()),
            code => Err(format!("method {code}")),
        }
    }

    /// Stops soon after `most` bytes. Memory grows with what is really there, not with `most`.
    pub fn expand(self, packed: &[u8], most: usize) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        // One byte more takes a sound stream to its checksum.
        let limit = most as u64 + 1;
        match self {
            Self::None => bytes.extend_from_slice(packed),
            Self::Deflate => {
                _ = flate2::bufread::ZlibDecoder::new(packed)
                    .take(limit)
                    .read_to_end(&mut bytes)?
            }
            Self::Zstd => {
                _ = zstd::Decoder::with_buffer(packed)?
                    .single_frame()
                    .take(limit)
                    .read_to_end(&mut bytes)?
            }
            Self::Lzw => expand_lzw(packed, most, &mut bytes)?,
            Self::PackBits => expand_runs(packed, most, &mut bytes),
        }
        Ok(bytes)
    }
}

fn expand_lzw(mut packed: &[u8], most: usize, bytes: &mut Vec<u8>) -> io::Result<()> {
    let mut decoder = Decoder::with_tiff_size_switch(BitOrder::Msb, 8);
    let mut buffer = vec![0; most.min(1 << 16)];
    while bytes.len() < most {
        let step = decoder.decode_bytes(packed, &mut buffer);
        packed = &packed[step.consumed_in..];
        bytes.extend_from_slice(&buffer[..step.consumed_out]);
        match step.status {
            Ok(LzwStatus::Ok) => {}
            // Some writers leave out the end code, so what follows the last pixel is not read.
            Err(error) if bytes.len() < most => return Err(io::Error::other(error)),
            _ => break,
        }
    }
    Ok(())
}

fn expand_runs(packed: &[u8], most: usize, bytes: &mut Vec<u8>) {
    let mut packed = packed.iter().copied();
    while let Some(code) = packed.next().filter(|_| bytes.len() < most) {
        match code {
            ..128 => bytes.extend(packed.by_ref().take(usize::from(code) + 1)),
            128 => {}
            _ => bytes.extend(
                packed
                    .next()
                    .into_iter()
                    .cycle()
                    .take(257 - usize::from(code)),
            ),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Unsigned,
    Signed,
    Float,
}

/// How the samples of a row are stored.
#[derive(Clone, Copy, Debug)]
pub(super) struct Samples {
    pub kind: Kind,
    pub bits: usize,
    pub big_endian: bool,
    /// Samples of one pixel that lie side by side.
    pub per_pixel: usize,
    /// 1 for none, 2 for differences of samples, 3 for differences of the bytes of floats.
    pub predictor: usize,
}

impl Samples {
    pub fn is_supported(&self) -> bool {
        match (self.kind, self.bits) {
            (Kind::Unsigned, 1 | 2 | 4) => self.predictor == 1,
            (Kind::Float, 32 | 64) => true,
            (Kind::Unsigned | Kind::Signed, 8 | 16 | 32 | 64) => self.predictor != 3,
            _ => false,
        }
    }

    pub fn bytes(&self, pixels: usize) -> usize {
        (pixels * self.per_pixel * self.bits).div_ceil(8)
    }

    /// Turns a stored row into plain little-endian samples.
    pub fn restore(&self, row: &mut [u8]) {
        let size = self.bits / 8;
        if self.predictor == 3 {
            for at in self.per_pixel..row.len() {
                row[at] = row[at].wrapping_add(row[at - self.per_pixel]);
            }
            // The row holds every sample's most significant byte, then every second one, and so on.
            let planes = row.to_vec();
            for (byte, plane) in planes.chunks_exact(row.len() / size).rev().enumerate() {
                for (sample, &value) in row.chunks_exact_mut(size).zip(plane) {
                    sample[byte] = value;
                }
            }
            return;
        }
        if self.big_endian && size > 1 {
            row.chunks_exact_mut(size).for_each(<[u8]>::reverse);
        }
        if self.predictor == 2 {
            let stride = size * self.per_pixel;
            for first in (stride..row.len()).step_by(size) {
                let mut sum = 0;
                for at in first..first + size {
                    sum = (sum >> 8) + u16::from(row[at]) + u16::from(row[at - stride]);
                    row[at] = sum as u8;
                }
            }
        }
    }

    /// Fills `values` from a restored row, starting at sample `first` and going on pixel by pixel.
    pub fn convert<'a>(
        &self,
        row: &[u8],
        first: usize,
        values: impl IntoIterator<Item = &'a mut f64>,
    ) {
        let targets = values.into_iter().zip((first..).step_by(self.per_pixel));
        macro_rules! each {
            ($type:ty) => {{
                let (samples, _) = row.as_chunks();
                targets.for_each(|(value, at)| *value = <$type>::from_le_bytes(samples[at]) as f64)
            }};
        }
        match (self.kind, self.bits) {
            (Kind::Float, 32) => each!(f32),
            (Kind::Float, _) => each!(f64),
            (Kind::Signed, 8) => each!(i8),
            (Kind::Signed, 16) => each!(i16),
            (Kind::Signed, 32) => each!(i32),
            (Kind::Signed, _) => each!(i64),
            (Kind::Unsigned, 8) => each!(u8),
            (Kind::Unsigned, 16) => each!(u16),
            (Kind::Unsigned, 32) => each!(u32),
            (Kind::Unsigned, 64) => each!(u64),
            (Kind::Unsigned, bits) => targets.for_each(|(value, at)| {
                *value = f64::from(row[at * bits / 8] << (at * bits % 8) >> (8 - bits));
            }),
        }
    }
}
