//! Manning's n, from a field or from zones of land use.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use ndarray::Array2;

use super::Builder;
use super::field::Measure;
use super::levels::sampled_range;
use crate::input::{Feature, Geometry, Resampling, Zones, is_vector};
use crate::model::{Field, Layout, ReadError, RowSource};
use crate::scenario::fault::listed;
use crate::scenario::key::Key;
use crate::scenario::keys::ground::{self, Friction, Roughness};
use crate::scenario::keys::values::{FilePath, RasterFile};
use crate::simulation::Subject;

type Classes = BTreeMap<String, Roughness>;

/// Stands in for a faulty friction, so that boundaries which need one are not blamed as well.
const STAND_IN: Field = Field::Uniform(0.03);

impl Builder<'_> {
    pub(super) fn friction(&mut self, friction: &Friction) -> Field {
        let table = Key::of("friction");
        let key = table.child(if friction.zones.is_some() {
            "zones"
        } else {
            "manning"
        });
        self.subjects.push((Subject::Friction, key.clone()));
        let manning = friction
            .manning
            .as_ref()
            .and_then(|field| self.field(&table.child("manning"), field, Measure::Plain));
        self.warn_of_high_roughness(manning.as_ref(), friction.classes.as_ref());
        let field = match &friction.zones {
            Some(zones) => self.zoned(&key, zones, friction, manning),
            None if friction.classes.is_some() || friction.zone_field.is_some() => self.incomplete(
                &table,
                "there are no `zones` for the classes",
                "add `zones`, a raster of classes or a file of polygons",
            ),
            None if friction.manning.is_none() && friction.scale.is_some() => self.incomplete(
                &table,
                "there is no n for `scale` to multiply",
                "add `manning` or `zones`",
            ),
            None if friction.manning.is_none() => {
                self.warn(
                    &key,
                    "none is given, so the bed has no friction; a natural channel has about 0.035",
                );
                Some(Field::Uniform(0.0))
            }
            None => manning,
        };
        field
            .filter(|_| !self.has_fault_in(&table))
            .map_or(STAND_IN, |field| scaled(field, friction.scale))
    }

    fn warn_of_high_roughness(&mut self, manning: Option<&Field>, classes: Option<&Classes>) {
        const TOO_HIGH: &str =
            "n is above 1, where real surfaces have 0.01 to 0.2; Strickler's k is 1/n";
        let layout = self.frame.as_ref().map(|frame| frame.layout);
        // A raster may stand for buildings by a high n, but not everywhere.
        let least = manning.zip(layout);
        let least = least.and_then(|(field, layout)| sampled_range(field, &layout));
        if least.is_some_and(|[least, most]| least >= 1.0 && most > 1.0) {
            let advice = match manning {
                Some(Field::Rows(_)) => ", and a raster of classes belongs in `zones`",
                _ => "",
            };
            self.warn("friction.manning", format!("{TOO_HIGH}{advice}"));
        }
        for (class, _) in classes.into_iter().flatten().filter(|(_, n)| n.0 > 1.0) {
            self.warn(Key::of("friction.classes").child(class), TOO_HIGH);
        }
    }

    fn zoned(
        &mut self,
        key: &Key,
        zones: &ground::Zones,
        friction: &Friction,
        outside: Option<Field>,
    ) -> Option<Field> {
        let (path, file) = match zones {
            ground::Zones::Path(path) => (path, None),
            ground::Zones::File(file) => (&file.file, Some(file)),
        };
        let zones = if is_vector(path.0.as_ref()) {
            let features = self.features(key, path, file.and_then(|file| file.crs.as_ref()))?;
            self.polygon_zones(key, features, friction)?
        } else {
            self.raster_zones(key, path, file, friction)?
        };
        let layout = self.frame.as_ref()?.layout;
        Some(Field::Rows(match outside {
            Some(outside) => Arc::new(Overlay {
                zones,
                outside,
                layout,
            }),
            None => zones,
        }))
    }

    fn raster_zones(
        &mut self,
        key: &Key,
        path: &FilePath,
        file: Option<&RasterFile>,
        friction: &Friction,
    ) -> Option<Arc<dyn RowSource>> {
        let table = key.parent();
        self.refuse_unused(
            &table,
            &[("zone_field", friction.zone_field.is_some())],
            "a raster of classes has no attributes",
        );
        let raster = self.raster(key, path, file);
        let Some(classes) = &friction.classes else {
            return self.incomplete(
                &table,
                "a raster of zones needs `classes`",
                "add classes = { 1 = 0.03, 2 = 0.08 }, or give a raster of n as `manning`",
            );
        };
        let mut roughness = Vec::new();
        for (class, n) in classes {
            match class.parse::<f64>() {
                Ok(class) => roughness.push((class, n.0)),
                Err(_) => self.faults.push(
                    table
                        .child("classes")
                        .child(class)
                        .fault("a raster's classes are numbers", "use the class's number"),
                ),
            }
        }
        let classes = self.on_terrain(key, &raster?, Resampling::Classes, 1.0)?;
        Some(Arc::new(Classified { classes, roughness }))
    }

    fn polygon_zones(
        &mut self,
        key: &Key,
        features: Vec<Feature>,
        friction: &Friction,
    ) -> Option<Arc<dyn RowSource>> {
        let default_field = if friction.classes.is_some() {
            "class"
        } else {
            "manning"
        };
        let field = friction.zone_field.as_deref().unwrap_or(default_field);
        let (mut zones, mut unknown) = (Vec::new(), Vec::new());
        for feature in &features {
            let Geometry::Polygon(polygon) = &feature.geometry else {
                continue;
            };
            let Some(value) = feature.attribute(field) else {
                let names: Vec<_> = feature.attributes.iter().map(|pair| &pair.0).collect();
                let remedy = format!(
                    "fill it in, or set `zone_field` to another attribute: {}",
                    listed(&names)
                );
                return self.refuse(
                    key,
                    format!("feature {} has no `{field}`", feature.number),
                    remedy,
                );
            };
            match roughness_of(value, friction.classes.as_ref()) {
                Some(n) => zones.push((polygon.clone(), n)),
                None => unknown.push(value),
            }
        }
        unknown.sort_unstable();
        unknown.dedup();
        if !unknown.is_empty() {
            let cause = format!(
                "no Manning's n is known for the `{field}` {}",
                listed(&unknown)
            );
            return self.refuse(key, cause, "give each one its n in `classes`");
        }
        if zones.is_empty() {
            return self.refuse(
                key,
                "the file holds no polygons",
                "draw the zones as polygons",
            );
        }
        Some(Arc::new(Zones::new(self.frame.as_ref()?.layout, zones)))
    }
}

