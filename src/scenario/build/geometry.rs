//! Points and lines, written in the scenario or drawn in a vector file; gauges and sections.

use super::Builder;
use super::joined::joined;
use crate::input::{Feature, Geometry, VectorOptions, read_features};
use crate::model::{Gauge, Point, Section};
use crate::scenario::fault::{listed, suggest};
use crate::scenario::key::Key;
use crate::scenario::keys::{
    self,
    values::{Entries, FilePath, Line, Place, Vector},
};
use crate::simulation::Subject;

/// Which features of a file are wanted.
#[derive(Clone, Copy)]
enum Wanted<'a> {
    All,
    /// The only one, or else the one of this name.
    One(&'a str),
    /// The same, but it may have several parts.
    Parts(&'a str),
}

impl<'a> Wanted<'a> {
    /// An entry with a name is one item; one without stands for its whole file.
    fn by(name: Option<&'a String>) -> Self {
        name.map_or(Self::All, |name| Self::One(name))
    }
}

impl Builder<'_> {
    pub(super) fn gauges(&mut self, entries: &Entries<keys::Gauge>) -> Vec<Gauge> {
        let mut gauges = Vec::new();
        for (key, entry) in entries.keyed("gauge") {
            for (name, at) in self
                .named_points(&key, entry.name.as_ref(), &entry.keys.at)
                .unwrap_or_default()
            {
                self.claim(&key, &name, &["gauges.csv"]);
                self.subjects
                    .push((Subject::Gauge(gauges.len()), key.child("at")));
                gauges.push(Gauge { name, at });
            }
        }
        gauges
    }

    pub(super) fn sections(&mut self, entries: &Entries<keys::Section>) -> Vec<Section> {
        let mut sections = Vec::new();
        for (key, entry) in entries.keyed("section") {
            let lines = self.lines(
                &key.child("line"),
                &entry.keys.line,
                Wanted::by(entry.name.as_ref()),
            );
            for (name, line) in lines.unwrap_or_default() {
                self.claim(&key, &name, &["sections.csv"]);
                self.subjects
                    .push((Subject::Section(sections.len()), key.child("line")));
                sections.push(Section { name, line });
            }
        }
        sections
    }

    /// The points at the `at` of a list's entry.
    pub(super) fn named_points(
        &mut self,
        entry: &Key,
        name: Option<&String>,
        at: &Place,
    ) -> Option<Vec<(String, Point)>> {
        self.points(&entry.child("at"), at, Wanted::by(name))
    }

    pub(super) fn point(&mut self, key: &Key, place: &Place) -> Option<Point> {
        Some(
            self.points(key, place, Wanted::One(key.parent().name()))?
                .pop()?
                .1,
        )
    }

    pub(super) fn line(&mut self, key: &Key, line: &Line) -> Option<Vec<Point>> {
        Some(
            self.lines(key, line, Wanted::One(key.parent().name()))?
                .pop()?
                .1,
        )
    }

    /// A line that may have several parts, each with any heights that its file gives.
    pub(super) fn line_parts(&mut self, key: &Key, line: &Line) -> Option<Vec<Geometry>> {
        let Line::File(file) = line else {
            let (vertices, heights) = (self.line(key, line)?, None);
            return Some(vec![Geometry::Line { vertices, heights }]);
        };
        let entry = key.parent();
        let wanted = Wanted::Parts(entry.name());
        let parts = self.shapes(key, file, wanted, "lines", |geometry| {
            matches!(geometry, Geometry::Line { .. }).then(|| geometry.clone())
        })?;
        Some(parts.into_iter().map(|(_, part)| part).collect())
    }

    fn points(&mut self, key: &Key, place: &Place, wanted: Wanted) -> Option<Vec<(String, Point)>> {
        match place {
            Place::Point(point) => Some(vec![(key.parent().name().to_owned(), point.0)]),
            Place::File(file) => {
                self.shapes(key, file, wanted, "points", |geometry| match geometry {
                    Geometry::Point(point) => Some(*point),
                    _ => None,
                })
            }
        }
    }

    fn lines(
        &mut self,
        key: &Key,
        line: &Line,
        wanted: Wanted,
    ) -> Option<Vec<(String, Vec<Point>)>> {
        let lines = match line {
            Line::Points(points) => vec![(
                key.parent().name().to_owned(),
                points.iter().map(|point| point.0).collect(),
            )],
            Line::File(file) => {
                self.shapes(key, file, wanted, "lines", |geometry| match geometry {
                    Geometry::Line { vertices, .. } => Some(vertices.clone()),
                    _ => None,
                })?
            }
        };
        match lines
            .iter()
            .find(|(_, line)| line.iter().all(|point| *point == line[0]))
        {
            Some((name, _)) => self.refuse(
                key,
                format!("the line of `{name}` has no length"),
                "give two different points or more",
            ),
            None => Some(lines),
        }
    }

    pub(super) fn features(
        &mut self,
        key: &Key,
        path: &FilePath,
        crs: Option<&String>,
        layer: Option<&String>,
    ) -> Option<Vec<Feature>> {
        let crs = self.crs(&key.child("crs"), crs);
        let path = self.find(key, path)?;
        let features = read_features(
            &path,
            self.frame.as_ref()?,
            &VectorOptions {
                crs: crs?,
                layer: layer.cloned(),
            },
        );
        self.read(key, features)
    }

    /// The wanted features of one kind, with their names.
    fn shapes<T>(
        &mut self,
        key: &Key,
        vector: &Vector,
        wanted: Wanted,
        kind: &str,
        shape: impl Fn(&Geometry) -> Option<T>,
    ) -> Option<Vec<(String, T)>> {
        let (path, crs, name_field, feature) = match vector {
            Vector::Path(path) => (path, None, None, None),
            Vector::File(file) => (
                &file.file,
                file.crs.as_ref(),
                file.name_field.as_deref(),
                file.feature.as_deref(),
            ),
        };
        let mut features = self.features(key, path, crs, vector.layer())?;
        if vector.is_table() && kind == "lines" {
            features = joined(&features);
        }
        if let Some(field) = name_field.filter(|field| {
            features
                .iter()
                .all(|feature| feature.attribute(field).is_none())
        }) {
            let names: Vec<_> = features
                .iter()
                .take(1)
                .flat_map(|feature| &feature.attributes)
                .map(|pair| pair.0.as_str())
                .collect();
            return self.refuse(
                &key.child("name_field"),
                format!("{} has no attribute `{field}`", path.0),
                suggest(field, &names),
            );
        }
        let stem = std::path::Path::new(&path.0)
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy();
        let named = features.iter().filter_map(|feature| {
            let name = feature.attribute(name_field.unwrap_or("name"));
            Some((
                name.map_or_else(|| format!("{stem}{}", feature.number), str::to_owned),
                shape(&feature.geometry)?,
            ))
        });
        let mut shapes: Vec<_> = named.collect();
        let names: Vec<_> = shapes.iter().map(|(name, _)| name.clone()).collect();
        let chosen = match wanted {
            Wanted::One(name) if shapes.len() > 1 => feature.or(Some(name)),
            Wanted::Parts(name) if names.iter().any(|it| *it != names[0]) => feature.or(Some(name)),
            _ => feature,
        };
        shapes.retain(|(name, _)| chosen.is_none_or(|chosen| name == chosen));
        match (wanted, &mut shapes[..]) {
            _ if names.is_empty() => self.refuse(
                key,
                format!("{} holds no {kind}", path.0),
                format!("give a file of {kind}"),
            ),
            (_, []) => self.refuse(
                key,
                format!(
                    "none of the {kind} in {} is named `{}`",
                    path.0,
                    chosen.unwrap_or_default()
                ),
                format!(
                    "choose one with {{ file = \"{}\", feature = \"…\" }}: {}",
                    path.0,
                    listed(&names)
                ),
            ),
            (Wanted::All | Wanted::Parts(_), _) => Some(shapes),
            (Wanted::One(name), [only]) => {
                only.0 = name.to_owned();
                Some(shapes)
            }
            (Wanted::One(_), several) => self.refuse(
                key,
                format!(
                    "{} {kind} in {} are named `{}`",
                    several.len(),
                    path.0,
                    chosen.unwrap_or_default()
                ),
                "merge them into one, or give each a name of its own",
            ),
        }
    }
}
