//! Writes TIFFs in the many shapes that the `tiff` crate's encoder cannot.

use std::collections::BTreeMap;
use std::io::Write;

use ndarray::Array2;
use proptest::prelude::*;

#[derive(Clone, Debug)]
pub enum Value {
    Integers(Vec<u64>),
    Numbers(Vec<f64>),
    Text(&'static str),
}

#[derive(Clone, Debug)]
pub struct Tiff {
    /// The sample format and the bits.
    pub sample: (u64, usize),
    pub compression: u64,
    pub predictor: u64,
    pub big_endian: bool,
    pub big: bool,
    /// The side of a tile, or `None` for strips of five rows.
    pub tile: Option<usize>,
    /// Blocks that hold only this value are left out.
    pub sparse: Option<f64>,
    pub tags: BTreeMap<u16, Value>,
}

impl Tiff {
    /// Pixels of 2 m with the north-west corner at (1000, 5000).
    pub fn plain() -> Self {
        let tags = [
            (262, Value::Integers(vec![1])),
            (33550, Value::Numbers(vec![2.0, 2.0, 0.0])),
            (
                33922,
                Value::Numbers(vec![0.0, 0.0, 0.0, 1000.0, 5000.0, 0.0]),
            ),
        ];
        Self {
            sample: (3, 32),
            compression: 1,
            predictor: 1,
            big_endian: false,
            big: false,
            tile: None,
            sparse: None,
            tags: tags.into(),
        }
    }

    pub fn any() -> impl Strategy<Value = Self> {
        let sample =
            prop::sample::select(vec![(1, 8), (1, 16), (2, 16), (2, 32), (3, 32), (3, 64)]);
        let compression = prop::sample::select(vec![1, 5, 8, 32773, 50000]);
        (sample, compression, 1..4_u64, any::<[bool; 4]>()).prop_map(
            |(sample, compression, predictor, flags)| Self {
                sample,
                compression,
                predictor: if [1, 32773].contains(&compression) {
                    1
                } else {
                    predictor.min(sample.0.max(2))
                },
                big_endian: flags[0],
                big: flags[1],
                tile: flags[2].then_some(16),
                sparse: flags[3].then_some(0.0),
                ..Self::plain()
            },
        )
    }

    pub fn with(mut self, tag: u16, value: Value) -> Self {
        self.tags.insert(tag, value);
        self
    }

    pub fn with_keys(self, keys: &[(u64, u64)]) -> Self {
        let entries = keys.iter().flat_map(|&(key, code)| [key, 0, 1, code]);
        self.with(
            34735,
            Value::Integers(
                [1, 1, 0, keys.len() as u64]
                    .into_iter()
                    .chain(entries)
                    .collect(),
            ),
        )
    }

    fn bytes(&self, value: u64, size: usize) -> Vec<u8> {
        match self.big_endian {
            true => value.to_be_bytes()[8 - size..].to_vec(),
            false => value.to_le_bytes()[..size].to_vec(),
        }
    }

    fn row(&self, values: &[f64]) -> Vec<u8> {
        let size = self.sample.1 / 8;
        let mut words: Vec<u64> = values
            .iter()
            .map(|&value| match self.sample {
                (3, 32) => (value as f32).to_bits().into(),
                (3, _) => value.to_bits(),
                _ => value as i64 as u64,
            })
            .collect();
        if self.predictor == 3 {
            let planes = (0..size)
                .rev()
                .flat_map(|byte| words.iter().map(move |word| word.to_le_bytes()[byte]));
            return planes
                .scan(0, |before, byte| {
                    Some(byte.wrapping_sub(std::mem::replace(before, byte)))
                })
                .collect();
        }
        for at in (1..words.len()).rev().filter(|_| self.predictor == 2) {
            words[at] = words[at].wrapping_sub(words[at - 1]);
        }
        words
            .iter()
            .flat_map(|&word| self.bytes(word, size))
            .collect()
    }

    fn compress(&self, bytes: Vec<u8>) -> Vec<u8> {
        match self.compression {
            5 => weezl::encode::Encoder::with_tiff_size_switch(weezl::BitOrder::Msb, 8)
                .encode(&bytes)
                .unwrap(),
            8 => {
                let mut encoder =
                    flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
                encoder.write_all(&bytes).unwrap();
                encoder.finish().unwrap()
            }
            32773 => bytes
                .chunks(4)
                .flat_map(|run| match run {
                    [a, b, c, d] if [b, c, d] == [a; 3] => vec![253, *a],
                    _ => [&[run.len() as u8 - 1], run].concat(),
                })
                .collect(),
            50000 => zstd::encode_all(&bytes[..], 1).unwrap(),
            _ => bytes,
        }
    }

