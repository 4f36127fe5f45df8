//! `thalweg init`: a first scenario for a terrain, with a short storm and open edges, or with a
//! river.

mod rim;
mod river;

use std::error::Error;
use std::path::{Path, PathBuf};

use clap::Args;
use minijinja::{Environment, context};

use self::rim::{Lowlands, border};
use self::river::River;
use super::{Failure, print, warn};
use crate::input::{
    Crs, Extent, Frame, Note, Noted, Quantity, Raster, RasterOptions, Resampling, Statistics, Unit,
};
use crate::model::Point;
use crate::scenario::{ASSUMED_UNIT, MOST_PIXELS, height_range, path_from};

/// Cells with data: few enough for a first run to be quick.
const MOST_CELLS: f64 = 10_000.0;
/// Of all cells, which take memory even where they have no data.
const MOST_CELLS_IN_ALL: f64 = 1_000_000.0;

#[derive(Debug, Args)]
pub(super) struct Arguments {
    /// A raster of heights: GeoTIFF, ESRI ASCII, NetCDF or VRT
    #[arg(value_hint = clap::ValueHint::FilePath)]
    terrain: PathBuf,
    /// The raster's CRS, such as EPSG:32611, where it states none
    #[arg(long)]
    crs: Option<String>,
    /// The variable to read from a NetCDF that holds several
    #[arg(long, value_name = "NAME")]
    variable: Option<String>,
    #[command(flatten)]
    river: river::Inflow,
}

pub(super) fn execute(arguments: &Arguments) -> Result<(), Failure> {
    print(scenario(arguments).map_err(Failure::input)?)
}

fn scenario(arguments: &Arguments) -> Result<String, Box<dyn Error>> {
    let path = &arguments.terrain;
    let (raster, stated_crs) = open(arguments)?;
    let frame = raster.ground_frame()?.value;
    let layout = frame.layout;
    if layout.columns.saturating_mul(layout.rows) > MOST_PIXELS {
        return Err(format!(
            "{}: it has {} × {} pixels, and a model's limit is {MOST_PIXELS}; clip it in a GIS, or write a scenario with a `window` under [terrain]",
            path.display(),
            layout.columns,
            layout.rows
        )
        .into());
    }
    let own_unit = raster
        .unit()
        .filter(|unit| unit.quantity == Quantity::Length);
    let map_unit = frame.crs.as_ref().map_or("m", Crs::unit_name);
    // Heights in feet go with coordinates in feet more often than not.
    let in_feet = matches!(map_unit, "ft" | "us-ft");
    let likely_unit = Unit::parse(if in_feet { map_unit } else { "m" }, Quantity::Length)?;
    let unit = own_unit.unwrap_or(likely_unit);
    let bed = heeded(path, raster.on(&frame, Resampling::Quantity, 1.0)?);
    let heights = Statistics::of(bed.as_ref(), &layout)?;
    if heights.valid == 0 {
        return Err(format!(
            "{}: every pixel is no-data; check the raster's no-data value",
            path.display()
        )
        .into());
    }
    let crowding = (heights.valid as f64 / MOST_CELLS)
        .max((layout.columns * layout.rows) as f64 / MOST_CELLS_IN_ALL);
    let mut pixels = crowding.sqrt().ceil() as usize;
    let mut river = None;
    if let Some(table) = &arguments.river.hydrograph {
        let metres = raster.on(&frame, Resampling::Quantity, unit.to_si)?.value;
        let found = River::find(path, metres.as_ref(), &layout, table, &arguments.river)?;
        // Four cells across the river, with up to nine times as many in all.
        let across = (found.width() / layout.ground_spacing()[0] / 4.0) as usize;
        pixels = across.clamp(pixels.div_ceil(3), pixels);
        river = Some(found);
    }
    let lowlands = Lowlands::of(bed.as_ref(), &layout, pixels)?;

    let is_projected = frame
        .crs
        .as_ref()
        .zip(raster.frame().crs.as_ref())
        .is_some_and(|(to, from)| !to.same_as(from));
    let border = is_projected
        .then(|| border(raster.frame(), &frame, heights.valid))
        .flatten();
    let digits = (2.0 - layout.spacing[0].min(layout.spacing[1]).log10())
        .ceil()
        .max(0.0) as usize;
    let point = |[x, y]: Point| format!("[{x:.digits$}, {y:.digits$}]");
    let values = context! {
        river => river.as_ref().map(|river| river.values(&arguments.river, point)).transpose()?,
        elevation => quoted(&path_to_write(path)?),
        variable => arguments.variable.as_deref().map(quoted),
        crs => stated_crs.as_deref().map(quoted),
        crs_is_assumed => stated_crs != arguments.crs,
        project_to => frame.crs.as_ref().and_then(Crs::epsg).filter(|_| is_projected),
        system => frame.crs.as_ref().map(|crs| crs.to_string().replace(char::is_control, " ")),
        extent => Extent::of(&layout).to_string(),
        map_unit,
        vertical_unit => unit.name,
        assumed => own_unit.is_none().then_some(ASSUMED_UNIT),
        heights => height_range([heights.min, heights.max], unit),
        size => format!("{} x {}", layout.columns, layout.rows),
        pixel_size => cell_size(&frame, 1),
        cell_size => (pixels > 1).then(|| cell_size(&frame, pixels)),
        border => border.map(|line| Vec::from_iter(line.into_iter().map(point))),
        edges => lowlands.edges(),
        outlet => lowlands.outlet().map(|line| line.map(point).join(", ")),
        lowest => point(lowlands.lowest()),
        middle => point(lowlands.middle()),
    };
    let mut templates = Environment::new();
    templates.set_trim_blocks(true);
    templates.set_keep_trailing_newline(true);
    templates.add_template("terrain", include_str!("terrain.toml.jinja"))?;
    let template = match river {
        Some(_) => include_str!("river.toml.jinja"),
        None => include_str!("scenario.toml.jinja"),
    };
    Ok(templates.render_str(template, values)?)
}

