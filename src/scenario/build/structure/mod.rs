//! `[[structure]]`.

mod crossing;
mod layer;
mod levee;
mod pump;

use super::Builder;
use crate::input::Geometry;
use crate::model::{Field, Gauge, Structure, StructureKind};
use crate::scenario::duration::rounded;
use crate::scenario::key::Key;
use crate::scenario::keys::structure as keys;
use crate::scenario::keys::values::Entries;
use crate::simulation::Subject;

/// Of a sharp-edged opening.
const ORIFICE_COEFFICIENT: f64 = 0.6;

/// The rest of the model, as far as a structure needs it.
#[derive(Clone, Copy)]
struct Setting<'a> {
    bed: Option<&'a Field>,
    gauges: &'a [Gauge],
    /// The parts of its feature, if it comes from a layer.
    drawn: Option<&'a [Geometry]>,
}

impl Builder<'_> {
    pub(super) fn structures(
        &mut self,
        entries: &Entries<keys::Structure>,
        bed: Option<&Field>,
        gauges: &[Gauge],
    ) -> Vec<Structure> {
        let (mut structures, drawn) = (Vec::new(), None);
        let setting = Setting { bed, gauges, drawn };
        for (key, entry) in entries.keyed("structure") {
            let keys::Structure::Layer(layer) = &entry.keys else {
                self.add_structure(&key, &entry.keys, setting, &mut structures);
                continue;
            };
            for row in self.structure_rows(&key, layer).unwrap_or_default() {
                let drawn = Some(&row.parts[..]);
                let setting = Setting { drawn, ..setting };
                self.add_structure(&row.key, &row.keys, setting, &mut structures);
            }
        }
        structures
    }

    fn add_structure(
        &mut self,
        key: &Key,
        keys: &keys::Structure,
        setting: Setting<'_>,
        structures: &mut Vec<Structure>,
    ) {
        let kind = match keys {
            keys::Structure::Weir(it) => self.weir(key, it, setting).map(StructureKind::Weir),
            keys::Structure::Gate(it) => self.gate(key, it, setting).map(StructureKind::Gate),
            keys::Structure::Culvert(it) => self.culvert(key, it).map(StructureKind::Culvert),
            keys::Structure::Bridge(it) => self.bridge(key, it).map(StructureKind::Bridge),
            keys::Structure::Pump(it) => self.pump(key, it).map(StructureKind::Pump),
            keys::Structure::Rating(it) => self.rating(key, it).map(StructureKind::Rating),
            keys::Structure::Layer(_) => self.refuse(
                &key.child("type"),
                "a feature of a layer cannot be a layer",
                "give it the type of a structure",
            ),
        };
        self.claim(key, key.name(), &["sections.csv", "summary.json"]);
        if let Some(kind) = kind {
            self.warn_of_feet(key, &kind, setting.bed);
            self.subjects
                .push((Subject::Structure(structures.len()), key.clone()));
            structures.push(Structure {
                name: key.name().to_owned(),
                kind,
            });
        }
    }

    /// A level in feet, taken for metres, makes a levee that nothing overtops or a pump that never
    /// starts, and the run would look sound.
    fn warn_of_feet(&mut self, key: &Key, kind: &StructureKind, bed: Option<&Field>) -> Option<()> {
        const HIGHEST_ABOVE_GROUND: f64 = 15.0;
        let unit = self.terrain_unit.filter(|unit| unit.to_si < 1.0)?;
        let (name, level) = match kind {
            StructureKind::Weir(weir) => ("crest", weir.parts[0].crest[0]),
            StructureKind::Gate(gate) => ("sill", gate.sill),
            StructureKind::Culvert(culvert) => ("invert", culvert.inverts[0]),
            StructureKind::Bridge(bridge) => ("top", bridge.top[0]),
            StructureKind::Pump(pump) => (pump.start.map_or("level", |_| "stop"), pump.level),
            StructureKind::Rating(rating) => ("sill", rating.sill),
        };
        let layout = self.frame.as_ref()?.layout;
        let (column, row) = layout.locate(kind.lines()[0][0])?;
        let ground = bed?.read_rows(&layout, row..row + 1).ok()?[[0, column]];
        let (height, converted) = (level - ground, level * unit.to_si);
        (height > HIGHEST_ABOVE_GROUND && (converted - ground).abs() < height).then(|| {
            let advice = format!(
                "levels are metres, and {level} {} would be {}",
                unit.name,
                rounded(converted)
            );
            self.warn(
                key.child(name),
                format!("this is {height:.0} m above the ground; {advice}"),
            );
        })
    }

    /// Refuses a list of `levels` that has not one for each of a line's `points`.
    fn one_for_each(&mut self, key: &Key, levels: &[f64], points: usize) -> Option<Vec<f64>> {
        if levels.len() == points {
            return Some(levels.to_vec());
        }
        let cause = format!(
            "there are {} levels for the line's {points} points",
            levels.len()
        );
        self.refuse(key, cause, "give one for each point, or a single number")
    }
}
