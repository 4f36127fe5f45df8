//! Edits of the terrain.

use std::sync::Arc;

use super::Builder;
use super::layer::{polygon, vertices};
use crate::earthworks::{Action, Areas, Edit, Edited, Effect, Ribbon, Shape, Strip};
use crate::input::{Feature, Geometry, Quantity, Unit};
use crate::model::{Point, RowSource};
use crate::output::words::{count, volume};
use crate::scenario::key::Key;
use crate::scenario::keys::edit::{self as keys, Amount, Heights};
use crate::scenario::keys::values::{Area, Entries, Line, Vector};

/// An edit's lines or outlines, to be drawn.
#[derive(Debug)]
pub(crate) struct Drawing {
    pub name: String,
    pub segments: Vec<[Point; 2]>,
}

/// How an edit's numbers become metres.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    pub unit: Unit,
    pub offset: f64,
}

impl Builder<'_> {
    pub(super) fn edited(
        &mut self,
        ground: Arc<dyn RowSource>,
        entries: &Entries<keys::Edit>,
    ) -> Option<Arc<dyn RowSource>> {
        let (mut keys, mut edits) = (Vec::new(), Vec::new());
        for (key, entry) in entries.keyed("terrain.edit") {
            self.claim(&key, key.name(), &["--set"]);
            if let Some(edit) = self.edit(&key, &entry.keys) {
                keys.push(key);
                edits.push(edit);
            }
        }
        self.with_edits(ground, &keys, edits)
    }

    /// Notes what each edit does, under its key.
    pub(super) fn with_edits(
        &mut self,
        ground: Arc<dyn RowSource>,
        keys: &[Key],
        edits: Vec<Edit>,
    ) -> Option<Arc<dyn RowSource>> {
        if edits.is_empty() {
            return Some(ground);
        }
        let edited = Edited {
            ground,
            layout: self.frame.as_ref()?.layout,
            edits,
        };
        let effects = self.of_terrain(edited.effects())?;
        for ((key, edit), effect) in keys.iter().zip(&edited.edits).zip(effects) {
            self.judge(key, effect);
            if matches!(edit.shape, Shape::Channel(_)) {
                self.warn_of_raised_bed(key, effect, &edited.layout);
            }
        }
        Some(Arc::new(edited))
    }

    fn judge(&mut self, key: &Key, effect: Effect) {
        // Few dams are higher, and a level in feet that is read as metres is mostly more.
        const LARGEST: f64 = 50.0;
        if effect.covered == effect.empty {
            let remedy =
                "give it in the terrain's map coordinates; an area must hold a pixel's centre";
            return self
                .faults
                .push(key.fault("it covers no pixel of the terrain", remedy));
        }
        let [fill, cut] = [effect.fill, effect.cut].map(volume);
        let pixels = count(effect.changed as u64, "pixel");
        self.note(
            key,
            format!("changes {pixels}, with {fill} of fill and {cut} of cut"),
        );
        if effect.changed == 0 {
            self.warn(key, "it changes nothing, since the ground is at or beyond its level already; give levels on the terrain's datum, and check their `unit`");
        }
        if effect.largest.abs() > LARGEST {
            let metres = effect.largest.abs();
            self.warn(key, format!("it moves the ground by up to {metres:.0} m; give levels on the terrain's datum, and check their `unit`"));
        }
        if effect.empty > 0 {
            let pixels = count(effect.empty as u64, "pixel");
            self.note(key, format!("no-data stays as it is on {pixels}"));
        }
    }

    pub(super) fn length_unit(&mut self, key: &Key, text: Option<&String>) -> Option<Unit> {
        let unit = self.unit(key, text, Quantity::Length)?;
        Some(unit.unwrap_or(Quantity::Length.default_unit()))
    }

    fn edit(&mut self, key: &Key, edit: &keys::Edit) -> Option<Edit> {
        const ACTIONS: &str =
            "give one of `raise_to`, `lower_to`, `level`, `add` and `cross_sections`";
        let scale = Scale {
            unit: self.length_unit(&key.child("unit"), edit.unit.as_ref())?,
            offset: edit.offset.unwrap_or(0.0),
        };
        let features = self.edit_features(key, edit)?;
        let widths = self.widths(key, edit, &features)?;
        let actions = [
            ("raise_to", Action::RaiseTo, &edit.raise_to),
            ("lower_to", Action::LowerTo, &edit.lower_to),
            ("level", Action::Level, &edit.level),
            ("add", Action::Add, &edit.add),
        ];
        let given = actions
            .iter()
            .filter_map(|it| Some((it.0, it.1, it.2.as_ref()?)));
        let (name, action, heights) = match (&Vec::from_iter(given)[..], &edit.cross_sections) {
            (&[only], None) => only,
            ([], Some(sections)) => {
                let width = edit.width.as_ref().map(|_| widths[0]);
                let channel = self.channel(key, sections, &features, width, scale)?;
                return Some(Edit {
                    action: Action::Level,
                    shape: Shape::Channel(channel),
                });
            }
            ([], None) => return self.incomplete(key, "the edit does nothing", ACTIONS),
            _ => return self.refuse(key, "the edit does several things", ACTIONS),
        };
        let key = key.child(name);
        self.warn_of_mixed_units(&key, edit.unit.is_some());
        let heights = match (heights, table_of(edit)) {
            (Heights::Each(Amount::Attribute { attribute }), Some(table)) => {
                self.heights_of_rows(&key, table, attribute, &features, scale)?
            }
            _ => {
                let heights = features
                    .iter()
                    .map(|it| self.heights(&key, heights, it, scale));
                heights.collect::<Option<_>>()?
            }
        };
        let layout = self.frame.as_ref()?.layout;
        let shape = if edit.area.is_some() {
            Shape::Areas(Areas::new(
                layout,
                features.iter().filter_map(polygon).zip(heights).collect(),
            ))
        } else {
            let strips = features
                .iter()
                .zip(widths)
                .map(|(it, width)| Strip::new(layout, vertices(it), width));
            Shape::Lines(
                strips
                    .zip(heights)
                    .map(|(strip, heights)| Ribbon::new(strip, heights))
                    .collect(),
            )
        };
        Some(Edit { action, shape })
    }

    fn edit_features(&mut self, key: &Key, edit: &keys::Edit) -> Option<Vec<Feature>> {
        let features = match (&edit.line, &edit.area) {
            (Some(line), None) => self.line_features(&key.child("line"), line)?,
            (None, Some(area)) => {
                let of_lines = [
                    ("width", edit.width.is_some()),
                    ("cross_sections", edit.cross_sections.is_some()),
                ];
                self.refuse_unused(key, &of_lines, "this goes with a `line`, and not an `area`");
                self.area_features(&key.child("area"), area)?
            }
            (None, None) => {
                return self.incomplete(key, "the edit has no place", "add `line` or `area`");
            }
            _ => {
                return self.refuse(
                    &key.child("area"),
                    "`line` is given as well",
                    "keep one of the two",
                );
            }
        };
        self.drawings.push(Drawing {
            name: key.name().to_owned(),
            segments: features.iter().flat_map(segments).collect(),
        });
        Some(features)
    }

    fn widths(&mut self, key: &Key, edit: &keys::Edit, features: &[Feature]) -> Option<Vec<f64>> {
        let unit = self.length_unit(&key.child("width_unit"), edit.width_unit.as_ref())?;
        let width = |feature| match &edit.width {
            Some(width) => self.size(&key.child("width"), width, feature, unit),
            None => Some(0.0),
        };
        features.iter().map(width).collect()
    }

    /// A length that cannot be negative, in metres.
    pub(super) fn size(
        &mut self,
        key: &Key,
        amount: &Amount,
        feature: &Feature,
        unit: Unit,
    ) -> Option<f64> {
        let size = match amount {
            Amount::Number(number) => number * unit.to_si,
            Amount::Attribute { attribute } => self.length_of(key, feature, attribute, unit)?,
        };
        if size < 0.0 {
            let cause = format!("that of feature {} is negative", feature.number);
            return self.refuse(key, cause, "it must be 0 or more");
        }
        Some(size)
    }

    /// For each of the `features` that a table's rows were joined into, one at each vertex.
    fn heights_of_rows(
        &mut self,
        key: &Key,
        table: &Vector,
        attribute: &str,
        features: &[Feature],
        scale: Scale,
    ) -> Option<Vec<Vec<f64>>> {
        let rows = self.again(|it| it.layer(key, table))?;
        let mut heights = rows
            .iter()
            .map(|row| Some(self.length_of(key, row, attribute, scale.unit)? + scale.offset));
        features
            .iter()
            .map(|it| heights.by_ref().take(vertices(it).len()).collect())
            .collect()
    }

    /// One for the feature, or one for each of its vertices, in metres.
    fn heights(
        &mut self,
        key: &Key,
        heights: &Heights,
        feature: &Feature,
        scale: Scale,
    ) -> Option<Vec<f64>> {
        let numbers = match (heights, &feature.geometry) {
            (Heights::Each(Amount::Number(number)), _) => std::slice::from_ref(number),
            (
                Heights::Each(Amount::Attribute { attribute }),
                Geometry::Line {
                    heights: Some(own), ..
                },
            ) if attribute.eq_ignore_ascii_case("z") && feature.attribute("z").is_none() => own,
            (Heights::Each(Amount::Attribute { attribute }), _) => {
                return Some(vec![
                    self.length_of(key, feature, attribute, scale.unit)? + scale.offset,
                ]);
            }
            (Heights::Vertices(numbers), _) if numbers.len() == vertices(feature).len() => numbers,
            (Heights::Vertices(numbers), _) => {
                let cause = format!(
                    "there are {} numbers for {} vertices",
                    numbers.len(),
                    vertices(feature).len()
                );
                return self.refuse(key, cause, "give one for each vertex, or a single number");
            }
        };
        Some(
            numbers
                .iter()
                .map(|number| number * scale.unit.to_si + scale.offset)
                .collect(),
        )
    }
}

fn table_of(edit: &keys::Edit) -> Option<&Vector> {
    match (&edit.line, &edit.area) {
        (Some(Line::File(file)), _) | (_, Some(Area::File(file))) if file.is_table() => Some(file),
        _ => None,
    }
}

fn segments(feature: &Feature) -> Vec<[Point; 2]> {
    let sides = |ring: &[Point], is_closed: bool| {
        let next = ring[1..].iter().chain(&ring[..usize::from(is_closed)]);
        Vec::from_iter(ring.iter().zip(next).map(|(a, b)| [*a, *b]))
    };
    match &feature.geometry {
        Geometry::Polygon(polygon) => polygon
            .rings
            .iter()
            .flat_map(|ring| sides(ring, true))
            .collect(),
        _ => sides(vertices(feature), false),
    }
}
