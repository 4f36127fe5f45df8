//! Buildings from their footprints: blocks on the terrain, or rough ground.

use std::sync::Arc;

use super::Builder;
use super::layer::polygon;
use super::zones::Overlay;
use crate::earthworks::{Action, Areas, Edit, Shape};
use crate::input::Zones;
use crate::model::{Field, Model};
use crate::output::words::count;
use crate::scenario::key::Key;
use crate::scenario::keys::edit::Buildings;

impl Builder<'_> {
    /// The bed with the buildings' blocks on it.
    pub(super) fn buildings(&mut self, buildings: &Buildings, bed: Field) -> Option<Field> {
        const REMEDY: &str = "give `height` for blocks, or `manning` for rough ground";
        let table = Key::of("buildings");
        let features = self.area_features(&table.child("footprints"), &buildings.footprints)?;
        self.footprints = features.iter().filter_map(polygon).collect();
        self.note(&table, count(features.len() as u64, "footprint"));
        let (height, ground) = match (&buildings.height, buildings.manning, &bed) {
            (Some(height), None, Field::Rows(ground)) => (height, ground),
            (None, None, _) => {
                return self.incomplete(&table, "the buildings have no effect", REMEDY);
            }
            (Some(_), Some(_), _) => {
                return self.refuse(&table, "they are given in two ways", REMEDY);
            }
            _ => return Some(bed),
        };
        let unit = self.length_unit(&table.child("unit"), buildings.unit.as_ref())?;
        let mut blocks = Vec::new();
        for feature in &features {
            let height = self.size(&table.child("height"), height, feature, unit)?;
            blocks.push((polygon(feature)?, vec![height]));
        }
        let mut roofs = Areas::new(self.frame.as_ref()?.layout, blocks);
        self.of_terrain(roofs.stand_on(ground.as_ref()))?;
        let edit = Edit {
            action: Action::RaiseTo,
            shape: Shape::Areas(roofs),
        };
        self.with_edits(ground.clone(), &[table], vec![edit])
            .map(Field::Rows)
    }

    /// Gives the footprints their roughness, and seals them.
    pub(super) fn cover_footprints(&self, buildings: &Buildings, model: &mut Model) {
        let layout = model.layout;
        let covered = |outside: &Field, value: f64| {
            let zones = self.footprints.iter().map(|it| (it.clone(), value));
            Overlay::field(Arc::new(Zones::new(layout, zones)), outside.clone(), layout)
        };
        if let Some(manning) = buildings.manning {
            model.manning = covered(&model.manning, manning);
            if let Some(shallow) = &mut model.shallow_roughness {
                shallow.manning = covered(&shallow.manning, manning);
            }
        }
        model.ground.impervious = covered(&model.ground.impervious, 1.0);
    }
}
