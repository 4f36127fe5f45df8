//! A grid as compact text, which `data.js` unpacks.

use std::io::Write;

use base64::prelude::{BASE64_STANDARD, Engine};
use flate2::Compression;
use flate2::write::ZlibEncoder;
use serde::Serialize;

const NO_DATA: i32 = i32::MIN;

/// Each value is rounded to whole steps. Its difference from the one before is zigzag-coded, so
/// that small ones of either sign are small, and stored seven bits to a byte. Then come zlib and
/// base64.
#[derive(Clone, Debug, Serialize)]
pub(super) struct Packed {
    step: f64,
    bytes: String,
}

impl Packed {
    pub fn new<'a>(values: impl IntoIterator<Item = &'a f32>, step: f64) -> Self {
        let (mut bytes, mut before) = (Vec::new(), 0);
        for &value in values {
            let whole = match value.is_nan() {
                true => NO_DATA,
                false => ((f64::from(value) / step).round() as i32).max(NO_DATA + 1),
            };
            let change = whole.wrapping_sub(std::mem::replace(&mut before, whole));
            let mut zigzag = ((change << 1) ^ (change >> 31)) as u32;
            while zigzag > 127 {
                bytes.push(zigzag as u8 | 128);
                zigzag >>= 7;
            }
            bytes.push(zigzag as u8);
        }
        let mut deflate = ZlibEncoder::new(Vec::new(), Compression::new(2));
        let bytes = deflate.write_all(&bytes).and_then(|()| deflate.finish());
        Self {
            step,
            bytes: BASE64_STANDARD.encode(bytes.expect("memory takes any write")),
        }
    }

    pub fn size(&self) -> usize {
        self.bytes.len()
    }
}
