//! Initial water within an area, or only where it is joined to a point.

use std::collections::HashSet;
use std::ops::Range;
use std::sync::Arc;

use ndarray::{Array2, Zip, s};

use super::Builder;
use super::layer::vertices;
use super::zones::Overlay;
use crate::earthworks::{bands, beside};
use crate::grid::{Face, crossings, distance};
use crate::input::Zones;
use crate::model::{
    Condition, Field, InitialWater, Layout, Model, Point, ReadError, RowSource, Series, Source,
    StructureKind,
};
use crate::scenario::key::Key;
use crate::scenario::keys::ground::{Bounds, Initial};
use crate::scenario::keys::values::Place;

impl Builder<'_> {
    /// Needs the model's bed and structures.
    pub(super) fn pools(&mut self, initial: &Initial, model: &mut Model) -> Option<()> {
        let table = Key::of("initial");
        if initial.bounds.is_given() {
            if initial.depth.is_none() && initial.water_level.is_none() {
                return self.incomplete(
                    &table,
                    "there is no water to confine",
                    "add `water_level` or `depth`",
                );
            }
            let depth = self.confined(&table, &model.initial.water, &initial.bounds, model)?;
            model.initial.water = InitialWater::Depth(Field::Rows(depth));
        }
        for (key, entry) in initial.pool.keyed("initial.pool") {
            if !entry.keys.bounds.is_given() {
                return self.incomplete(
                    &key,
                    "the pool has no place",
                    "add `area` or `connected_to`",
                );
            }
            self.warn_of_mixed_units(&key.child("water_level"), false);
            let water = InitialWater::Level(Field::Uniform(entry.keys.water_level));
            let pool = self.confined(&key, &water, &entry.keys.bounds, model)?;
            let rest = Field::Rows(Arc::new(Depth::of(&model.initial.water, model)));
            model.initial.water = InitialWater::Depth(Overlay::field(pool, rest, model.layout));
        }
        if model.initial.steady && !has_inflow(model) && self.faults.is_empty() {
            let remedy = "give a discharge above 0 at time 0, or remove `steady`";
            return self.refuse(
                &table.child("steady"),
                "nothing flows in at the start",
                remedy,
            );
        }
        if model.initial.steady && !has_outlet(model) && self.faults.is_empty() {
            let remedy = "add an outlet, or remove `steady`";
            return self.refuse(&table.child("steady"), "the water has no way out", remedy);
        }
        Some(())
    }

    /// The water's depth within the bounds, and NaN beyond them.
    fn confined(
        &mut self,
        key: &Key,
        water: &InitialWater,
        bounds: &Bounds,
        model: &Model,
    ) -> Option<Arc<dyn RowSource>> {
        if let InitialWater::Level(Field::Uniform(level)) = water {
            self.pool_levels.push((key.child("water_level"), *level));
        }
        let (layout, mut depth) = (
            model.layout,
            Arc::new(Depth::of(water, model)) as Arc<dyn RowSource>,
        );
        if let Some(area) = &bounds.area {
            let polygons = self.area(&key.child("area"), area)?;
            depth = Zones::new(layout, polygons.into_iter().map(|it| (it, 1.0))).mask(depth);
        }
        let Some(place) = &bounds.connected_to else {
            let is_wet = |rows| {
                !depth
                    .read_rows(rows)
                    .is_ok_and(|band| !band.iter().any(|it| *it > 0.0))
            };
            if !bands(&layout, 0..layout.rows).any(is_wet) {
                self.warn(key.child("area"), "no water stands in it; check its coordinates, and the level against the ground");
            }
            return Some(depth);
        };
        let key = key.child("connected_to");
        let points = match place {
            Place::Point(point) => vec![point.0],
            Place::File(file) => self
                .layer(&key, file)?
                .iter()
                .map(|it| vertices(it)[0])
                .collect(),
        };
        let mut depths = self.held(&key, depth.as_ref())?;
        let mut open = Vec::new();
        for point @ [x, y] in points {
            let pixel = layout.locate(point).map(|(column, row)| [row, column]);
            let Some(pixel) = pixel.filter(|pixel| depths[*pixel] > 0.0) else {
                let remedy = "choose a point on the terrain where the ground is below the water";
                return self.refuse(&key, format!("there is no water at ({x}, {y})"), remedy);
            };
            open.push(pixel);
        }
        let walls = self.of_terrain(walls(model, &depths))?;
        let is_joined = flood(&depths, open, &walls);
        Zip::from(&mut depths)
            .and(&is_joined)
            .for_each(|depth, is_joined| {
                *depth = if *is_joined { *depth } else { f64::NAN };
            });
        Some(Arc::new(depths))
    }
}

fn has_inflow(model: &Model) -> bool {
    let brings_water = |condition: &Condition| match condition {
        Condition::Discharge { discharge, .. } => discharge.at(0.0) > 0.0,
        _ => false,
    };
    model
        .boundaries
        .iter()
        .any(|it| brings_water(&it.condition))
        || model.sources.iter().any(|it| it.discharge.at(0.0) > 0.0)
}

