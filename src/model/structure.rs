//! Levees, gates, culverts and pumps as the user states them. Sizes and levels are metres.

use super::{Point, Series};

#[derive(Clone, Debug)]
pub(crate) struct Structure {
    pub name: String,
    pub kind: StructureKind,
}

#[derive(Clone, Debug)]
pub(crate) enum StructureKind {
    /// `crest` has one height for each vertex of `line`. The usual coefficient is 1.7.
    Weir {
        line: Vec<Point>,
        crest: Vec<f64>,
        coefficient: f64,
        breach: Option<Breach>,
    },
    /// A sluice gate whose lip stands `opening` above its sill. The usual coefficient is 0.6.
    Gate {
        line: Vec<Point>,
        sill: f64,
        opening: Series,
        coefficient: f64,
    },
    /// With a flap, water passes from `from` to `to` only. The usual coefficient is 0.6.
    Culvert {
        from: Point,
        to: Point,
        barrel: Barrel,
        invert: f64,
        coefficient: f64,
        flap: bool,
    },
    /// Holds its intake at `level` with up to `capacity` m³/s; without `to` the water leaves.
    Pump {
        from: Point,
        to: Option<Point>,
        level: f64,
        capacity: f64,
    },
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Barrel {
    Round { diameter: f64 },
    Box { width: f64, height: f64 },
}

/// A gap that opens about the point of the levee nearest `at`. Over `duration` seconds it widens
/// evenly from nothing to `width`, and its floor falls evenly from the crest to `bottom`.
#[derive(Clone, Debug)]
pub(crate) struct Breach {
    pub at: Point,
    pub trigger: BreachTrigger,
    pub width: f64,
    pub bottom: f64,
    pub duration: f64,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum BreachTrigger {
    /// Model time, s.
    Time(f64),
    /// The water level on either side of the levee at the breach.
    Level(f64),
}
