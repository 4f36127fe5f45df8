//! GDAL's virtual rasters, as `gdalbuildvrt` and `gdal_translate` write them.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use roxmltree::{Document, Node};

use super::grid::{Opened, Placement, stated_unit};
use super::kernel::Kernel;
use super::tiles::{OpenTiles, Patchwork, Piece, Rectangle};
use super::{Raster, RasterOptions, Regridder};
use crate::input::crs::Vertical;
use crate::input::error::{InputError, Note, Result, quote};
use crate::input::{Crs, Frame, read_text};

pub(super) fn recognises(head: &[u8]) -> bool {
    head.windows(11).any(|bytes| bytes == b"<VRTDataset")
}

/// With `crs_stated`, a coordinate system that cannot be understood is passed over.
pub(super) fn open(path: &Path, crs_stated: bool) -> Result<Opened> {
    let text = read_text(path)?.value;
    let document = Document::parse(&text).map_err(|error| InputError::damaged(path, error))?;
    let root = Element::root(path, &document);
    let (band, placement) = (root.band()?, root.placement()?);
    let crs = match root.text("SRS").map(Crs::parse).transpose() {
        Err(cause) if !crs_stated => {
            let remedy = "state its coordinate system with `crs`";
            return Err(InputError::new(path, cause, remedy));
        }
        crs => crs.unwrap_or_default(),
    };
    let pieces = band.pieces()?;
    let mut notes = vec![Note::Info(format!("it joins {} files", pieces.len()))];
    let mut unit = stated_unit(band.text("UnitType"), &mut notes);
    // `gdalbuildvrt` drops the unit that its files state.
    let own_unit = |piece: &Piece| Raster::open(&piece.tile.path, &RasterOptions::default()).ok();
    if unit.is_none() && pieces.iter().all(|piece| piece.scale == 1.0) {
        let files = pieces.iter().filter(|piece| !is_vrt(&piece.tile.path));
        unit = files
            .take(3)
            .find_map(|piece| own_unit(piece)?.value.unit());
    }
    Ok(Opened {
        format: "VRT",
        placement,
        placed: true,
        turn: None,
        crs,
        vertical: Vertical {
            unit,
            downward: false,
        },
        grid: Arc::new(Patchwork(pieces)),
        notes,
    })
}

fn is_vrt(path: &Path) -> bool {
    matches!(super::Format::of(path), Ok(super::Format::Vrt))
}

/// The files that a virtual raster has under `target`; none if `path` is no such raster.
pub(crate) fn sources_under(path: &Path, target: &Frame) -> Vec<PathBuf> {
    let sources = || {
        let raster = Raster::open(path, &RasterOptions::default()).ok()?.value;
        let laid = Regridder::new(path, raster.frame(), target, Kernel::Nearest).ok();
        let rows = raster.frame().layout.rows;
        let reach = laid.and_then(|laid| laid.value.reach());
        let is_under = |piece: &Piece| {
            reach.as_ref().is_none_or(|reach| {
                let from_north = rows - reach.rows.end..rows - reach.rows.start;
                !piece.to.holds(0, &reach.columns).is_empty()
                    && !piece.to.holds(1, &from_north).is_empty()
            })
        };
        let text = read_text(path).ok()?.value;
        let document = Document::parse(&text).ok()?;
        let pieces = Element::root(path, &document).band().ok()?.pieces().ok()?;
        let under = pieces.into_iter().filter(is_under);
        Some(under.map(|piece| piece.tile.path).collect())
    };
    is_vrt(path).then(sources).flatten().unwrap_or_default()
}

#[derive(Clone, Copy)]
struct Element<'a> {
    path: &'a Path,
    node: Node<'a, 'a>,
}

impl<'a> Element<'a> {
    fn root(path: &'a Path, document: &'a Document<'a>) -> Self {
        let node = document.root_element();
        Self { path, node }
    }

    fn child(self, name: &str) -> Option<Self> {
        let node = self.node.children().find(|node| node.has_tag_name(name))?;
        Some(Self { node, ..self })
    }

