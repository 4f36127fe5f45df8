//! Manning's n, from a field or from zones of land use.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use ndarray::Array2;

use super::Builder;
use super::field::Measure;
use super::levels::sampled_range;
use super::zones::{Legend, Overlay, Zoning};
use crate::model::{Field, ReadError, RowSource};
use crate::scenario::key::Key;
use crate::scenario::keys::ground::{Friction, Roughness};
use crate::scenario::keys::values::Zones;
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
        zones: &Zones,
        friction: &Friction,
        outside: Option<Field>,
    ) -> Option<Field> {
        let table = key.parent();
        let legend = Legend {
            key: table.child("classes"),
            noun: "Manning's n",
            remedy: "give each one its n in `classes`",
            values: friction
                .classes
                .iter()
                .flatten()
                .map(|(class, n)| (class, n.0))
                .collect(),
        };
        let (zoning, field) = (self.zoning(key, zones)?, friction.zone_field.as_deref());
        if matches!(zoning, Zoning::Raster(_)) {
            let of_polygons = [("zone_field", field.is_some())];
            self.refuse_unused(
                &table,
                &of_polygons,
                "a raster of classes has no attributes",
            );
        }
        let zones = match (&zoning, &friction.classes) {
            (_, Some(_)) => self.by_class(key, &zoning, field.unwrap_or("class"), &legend)?,
            (Zoning::Polygons(features), None) => {
                let stated = |text: &str| text.parse().ok().filter(|n| (0.0..=10.0).contains(n));
                self.by_attribute(key, features, field.unwrap_or("manning"), &legend, stated)?
            }
            (Zoning::Raster(_), None) => {
                return self.incomplete(
                    &table,
                    "a raster of zones needs `classes`",
                    "add classes = { 1 = 0.03, 2 = 0.08 }, or give a raster of n as `manning`",
                );
            }
        };
        Some(match outside {
            Some(outside) => Overlay::field(zones, outside, self.frame.as_ref()?.layout),
            None => Field::Rows(zones),
        })
    }
}

pub(super) fn scaled(field: Field, scale: Option<f64>) -> Field {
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
