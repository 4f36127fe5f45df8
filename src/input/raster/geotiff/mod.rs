//! GeoTIFF. The `tiff` crate reads the directories; the blocks are decoded here, because it
//! refuses the palettes of land-use maps and misreads sparse files.

mod codec;
mod image;
mod keys;
mod methods;
mod position;

use std::fs::File;
use std::io::BufReader;
use std::path::Path;
use std::sync::Arc;

use ndarray::{Array2, Zip};
use tiff::decoder::Decoder;
use tiff::tags::Tag;

use super::grid::{Grid, NoData, Opened, Placement, Window, stated_unit};
use crate::input::error::{InputError, Note, Result, quote};
use crate::input::{Crs, Quantity, Unit, limits, read_text};
use image::Image;
use keys::GeoKeys;

const GDAL_METADATA: u16 = 42112;
const GDAL_NO_DATA: u16 = 42113;

/// The tags of one image of a file.
struct Tags<'a> {
    path: &'a Path,
    decoder: Decoder<BufReader<File>>,
}

impl Tags<'_> {
    fn damaged(&self, error: impl std::fmt::Display) -> InputError {
        InputError::damaged(self.path, error)
    }

    /// Empty where the tag is absent.
    fn integers(&mut self, tag: Tag) -> Result<Vec<u64>> {
        let found = self.decoder.find_tag_unsigned_vec(tag);
        Ok(found
            .map_err(|error| self.damaged(error))?
            .unwrap_or_default())
    }

    fn integer(&mut self, tag: Tag, default: usize) -> Result<usize> {
        Ok(self
            .integers(tag)?
            .first()
            .map_or(default, |&value| value as usize))
    }

    fn numbers(&mut self, tag: Tag) -> Result<Vec<f64>> {
        let found = self
            .decoder
            .find_tag(tag)
            .and_then(|found| found.map(|value| value.into_f64_vec()).transpose());
        Ok(found
            .map_err(|error| self.damaged(error))?
            .unwrap_or_default())
    }

    /// Raw, since writers put any code page in what should be ASCII.
    fn bytes(&mut self, tag: Tag) -> Result<Vec<u8>> {
        let mut directory = self.decoder.image_ifd();
        let count = directory.find_entry(tag).map_or(0, |entry| entry.count());
        let mut bytes = vec![0; count.min(1 << 20) as usize];
        if !bytes.is_empty() {
            let read = directory.find_tag_bytes(tag, &mut bytes, 0);
            read.map_err(|error| self.damaged(error))?;
        }
        Ok(bytes)
    }

    fn text(&mut self, code: u16) -> Result<String> {
        let bytes = self.bytes(Tag::from_u16_exhaustive(code))?;
        Ok(String::from_utf8_lossy(&bytes)
            .trim_matches(['\0', ' '])
            .to_owned())
    }

    /// Moves on to the full-size transparency mask, if the file has one.
    fn find_mask(&mut self) -> Result<bool> {
        const MASK: usize = 4;
        const MOST_IMAGES: usize = 64;
        for _ in 0..MOST_IMAGES {
            if !self.decoder.more_images() {
                break;
            }
            self.decoder
                .next_image()
                .map_err(|error| self.damaged(error))?;
            if self.integer(Tag::NewSubfileType, 0)? == MASK {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// The text of the first XML element whose opening tag holds `marker`, in any letter case.
fn element<'a>(xml: &'a str, marker: &str) -> Option<&'a str> {
    let start = xml.to_ascii_lowercase().find(marker)?;
    Some(xml[start..].split_once('>')?.1.split('<').next()?.trim())
}

/// With `crs_stated`, a coordinate system that cannot be understood is passed over.
pub(super) fn open(path: &Path, crs_stated: bool) -> Result<Opened> {
    let decoder = Decoder::new(BufReader::new(limits::open(path)?.0));
    let mut tags = Tags {
        path,
        decoder: decoder.map_err(|error| InputError::damaged(path, error))?,
    };
    let image = Image::new(&mut tags, 0)?;
    let keys = GeoKeys::read(&mut tags)?;
    let placement = position::find(&mut tags, image.size, keys.pixel_is_point())?;

    // ArcGIS and GDAL keep what is set on an existing file in one beside it.
    let beside = path.with_added_extension("aux.xml");
    let beside = if beside.is_file() {
        read_text(&beside)?.value
    } else {
        String::new()
    };
    let metadata = tags.text(GDAL_METADATA)?;
    let item =
        |sidecar: &str, own: &str| element(&beside, sidecar).or_else(|| element(&metadata, own));
    let number = |text: &str| {
        text.replace(',', ".").parse::<f64>().map_err(|_| {
            InputError::damaged(path, format!("its tags have {} for a number", quote(text)))
        })
    };
    let scale = item("<scale>", "role=\"scale\"").map_or(Ok(1.0), number)?;
    let offset = item("<offset>", "role=\"offset\"").map_or(Ok(0.0), number)?;
    let no_data = tags.text(GDAL_NO_DATA)?;
    let no_data =
        element(&beside, "<nodatavalue").or(Some(no_data.as_str()).filter(|text| !text.is_empty()));
    let no_data = NoData(
        no_data
            .map(number)
            .transpose()?
            .map(|marker| image.as_stored(marker)),
    );
    let mut notes: Vec<_> = no_data.note().into_iter().collect();
    if (scale, offset) != (1.0, 0.0) {
        notes.push(Note::Info(format!(
            "its values are stored with a scale of {scale} and an offset of {offset}"
        )));
    }

    // HEC-RAS names the unit in an item of its own.
    let unit_text =
        item("<unittype>", "role=\"unittype\"").or_else(|| element(&metadata, "name=\"units\""));
    let unit = stated_unit(unit_text, &mut notes);
    let written = element(&beside, "<srs").map(|wkt| Crs::parse(&wkt.replace("&quot;", "\"")));
    let crs = match written
        .transpose()
        .and_then(|crs| crs.map_or_else(|| keys.crs(), |crs| Ok(Some(crs))))
    {
        Ok(None) => Crs::beside(path)?,
        Err(cause) if !crs_stated => {
            return Err(InputError::new(
                path,
                cause,
                "state its coordinate system with `crs`, as WKT or a PROJ string",
            ));
        }
        crs => crs.unwrap_or_default(),
    };

    let alpha = image.bands == 2 && matches!(tags.integer(Tag::ExtraSamples, 0)?, 1 | 2);
    if image.bands > 1 && !alpha {
        notes.push(Note::Warning(format!(
            "it has {} bands, and the first was read",
            image.bands
        )));
    }
    let mask = match alpha {
        true => Some(Image::new(&mut tags, 1)?),
        false => tags
            .find_mask()?
            .then(|| Image::new(&mut tags, 0))
            .transpose()?,
    };
    let unplaced = Placement {
        size: image.size,
        corner: [0.0, image.size[1] as f64],
        step: [1.0, -1.0],
    };
    let mask = mask.filter(|mask| mask.size == image.size);
    Ok(Opened {
        format: "GeoTIFF",
        placed: placement.is_some(),
        placement: placement.unwrap_or(unplaced),
        crs,
        unit: unit.or(keys
            .vertical_unit()
            .and_then(|name| Unit::find(name, Quantity::Length))),
        grid: Arc::new(GeoTiff {
            image,
            mask,
            no_data,
            scale,
            offset,
        }),
        notes,
    })
}

#[derive(Debug)]
struct GeoTiff {
    image: Image,
    /// Zero where there is no data.
    mask: Option<Image>,
    no_data: NoData,
    scale: f64,
    offset: f64,
}

impl Grid for GeoTiff {
    fn read(&self, window: &Window) -> Result<Array2<f64>> {
        let mut values = self.image.read(window, self.no_data.0.unwrap_or(0.0))?;
        values.mapv_inplace(|stored| self.no_data.mask(stored) * self.scale + self.offset);
        if let Some(mask) = &self.mask {
            Zip::from(&mut values)
                .and(&mask.read(window, 0.0)?)
                .for_each(|value, &shown| {
                    if shown == 0.0 {
                        *value = f64::NAN;
                    }
                });
        }
        Ok(values)
    }
}
