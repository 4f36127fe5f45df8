//! Checks a classic NetCDF file against its header. The library trusts the header's counts, and
//! reads zeros past the end of a file that was cut short.

use std::io::{BufReader, Read};
use std::path::Path;

use crate::input::error::{InputError, Result};
use crate::input::limits;

/// Of a NetCDF-4 file, HDF5 checks all but the heap.
pub(super) fn check(path: &Path) -> Result<()> {
    let (file, length) = limits::open(path)?;
    let mut header = Header {
        reader: BufReader::new(file),
        version: 1,
        length,
    };
    match header.integer(4).map(u64::to_be_bytes) {
        Some([.., b'C', b'D', b'F', version]) => header.version = version,
        Some([.., 0x89, b'H', b'D', b'F']) => return super::heap::check(path),
        _ => {
            return Err(InputError::new(
                path,
                "this is not a NetCDF file",
                "convert it to NetCDF",
            ));
        }
    }
    match header.data_end() {
        Some(end) if end <= length => Ok(()),
        Some(end) => Err(InputError::damaged(
            path,
            format!("its header promises {end} bytes, and it has {length}"),
        )),
        None => Err(InputError::damaged(path, "its header cannot be read")),
    }
}

struct Header<R> {
    reader: R,
    /// 1; 2 with 64-bit offsets; 5 with 64-bit counts as well.
    version: u8,
    length: u64,
}

impl<R: Read> Header<R> {
    fn integer(&mut self, size: usize) -> Option<u64> {
        let mut bytes = [0; 8];
        self.reader.read_exact(&mut bytes[8 - size..]).ok()?;
        Some(u64::from_be_bytes(bytes))
    }

    fn count(&mut self) -> Option<u64> {
        self.integer(if self.version == 5 { 8 } else { 4 })
    }

    /// `count` bytes, and the padding to a multiple of four.
    fn bytes(&mut self, count: u64) -> Option<Vec<u8>> {
        let padded = Some(count)
            .filter(|&count| count <= self.length.min(1 << 26))?
            .next_multiple_of(4);
        let mut bytes = vec![0; padded as usize];
        self.reader.read_exact(&mut bytes).ok()?;
        bytes.truncate(count as usize);
        Some(bytes)
    }

    fn name(&mut self) -> Option<()> {
        let count = self.count().filter(|count| (1..=256).contains(count))?;
        let name = String::from_utf8(self.bytes(count)?).ok()?;
        (!name.contains(char::is_control)).then_some(())
    }

    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        self.integer(4)?;
        let count = self.count().filter(|&count| count <= 1 << 16)?;
        (0..count)
            .map(|_| self.name().and_then(|()| item(self)))
            .collect()
    }

    fn type_size(&mut self) -> Option<u64> {
        let code = self.integer(4)?.checked_sub(1)?;
        let sizes = [1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8];
        sizes[..if self.version == 5 { 11 } else { 6 }]
            .get(code as usize)
            .copied()
    }

    fn attributes(&mut self) -> Option<()> {
        let value = |header: &mut Self| {
            let bytes = header.type_size()?.checked_mul(header.count()?)?;
            header.bytes(bytes).map(drop)
        };
        self.list(value).map(drop)
    }

    /// The byte after the last value.
    fn data_end(&mut self) -> Option<u64> {
        let records = self.count()?;
        let dimensions = self.list(Self::count)?;
        self.attributes()?;
        // Each variable's first byte, its size (of one record), and whether it has records.
        let variables = self.list(|header| {
            let rank = header.count().filter(|&rank| rank <= 32)?;
            let lengths = (0..rank).map(|_| dimensions.get(header.count()? as usize).copied());
            let lengths: Vec<_> = lengths.collect::<Option<_>>()?;
            header.attributes()?;
            let size = lengths
                .iter()
                .try_fold(header.type_size()?, |size, &length| {
                    size.checked_mul(length.max(1))
                })?;
            header.count()?;
            let begin = header.integer(if header.version == 1 { 4 } else { 8 })?;
            Some((begin, size, lengths.first() == Some(&0)))
        })?;
        let sizes: Vec<_> = variables
            .iter()
            .filter(|variable| variable.2)
            .map(|variable| variable.1)
            .collect();
        let record = match sizes[..] {
            [only] => only,
            _ => sizes.iter().try_fold(0_u64, |sum, size| {
                sum.checked_add(size.checked_next_multiple_of(4)?)
            })?,
        };
        variables
            .iter()
            .try_fold(0, |end: u64, &(begin, size, in_records)| {
                let before = match (in_records, records) {
                    (true, 0) => return Some(end),
                    (true, _) => record.checked_mul(records - 1)?,
                    (false, _) => 0,
                };
                Some(end.max(begin.checked_add(before)?.checked_add(size)?))
            })
    }
}