    /// `values` are in the file's order. The directory comes first, so a cut loses pixels.
    pub fn write(&self, values: &Array2<f64>) -> Vec<u8> {
        const DATA_START: usize = 700;
        let (rows, columns) = values.dim();
        let (width, height) = self.tile.map_or((columns, 5), |side| (side, side));
        let (mut data, mut offsets, mut lengths) = (Vec::new(), Vec::new(), Vec::new());
        for (top, left) in (0..rows)
            .step_by(height)
            .flat_map(|top| (0..columns).step_by(width).map(move |left| (top, left)))
        {
            let bottom = if self.tile.is_some() {
                top + height
            } else {
                rows.min(top + height)
            };
            let line = |row| {
                (left..left + width)
                    .map(|column| {
                        values
                            .get([row, column])
                            .copied()
                            .or(self.sparse)
                            .unwrap_or(0.0)
                    })
                    .collect()
            };
            let block: Vec<Vec<f64>> = (top..bottom).map(line).collect();
            let absent = block
                .concat()
                .iter()
                .all(|&value| Some(value) == self.sparse);
            let bytes = if absent {
                Vec::new()
            } else {
                self.compress(block.iter().flat_map(|line| self.row(line)).collect())
            };
            offsets.push(if absent {
                0
            } else {
                (DATA_START + data.len()) as u64
            });
            lengths.push(bytes.len() as u64);
            data.extend(bytes);
        }
        let mut own = vec![
            (256, columns as u64),
            (257, rows as u64),
            (258, self.sample.1 as u64),
            (259, self.compression),
            (317, self.predictor),
            (339, self.sample.0),
        ];
        let (sides, lists): (&[_], _) = if self.tile.is_some() {
            (&[322, 323], [324, 325])
        } else {
            (&[278], [273, 279])
        };
        own.extend(sides.iter().map(|&tag| (tag, height as u64)));
        let mut tags: BTreeMap<_, _> = own
            .into_iter()
            .map(|(tag, value)| (tag, Value::Integers(vec![value])))
            .collect();
        tags.extend(
            lists
                .into_iter()
                .zip([offsets, lengths].map(Value::Integers)),
        );
        tags.extend(self.tags.clone());
        let mut file = self.directory(&tags);
        assert!(file.len() <= DATA_START);
        file.resize(DATA_START, 0);
        [file, data].concat()
    }

    fn directory(&self, tags: &BTreeMap<u16, Value>) -> Vec<u8> {
        let word = if self.big { 8 } else { 4 };
        let header: &[_] = if self.big {
            &[(43, 2), (8, 2), (0, 2), (16, 8), (tags.len(), 8)]
        } else {
            &[(42, 2), (8, 4), (tags.len(), 2)]
        };
        let mut file = vec![if self.big_endian { b'M' } else { b'I' }; 2];
        file.extend(
            header
                .iter()
                .flat_map(|&(value, size)| self.bytes(value as u64, size)),
        );
        let (end, mut after) = (file.len() + tags.len() * (4 + 2 * word), vec![0; word]);
        for (&tag, value) in tags {
            let (kind, count, mut bytes): (_, _, Vec<_>) = match value {
                Value::Integers(all) => (
                    3,
                    all.len(),
                    all.iter().flat_map(|&one| self.bytes(one, 2)).collect(),
                ),
                Value::Numbers(all) => (
                    12,
                    all.len(),
                    all.iter()
                        .flat_map(|one| self.bytes(one.to_bits(), 8))
                        .collect(),
                ),
                Value::Text(text) => (2, text.len() + 1, text.bytes().chain([0]).collect()),
            };
            if bytes.len() > word {
                let offset = self.bytes((end + after.len()) as u64, word);
                after.extend(std::mem::replace(&mut bytes, offset));
            }
            bytes.resize(word, 0);
            file.extend(
                [
                    self.bytes(tag.into(), 2),
                    self.bytes(kind, 2),
                    self.bytes(count as u64, word),
                    bytes,
                ]
                .concat(),
            );
        }
        [file, after].concat()
    }
}
