//! What GDAL keeps about the first band in XML: in a tag of the file, and in an `.aux.xml` file
//! beside it, which wins.

use std::path::Path;

use roxmltree::{Document, Node};

use crate::input::error::{InputError, Result, quote};
use crate::input::read_text;

#[derive(Default)]
pub(super) struct Metadata {
    pub scale: Option<String>,
    pub offset: Option<String>,
    pub unit: Option<String>,
    pub no_data: Option<String>,
    pub crs: Option<String>,
    pub geotransform: Option<String>,
}

impl Metadata {
    pub fn read(path: &Path, tag: &str) -> Result<Self> {
        let mut metadata = Self::default();
        // Notes of other kinds may be long, and need not be sound.
        let lower = tag.to_lowercase();
        if lower.contains("role=") || lower.contains("\"units\"") {
            metadata.add_tag(parse(path, tag)?.root_element());
        }
        let beside = path.with_added_extension("aux.xml");
        if beside.is_file() {
            let text = read_text(&beside)?.value;
            if !text.trim().is_empty() {
                metadata.add_sidecar(parse(&beside, &text)?.root_element());
            }
        }
        Ok(metadata)
    }

    /// The scale and the offset.
    pub fn packing(&self, path: &Path) -> Result<[f64; 2]> {
        let read = |text: &Option<String>, default| {
            text.as_ref().map_or(Ok(default), |it| number(path, it))
        };
        Ok([read(&self.scale, 1.0)?, read(&self.offset, 0.0)?])
    }

    fn add_tag(&mut self, root: Node) {
        let item = |key: &str, name: &str| {
            let mut items = root.children().filter(|item| {
                item.attribute("sample").is_none_or(|band| band == "0")
                    && item
                        .attribute(key)
                        .is_some_and(|own| own.eq_ignore_ascii_case(name))
            });
            items.find_map(text)
        };
        self.scale = item("role", "scale");
        self.offset = item("role", "offset");
        // HEC-RAS names the unit in an item of its own.
        self.unit = item("role", "unittype").or_else(|| item("name", "units"));
    }

    fn add_sidecar(&mut self, root: Node) {
        let band = root.children().find(|node| {
            node.has_tag_name("PAMRasterBand") && node.attribute("band").is_none_or(|it| it == "1")
        });
        for (field, parent, name) in [
            (&mut self.scale, band, "Scale"),
            (&mut self.offset, band, "Offset"),
            (&mut self.unit, band, "UnitType"),
            (&mut self.no_data, band, "NoDataValue"),
            (&mut self.crs, Some(root), "SRS"),
            (&mut self.geotransform, Some(root), "GeoTransform"),
        ] {
            let node = parent.and_then(|it| it.children().find(|node| node.has_tag_name(name)));
            *field = node.and_then(text).or(field.take());
        }
    }
}

pub(super) fn number(path: &Path, text: &str) -> Result<f64> {
    text.replace(',', ".").parse().map_err(|_| {
        InputError::damaged(
            path,
            format!("its metadata have {} for a number", quote(text)),
        )
    })
}

fn parse<'a>(path: &Path, xml: &'a str) -> Result<Document<'a>> {
    Document::parse(xml.trim())
        .map_err(|error| InputError::damaged(path, format!("its metadata are not XML ({error})")))
}

fn text(node: Node) -> Option<String> {
    Some(node.text()?.trim().to_owned()).filter(|text| !text.is_empty())
}
