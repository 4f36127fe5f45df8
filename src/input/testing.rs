//! What the readers' tests share.

use std::fmt::Debug;
use std::path::PathBuf;

use ndarray::Array2;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed};

use super::{Crs, Frame, InputError, Note, Raster, RasterOptions, Resampling};
use crate::model::{Layout, ReadError};

pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        std::fs::write(self.path(name), bytes).unwrap();
        self.path(name)
    }
}

/// `PROPTEST_CASES` asks for a longer search.
pub fn seeded(cases: u32) -> Config {
    let cases = std::env::var("PROPTEST_CASES").map_or(cases, |cases| cases.parse().unwrap());
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

/// Bytes overwritten, and perhaps the end cut off.
#[derive(Clone, Debug)]
pub struct Damage(Vec<(Index, u8)>, Option<Index>);

impl Damage {
    pub fn any() -> impl Strategy<Value = Self> {
        let byte = prop_oneof![
            any::<u8>(),
            prop::sample::select(b"\0\xff\x01\n\",;.-:/ 09e[]".to_vec())
        ];
        let changes = prop::collection::vec((any::<Index>(), byte), 0..5);
        (changes, prop::option::weighted(0.2, any::<Index>()))
            .prop_map(|(changes, cut)| Self(changes, cut))
    }

    pub fn apply(&self, bytes: impl Into<Vec<u8>>) -> Vec<u8> {
        let mut bytes = bytes.into();
        for (at, byte) in &self.0 {
            *at.get_mut(&mut bytes) = *byte;
        }
        bytes.truncate(self.1.map_or(bytes.len(), |cut| cut.index(bytes.len())));
        bytes
    }
}

pub fn utf16(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

pub fn epsg(code: u32) -> Crs {
    Crs::from_epsg(code).unwrap()
}

pub fn frame(size: [usize; 2], origin: [f64; 2], pixel: f64, code: Option<u32>) -> Frame {
    Frame {
        layout: Layout {
            origin,
            ..Layout::local(size[0], size[1], [pixel; 2])
        },
        crs: code.map(epsg),
    }
}

pub fn open(path: &std::path::Path) -> Result<Raster, InputError> {
    Ok(Raster::open(path, &RasterOptions::default())?.value)
}

pub fn values_on(
    raster: &Raster,
    target: &Frame,
    resampling: Resampling,
) -> Result<Array2<f64>, ReadError> {
    raster
        .on(target, resampling, 1.0)?
        .value
        .read_rows(0..target.layout.rows)
}

/// A raster file's own values, south first.
pub fn values(path: &std::path::Path) -> Result<Array2<f64>, ReadError> {
    let raster = open(path)?;
    values_on(&raster, raster.frame(), Resampling::Quantity)
}

/// Equal, with NaN equal to NaN.
#[track_caller]
pub fn assert_same(found: &Array2<f64>, expected: &Array2<f64>) {
    let known = |values: &Array2<f64>| values.mapv(|value| (!value.is_nan()).then_some(value));
    assert_eq!(known(found), known(expected));
}

#[track_caller]
pub fn assert_refused<T: Debug>(result: Result<T, impl ToString>, phrases: &[&str]) {
    let message = result.map_err(|error| error.to_string()).unwrap_err();
    for phrase in phrases {
        assert!(message.contains(phrase), "{phrase:?} is not in: {message}");
    }
}

pub fn warns(notes: &[Note], phrase: &str) -> bool {
    notes
        .iter()
        .any(|note| matches!(note, Note::Warning(text) if text.contains(phrase)))
}
