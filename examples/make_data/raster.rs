//! Small GeoTIFFs, sampled from functions of the metres east and north of their corner.

use std::fs::{self, File};
use std::path::Path;

use tiff::encoder::colortype::Gray16;
use tiff::encoder::{Compression, DeflateLevel, Predictor, TiffEncoder};
use tiff::tags::Tag;

use crate::Outcome;

/// The south-west corner of every terrain, in UTM zone 32N.
pub const CORNER: [f64; 2] = [500_000.0, 5_200_000.0];
/// A header, then: projected, a pixel is an area, EPSG:32632.
const GEO_KEYS: [u16; 16] = [1, 1, 0, 3, 1024, 0, 1, 1, 1025, 0, 1, 1, 3072, 0, 1, 32632];
const GDAL_METADATA: Tag = Tag::Unknown(42112);

pub struct Raster {
    pub columns: u32,
    pub rows: u32,
    /// m.
    pub pixel: f64,
}

impl Raster {
    pub fn write_heights(&self, path: &Path, height: impl Fn(f64, f64) -> f64) -> Outcome {
        self.write_heights_from([0.0; 2], path, height)
    }

    /// Heights from −10 to 645 m, as whole centimetres, which compress well. `offset` is that of
    /// a tile's corner.
    pub fn write_heights_from(
        &self,
        offset: [f64; 2],
        path: &Path,
        height: impl Fn(f64, f64) -> f64,
    ) -> Outcome {
        let packing = r#"<GDALMetadata>
            <Item name="SCALE" sample="0" role="scale">0.01</Item>
            <Item name="OFFSET" sample="0" role="offset">-10</Item>
            </GDALMetadata>"#;
        let packed = |x, y| (100.0 * (height(x, y) + 10.0)).round() as u16;
        self.write(offset, path, Some(packing), packed)
    }

    pub fn write_classes(&self, path: &Path, class: impl Fn(f64, f64) -> u16) -> Outcome {
        self.write([0.0; 2], path, None, class)
    }

    fn write(
        &self,
        offset: [f64; 2],
        path: &Path,
        metadata: Option<&str>,
        value: impl Fn(f64, f64) -> u16,
    ) -> Outcome {
        let centre = |index: u32| (f64::from(index) + 0.5) * self.pixel;
        let mut values = Vec::new();
        for row in (0..self.rows).rev() {
            values.extend(
                (0..self.columns)
                    .map(|column| value(offset[0] + centre(column), offset[1] + centre(row))),
            );
        }

        path.parent().map(fs::create_dir_all).transpose()?;
        let mut file = TiffEncoder::new(File::create(path)?)?
            .with_compression(Compression::Deflate(DeflateLevel::Best))
            .with_predictor(Predictor::Horizontal);
        let mut image = file.new_image::<Gray16>(self.columns, self.rows)?;
        let north = CORNER[1] + offset[1] + f64::from(self.rows) * self.pixel;
        let tags = image.encoder();
        tags.write_tag(Tag::ModelPixelScaleTag, &[self.pixel, self.pixel, 0.0][..])?;
        let tie_point = [0.0, 0.0, 0.0, CORNER[0] + offset[0], north, 0.0];
        tags.write_tag(Tag::ModelTiepointTag, &tie_point[..])?;
        tags.write_tag(Tag::GeoKeyDirectoryTag, &GEO_KEYS[..])?;
        if let Some(metadata) = metadata {
            let one_line = String::from_iter(metadata.lines().map(str::trim));
            tags.write_tag(GDAL_METADATA, one_line.as_str())?;
        }
        Ok(image.write_data(&values)?)
    }
}
