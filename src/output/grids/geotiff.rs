//! One quantity as a GeoTIFF, with a strip for each row so that bands can come in any order.

use std::fs::File;
use std::io::{self, BufWriter};

use ndarray::Array2;
use tiff::encoder::{DirectoryEncoder, TiffEncoder, TiffKindStandard};
use tiff::tags::Tag;
use tiff::{TiffError, TiffResult};

use super::Description;
use super::chunks::Deflate;
use super::quantity::{HAZARD, NO_CLASS, Quantity, Storage};
use crate::output::{MapUnit, hazard};

const GDAL_METADATA: Tag = Tag::Unknown(42112);
const USER_DEFINED: u16 = 32767;

pub(super) type Encoder<'a> = TiffEncoder<&'a mut BufWriter<File>>;

pub(super) struct Image<'e, 'f> {
    directory: DirectoryEncoder<'e, &'f mut BufWriter<File>, TiffKindStandard>,
    quantity: Quantity,
    description: &'e Description,
    deflate: Deflate,
    /// Of each row's strip, north first.
    offsets: Vec<u32>,
    lengths: Vec<u32>,
}

impl<'e, 'f> Image<'e, 'f> {
    pub fn begin(
        encoder: &'e mut Encoder<'f>,
        quantity: Quantity,
        description: &'e Description,
    ) -> TiffResult<Self> {
        Ok(Self {
            directory: encoder.image_directory()?,
            quantity,
            description,
            deflate: Deflate::new(),
            offsets: vec![0; description.layout.rows],
            lengths: vec![0; description.layout.rows],
        })
    }

    pub fn put(&mut self, first_row: usize, band: &Array2<f64>) -> TiffResult<()> {
        let storage = self.quantity.storage(self.description.precision);
        let mut plain = Vec::new();
        for (index, row) in band.rows().into_iter().enumerate() {
            plain.clear();
            storage.encode(&row.to_vec(), &mut plain);
            let packed = self.deflate.compress(&plain);
            let strip = self.offsets.len() - 1 - first_row - index;
            self.offsets[strip] = self.directory.write_data(&packed[..])?.try_into()?;
            self.lengths[strip] = packed.len().try_into()?;
        }
        Ok(())
    }

    pub fn finish(mut self) -> TiffResult<()> {
        let (layout, tags) = (&self.description.layout, &mut self.directory);
        let storage = self.quantity.storage(self.description.precision);
        let (sample_format, no_data) = match storage {
            Storage::Class => (2_u16, NO_CLASS.to_string()),
            Storage::F32 | Storage::F64 => (3, "nan".to_owned()),
        };
        tags.write_tag(Tag::ImageWidth, u32::try_from(layout.columns)?)?;
        tags.write_tag(Tag::ImageLength, u32::try_from(layout.rows)?)?;
        tags.write_tag(Tag::BitsPerSample, 8 * storage.size() as u16)?;
        tags.write_tag(Tag::Compression, tiff::tags::CompressionMethod::Deflate)?;
        tags.write_tag(Tag::PhotometricInterpretation, 1_u16)?;
        tags.write_tag(Tag::SamplesPerPixel, 1_u16)?;
        tags.write_tag(Tag::SampleFormat, sample_format)?;
        tags.write_tag(Tag::RowsPerStrip, 1_u32)?;
        tags.write_tag(Tag::StripOffsets, &self.offsets[..])?;
        tags.write_tag(Tag::StripByteCounts, &self.lengths[..])?;
        let [west, north] = layout.to_map([0.0, layout.rows as f64]);
        let [dx, dy] = layout.spacing;
        tags.write_tag(Tag::ModelPixelScaleTag, &[dx, dy, 0.0][..])?;
        tags.write_tag(Tag::ModelTiepointTag, &[0., 0., 0., west, north, 0.][..])?;
        if let Some((keys, text)) = geo_keys(self.description) {
            tags.write_tag(Tag::GeoKeyDirectoryTag, &keys[..])?;
            if !text.is_empty() {
                tags.write_tag(Tag::GeoAsciiParamsTag, text.as_str())?;
            }
        }
        tags.write_tag(Tag::GdalNodata, no_data.as_str())?;
        let metadata = metadata(&self.quantity, self.description);
        tags.write_tag(GDAL_METADATA, metadata.as_str())?;
        self.directory.finish()
    }
}

/// The key directory and its text. A CRS with no EPSG code goes in as ArcGIS stores one.
fn geo_keys(description: &Description) -> Option<(Vec<u16>, String)> {
    const MODEL: u16 = 1024;
    const PIXEL_IS_AREA: [u16; 4] = [1025, 0, 1, 1];
    const PROJECTED_CRS: u16 = 3072;
    const CITATION: u16 = 3073;
    const LINEAR_UNITS: u16 = 3076;
    let georeference = &description.georeference;
    let mut keys = vec![[MODEL, 0, 1, 1], PIXEL_IS_AREA];
    let mut text = String::new();
    match georeference.epsg.filter(|&code| code < USER_DEFINED.into()) {
        Some(code) => keys.push([PROJECTED_CRS, 0, 1, code as u16]),
        None => {
            let wkt = georeference.wkt.as_ref()?;
            let wkt = wkt.replace(|c: char| !c.is_ascii() || c == '|' || c == '\0', "_");
            text = format!("ESRI PE String = {wkt}|");
            let length = u16::try_from(text.len()).ok()?;
            keys[0][3] = USER_DEFINED;
            keys.push([CITATION, Tag::GeoAsciiParamsTag.to_u16(), length, 0]);
        }
    }
    match georeference.unit {
        MapUnit::Metre => keys.push([LINEAR_UNITS, 0, 1, 9001]),
        MapUnit::Foot => keys.push([LINEAR_UNITS, 0, 1, 9002]),
        MapUnit::UsSurveyFoot => keys.push([LINEAR_UNITS, 0, 1, 9003]),
        MapUnit::Other(_) => {}
    }
    keys.insert(0, [1, 1, 0, keys.len() as u16]);
    Some((keys.concat(), text))
}

fn metadata(quantity: &Quantity, description: &Description) -> String {
    let mut attributes = description.attributes();
    if *quantity == HAZARD {
        attributes.push(("references", hazard::STANDARD.to_owned()));
    }
    // GDAL unescapes an item twice.
    let item = |(name, text): &(&str, String)| {
        format!("<Item name=\"{name}\">{}</Item>", escape(&escape(text)))
    };
    format!(
        "<GDALMetadata>{}\
         <Item name=\"DESCRIPTION\" sample=\"0\" role=\"description\">{}</Item>\
         <Item name=\"UNITTYPE\" sample=\"0\" role=\"unittype\">{}</Item></GDALMetadata>",
        String::from_iter(attributes.iter().map(item)),
        quantity.long_name,
        quantity.units,
    )
}

/// XML text in ASCII, which is all that a TIFF tag may hold.
fn escape(text: &str) -> String {
    let escape = |c: char| match c {
        '&' => "&amp;".to_owned(),
        '<' => "&lt;".to_owned(),
        '>' => "&gt;".to_owned(),
        c if c.is_ascii() => c.to_string(),
        c => format!("&#{};", u32::from(c)),
    };
    text.chars().map(escape).collect()
}

pub(super) fn io_error(error: TiffError) -> io::Error {
    match error {
        TiffError::IoError(error) => error,
        TiffError::IntSizeError => io::Error::other("a GeoTIFF cannot be larger than 4 GiB"),
        error => io::Error::other(error),
    }
}
