//! `[terrain]`, `[grid]`, `[friction]` and `[initial]`.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::Deserialize;

use super::edit::Edit;
use super::values::{Area, Entries, Field, FilePath, Pair, Place, Zones};

/// The ground. Its pixels and map coordinates are those of the whole model.
#[derive(Debug, Deserialize, JsonSchema)]
pub(crate) struct Terrain {
    /// The path of a GeoTIFF, ESRI ASCII, NetCDF or VRT raster, a pattern such as "tiles/*.tif",
    /// or a list of these, in which a later one wins. No-data is outside the model and acts as a
    /// wall.
    pub elevation: Elevation,
    /// The variable to read from a NetCDF that holds several.
    pub variable: Option<String>,
    /// The raster's CRS, such as "EPSG:32611", where it states none.
    pub crs: Option<String>,
    /// The unit of its heights, such as "m", "ft" or "us-ft". Default: the raster's own, else m.
    pub vertical_unit: Option<String>,
    /// Which way its values count: "down" for depths. Default: the raster's own, else "up".
    pub positive: Option<Positive>,
    /// A value that marks no data, besides the raster's own.
    pub no_data: Option<f64>,
    /// A CRS to project the terrain to; the scenario's places and the results are then in it.
    /// Default: none, or the UTM zone for terrain in degrees or Web Mercator.
    pub project_to: Option<String>,
    /// The size of the terrain's pixels, m. Default: that of its finest raster.
    #[schemars(extend("exclusiveMinimum" = 0))]
    #[schemars(extend("quantity" = "length"))]
    pub pixel_size: Option<f64>,
    /// The part of the terrain to use, as [west, south, east, north].
    pub window: Option<[f64; 4]>,
    /// A polygon, or a vector file of polygons. What lies outside is left out of the model.
    pub clip: Option<Area>,
    /// Fills gaps of no-data up to this width, m, from the ground on both sides. Default: none.
    #[schemars(extend("minimum" = 0, "quantity" = "length"))]
    pub fill_gaps: Option<f64>,
    /// Fills hollows up to this depth, m, to the level at which they spill. Default: none.
    #[schemars(extend("minimum" = 0, "quantity" = "length"))]
    pub fill_pits: Option<f64>,
    /// Changes to the ground, which are made in order.
    #[serde(default)]
    pub edit: Entries<Edit>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Positive {
    Up,
    Down,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(untagged)]
pub(crate) enum Elevation {
    One(FilePath),
    #[schemars(title = "a list of rasters")]
    Mosaic(#[schemars(length(min = 1))] Vec<Tiles>),
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(untagged)]
pub(crate) enum Tiles {
    Path(FilePath),
    File(TilesFile),
}

#[derive(Debug, Deserialize, JsonSchema)]
#[schemars(title = "{ file = \"…\" } with a raster's options")]
pub(crate) struct TilesFile {
    /// A raster's path, or a pattern.
    pub file: FilePath,
    /// The variable to read from a NetCDF that holds several.
    pub variable: Option<String>,
    /// The CRS of these rasters, where they state none.
    pub crs: Option<String>,
    /// The unit of the heights of these rasters.
    pub vertical_unit: Option<String>,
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
    /// Another n for thin sheets of water.
    pub shallow: Option<Shallow>,
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(crate) struct Shallow {
    /// A field of Manning's n for thin sheets. With `classes`, it holds for the others. Default: the
    /// ordinary n.
    #[schemars(extend("exclusiveMinimum" = 0, "maximum" = 10))]
    pub manning: Option<Field>,
    /// Manning's n for thin sheets on some classes of `friction.zones`.
    pub classes: Option<BTreeMap<String, Roughness>>,
    /// The depth up to which this n holds, m. Default: 0.03.
    #[schemars(extend("minimum" = 0, "maximum" = 10, "quantity" = "length"))]
    pub up_to: Option<f64>,
    /// The depth from which the ordinary n holds, m. Default: 0.1.
    #[schemars(extend("exclusiveMinimum" = 0, "maximum" = 20, "quantity" = "length"))]
    pub ends_at: Option<f64>,
}

#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
pub(crate) struct Roughness(#[schemars(range(min = 0, max = 10))] pub f64);

/// The flow at time zero. Default: dry.
#[derive(Debug, Default, Deserialize, JsonSchema)]
pub(crate) struct Initial {
    /// A field of depths, m. No-data is dry.
    #[schemars(extend("minimum" = 0))]
    #[schemars(extend("quantity" = "length", "unit_key" = "unit"))]
    pub depth: Option<Field>,
    /// A field of water levels, m, in place of `depth`. Ground above it is dry.
    #[schemars(extend("quantity" = "length", "unit_key" = "unit"))]
    pub water_level: Option<Field>,
    /// The unit of `depth` or `water_level`. Default: the raster's own, else m.
    pub unit: Option<String>,
    /// A field of velocities toward the east, m/s. Default: 0.
    #[schemars(extend("minimum" = -100, "maximum" = 100))]
    #[schemars(extend("quantity" = "velocity"))]
    pub velocity_x: Option<Field>,
    /// A field of velocities toward the north, m/s. Default: 0.
    #[schemars(extend("minimum" = -100, "maximum" = 100))]
    #[schemars(extend("quantity" = "velocity"))]
    pub velocity_y: Option<Field>,
    /// The folder of a finished run on the same pixels, in place of the other keys. Its last
    /// record is the start.
    pub from: Option<FilePath>,
    #[serde(flatten)]
    pub bounds: Bounds,
    /// More bodies of water, each at a level of its own. A later one replaces what it covers.
    #[serde(default)]
    pub pool: Entries<Pool>,
    /// Starts from the steady flow for every series' first value. Default: false.
    pub steady: Option<bool>,
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(crate) struct Pool {
    /// Its level, m.
    #[schemars(extend("quantity" = "length"))]
    pub water_level: f64,
    #[serde(flatten)]
    pub bounds: Bounds,
}

#[derive(Debug, Default, Deserialize, JsonSchema)]
pub(crate) struct Bounds {
    /// Keeps the water within this area.
    pub area: Option<Area>,
    /// Keeps only the water that is joined to this point, or to any point of a vector file.
    pub connected_to: Option<Place>,
}

impl Bounds {
    pub fn is_given(&self) -> bool {
        self.area.is_some() || self.connected_to.is_some()
    }
}