fn has_outlet(model: &Model) -> bool {
    let drains = |condition: &Condition| match condition {
        Condition::Discharge { discharge, .. } => discharge.at(0.0) < 0.0,
        _ => true,
    };
    let takes = |source: &Source| source.water_level.is_some() || source.discharge.at(0.0) < 0.0;
    let pumps_out =
        |kind: &StructureKind| matches!(kind, StructureKind::Pump(pump) if pump.to.is_none());
    model.boundaries.iter().any(|it| drains(&it.condition))
        || model.sources.iter().any(takes)
        || model.structures.iter().any(|it| pumps_out(&it.kind))
}

/// Two pixels that share a side, as `[row, column]`, the lesser first.
type Side = [[usize; 2]; 2];

fn flood(depths: &Array2<f64>, mut open: Vec<[usize; 2]>, walls: &HashSet<Side>) -> Array2<bool> {
    let mut is_joined = Array2::from_elem(depths.dim(), false);
    open.iter().for_each(|at| is_joined[*at] = true);
    while let Some(at) = open.pop() {
        for next in beside(at, depths.dim()) {
            if !is_joined[next]
                && depths[next] > 0.0
                && !walls.contains(&[at.min(next), at.max(next)])
            {
                is_joined[next] = true;
                open.push(next);
            }
        }
    }
    is_joined
}

/// Where weirs and shut gates stand above the water. They lie on the faces of cells.
fn walls(model: &Model, depths: &Array2<f64>) -> Result<HashSet<Side>, ReadError> {
    let (layout, pixels) = (model.layout, model.pixels_per_cell);
    let (mut walls, mut gaps) = (HashSet::new(), Vec::new());
    let lines = model.structures.iter().flat_map(|it| match &it.kind {
        StructureKind::Weir(weir) => {
            let lowest = weir.movable_crest.as_ref().map(|it| it.target.range().0);
            Vec::from_iter(weir.parts.iter().map(|part| {
                let crest = part.crest.iter().map(|it| it.max(lowest.unwrap_or(*it)));
                (
                    &part.line,
                    along(&layout, &part.line, &Vec::from_iter(crest)),
                )
            }))
        }
        StructureKind::Gate(gate) => {
            let opening = match gate.opening.gauge {
                Some(_) => gate.opening.target.range().0,
                None => gate.opening.target.at(0.0),
            };
            let top = if opening > 0.0 { gate.sill } else { f64::MAX };
            vec![(&gate.line, Series::constant(top))]
        }
        _ => Vec::new(),
    });
    for (line, top) in lines {
        for crossing in crossings(&layout.coarsened(pixels), line) {
            let Face { cell, axis } = crossing.face;
            let [column, row] = [0, 1].map(|axis| cell[axis] * pixels[axis]);
            if cell[axis] == 0 || column >= layout.columns || row >= layout.rows {
                continue;
            }
            let rows = row..(row + if axis == 0 { pixels[1] } else { 1 }).min(layout.rows);
            let columns =
                column..(column + if axis == 0 { 1 } else { pixels[0] }).min(layout.columns);
            let first = row - axis;
            let bed = model.bed.read_rows(&layout, first..rows.end)?;
            let level = &bed + &depths.slice(s![first..rows.end, ..]);
            for ahead in rows.flat_map(|row| columns.clone().map(move |column| [row, column])) {
                let side = [[ahead[0] - axis, ahead[1] + axis - 1], ahead];
                match side
                    .iter()
                    .any(|at| level[[at[0] - first, at[1]]] > top.at(crossing.chainage))
                {
                    true => gaps.push(side),
                    false => drop(walls.insert(side)),
                }
            }
        }
    }
    // An open gate shares its faces with the levee around it.
    walls.retain(|side| !gaps.contains(side));
    Ok(walls)
}

/// Heights at a line's vertices, against its chainage in metres.
fn along(layout: &Layout, line: &[Point], heights: &[f64]) -> Series {
    let lengths = line
        .windows(2)
        .map(|ends| distance(ends[0], ends[1]) * layout.metres_per_unit);
    let chainages = [0.0].into_iter().chain(lengths).scan(0.0, |sum, length| {
        *sum += length;
        Some(*sum)
    });
    Series::new(chainages.zip(heights.iter().copied()).collect())
}

/// Initial water of either kind, as depths.
#[derive(Debug)]
struct Depth {
    water: InitialWater,
    bed: Field,
    layout: Layout,
}

impl Depth {
    fn of(water: &InitialWater, model: &Model) -> Self {
        Self {
            water: water.clone(),
            bed: model.bed.clone(),
            layout: model.layout,
        }
    }
}

impl RowSource for Depth {
    fn read_rows(&self, rows: Range<usize>) -> Result<Array2<f64>, ReadError> {
        let (InitialWater::Depth(field) | InitialWater::Level(field)) = &self.water;
        let mut values = field.read_rows(&self.layout, rows.clone())?;
        values.zip_mut_with(&self.bed.read_rows(&self.layout, rows)?, |value, bed| {
            *value = if bed.is_nan() {
                0.0
            } else {
                self.water.depth(*value, *bed)
            };
        });
        Ok(values)
    }
}
