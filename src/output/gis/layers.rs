//! What each layer of the GeoPackage holds.

use super::geopackage::{self, VectorLayer};
use super::outlines::Outlines;
use super::shape::{Kind, Shape};
use crate::input::Geometry;
use crate::model::{Layout, Model};
use crate::output::assets::Exposures;
use crate::output::colour::colour;
use crate::output::crossings::{self, Crossing};
use crate::output::error::Result;
use crate::output::folder::Folder;
use crate::output::grids::Description;
use crate::output::map::{Class, Palette, Ramp};
use crate::output::qgis;
use crate::output::records::GaugeRecord;
use crate::output::sheet::Sheet;
use crate::output::units::Dimension::{Area, Discharge, Fixed, Length, Speed, Volume};
use crate::output::units::Units;
use crate::simulation::Maxima;

pub(in crate::output) const NAME: &str = "results.gpkg";

/// The flooded ground by class of peak depth. The classes are the same in every run, so that two
/// maps can be laid side by side.
pub(in crate::output) struct FloodExtent {
    units: Units,
    /// Where each class starts, m.
    starts: Vec<f64>,
    outlines: Outlines,
}

impl FloodExtent {
    pub fn new(flood_depth: f64, units: Units) -> Self {
        let usual = match units {
            Units::Si => [0.1, 0.3, 0.5, 1.0, 2.0, 5.0],
            Units::Us => [0.5, 1.0, 2.0, 3.0, 6.0, 15.0],
        };
        let usual = usual.map(|depth| depth * units.height().size).into_iter();
        let deeper = usual.filter(|&depth| depth > 1.001 * flood_depth);
        Self {
            units,
            starts: [flood_depth].into_iter().chain(deeper).collect(),
            outlines: Outlines::default(),
        }
    }

    pub fn add(&mut self, maxima: &Maxima) {
        let arrivals = maxima.arrival_time.rows();
        for (depths, arrivals) in maxima.depth.rows().into_iter().zip(arrivals) {
            let classes = depths.iter().zip(arrivals).map(|(depth, arrival)| {
                let class = self.starts[1..].partition_point(|start| start <= depth);
                (!arrival.is_nan()).then_some(class)
            });
            self.outlines.add_row(&Vec::from_iter(classes));
        }
    }

    fn ramp(&self, palette: Palette) -> Ramp {
        let size = self.units.height().size;
        let starts = Vec::from_iter(self.starts.iter().map(|start| start / size));
        Ramp::starting_at("", palette, &starts)
    }

    fn layer(self, layout: &Layout) -> VectorLayer {
        let (ramp, unit) = (self.ramp(Palette::WATER), self.units.height());
        let [dx, dy] = layout.ground_spacing();
        let features = self.outlines.regions().into_iter().map(|region| {
            let rings = region.rings.into_iter().map(|ring| {
                Vec::from_iter(
                    ring.iter()
                        .map(|corner| layout.to_map(corner.map(f64::from))),
                )
            });
            let name = format!("{} {}", ramp.classes[region.class].label, unit.symbol);
            let up_to = self.starts.get(region.class + 1).unwrap_or(&f64::NAN);
            let area = region.pixels as f64 * dx * dy;
            let values = vec![self.starts[region.class], *up_to, area];
            (Shape::Polygons(vec![rings.collect()]), (name, values))
        });
        let (shapes, rows) = features.unzip();
        VectorLayer {
            name: "extent",
            about: "Flooded ground, by class of peak depth",
            kind: Kind::Polygons,
            shapes,
            sheet: Sheet {
                key: "name",
                columns: &[("depth_from", Length), ("depth_to", Length), ("area", Area)],
                rows,
            },
            style: qgis::graduated(qgis::Symbol::Tint, "depth_from", &ramp, unit),
        }
    }
}

/// What a run has found, besides the flood's extent.
pub(in crate::output) struct Findings<'a> {
    pub model: &'a Model,
    pub gauges: &'a [GaugeRecord],
    pub crossings: &'a [Crossing],
    pub assets: &'a Exposures<'a>,
}

pub(in crate::output) fn write(
    folder: &Folder,
    description: &Description,
    extent: FloodExtent,
    findings: &Findings,
) -> Result<()> {
    let units = extent.units;
    let mut others = Vec::from(lines(findings.crossings));
    others.push(assets(findings.assets, &extent));
    others.retain(|layer| !layer.shapes.is_empty());
    let mut layers = vec![extent.layer(&description.layout), gauges(findings)];
    layers.extend(others);
    geopackage::write(folder.stage(NAME), description, &layers, units)
}