fn quoted(text: &str) -> String {
    if !cfg!(windows) || text.is_ascii() {
        return toml_edit::Value::from(text).to_string();
    }
    // PowerShell's `>` reads the output in the console's code page, which only ASCII survives.
    let escaped = text.chars().map(|letter| match letter {
        '"' | '\\' => format!("\\{letter}"),
        ' '..='~' => letter.to_string(),
        _ => format!("\\U{:08X}", u32::from(letter)),
    });
    format!("\"{}\"", String::from_iter(escaped))
}

/// The raster, and the CRS that the scenario has to state for it.
fn open(arguments: &Arguments) -> Result<(Raster, Option<String>), Box<dyn Error>> {
    const DEGREES: &str = "EPSG:4326";
    let path = &arguments.terrain;
    let open_in = |crs: Option<&str>| -> Result<_, Box<dyn Error>> {
        let options = RasterOptions {
            crs: crs.map(Crs::parse).transpose()?,
            variable: arguments.variable.clone(),
        };
        Ok((
            heeded(path, Raster::open(path, &options)?),
            crs.map(str::to_owned),
        ))
    };
    let (raster, crs) = open_in(arguments.crs.as_deref())?;
    if !raster.looks_like_degrees() {
        return Ok((raster, crs));
    }
    warn(&[format!(
        "{}: it states no CRS and its coordinates look like degrees, so {DEGREES} is assumed; give another with --crs",
        path.display()
    )]);
    open_in(Some(DEGREES))
}

fn heeded<T>(path: &Path, noted: Noted<T>) -> T {
    for note in noted.notes {
        if let Note::Warning(text) = note {
            warn(&[format!("{}: {text}", path.display())]);
        }
    }
    noted.value
}

/// A path that holds wherever the scenario is saved: relative to the file that standard output
/// goes to, where the system tells which that is, and absolute otherwise.
fn path_to_write(terrain: &Path) -> std::io::Result<String> {
    let saved_as = Path::new("/dev/stdout")
        .canonicalize()
        .ok()
        .filter(|file| file.is_file() && terrain.is_relative());
    match saved_as.as_deref().and_then(Path::parent) {
        Some(folder) => path_from(folder, terrain),
        None => Ok(std::path::absolute(terrain)?.to_string_lossy().into_owned()),
    }
}

/// As `grid.cell_size` takes it.
fn cell_size(frame: &Frame, pixels: usize) -> String {
    let cells = frame.layout.coarsened([pixels; 2]);
    let short = |size: f64| format!("{size:.3e}").parse().unwrap_or(size);
    let [x, y] = cells.ground_spacing().map(short);
    match frame.crs.as_ref().map(Crs::unit_name) {
        _ if x != y => format!("[{x}, {y}]"),
        Some(unit @ ("ft" | "us-ft")) => format!("\"{} {unit}\"", short(cells.spacing[0])),
        _ => x.to_string(),
    }
}
