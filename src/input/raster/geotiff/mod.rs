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
use super::metadata::{Metadata, number};
use crate::input::crs::Vertical;
use crate::input::error::{InputError, Note, Result};
use crate::input::{Crs, limits};
pub(super) use image::Image;
use keys::GeoKeys;

const GDAL_METADATA: u16 = 42112;
const GDAL_NO_DATA: u16 = 42113;

/// The tags of one image of a file.
struct Tags<'a> {
    path: &'a Path,
    decoder: Decoder<BufReader<File>>,
}

impl<'a> Tags<'a> {
    fn open(path: &'a Path) -> Result<Self> {
        let decoder = Decoder::new(BufReader::new(limits::open(path)?.0));
        let decoder = decoder.map_err(|error| InputError::damaged(path, error))?;
        Ok(Self { path, decoder })
    }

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

/// With `crs_stated`, a coordinate system that cannot be understood is passed over.
pub(super) fn open(path: &Path, crs_stated: bool) -> Result<Opened> {
    let mut tags = Tags::open(path)?;
    let image = Image::new(&mut tags, 0)?;
    let keys = GeoKeys::read(&mut tags)?;
    let metadata = Metadata::read(path, &tags.text(GDAL_METADATA)?)?;
    let mut notes = Vec::new();
    let placement = position::find(&mut tags, image.size, &keys, &metadata, &mut notes)?;

    let [scale, offset] = match [&metadata.scale, &metadata.offset] {
        [None, None] if keys.has_vertical() => position::height_packing(&mut tags)?,
        _ => metadata.packing(path)?,
    };
    let own = Some(tags.text(GDAL_NO_DATA)?).filter(|text| !text.is_empty());
    let marker = metadata
        .no_data
        .as_ref()
        .or(own.as_ref())
        .map(|text| number(path, text));
    let no_data = NoData(marker.transpose()?.map(|marker| image.as_stored(marker)));
    notes.extend(no_data.note());
    if (scale, offset) != (1.0, 0.0) {
        notes.push(Note::Info(format!(
            "its values are stored with a scale of {scale} and an offset of {offset}"
        )));
    }
    let unit = stated_unit(metadata.unit.as_deref(), &mut notes);
    let by_keys = keys.vertical(&mut notes);
    let written = metadata.crs.as_deref().map(Crs::parse);
    let crs = match written.map_or_else(|| keys.crs(), |crs| crs.map(Some)) {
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
    let mask = mask(&mut tags, &image, &mut notes)?;
    let unplaced = Placement {
        size: image.size,
        corner: [0.0, image.size[1] as f64],
        step: [1.0, -1.0],
    };
    Ok(Opened {
        format: "GeoTIFF",
        placed: placement.is_some(),
        placement: placement.map_or(unplaced, |found| found.0),
        turn: placement.and_then(|found| found.1),
        crs,
        vertical: Vertical {
            unit: unit.or(by_keys.unit),
            ..by_keys
        },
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

/// A mask in the file, else a `.msk` file beside it, else an alpha band, as GDAL has it.
fn mask(tags: &mut Tags, image: &Image, notes: &mut Vec<Note>) -> Result<Option<Image>> {
    let has_alpha = image.bands == 2 && matches!(tags.integer(Tag::ExtraSamples, 0)?, 1 | 2);
    if image.bands > 1 && !has_alpha {
        notes.push(Note::Warning(format!(
            "it has {} bands, and the first was read",
            image.bands
        )));
    }
    let alpha = has_alpha.then(|| Image::new(tags, 1)).transpose()?;
    match tags.find_mask()? {
        true => fitting_mask(tags, image.size).map(Some),
        false => Ok(mask_beside(tags.path, image.size)?.or(alpha)),
    }
}

/// The `.msk` file of a raster in any format, north first. Zero is no data.
pub(super) fn mask_beside(path: &Path, size: [usize; 2]) -> Result<Option<Image>> {
    let paths = ["msk", "MSK"].map(|suffix| path.with_added_extension(suffix));
    let path = paths.iter().find(|path| path.is_file());
    path.map(|path| fitting_mask(&mut Tags::open(path)?, size))
        .transpose()
}

fn fitting_mask(tags: &mut Tags, size: [usize; 2]) -> Result<Image> {
    let mask = Some(Image::new(tags, 0)?).filter(|mask| mask.size == size);
    mask.ok_or_else(|| {
        let remedy = "export the raster again, with a no-data value";
        InputError::new(
            tags.path,
            "its mask has another size than the raster",
            remedy,
        )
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
