//! Where each line and point of a model landed on its grid.

use super::account::{Rows, row};
use crate::input::Extent;
use crate::model::{Condition, Model, Point, StructureKind};
use crate::output::words::{count, number};
use crate::simulation::{Segment, Simulation};

pub(super) fn placed(model: &Model, simulation: &Simulation) -> Vec<(&'static str, Rows)> {
    let lines = simulation.snapped_lines();
    let boundaries = model.boundaries.iter().zip(&lines.boundaries);
    let boundaries = boundaries.map(|(item, faces)| {
        row(
            &item.name,
            format!(
                "{}, on {}",
                condition(&item.condition),
                course(faces, model)
            ),
        )
    });
    let structures = model
        .structures
        .iter()
        .zip(&lines.structures)
        .map(|(item, faces)| {
            let ends = |kind| {
                faces
                    .get(faces.len() / 2)
                    .map(|[from, to]| format!("{kind} from {} to {}", place(*from), place(*to)))
                    .unwrap_or_default()
            };
            let on_line = |kind: &str| format!("{kind}, on {}", course(faces, model));
            row(
                &item.name,
                match (&item.kind, item.kind.breaches().len()) {
                    (StructureKind::Weir(_), 1) => on_line("weir with a breach"),
                    (StructureKind::Weir(_), count @ 2..) => {
                        on_line(&format!("weir with {count} breaches"))
                    }
                    (StructureKind::Culvert(culvert), _) if culvert.flap => {
                        ends("culvert with a flap")
                    }
                    (StructureKind::Pump(pump), _) if pump.to.is_none() => {
                        format!("pump out of the model, at {}", spot(pump.from, model))
                    }
                    (
                        StructureKind::Weir(_) | StructureKind::Gate(_) | StructureKind::Bridge(_),
                        _,
                    ) => on_line(item.kind.name()),
                    _ => ends(item.kind.name()),
                },
            )
        });
    let gauges = model
        .gauges
        .iter()
        .zip(simulation.gauges_at(0.0))
        .map(|(gauge, reading)| {
            let water = if reading.depth > 0.0 {
                format!("under {} m of water", number(reading.depth))
            } else {
                "dry".to_owned()
            };
            row(
                &gauge.name,
                format!(
                    "{}; bed {:.2} m, {water}",
                    spot(gauge.at, model),
                    reading.water_level - reading.depth
                ),
            )
        });
    let sections = model.sections.iter().zip(&lines.sections);
    vec![
        ("Boundaries", boundaries.collect()),
        (
            "Sources",
            model
                .sources
                .iter()
                .map(|source| row(&source.name, spot(source.at, model)))
                .collect(),
        ),
        ("Structures", structures.collect()),
        ("Gauges", gauges.collect()),
        (
            "Sections",
            sections
                .map(|(item, faces)| row(&item.name, course(faces, model)))
                .collect(),
        ),
    ]
}

fn condition(condition: &Condition) -> &'static str {
    match condition {
        Condition::Discharge { .. } => "discharge",
        Condition::WaterLevel(_) => "water level",
        Condition::Stations(_) => "water level between stations",
        Condition::Depth(_) => "depth",
        Condition::Velocity(_) => "velocity",
        Condition::NormalDepth { .. } => "normal depth",
        Condition::RatingCurve(_) => "rating curve",
        Condition::Free => "free outfall",
        Condition::Radiation(_) => "radiation",
    }
}

/// With as many decimals as an [`Extent`], so that the two can be compared.
fn place(point: Point) -> String {
    let [x, y] = point.map(Extent::rounded);
    format!("({x}, {y})")
}

fn course(faces: &[Segment], model: &Model) -> String {
    // Large cells may overhang the terrain.
    let Extent { min, max } = Extent::of(&model.layout);
    let on_terrain = |end: &Point| [0, 1].map(|axis| end[axis].clamp(min[axis], max[axis]));
    let within = Extent::around(faces.iter().flatten().map(on_terrain))
        .map(|extent| format!(" within {extent}"));
    count(faces.len() as u64, "face") + &within.unwrap_or_default()
}

fn spot(point: Point, model: &Model) -> String {
    let cell = model.layout.coarsened(model.pixels_per_cell).locate(point);
    let cell = cell.map(|(column, row)| {
        format!(
            ", in the cell {} from the west and {} from the south",
            column + 1,
            row + 1
        )
    });
    place(point) + &cell.unwrap_or_default()
}
