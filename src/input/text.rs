//! Bytes to text, in whichever encoding and with whichever line ends a file was saved.

use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::error::{InputError, Note, Noted, Result};
use super::limits;

/// A text file with `\n` for every line end and no byte-order mark.
pub(crate) fn read_text(path: &Path) -> Result<Noted<String>> {
    decode(path, &limits::read(path, limits::TEXT_BYTES)?)
}

pub(super) fn decode(path: &Path, bytes: &[u8]) -> Result<Noted<String>> {
    let mut notes = Vec::new();
    let encoding = marked_encoding(bytes).unwrap_or_else(|| guess_encoding(bytes));
    let (text, _, malformed) = encoding.decode(bytes);
    if text.contains('\0') || bytes.starts_with(b"PK\x03\x04") {
        return Err(InputError::new(
            path,
            "this is not text; it may be a workbook, an archive or UTF-32",
            "save it as plain text (CSV for a table) in UTF-8",
        ));
    }
    let text = text.trim_start_matches('\u{feff}');
    let text = text.trim_end_matches('\u{1a}'); // the end-of-file mark of DOS
    let text = match text.contains('\r') {
        // CR CR LF comes from writing CR LF to a Windows file opened as text.
        true => (text.replace("\r\r\n", "\n").replace("\r\n", "\n")).replace('\r', "\n"),
        false => text.to_owned(),
    };
    if malformed {
        let line = text.lines().position(|line| line.contains('\u{fffd}'));
        let cause = format!("these bytes are not valid {}", encoding.name());
        let error = InputError::new(path, cause, "save the file again in UTF-8");
        return Err(error.at_line(line.unwrap_or(0) + 1));
    }
    if ![UTF_8, UTF_16LE, UTF_16BE].contains(&encoding) {
        notes.push(Note::Warning(format!(
            "it is not UTF-8 and was read as {}; save it as UTF-8 if names look wrong",
            encoding.name()
        )));
    }
    Ok(Noted { value: text, notes })
}

/// The encoding that a byte-order mark shows, or the zero bytes of UTF-16 without one.
pub(super) fn marked_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    if let Some((encoding, _)) = Encoding::for_bom(bytes) {
        return Some(encoding);
    }
    let pairs = || bytes.chunks_exact(2).take(256);
    let mostly_zero = |side: usize| {
        let ascii = pairs().filter(|pair| pair[side] == 0 && pair[1 - side] != 0);
        2 * ascii.count() > pairs().count()
    };
    [UTF_16BE, UTF_16LE]
        .into_iter()
        .enumerate()
        .find_map(|(side, encoding)| mostly_zero(side).then_some(encoding))
}

/// UTF-8 where it is valid, else the likeliest legacy code page.
pub(super) fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    if str::from_utf8(bytes).is_ok() {
        return UTF_8;
    }
    // A few lone accents, or the ³ of m³/s, are too little to detect a language from.
    let few = bytes
        .iter()
        .filter(|byte| !byte.is_ascii())
        .nth(40)
        .is_none();
    if few && bytes.split(u8::is_ascii).all(|run| run.len() < 3) {
        return WINDOWS_1252;
    }
    let first = bytes.iter().position(|byte| !byte.is_ascii()).unwrap_or(0);
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&bytes[..bytes.len().min(first + (1 << 16))], false);
    detector.guess(None, Utf8Detection::Deny)
}