    fn text(self, name: &str) -> Option<&'a str> {
        Some(self.child(name)?.node.text()?.trim()).filter(|text| !text.is_empty())
    }

    fn error(self, cause: String, remedy: &str) -> InputError {
        let line = self
            .node
            .document()
            .text_pos_at(self.node.range().start)
            .row;
        InputError::new(self.path, cause, remedy).at_line(line as usize)
    }

    fn unread(self, what: &str) -> InputError {
        let remedy = "list its rasters in the scenario instead, or save it as a GeoTIFF";
        self.error(format!("a virtual raster with {what} is not read"), remedy)
    }

    fn parse<T: std::str::FromStr>(self, name: &str, text: Option<&str>) -> Result<T> {
        let cause = || format!("{name} is missing or is no number");
        let number = text.and_then(|text| text.trim().parse().ok());
        number.ok_or_else(|| self.error(cause(), "build it again"))
    }

    fn number(self, name: &str) -> Result<Option<f64>> {
        let text = self.text(name);
        text.map(|text| self.parse(name, Some(text))).transpose()
    }

    fn attribute<T: std::str::FromStr>(self, name: &str) -> Result<T> {
        self.parse(name, self.node.attribute(name))
    }

    fn band(self) -> Result<Self> {
        let band = self.child("VRTRasterBand");
        let band = band.ok_or_else(|| self.unread("no band"))?;
        match self
            .node
            .attribute("subClass")
            .or(band.node.attribute("subClass"))
        {
            None | Some("VRTSourcedRasterBand") => Ok(band),
            Some(kind) => Err(self.unread(&format!("the class {}", quote(kind)))),
        }
    }

    fn placement(self) -> Result<Placement> {
        let numbers = self.text("GeoTransform").unwrap_or_default().split(',');
        let numbers = numbers.map(|text| self.parse("GeoTransform", Some(text)));
        match numbers.collect::<Result<Vec<f64>>>()?[..] {
            [west, dx, 0.0, north, 0.0, dy] if dx > 0.0 && dy < 0.0 => Ok(Placement {
                size: [
                    self.attribute("rasterXSize")?,
                    self.attribute("rasterYSize")?,
                ],
                corner: [west, north],
                step: [dx, dy],
            }),
            _ => Err(self.unread("a grid that is not north-up")),
        }
    }

    fn rectangle(self, name: &str) -> Result<Rectangle> {
        let own = self.child(name);
        let own = own.ok_or_else(|| self.unread(&format!("a source that has no {name}")))?;
        let corner: [f64; 2] = [own.attribute("xOff")?, own.attribute("yOff")?];
        let size: [f64; 2] = [own.attribute("xSize")?, own.attribute("ySize")?];
        let is_sound = |axis: usize| corner[axis].abs() < 1e9 && (1e-9..1e9).contains(&size[axis]);
        match is_sound(0) && is_sound(1) {
            true => Ok(Rectangle { corner, size }),
            false => Err(own.error(format!("{name} is no rectangle"), "build it again")),
        }
    }

    fn pieces(self) -> Result<Vec<Piece>> {
        let open = OpenTiles::default();
        let sources = self.node.children();
        let sources = sources.filter(|node| node.tag_name().name().ends_with("Source"));
        let pieces = sources.map(|node| Self { node, ..self }.piece(self, &open));
        pieces.collect()
    }

    fn piece(self, band: Self, open: &OpenTiles) -> Result<Piece> {
        let kind = self.node.tag_name().name();
        if !["SimpleSource", "ComplexSource", "AveragedSource"].contains(&kind) {
            return Err(self.unread(&format!("a {kind}")));
        }
        if self.child("LUT").or(self.child("Exponent")).is_some() {
            return Err(self.unread("a table or a power of its values"));
        }
        if self.text("SourceBand").is_some_and(|band| band != "1") {
            return Err(self.unread("a later band of a file"));
        }
        let name = self.text("SourceFilename").unwrap_or_default();
        if name.is_empty() || name.starts_with("/vsi") || name.contains("://") {
            return Err(self.unread("a source that is not a plain file"));
        }
        let folder = self.path.parent().unwrap_or(Path::new(""));
        let method = self.node.attribute("resampling").unwrap_or("near");
        let path = folder.join(name.replace('\\', "/"));
        // A file's own scale is applied as it is read. The band's may repeat it, or add to it.
        if band.number("Scale")?.is_some_and(|scale| scale != 1.0)
            || band.number("Offset")?.is_some_and(|offset| offset != 0.0)
        {
            return Err(band.unread("packed values"));
        }
        Ok(Piece {
            tile: open.tile(&path, &RasterOptions::default()),
            from: self.rectangle("SrcRect")?,
            to: self.rectangle("DstRect")?,
            kernel: match method.starts_with("near") || method == "mode" {
                true if kind != "AveragedSource" => Kernel::Nearest,
                _ => Kernel::Smooth,
            },
            no_data: self.number("NODATA")?.or(band.number("NoDataValue")?),
            scale: self.number("ScaleRatio")?.unwrap_or(1.0),
            offset: self.number("ScaleOffset")?.unwrap_or(0.0),
        })
    }
}
