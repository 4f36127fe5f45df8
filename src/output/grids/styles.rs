//! The QGIS style that lies beside each GeoTIFF.

use super::description::Contents;
use super::quantity::Quantity;
use crate::output::Format;
use crate::output::error::Result;
use crate::output::folder::Folder;
use crate::output::map::Layer;
use crate::output::qgis;

fn name(quantity: &Quantity) -> String {
    format!("{}.qml", quantity.name)
}

/// The styles to write. One that a user has saved there from QGIS stays, and is not listed.
pub(crate) fn style_files(folder: &Folder, formats: &[Format], contents: Contents) -> Vec<String> {
    let names = contents.quantities.iter().map(name);
    let is_asked = formats.contains(&Format::Geotiff);
    Vec::from_iter(names.filter(|name| is_asked && !folder.is_foreign(name)))
}

/// Writes those that are among `files`. There is a layer for each quantity, in their order.
pub(crate) fn write_styles(
    folder: &Folder,
    files: &[String],
    contents: Contents,
    layers: &[&Layer],
) -> Result<()> {
    let styles = contents.quantities.iter().map(name).zip(layers);
    let mut styles = styles.filter(|(name, _)| files.contains(name));
    styles.try_for_each(|(name, layer)| folder.write(&name, qgis::of_raster(layer).as_bytes()))
}