fn gauges(findings: &Findings) -> VectorLayer {
    let gauges = findings.model.gauges.iter().zip(findings.gauges);
    let features = gauges.map(|(gauge, record)| {
        let timed = record.got_wet().then(|| record.level.highest());
        let [time, level] = timed.unwrap_or([f64::NAN; 2]);
        let [[_, depth], [_, speed]] = [record.depth.highest(), record.speed.highest()];
        let row = (gauge.name.clone(), vec![level, time, depth, speed]);
        (Shape::Point(gauge.at), row)
    });
    let (shapes, rows) = features.unzip();
    VectorLayer {
        name: "gauges",
        about: "Gauges, with the peaks of their records",
        kind: Kind::Point,
        shapes,
        sheet: Sheet {
            key: "name",
            columns: &[
                ("peak_level", Length),
                ("peak_time", Fixed),
                ("peak_depth", Length),
                ("peak_speed", Speed),
            ],
            rows,
        },
        style: qgis::named(Kind::Point.symbol(), colour(0x111827)),
    }
}

fn lines(crossings: &[Crossing]) -> [VectorLayer; 3] {
    use crossings::Kind::{Inflow, Outflow, Section, Structure};
    let layers = [
        ("structures", &[Structure][..], 0xd92d20),
        ("sections", &[Section], 0xf08c00),
        ("boundaries", &[Inflow, Outflow], 0x0a9a4a),
    ];
    layers.map(|(name, kinds, code)| {
        let chosen = crossings.iter().filter(|item| kinds.contains(&item.kind));
        let features = chosen.map(|item| {
            let ([time, peak], segments) = (item.peak(), item.segments.iter());
            let row = (item.name.clone(), vec![peak, time, item.net_volume()]);
            (Shape::Lines(segments.map(Vec::from).collect()), row)
        });
        let (shapes, rows) = features.unzip();
        VectorLayer {
            name,
            about: "Drawn where they act, with the peaks of their records",
            kind: Kind::Lines,
            shapes,
            sheet: Sheet {
                key: "name",
                columns: &[
                    ("peak_discharge", Discharge),
                    ("peak_time", Fixed),
                    ("net_volume", Volume),
                ],
                rows,
            },
            style: qgis::named(Kind::Lines.symbol(), colour(code)),
        }
    })
}

/// A layer has one kind of geometry, so assets of mixed kinds become points.
fn assets(exposures: &Exposures, extent: &FloodExtent) -> VectorLayer {
    let kind_of = |part: &Geometry| match part {
        Geometry::Point(_) => Kind::Point,
        Geometry::Line { .. } => Kind::Lines,
        Geometry::Polygon(_) => Kind::Polygons,
    };
    let kinds = exposures.assets.iter().flat_map(|asset| &asset.parts);
    let kind = kinds
        .map(kind_of)
        .reduce(|a, b| if a == b { a } else { Kind::Point });
    let kind = kind.unwrap_or(Kind::Point);
    let shapes = exposures.assets.iter().zip(exposures.centres());
    let shapes = shapes.map(|(asset, centre)| {
        let (mut lines, mut polygons) = (Vec::new(), Vec::new());
        for part in &asset.parts {
            match part {
                Geometry::Point(_) => {}
                Geometry::Line { vertices, .. } => lines.push(vertices.clone()),
                Geometry::Polygon(polygon) => polygons.push(polygon),
            }
        }
        match kind {
            Kind::Point => Shape::Point(centre),
            Kind::Lines => Shape::Lines(lines),
            Kind::Polygons => Shape::of_polygons(polygons.into_iter()),
        }
    });
    let mut ramp = extent.ramp(Palette::SPEED);
    let dry = Class {
        from: 0.0,
        colour: colour(0xe4e7ec),
        label: "not flooded".to_owned(),
    };
    ramp.classes.insert(0, dry);
    VectorLayer {
        name: "assets",
        about: "Assets, with the worst of the flood at each",
        kind,
        shapes: shapes.collect(),
        sheet: exposures.sheet(),
        style: qgis::graduated(kind.symbol(), "max_depth", &ramp, extent.units.height()),
    }
}
