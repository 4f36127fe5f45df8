//! The terrain, and the frame that it gives to every other input.

use std::sync::Arc;

use super::Builder;
use super::mosaic::{Listed, frame_over, lies_under};
use crate::input::{
    Crs, CrsKind, Extent, Frame, Mosaic, Polygon, Quantity, Raster, Resampling, Unit, Zones,
};
use crate::model::{Field, Layout, RowSource};
use crate::scenario::key::Key;
use crate::scenario::keys::ground::{Elevation, Positive, Terrain};

const RESAMPLING: Resampling = Resampling::Terrain;

/// What `init` and `check` both say of a unit of heights that nothing states.
pub(crate) const ASSUMED_UNIT: &str = "assumed, since the raster states none";

/// The range of a terrain's heights, given in `unit`, and in metres too if that is another.
pub(crate) fn height_range([low, high]: [f64; 2], unit: Unit) -> String {
    let own = format!("{low:.2} to {high:.2} {}", unit.name);
    match unit.to_si {
        1.0 => own,
        metres => format!(
            "{own}, which is {:.2} to {:.2} m",
            low * metres,
            high * metres
        ),
    }
}

impl Builder<'_> {
    /// Sets the frame and gives the bed.
    pub(super) fn terrain(&mut self, terrain: &Terrain) -> Option<Field> {
        let table = Key::of("terrain");
        let unit = self.unit(
            &table.child("vertical_unit"),
            terrain.vertical_unit.as_ref(),
            Quantity::Length,
        );
        let target = self.crs(&table.child("project_to"), terrain.project_to.as_ref());
        let mut listed = self.listed_rasters(terrain)?;
        for raster in listed.iter_mut().map(|it| &mut it.raster.value) {
            if let Some(positive) = terrain.positive {
                raster.count_downward(positive == Positive::Down);
            }
            if let Some(marker) = terrain.no_data {
                raster.leave_out(marker);
            }
        }
        let is_single =
            matches!(&terrain.elevation, Elevation::One(it) if !self.files.is_pattern(&it.0));
        let first = &listed.first()?.raster;
        if is_single {
            self.record("terrain.elevation", first.notes.clone());
        }
        let whole = self.ground_frame(&first.value, target?, terrain.pixel_size)?;
        let systems = whole.crs.as_ref().zip(first.value.frame().crs.as_ref());
        self.lies_askew = terrain.window.is_none()
            && (first.value.is_rotated() || systems.is_some_and(|(to, from)| !to.same_as(from)));

        let (ground, outline) = match is_single {
            true => self.single(terrain, &first.value, whole, unit?)?,
            false => self.mosaic(terrain, listed, whole, unit?)?,
        };
        let ground = self.repaired(terrain, ground)?;
        let ground = self.edited(ground, &terrain.edit)?;
        if outline.is_empty() {
            return Some(Field::Rows(ground));
        }
        let inside = outline.into_iter().map(|polygon| (polygon, 1.0));
        Some(Field::Rows(
            Zones::new(self.frame.as_ref()?.layout, inside).mask(ground),
        ))
    }

    /// The ground, and the polygons that clip it.
    fn single(
        &mut self,
        terrain: &Terrain,
        raster: &Raster,
        whole: Frame,
        unit: Option<Unit>,
    ) -> Option<(Arc<dyn RowSource>, Vec<Polygon>)> {
        let outline = self.outline(terrain, &whole)?;
        let frame = self.windowed(terrain, whole, &outline)?;
        let unit = self.vertical_unit(raster, &frame, unit);
        let ground = raster.on(&frame, RESAMPLING, unit.to_si);
        Some((self.read(&Key::of("terrain.elevation"), ground)?, outline))
    }

    /// The rasters outside the window have no say in the pixels, and are not read.
    fn mosaic(
        &mut self,
        terrain: &Terrain,
        listed: Vec<Listed>,
        lead: Frame,
        unit: Option<Unit>,
    ) -> Option<(Arc<dyn RowSource>, Vec<Polygon>)> {
        let (tiles, is_fixed) = (
            self.placed_tiles(&listed, &lead)?,
            terrain.pixel_size.is_some(),
        );
        let whole = frame_over(&tiles, &lead, is_fixed);
        let outline = self.outline(terrain, &whole)?;
        let window = self.windowed(terrain, whole, &outline)?;
        let used = listed
            .into_iter()
            .zip(tiles)
            .filter(|(_, tile)| lies_under(tile, &window));
        let (listed, mut tiles): (Vec<_>, Vec<_>) = used.unzip();
        let key = Key::of("terrain.elevation");
        if tiles.is_empty() {
            let cause = format!(
                "none of its rasters lies within {}",
                Extent::of(&window.layout)
            );
            return self.refuse(&key, cause, "add the missing ones, or move the window");
        }
        let frame = self.windowed(terrain, frame_over(&tiles, &lead, is_fixed), &outline)?;
        self.tile_units(&listed, &mut tiles, unit);
        self.tiles = Some(listed.into_iter().map(|it| (it.key, it.path)).collect());
        let mosaic = self.read(&key, Mosaic::new(&tiles, &frame, RESAMPLING))?;
        Some((Arc::new(mosaic), outline))
    }

    fn outline(&mut self, terrain: &Terrain, whole: &Frame) -> Option<Vec<Polygon>> {
        self.frame = Some(whole.clone());
        match &terrain.clip {
            Some(clip) => self.area(&Key::of("terrain.clip"), clip),
            None => Some(Vec::new()),
        }
    }

    /// Sets the frame to the part that `window` and `clip` leave.
    fn windowed(
        &mut self,
        terrain: &Terrain,
        mut frame: Frame,
        outline: &[Polygon],
    ) -> Option<Frame> {
        if let Some([west, south, east, north]) = terrain.window {
            let window = Extent {
                min: [west, south],
                max: [east, north],
            };
            frame = self.narrowed(&Key::of("terrain.window"), &frame, window)?;
        }
        if let Some(around) =
            Extent::around(outline.iter().flat_map(|polygon| polygon.rings.concat()))
        {
            frame = self.narrowed(&Key::of("terrain.clip"), &frame, around)?;
        }
        self.frame = Some(frame.clone());
        Some(frame)
    }

    /// The whole terrain in coordinates that measure ground distances.
    fn ground_frame(
        &mut self,
        raster: &Raster,
        target: Option<Crs>,
        pixel_size: Option<f64>,
    ) -> Option<Frame> {
        let own = raster.frame();
        let is_distorted = own
            .crs
            .as_ref()
            .is_some_and(|crs| crs.kind() != CrsKind::Projected);
        let target = target.or_else(|| {
            own.utm_zone()
                .filter(|_| is_distorted && pixel_size.is_some())
        });
        let Some(target) = target else {
            let frame = self.read(&Key::of("terrain.elevation"), raster.ground_frame())?;
            return match pixel_size {
                Some(size) => self.repixelled(frame, size),
                None => Some(frame),
            };
        };
        let key = Key::of("terrain.project_to");
        let Some(crs) = &own.crs else {
            return self.refuse(
                &key,
                "the terrain states no CRS to project from",
                "state it with `crs`",
            );
        };
        if crs.same_as(&target) && !is_distorted && pixel_size.is_none() {
            return Some(own.clone());
        }
        let pixel = pixel_size.map(|metres| metres / target.metres_per_unit());
        let remedy = own
            .utm_zone()
            .map_or("choose another CRS".to_owned(), |zone| {
                format!("the terrain lies in {zone}")
            });
        self.keep(own.projected(&target, pixel).map_err(|cause| {
            key.fault(format!("the terrain cannot be projected: {cause}"), remedy)
        }))
    }

    fn narrowed(&mut self, key: &Key, frame: &Frame, window: Extent) -> Option<Frame> {
        if (0..2).any(|axis| window.min[axis] >= window.max[axis]) {
            let remedy = "a window is [west, south, east, north], and a polygon needs an area";
            return self.refuse(key, format!("nothing lies within {window}"), remedy);
        }
        frame.clipped(&window).or_else(|| {
            let cause = format!(
                "{window} lies outside the terrain, which covers {}",
                Extent::of(&frame.layout)
            );
            self.refuse(key, cause, "give it in the terrain's map coordinates")
        })
    }

    /// The same ground from the same corner, with square pixels of `size` metres.
    fn repixelled(&mut self, frame: Frame, size: f64) -> Option<Frame> {
        const MOST_ALONG_A_SIDE: f64 = 1e6;
        let (own, pixel) = (frame.layout, size / frame.layout.metres_per_unit);
        let sides = [
            own.columns as f64 * own.spacing[0],
            own.rows as f64 * own.spacing[1],
        ];
        let [columns, rows] = sides.map(|side| (side / pixel - 0.02).ceil().max(1.0));
        if columns.max(rows) > MOST_ALONG_A_SIDE {
            let cause = format!("the terrain would have {columns} × {rows} pixels");
            return self.refuse(
                &Key::of("terrain.pixel_size"),
                cause,
                "choose a larger size",
            );
        }
        let layout = Layout {
            columns: columns as usize,
            rows: rows as usize,
            spacing: [pixel; 2],
            ..own
        };
        Some(Frame { layout, ..frame })
    }

    fn vertical_unit(&mut self, raster: &Raster, frame: &Frame, stated: Option<Unit>) -> Unit {
        let key = Key::of("terrain.vertical_unit");
        let own = raster
            .unit()
            .filter(|unit| unit.quantity == Quantity::Length);
        match (stated, own) {
            (Some(stated), Some(own)) if (stated.to_si / own.to_si - 1.0).abs() > 1e-5 => {
                self.warn(
                    &key,
                    format!(
                        "heights are read as {}, though the raster says {}",
                        stated.name, own.name
                    ),
                );
            }
            (None, None) if frame.layout.metres_per_unit != 1.0 => {
                let plan = frame.crs.as_ref().map_or("feet", Crs::unit_name);
                self.warn(&key, format!(
                    "the terrain's coordinates are in {plan} and it states no unit for its heights, which are read as metres; set vertical_unit = \"{plan}\" or \"m\""
                ));
            }
            _ => {}
        }
        let unit = stated.or(own).unwrap_or(Quantity::Length.default_unit());
        let ground = match (stated, own) {
            (Some(_), _) => "as `vertical_unit` says",
            (None, Some(_)) => "as the raster states",
            (None, None) => ASSUMED_UNIT,
        };
        self.note(
            "terrain.elevation",
            format!(
                "{}, with heights in {}: {ground}",
                raster.format(),
                unit.name
            ),
        );
        self.terrain_unit = Some(unit);
        unit
    }
}
