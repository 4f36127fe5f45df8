//! `[terrain]`, `[grid]`, `[friction]` and `[initial]`.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::Deserialize;

use super::values::{Field, FilePath, Pair, Point, Vector};

/// The ground. Its pixels and map coordinates are those of the whole model.
#[derive(Debug, Deserialize, JsonSchema)]
pub(crate) struct Terrain {
    /// The path of a GeoTIFF, ESRI ASCII or NetCDF raster. No-data is outside the model and acts
    /// as a wall.
    pub elevation: FilePath,
    /// The variable to read from a NetCDF that holds several.
    pub variable: Option<String>,
    /// The raster's CRS, such as "EPSG:32611", where it states none.
    pub crs: Option<String>,
    /// The unit of its heights, such as "m", "ft" or "us-ft". Default: the raster's own, else m.
    pub vertical_unit: Option<String>,
    /// A CRS to project the terrain to; the scenario's places and the results are then in it.
    /// Default: none, or the UTM zone for terrain in degrees or Web Mercator.
    pub project_to: Option<String>,
    /// The size of the projected terrain's pixels, m. Default: about the raster's own.
    #[schemars(extend("exclusiveMinimum" = 0))]
    pub pixel_size: Option<f64>,
    /// The part of the terrain to use, as [west, south, east, north].
    pub window: Option<[f64; 4]>,
    /// A polygon, or a vector file of polygons. What lies outside is left out of the model.
    pub clip: Option<Outline>,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(untagged)]
pub(crate) enum Outline {
    #[schemars(title = "corners [[x, y], [x, y], [x, y], …]")]
    Corners(#[schemars(length(min = 3))] Vec<Point>),
    File(Vector),
}

/// The cells that the flow is computed on.
#[derive(Debug, Default, Deserialize, JsonSchema)]
pub(crate) struct Grid {
    /// Metres, or text such as "20 ft", or [along x, along y]. A multiple of the terrain's pixel
    /// size turns on subgrid terrain. Default: the pixel size.
    #[schemars(extend("exclusiveMinimum" = 0))]
    pub cell_size: Option<CellSize>,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(untagged)]
pub(crate) enum CellSize {
    Metres(f64),
    #[schemars(title = "text such as \"20 ft\"")]
    Text(String),
    Oblong(Pair),
}

/// The roughness of the bed.
#[derive(Debug, Default, Deserialize, JsonSchema)]
pub(crate) struct Friction {
    /// A field of Manning's n, s/m^⅓. With `zones`, it holds outside them. Default: 0, with a
    /// warning.
    #[schemars(extend("minimum" = 0, "maximum" = 10))]
    pub manning: Option<Field>,
    /// The path of a raster of land-use classes, or of a vector file of polygons.
    pub zones: Option<Zones>,
    /// The polygons' attribute that holds their class, or their n where there is no `classes`.
    /// Default: `class`, or `manning`.
    pub zone_field: Option<String>,
    /// Manning's n for each class, as in { 1 = 0.03, 2 = 0.08 } or { forest = 0.1 }.
    pub classes: Option<BTreeMap<String, Roughness>>,
    /// Multiplies every n, whether from `manning` or from `zones`. Default: 1.
    #[schemars(extend("exclusiveMinimum" = 0, "maximum" = 100))]
    pub scale: Option<f64>,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(untagged)]
pub(crate) enum Zones {
    Path(FilePath),
    File(super::values::RasterFile),
}

#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
pub(crate) struct Roughness(#[schemars(range(min = 0, max = 10))] pub f64);

/// The flow at time zero. Default: dry.
#[derive(Debug, Default, Deserialize, JsonSchema)]
pub(crate) struct Initial {
    /// A field of depths, m. No-data is dry.
    #[schemars(extend("minimum" = 0))]
    pub depth: Option<Field>,
    /// A field of water levels, m, in place of `depth`. Ground above it is dry.
    pub water_level: Option<Field>,
    /// The unit of `depth` or `water_level`. Default: the raster's own, else m.
    pub unit: Option<String>,
    /// A field of velocities toward the east, m/s. Default: 0.
    #[schemars(extend("minimum" = -100, "maximum" = 100))]
    pub velocity_x: Option<Field>,
    /// A field of velocities toward the north, m/s. Default: 0.
    #[schemars(extend("minimum" = -100, "maximum" = 100))]
    pub velocity_y: Option<Field>,
    /// The folder of a finished run on the same pixels, in place of the other keys. Its last
    /// record is the start.
    pub from: Option<FilePath>,
}
