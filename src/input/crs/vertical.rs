//! What a vertical coordinate system says of a raster's values.

use proj_core::VerticalCrsDef;

use super::wkt::Node;
use crate::input::Unit;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(in crate::input) struct Vertical {
    pub unit: Option<Unit>,
    /// Whether the values are depths.
    pub downward: bool,
}

impl Vertical {
    pub fn from_epsg(code: u32) -> Option<Self> {
        proj_core::lookup_vertical_epsg(code)
            .as_ref()
            .map(Self::listed)
    }

    pub(super) fn listed(system: &VerticalCrsDef) -> Self {
        Self {
            unit: Unit::of_length(system.linear_unit_to_meter()),
            downward: system.name().to_lowercase().contains("depth"),
        }
    }

    pub(super) fn written(system: &Node) -> Self {
        Self {
            unit: system.unit().and_then(|(_, size)| Unit::of_length(size)),
            downward: system.points_down() || system.parameter("direction") == Some(-1.0),
        }
    }
}
