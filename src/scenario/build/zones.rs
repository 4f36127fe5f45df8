//! Classes of land use or soil, as a field of the value that each class has.

use std::ops::Range;
use std::sync::Arc;

use ndarray::Array2;

use super::Builder;
use super::layer::polygon;
use crate::input::{Feature, Resampling, Zones, is_vector};
use crate::model::{Field, Layout, ReadError, RowSource};
use crate::scenario::fault::listed;
use crate::scenario::key::Key;
use crate::scenario::keys::values::{self, RasterFile};

/// What the file at a `zones` key holds.
pub(super) enum Zoning {
    Raster(Arc<dyn RowSource>),
    Polygons(Vec<Feature>),
}

/// One value for each class, and how to speak of it.
pub(super) struct Legend<'a> {
    /// Of the table of classes.
    pub key: Key,
    /// Such as "Manning's n".
    pub noun: &'a str,
    pub remedy: &'a str,
    pub values: Vec<(&'a String, f64)>,
}

impl Builder<'_> {
    pub(super) fn zoning(&mut self, key: &Key, zones: &values::Zones) -> Option<Zoning> {
        let (path, file) = match zones {
            values::Zones::Path(path) => (path, None),
            values::Zones::File(file) => (&file.raster.file, Some(file)),
        };
        let raster: Option<&RasterFile> = file.map(|file| &file.raster);
        let layer = file.and_then(|file| file.layer.as_ref());
        if !is_vector(path.0.as_ref()) {
            self.refuse_unused(key, &[("layer", layer.is_some())], "a raster has no layers");
            let raster = self.raster(key, path, raster)?;
            return self
                .on_terrain(key, &raster, Resampling::Classes, 1.0)
                .map(Zoning::Raster);
        }
        let mut features =
            self.features(key, path, raster.and_then(|it| it.crs.as_ref()), layer)?;
        features.retain(|feature| polygon(feature).is_some());
        if features.is_empty() {
            return self.refuse(
                key,
                "the file holds no polygons",
                "draw the zones as polygons",
            );
        }
        Some(Zoning::Polygons(features))
    }

    /// NaN outside the zones. `field` is the polygons' attribute that holds their class.
    pub(super) fn by_class(
        &mut self,
        key: &Key,
        zoning: &Zoning,
        field: &str,
        legend: &Legend,
    ) -> Option<Arc<dyn RowSource>> {
        let classes = match zoning {
            Zoning::Raster(classes) => classes.clone(),
            Zoning::Polygons(features) => {
                let value_of =
                    |class: &str| legend.values.iter().find(|it| it.0 == class).map(|it| it.1);
                return self.by_attribute(key, features, field, legend, value_of);
            }
        };
        let mut values = Vec::new();
        for (class, value) in &legend.values {
            match class.parse::<f64>() {
                Ok(class) => values.push((class, *value)),
                Err(_) => self.faults.push(
                    legend
                        .key
                        .child(class)
                        .fault("a raster's classes are numbers", "use the class's number"),
                ),
            }
        }
        Some(Arc::new(Classified {
            classes,
            values,
            noun: legend.noun.to_owned(),
            remedy: legend.remedy.to_owned(),
        }))
    }

    pub(super) fn by_attribute(
        &mut self,
        key: &Key,
        features: &[Feature],
        field: &str,
        legend: &Legend,
        value_of: impl Fn(&str) -> Option<f64>,
    ) -> Option<Arc<dyn RowSource>> {
        let (mut zones, mut unknown) = (Vec::new(), Vec::new());
        for feature in features {
            let Some(text) = feature.attribute(field) else {
                let names = Vec::from_iter(feature.attributes.iter().map(|pair| &pair.0));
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
            match value_of(text) {
                Some(value) => zones.push((polygon(feature)?, value)),
                None => unknown.push(text),
            }
        }
        unknown.sort_unstable();
        unknown.dedup();
        if !unknown.is_empty() {
            let cause = format!(
                "no {} is known for the `{field}` {}",
                legend.noun,
                listed(&unknown)
            );
            return self.refuse(key, cause, legend.remedy);
        }
        Some(Arc::new(Zones::new(self.frame.as_ref()?.layout, zones)))
    }
}

/// A raster of classes, read as their values.
#[derive(Debug)]
struct Classified {
    classes: Arc<dyn RowSource>,
    values: Vec<(f64, f64)>,
    noun: String,
    remedy: String,
}

impl RowSource for Classified {
    fn read_rows(&self, rows: Range<usize>) -> Result<Array2<f64>, ReadError> {
        const MOST_NAMED: usize = 20;
        let mut values = self.classes.read_rows(rows)?;
        let mut unknown = Vec::new();
        for value in values.iter_mut().filter(|value| !value.is_nan()) {
            match self.values.iter().find(|(class, _)| class == value) {
                Some((_, own)) => *value = *own,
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
        let unknown = listed(&Vec::from_iter(unknown.iter().map(f64::to_string)));
        Err(ReadError(format!(
            "no {} is known for the class {unknown}; {}",
            self.noun, self.remedy
        )))
    }
}

/// Zones, with another field where there are none.
#[derive(Debug)]
pub(super) struct Overlay {
    zones: Arc<dyn RowSource>,
    outside: Field,
    layout: Layout,
}

impl Overlay {
    pub fn field(zones: Arc<dyn RowSource>, outside: Field, layout: Layout) -> Field {
        Field::Rows(Arc::new(Self {
            zones,
            outside,
            layout,
        }))
    }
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
