//! The encoding of a shapefile's attributes.

use std::borrow::Cow;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8};
use yore::code_pages as dos;

use crate::input::error::{Note, Result};
use crate::input::{limits, read_text, text};

/// Code pages, with the language bytes of dBASE and ArcView that stand for them.
#[rustfmt::skip]
const LANGUAGES: [(u16, &[u8]); 23] = [
    (437, &[1, 9, 11, 13, 15, 17, 21, 24, 25, 27]), (850, &[2, 10, 14, 16, 18, 20, 22, 26, 29, 37, 55]),
    (852, &[31, 34, 35, 64, 100, 135]), (737, &[106, 134]), (857, &[107, 136]), (860, &[36]),
    (861, &[103]), (863, &[28, 108]), (865, &[8, 23, 102]), (866, &[38, 101]), (874, &[80, 124]),
    (932, &[19, 123]), (936, &[77, 122]), (949, &[78, 121]), (950, &[79, 120]), (1250, &[200]),
    (1251, &[201]), (1252, &[3, 87, 88, 89]), (1253, &[203]), (1254, &[202]), (1255, &[125]),
    (1256, &[126]), (1257, &[204]),
];

#[derive(Clone, Copy)]
pub(super) enum CodePage {
    Common(&'static Encoding),
    Dos(&'static dyn yore::CodePage),
}

impl CodePage {
    /// By the `.cpg` file beside `shapes`, else by the `language` byte, else from the `records`.
    pub fn find(
        shapes: &Path,
        language: u8,
        records: &[u8],
        notes: &mut Vec<Note>,
    ) -> Result<Self> {
        let name = limits::sibling(shapes, "cpg").map(|path| read_text(&path));
        if let Some(named) = name.transpose()?.and_then(|name| Self::named(&name.value)) {
            return Ok(named);
        }
        // Writers of UTF-8 leave any language byte, and other text is hardly ever valid UTF-8.
        let guess = text::guess_encoding(records);
        let listed = LANGUAGES
            .iter()
            .find(|(_, bytes)| bytes.contains(&language));
        let listed = listed.and_then(|(number, _)| Self::named(&number.to_string()));
        if guess != UTF_8 && listed.is_none() {
            notes.push(Note::Warning(format!(
                "no .cpg file names a known encoding, so its attributes were read as {}",
                guess.name()
            )));
        }
        Ok(listed
            .filter(|_| guess != UTF_8)
            .unwrap_or(Self::Common(guess)))
    }

    /// `UTF-8`, `ISO-8859-1`, `CP850`, or in ESRI's way `1252`, `ANSI 1252`, `OEM 852` and `88591`.
    fn named(name: &str) -> Option<Self> {
        let name = name.trim();
        let number = name.trim_start_matches(|c: char| !c.is_ascii_digit());
        let by_number = match number {
            "437" => return Some(Self::Dos(&dos::CP437)),
            "737" => return Some(Self::Dos(&dos::CP737)),
            "850" => return Some(Self::Dos(&dos::CP850)),
            "852" => return Some(Self::Dos(&dos::CP852)),
            "855" => return Some(Self::Dos(&dos::CP855)),
            "857" => return Some(Self::Dos(&dos::CP857)),
            "860" => return Some(Self::Dos(&dos::CP860)),
            "861" => return Some(Self::Dos(&dos::CP861)),
            "862" => return Some(Self::Dos(&dos::CP862)),
            "863" => return Some(Self::Dos(&dos::CP863)),
            "865" => return Some(Self::Dos(&dos::CP865)),
            "866" => "ibm866".into(),
            "932" => "shift_jis".into(),
            "936" => "gbk".into(),
            "949" => "euc-kr".into(),
            "950" => "big5".into(),
            "65001" => "utf-8".into(),
            _ => match number.strip_prefix("8859") {
                Some(part) => format!("iso-8859-{}", part.trim_start_matches(['-', '_'])),
                None => format!("windows-{number}"),
            },
        };
        let mut labels = [name, &by_number].into_iter();
        labels
            .find_map(|label| Encoding::for_label(label.as_bytes()))
            .map(Self::Common)
    }

    pub fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        match self {
            Self::Common(encoding) => encoding.decode(bytes).0,
            Self::Dos(page) => page.decode_lossy(bytes),
        }
    }
}
