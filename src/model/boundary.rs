//! Open boundaries as the user states them.

use super::{Point, Series};

#[derive(Clone, Debug)]
pub(crate) struct Boundary {
    pub name: String,
    pub placement: Placement,
    pub condition: Condition,
}

#[derive(Clone, Debug)]
pub(crate) enum Placement {
    Edge(Edge),
    /// Takes the rim faces whose midpoints project onto the line from within a cell's distance.
    Line(Vec<Point>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Edge {
    West,
    East,
    South,
    North,
}

#[derive(Clone, Debug)]
pub(crate) enum Condition {
    /// m³/s into the model, with the depth of a supercritical inlet.
    Discharge {
        discharge: Series,
        depth: Option<Series>,
    },
    WaterLevel(Series),
    Stations(super::Stations),
    Depth(Series),
    /// m/s along the normal, positive inward.
    Velocity(Series),
    NormalDepth {
        slope: f64,
    },
    /// Outflow, m³/s, against water level: two points or more, levels rising, outflow not falling.
    RatingCurve(Series),
    Free,
    Radiation(Radiated),
}

/// The quantity that a radiation boundary carries out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Radiated {
    Velocity,
    Level,
}