fn scaled(field: Field, scale: Option<f64>) -> Field {
    match (field, scale) {
        (field, None) => field,
        (Field::Uniform(n), Some(scale)) => Field::Uniform(n * scale),
        (Field::Rows(source), Some(scale)) => Field::Rows(Arc::new(Scaled { source, scale })),
    }
}

#[derive(Debug)]
struct Scaled {
    source: Arc<dyn RowSource>,
    scale: f64,
}

impl RowSource for Scaled {
    fn read_rows(&self, rows: Range<usize>) -> Result<Array2<f64>, ReadError> {
        Ok(self.source.read_rows(rows)? * self.scale)
    }
}

fn roughness_of(attribute: &str, classes: Option<&Classes>) -> Option<f64> {
    match classes {
        Some(classes) => classes.get(attribute).map(|n| n.0),
        None => attribute.parse().ok().filter(|n| (0.0..=10.0).contains(n)),
    }
}

/// A raster of classes, read as their roughness.
#[derive(Debug)]
struct Classified {
    classes: Arc<dyn RowSource>,
    roughness: Vec<(f64, f64)>,
}

impl RowSource for Classified {
    fn read_rows(&self, rows: Range<usize>) -> Result<Array2<f64>, ReadError> {
        const MOST_NAMED: usize = 20;
        let mut values = self.classes.read_rows(rows)?;
        let mut unknown = Vec::new();
        for value in values.iter_mut().filter(|value| !value.is_nan()) {
            match self.roughness.iter().find(|(class, _)| class == value) {
                Some((_, n)) => *value = *n,
                None if unknown.len() < MOST_NAMED && !unknown.contains(value) => {
                    unknown.push(*value)
                }
                None => {}
            }
        }
        if unknown.is_empty() {
            return Ok(values);
        }
        unknown.sort_by(f64::total_cmp);
        let unknown: Vec<_> = unknown.iter().map(f64::to_string).collect();
        Err(ReadError(format!(
            "no Manning's n is known for the class {}; give each one its n in `classes`",
            listed(&unknown)
        )))
    }
}

/// Zones, with another field where there are none.
#[derive(Debug)]
struct Overlay {
    zones: Arc<dyn RowSource>,
    outside: Field,
    layout: Layout,
}

impl RowSource for Overlay {
    fn read_rows(&self, rows: Range<usize>) -> Result<Array2<f64>, ReadError> {
        let mut values = self.zones.read_rows(rows.clone())?;
        values.zip_mut_with(
            &self.outside.read_rows(&self.layout, rows)?,
            |value, outside| {
                if value.is_nan() {
                    *value = *outside;
                }
            },
        );
        Ok(values)
    }
}
