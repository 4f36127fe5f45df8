//! A shapefile's attributes as text. The `dbase` crate would round long numbers, and knows few
//! of the code pages.

use std::ops::Range;
use std::path::Path;

use super::code_page::CodePage;
use crate::input::error::{InputError, Note, Result};
use crate::input::limits;

const DESCRIPTOR_BYTES: usize = 32;
/// The byte of the header that names the code page.
const LANGUAGE: usize = 29;

pub(super) struct Attributes {
    pub count: usize,
    /// The records, each of `record_bytes`.
    body: Vec<u8>,
    record_bytes: usize,
    fields: Vec<Field>,
    encoding: CodePage,
}

struct Field {
    name: String,
    numeric: bool,
    bytes: Range<usize>,
}

impl Attributes {
    pub fn beside(shapes: &Path, notes: &mut Vec<Note>) -> Result<Option<Self>> {
        let Some(path) = limits::sibling(shapes, "dbf") else {
            return Ok(None);
        };
        let mut bytes = limits::read(&path, limits::SHAPEFILE_BYTES)?;
        let damaged = || InputError::damaged(&path, "its header does not fit its records");
        let number = |place: Range<usize>| {
            let bytes = bytes.get(place).ok_or_else(damaged)?.iter().rev();
            Ok(bytes.fold(0, |number, &byte| number << 8 | usize::from(byte)))
        };
        let (count, header_bytes, record_bytes) = (number(4..8)?, number(8..10)?, number(10..12)?);
        if header_bytes < DESCRIPTOR_BYTES
            || record_bytes == 0
            || header_bytes + count * record_bytes > bytes.len()
        {
            return Err(damaged());
        }
        let mut body = bytes.split_off(header_bytes);
        body.truncate(count * record_bytes);
        let encoding = CodePage::find(shapes, bytes[LANGUAGE], &body, notes)?;
        // The first byte of a record says whether it is deleted.
        let (mut fields, mut end) = (Vec::new(), 1);
        let descriptors = bytes.chunks_exact(DESCRIPTOR_BYTES).skip(1);
        for descriptor in descriptors.take_while(|descriptor| descriptor[0] != b'\r') {
            let name = descriptor[..11]
                .split(|&byte| byte == 0)
                .next()
                .unwrap_or_default();
            let start = end;
            end += usize::from(descriptor[16]);
            fields.push(Field {
                name: encoding.decode(name).trim().to_owned(),
                numeric: b"NF".contains(&descriptor[11]),
                bytes: start..end,
            });
        }
        if end > record_bytes {
            return Err(damaged());
        }
        Ok(Some(Self {
            count,
            body,
            record_bytes,
            fields,
            encoding,
        }))
    }

    /// `None` for a record that is deleted or not there.
    pub fn record(&self, index: usize) -> Option<Vec<(String, String)>> {
        let record = self
            .body
            .chunks_exact(self.record_bytes)
            .nth(index)
            .filter(|record| record[0] != b'*')?;
        let attributes = self.fields.iter().filter_map(|field| {
            let text = self.encoding.decode(&record[field.bytes.clone()]);
            let text = text.trim_matches([' ', '\0']);
            let value = match field.numeric {
                // Eighteen digits are exact as text only. Asterisks are no value.
                true if text.parse::<i64>().is_ok() => text.to_owned(),
                true => text.replace(',', ".").parse::<f64>().ok()?.to_string(),
                false => text.to_owned(),
            };
            (!value.is_empty()).then(|| (field.name.clone(), value))
        });
        Some(attributes.collect())
    }
}
