//! Surveyed cross-sections, from points that name their section or from lines with heights.

use super::Builder;
use super::edit::Scale;
use super::layer::vertices;
use crate::earthworks::{Channel, CrossSection, Effect};
use crate::input::{Feature, Geometry};
use crate::model::Layout;
use crate::output::words::{length, number};
use crate::scenario::key::Key;
use crate::scenario::keys::values::Vector;

const NAMES: [&str; 4] = ["section", "xs", "profile", "name"];
const LEVELS: [&str; 5] = ["z", "elevation", "level", "bed", "height"];

/// The first of `names` that the feature has, or else the first of all.
fn first_of<'a>(feature: &Feature, names: &[&'a str]) -> &'a str {
    let known = names.iter().find(|name| feature.attribute(name).is_some());
    known.unwrap_or(&names[0])
}

impl Builder<'_> {
    pub(super) fn channel(
        &mut self,
        edit: &Key,
        file: &Vector,
        lines: &[Feature],
        width: Option<f64>,
        scale: Scale,
    ) -> Option<Channel> {
        let key = edit.child("cross_sections");
        let [centre] = lines else {
            let cause = format!(
                "a channel has one centre line, and there are {}",
                lines.len()
            );
            let remedy = "choose one with { file = \"…\", feature = \"…\" }, or join them";
            return self.refuse(&edit.child("line"), cause, remedy);
        };
        let sections = self.cross_sections(&key, file, scale)?;
        let channel = Channel::new(
            self.frame.as_ref()?.layout,
            vertices(centre),
            &sections,
            width,
        );
        let channel = self.keep(channel.map_err(|(cause, remedy)| key.fault(cause, remedy)))?;
        self.note(
            &key,
            format!(
                "{} sections; {} of the line lie beyond them, and keep their ground",
                sections.len(),
                length(channel.unsurveyed())
            ),
        );
        Some(channel)
    }

    /// A river's bed lies below the surface that lidar sees.
    pub(super) fn warn_of_raised_bed(&mut self, edit: &Key, effect: Effect, layout: &Layout) {
        const MOST_RISE: f64 = 0.5;
        let area = effect.covered as f64 * layout.ground_spacing().iter().product::<f64>();
        let rise = (effect.fill - effect.cut) / area;
        if rise > MOST_RISE {
            self.warn(edit.child("cross_sections"), format!(
                "the surveyed bed lies on average {} m above the ground that it replaces, and will dam the river; give levels on the terrain's datum, and check their `unit`",
                number(rise)
            ));
        }
    }

    fn cross_sections(
        &mut self,
        key: &Key,
        file: &Vector,
        scale: Scale,
    ) -> Option<Vec<CrossSection>> {
        let name_field = match file {
            Vector::File(file) => file.name_field.as_deref(),
            Vector::Path(_) => None,
        };
        let mut sections: Vec<CrossSection> = Vec::new();
        for feature in self.layer(key, file)? {
            let field = name_field.unwrap_or(first_of(&feature, &NAMES));
            match (&feature.geometry, feature.attribute(field)) {
                (
                    Geometry::Line {
                        vertices,
                        heights: Some(heights),
                    },
                    name,
                ) => {
                    let levels = heights.iter().map(|z| z * scale.unit.to_si + scale.offset);
                    sections.push(CrossSection {
                        name: name.map_or(feature.number.to_string(), str::to_owned),
                        points: vertices.iter().copied().zip(levels).collect(),
                    });
                }
                (Geometry::Point(at), Some(name)) => {
                    let level =
                        self.length_of(key, &feature, first_of(&feature, &LEVELS), scale.unit)?;
                    let point = (*at, level + scale.offset);
                    match sections.iter_mut().rfind(|section| section.name == name) {
                        Some(section) => section.points.push(point),
                        None => sections.push(CrossSection {
                            name: name.to_owned(),
                            points: vec![point],
                        }),
                    }
                }
                (Geometry::Point(_), None) => {
                    let cause = format!("point {} has no `{field}`", feature.number);
                    let remedy = "name each point's section; `name_field` chooses the attribute";
                    return self.refuse(key, cause, remedy);
                }
                _ => {
                    let cause = format!("feature {} has no heights", feature.number);
                    return self.refuse(
                        key,
                        cause,
                        "give lines with z, or points with `section` and `z`",
                    );
                }
            }
        }
        Some(sections)
    }
}
