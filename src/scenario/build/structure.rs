//! Weirs and levees, gates, culverts and pumps.

use super::Builder;
use super::series::Reading;
use crate::input::Quantity;
use crate::model::{Barrel, Breach, BreachTrigger, Field, Structure, StructureKind};
use crate::scenario::duration::rounded;
use crate::scenario::key::Key;
use crate::scenario::keys::structure::{self as keys, Crest, Culvert};
use crate::scenario::keys::values::Entries;
use crate::simulation::Subject;

/// Of a broad crest, m^½/s.
const WEIR_COEFFICIENT: f64 = 1.7;
/// Of a sharp-edged opening.
const ORIFICE_COEFFICIENT: f64 = 0.6;

impl Builder<'_> {
    pub(super) fn structures(
        &mut self,
        entries: &Entries<keys::Structure>,
        bed: Option<&Field>,
    ) -> Vec<Structure> {
        let mut structures = Vec::new();
        for (key, entry) in entries.keyed("structure") {
            let kind = self.structure(&key, &entry.keys);
            self.claim(&key, key.name(), &["sections.csv", "summary.json"]);
            let Some(kind) = kind else { continue };
            self.warn_of_feet(&key, &kind, bed);
            self.subjects
                .push((Subject::Structure(structures.len()), key.clone()));
            structures.push(Structure {
                name: key.name().to_owned(),
                kind,
            });
        }
        structures
    }

    /// A level in feet, taken for metres, makes a levee that nothing overtops or a pump that never
    /// starts, and the run would look sound.
    fn warn_of_feet(&mut self, key: &Key, kind: &StructureKind, bed: Option<&Field>) -> Option<()> {
        const HIGHEST_ABOVE_GROUND: f64 = 15.0;
        let unit = self.terrain_unit.filter(|unit| unit.to_si < 1.0)?;
        let (name, level, place) = match kind {
            StructureKind::Weir { line, crest, .. } => ("crest", crest[0], line[0]),
            StructureKind::Gate { line, sill, .. } => ("sill", *sill, line[0]),
            StructureKind::Culvert { from, invert, .. } => ("invert", *invert, *from),
            StructureKind::Pump { from, level, .. } => ("level", *level, *from),
        };
        let layout = self.frame.as_ref()?.layout;
        let (column, row) = layout.locate(place)?;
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

    fn structure(&mut self, key: &Key, structure: &keys::Structure) -> Option<StructureKind> {
        Some(match structure {
            keys::Structure::Weir {
                line,
                crest,
                coefficient,
                breach,
            } => {
                let breach = breach
                    .as_ref()
                    .and_then(|breach| self.breach(&key.child("breach"), breach));
                let line = self.line(&key.child("line"), line)?;
                let crest = match crest {
                    Crest::Level(level) => vec![*level; line.len()],
                    Crest::Levels(levels) if levels.len() == line.len() => levels.clone(),
                    Crest::Levels(levels) => {
                        let cause = format!(
                            "there are {} levels for the line's {} points",
                            levels.len(),
                            line.len()
                        );
                        return self.refuse(
                            &key.child("crest"),
                            cause,
                            "give one for each point, or a single number",
                        );
                    }
                };
                StructureKind::Weir {
                    line,
                    crest,
                    coefficient: coefficient.unwrap_or(WEIR_COEFFICIENT),
                    breach,
                }
            }
            keys::Structure::Gate {
                line,
                sill,
                opening,
                coefficient,
                options,
            } => {
                let reading = Reading::of(Quantity::Length, options).never_negative();
                let opening = self.series(&key.child("opening"), opening, reading);
                StructureKind::Gate {
                    line: self.line(&key.child("line"), line)?,
                    sill: *sill,
                    opening: opening?,
                    coefficient: coefficient.unwrap_or(ORIFICE_COEFFICIENT),
                }
            }
            keys::Structure::Culvert(culvert) => {
                let barrel = self.barrel(key, culvert);
                let [from, to] = [("from", &culvert.from), ("to", &culvert.to)]
                    .map(|(name, end)| self.point(&key.child(name), end));
                StructureKind::Culvert {
                    from: from?,
                    to: to?,
                    barrel: barrel?,
                    invert: culvert.invert,
                    coefficient: culvert.coefficient.unwrap_or(ORIFICE_COEFFICIENT),
                    flap: culvert.flap.unwrap_or(false),
                }
            }
            keys::Structure::Pump {
                from,
                to,
                level,
                capacity,
            } => {
                let from = self.point(&key.child("from"), from);
                let to = match to {
                    Some(to) => Some(self.point(&key.child("to"), to)?),
                    None => None,
                };
                StructureKind::Pump {
                    from: from?,
                    to,
                    level: *level,
                    capacity: *capacity,
                }
            }
        })
    }

    fn barrel(&mut self, key: &Key, culvert: &Culvert) -> Option<Barrel> {
        let remedy = "give `diameter`, or `width` and `height`";
        match (culvert.diameter, culvert.width, culvert.height) {
            (Some(diameter), None, None) => Some(Barrel::Round { diameter }),
            (None, Some(width), Some(height)) => Some(Barrel::Box { width, height }),
            (Some(_), ..) => self.refuse(
                &key.child("diameter"),
                "the culvert is both round and a box",
                remedy,
            ),
            (None, ..) => self.incomplete(key, "the culvert's size is incomplete", remedy),
        }
    }

    fn breach(&mut self, key: &Key, breach: &keys::Breach) -> Option<Breach> {
        let trigger = match (&breach.time, breach.level) {
            (Some(time), None) => self
                .seconds(&key.child("time"), time)
                .map(BreachTrigger::Time),
            (None, Some(level)) => Some(BreachTrigger::Level(level)),
            (Some(_), Some(_)) => self.refuse(
                &key.child("level"),
                "`time` is given as well",
                "keep one of the two",
            ),
            (None, None) => {
                self.incomplete(key, "nothing starts the breach", "add `time` or `level`")
            }
        };
        let duration = breach.duration.as_ref().map_or(Some(0.0), |duration| {
            self.seconds(&key.child("duration"), duration)
        });
        Some(Breach {
            at: self.point(&key.child("at"), &breach.at)?,
            trigger: trigger?,
            width: breach.width,
            bottom: breach.bottom,
            duration: duration?,
        })
    }
}
