//! The terrain, and the frame that it gives to every other input.

use super::Builder;
use crate::input::{
    Crs, CrsKind, Extent, Frame, Polygon, Quantity, Raster, Resampling, Unit, Zones,
};
use crate::model::Field;
use crate::scenario::key::Key;
use crate::scenario::keys::ground::{Outline, Terrain};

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
        let (table, key) = (Key::of("terrain"), Key::of("terrain.elevation"));
        let unit = self.unit(
            &table.child("vertical_unit"),
            terrain.vertical_unit.as_ref(),
            Quantity::Length,
        );
        let target = self.crs(&table.child("project_to"), terrain.project_to.as_ref());
        let options = self.raster_options(&table, terrain.variable.as_ref(), terrain.crs.as_ref());
        let path = self.find(&key, &terrain.elevation)?;
        let raster = self.read(&key, self.files.raster(&path, &options?))?;
        let whole = self.ground_frame(&raster, target?, terrain.pixel_size)?;
        let systems = whole.crs.as_ref().zip(raster.frame().crs.as_ref());
        self.lies_askew =
            terrain.window.is_none() && systems.is_some_and(|(to, from)| !to.same_as(from));
        self.frame = Some(whole.clone());

        let outline = terrain.clip.as_ref().map(|clip| self.outline(clip));
        let mut frame = match terrain.window {
            Some([west, south, east, north]) => {
                let window = Extent {
                    min: [west, south],
                    max: [east, north],
                };
                self.narrowed(&table.child("window"), &whole, window)?
            }
            None => whole,
        };
        let outline = outline.map_or(Some(Vec::new()), |outline| outline)?;
        if let Some(around) =
            Extent::around(outline.iter().flat_map(|polygon| polygon.rings.concat()))
        {
            frame = self.narrowed(&table.child("clip"), &frame, around)?;
        }
        self.frame = Some(frame.clone());

        let unit = self.vertical_unit(&raster, &frame, unit?);
        let bed = self.read(&key, raster.on(&frame, Resampling::Quantity, unit.to_si))?;
        if outline.is_empty() {
            return Some(Field::Rows(bed));
        }
        let inside = Zones::new(
            frame.layout,
            outline.into_iter().map(|polygon| (polygon, 1.0)),
        );
        Some(Field::Rows(inside.mask(bed)))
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
            let cause = "this is the size of a projected terrain's pixels, and the terrain is not being projected";
            if pixel_size.is_some() {
                self.faults.push(
                    Key::of("terrain.pixel_size")
                        .fault(cause, "for larger cells, set `cell_size` under [grid]"),
                );
            }
            return self.read(&Key::of("terrain.elevation"), raster.ground_frame());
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

    fn outline(&mut self, outline: &Outline) -> Option<Vec<Polygon>> {
        match outline {
            Outline::Corners(corners) => Some(vec![Polygon {
                rings: vec![corners.iter().map(|corner| corner.0).collect()],
            }]),
            Outline::File(file) => self.polygons(&Key::of("terrain.clip"), file),
        }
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
