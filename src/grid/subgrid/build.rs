//! Building the tables from the pixels, a band of rows at a time and in parallel.

use rayon::prelude::*;

use super::pixels::Sheltered;
use super::strips::sill;
use super::survey::{Entry, Survey, Water};
use super::{Octet, Tables};
use crate::grid::load::{BadInput, Band, rows_in_reach};
use crate::grid::{Cell, Grid, Terrain};
use crate::lattice::{LANES, Plane};
use crate::model::Model;

const BAND_PIXELS: usize = 1 << 21;
const MOST_TERRACES: usize = 16;
/// Rows of cells on each side of a band whose pixels decide its tables.
const OVERLAP: usize = 2;

impl Tables {
    /// Also sets the terrain's datum and walls, and the initial depths.
    pub(in crate::grid) fn build(
        grid: &Grid,
        model: &Model,
        threads: usize,
        terrain: &mut Terrain,
        depth: &mut Plane<f64>,
    ) -> Result<Self, BadInput> {
        let [width, height] = model.pixels_per_cell;
        let mut tables = Self {
            pixels_per_cell: model.pixels_per_cell,
            slot: Plane::zeros(grid.shape),
            floor: Plane::filled(grid.shape, f64::NAN),
            deepest: Plane::zeros(grid.shape),
            terraces: Vec::new(),
            terrace_octets: (width * height).min(MOST_TERRACES).div_ceil(LANES),
            sills: Vec::new(),
            strips: [Vec::new(), Vec::new()],
            widths: [Vec::new(), Vec::new()],
            crests: Vec::new(),
            sheets: Vec::new(),
            areas: Vec::new(),
            sheltered: Vec::new(),
        };
        let pool = crate::lattice::Workers::new(threads);
        let mut rows = rows_in_reach(grid);
        rows.end += usize::from(rows.end == grid.layout.rows);
        let band_rows = (BAND_PIXELS / (model.layout.columns * height)).max(2 * OVERLAP);
        for start in rows.clone().step_by(band_rows) {
            let own = start..(start + band_rows).min(rows.end);
            let surveyed =
                own.start.saturating_sub(OVERLAP)..(own.end + OVERLAP).min(grid.layout.rows);
            let band = Band::read(
                &pool,
                model,
                surveyed.start * height..(surveyed.end * height).min(model.layout.rows),
            )?;
            let cells: Vec<Cell> = own
                .flat_map(|row| (0..=grid.layout.columns).map(move |column| [column, row]))
                .collect();
            let most = tables.terrace_octets * LANES;
            let (survey, entries) = pool.install(|| {
                let survey = Survey::new(band, model, surveyed);
                let entries: Vec<Entry> = cells
                    .par_iter()
                    .map(|&cell| survey.entry(cell, most))
                    .collect();
                (survey, entries)
            });
            for (&cell, entry) in cells.iter().zip(&entries) {
                tables.insert(grid.shape.index(cell[0], cell[1]), entry, depth);
                tables
                    .sheltered
                    .extend_from_slice(survey.sheltered_in(cell));
            }
        }
        tables.sheltered.sort_unstable_by_key(Sheltered::order);
        tables.describe(grid, terrain, depth);
        Ok(tables)
    }

    fn insert(&mut self, cell: usize, entry: &Entry, depth: &mut Plane<f64>) {
        if entry.terraces.is_empty() && entry.strips.iter().all(Vec::is_empty) {
            return;
        }
        let append =
            |list: &mut Vec<Octet>, octets: usize, pieces: &mut dyn Iterator<Item = (f64, f64)>| {
                let start = list.len();
                list.resize(start + octets, Octet::UNUSED);
                Octet::pack(&mut list[start..], pieces);
            };
        let pixels = (self.pixels_per_cell[0] * self.pixels_per_cell[1]) as f64;
        let mut terraces = entry
            .terraces
            .iter()
            .map(|&(level, count)| (level - entry.floor, count as f64 / pixels));
        append(&mut self.terraces, self.terrace_octets, &mut terraces);
        let sills = entry.strips.each_ref().map(|strips| sill(strips));
        for (axis, strips) in entry.strips.iter().enumerate() {
            let octets = self.pixels_per_cell[1 - axis].div_ceil(LANES);
            let mut pieces = strips
                .iter()
                .map(|strip| (strip.level - sills[axis], strip.ease));
            append(&mut self.strips[axis], octets, &mut pieces);
            let width = |at: usize| strips.get(at).map_or(0.0, |strip| strip.width as f32);
            let widths =
                (0..octets).map(|octet| std::array::from_fn(|lane| width(octet * LANES + lane)));
            self.widths[axis].extend(widths);
        }
        self.crests.push(entry.crests);
        self.sills.push(sills);
        self.sheets.push(entry.sheet);
        let held: usize = entry.terraces.iter().map(|terrace| terrace.1).sum();
        self.areas.push((held as f64 / pixels) as f32);
        self.slot[cell] = self.sills.len() as u32;
        self.floor[cell] = entry.floor;
        depth[cell] = match entry.depth {
            Water::Depth(mean) => mean,
            // Through the table itself, so that the level comes back to the last digit.
            Water::Level(level) => Octet::unpack(self.terraces(cell))
                .map(|(height, share)| share * (level - entry.floor - height).max(0.0))
                .sum(),
        };
    }

    /// A face is a wall unless it has a sill and the model lies on both sides.
    fn describe(&self, grid: &Grid, terrain: &mut Terrain, depth: &Plane<f64>) {
        for row in rows_in_reach(grid) {
            for cell in grid.shape.index(0, row)..grid.shape.index(grid.layout.columns, row) {
                terrain.datum[cell] = self.level(cell, depth[cell]) - depth[cell];
                for axis in grid.axes() {
                    let floors =
                        self.floor[cell] + self.floor[cell.wrapping_add_signed(-axis.along)];
                    if (floors + self.sill(axis.own, cell)).is_finite() {
                        terrain.bed_rise[axis.own][cell] = 0.0;
                    }
                }
            }
        }
    }
}
