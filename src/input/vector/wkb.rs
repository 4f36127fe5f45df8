//! Well-known binary (ISO 13249-3). A GIS stores straight lines under the curved types too.

use super::Geometry;
use crate::model::Point;

pub(super) const DAMAGED: &str = "a damaged geometry";
const DEEPEST: usize = 8;

type Read<T> = Result<T, &'static str>;
type Vertex = (Point, Option<f64>);

pub(super) fn parts(bytes: &[u8]) -> Read<Vec<Geometry>> {
    let mut reader = Reader {
        bytes,
        is_little_endian: true,
        has_z: false,
        has_m: false,
    };
    reader.geometry(0)
}

struct Reader<'a> {
    bytes: &'a [u8],
    is_little_endian: bool,
    has_z: bool,
    has_m: bool,
}

impl Reader<'_> {
    /// In little-endian order.
    fn take<const N: usize>(&mut self) -> Read<[u8; N]> {
        let (&(mut taken), rest) = self.bytes.split_first_chunk().ok_or(DAMAGED)?;
        self.bytes = rest;
        if !self.is_little_endian {
            taken.reverse();
        }
        Ok(taken)
    }

    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Read<T>) -> Read<Vec<T>> {
        let count = u32::from_le_bytes(self.take()?);
        (0..count).map(|_| item(self)).collect()
    }

    fn vertex(&mut self) -> Read<Vertex> {
        let (has_z, has_m) = (self.has_z, self.has_m);
        let mut number = || self.take().map(f64::from_le_bytes);
        let at = [number()?, number()?];
        let z = has_z.then(&mut number).transpose()?;
        has_m.then(number).transpose()?;
        Ok((at, z))
    }

    /// The type of the geometry that starts here.
    fn header(&mut self) -> Read<u32> {
        self.is_little_endian = self.take()? == [1];
        let code = u32::from_le_bytes(self.take()?);
        (self.has_z, self.has_m) = match code / 1000 {
            0 => (false, false),
            1 => (true, false),
            2 => (false, true),
            3 => (true, true),
            _ => return Err(DAMAGED),
        };
        Ok(code % 1000)
    }

    fn curve(&mut self, kind: u32) -> Read<Vec<Vertex>> {
        match kind {
            2 => self.list(Self::vertex),
            9 => {
                let pieces = self.list(|reader| match reader.header()? {
                    9 => Err(DAMAGED),
                    kind => reader.curve(kind),
                });
                let mut vertices = pieces?.concat();
                vertices.dedup();
                Ok(vertices)
            }
            8 => Err("a circular arc, which must be converted to straight pieces"),
            _ => Err("a kind of geometry that is not read"),
        }
    }

    fn geometry(&mut self, depth: usize) -> Read<Vec<Geometry>> {
        let rings = match self.header()? {
            1 => {
                let (at, _) = self.vertex()?;
                return Ok(Vec::from_iter(
                    (!at[0].is_nan()).then_some(Geometry::Point(at)),
                ));
            }
            3 => self.list(|reader| reader.curve(2))?,
            10 => self.list(|reader| reader.header().and_then(|kind| reader.curve(kind)))?,
            4..=7 | 11 | 12 if depth < DEEPEST => {
                return Ok(self.list(|reader| reader.geometry(depth + 1))?.concat());
            }
            kind => {
                let vertices = self.curve(kind)?;
                let line = (!vertices.is_empty()).then(|| Geometry::line(vertices.into_iter()));
                return line.into_iter().collect();
            }
        };
        let flat = |ring: &Vec<Vertex>| ring.iter().map(|vertex| vertex.0).collect();
        let polygon =
            (!rings.is_empty()).then(|| Geometry::polygon(rings.iter().map(flat).collect()));
        polygon.into_iter().collect()
    }
}
