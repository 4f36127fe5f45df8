//! Where a TIFF lies: from an `.aux.xml` file, else from its tags, else from a world file.

use std::path::Path;

use tiff::tags::Tag;

use super::{GeoKeys, Metadata, Tags};
use crate::input::error::{InputError, Note, Result};
use crate::input::raster::grid::Placement;
use crate::input::raster::turn::Turn;
use crate::input::{limits, read_text};

/// x = a·column + b·row + c and y = d·column + e·row + f, as `[a, b, c, d, e, f]`.
type Affine = [f64; 6];

pub(super) fn find(
    tags: &mut Tags,
    size: [usize; 2],
    keys: &GeoKeys,
    metadata: &Metadata,
    notes: &mut Vec<Note>,
) -> Result<Option<(Placement, Option<Turn>)>> {
    let pixel_is_point = keys.pixel_is_point();
    let scale = tags.numbers(Tag::ModelPixelScaleTag)?;
    let ties = tags.numbers(Tag::ModelTiepointTag)?;
    let matrix = tags.numbers(Tag::ModelTransformationTag)?;
    let (affine, at_centres) = match (&scale[..], &ties[..], &matrix[..]) {
        _ if let Some(text) = &metadata.geotransform => (geotransform(tags.path, text)?, false),
        (&[dx, dy, ..], &[i, j, _, x, y, ..], _) => {
            if dy < 0.0 {
                notes.push(Note::Warning(
                    "its pixels have a negative height, and it was read with north at the top, as GDAL does; if it shows upside down, export it again".into(),
                ));
            }
            let dy = dy.abs();
            ([dx, 0.0, x - i * dx, 0.0, -dy, y + j * dy], pixel_is_point)
        }
        (_, _, &[a, b, _, c, d, e, _, f, ..]) => ([a, b, c, d, e, f], pixel_is_point),
        _ => match world_file(tags.path)? {
            Some(affine) => (affine, true),
            None => return Ok(None),
        },
    };
    let [a, b, c, d, e, f] = affine;
    let shift = if at_centres { 0.5 } else { 0.0 };
    // A hundredth of a pixel across the whole image is rounding.
    if (b * size[1] as f64).abs() > 0.01 * a.abs() || (d * size[0] as f64).abs() > 0.01 * e.abs() {
        let turn = Turn {
            size,
            corner: [c - shift * (a + b), f - shift * (d + e)],
            steps: [[a, d], [b, e]],
        };
        return Ok(Some((turn.placement(), Some(turn))));
    }
    let placement = Placement {
        size,
        corner: [c - shift * a, f - shift * e],
        step: [a, e],
    };
    Ok(Some((placement, None)))
}

/// The scale and offset of the heights, which GDAL keeps here in a file with a vertical system.
pub(super) fn height_packing(tags: &mut Tags) -> Result<[f64; 2]> {
    let scale = tags.numbers(Tag::ModelPixelScaleTag)?;
    let ties = tags.numbers(Tag::ModelTiepointTag)?;
    Ok(match (&scale[..], &ties[..]) {
        (&[_, _, scale, ..], &[_, _, stored, _, _, height, ..]) if scale != 0.0 => {
            [scale, height - stored * scale]
        }
        _ => [1.0, 0.0],
    })
}

fn geotransform(path: &Path, text: &str) -> Result<Affine> {
    let numbers: Result<Vec<f64>, _> = text.split(',').map(|it| it.trim().parse()).collect();
    match numbers.as_deref() {
        Ok(&[c, a, b, f, d, e]) => Ok([a, b, c, d, e, f]),
        _ => Err(InputError::damaged(
            &path.with_added_extension("aux.xml"),
            "a GeoTransform holds six numbers",
        )),
    }
}

fn world_file(path: &Path) -> Result<Option<Affine>> {
    let Some(world) = ["tfw", "tifw", "wld"]
        .iter()
        .find_map(|suffix| limits::sibling(path, suffix))
    else {
        return Ok(None);
    };
    let text = read_text(&world)?.value.replace(',', ".");
    let numbers: Result<Vec<f64>, _> = text.split_whitespace().take(7).map(str::parse).collect();
    match numbers.as_deref() {
        Ok(&[a, d, b, e, c, f]) => Ok(Some([a, b, c, d, e, f])),
        _ => Err(InputError::damaged(
            &world,
            "a world file holds six numbers",
        )),
    }
}
