//! The water on each face: its depth, its drag, and the most that it can pass.

use super::subgrid::Approach;
use super::{Axis, FILM, TerrainView};
use crate::lattice::prelude::*;
use crate::lattice::{inverse_cbrt, minmod, or_zero};

/// A cell's water has the mean of the slopes on its two sides, up to this multiple of the gentler.
const STEEPEST: f32 = 1.5;
/// Critical flow is `WEIR · head^1.5` for each metre of crest: `(2/3)^1.5 √g`.
pub(super) const WEIR: f32 = 1.704_895;
/// A step in the bed is a crest or a brink if it is higher than this share of the head.
pub(super) const LEAST_STEP: f32 = 0.1;

pub(crate) struct Section<S: Simd> {
    /// Its area over the face's width, m; zero at a closed face.
    pub depth: Lanes<S>,
    /// Friction is `drag · |U| · u`.
    pub drag: Lanes<S>,
    /// At a crest or a brink, the discharge of critical flow, m²/s. Infinite elsewhere.
    pub critical: Lanes<S>,
    /// By what share the flow grows for each metre that the upwind level rises, 1/m, at a steep
    /// subgrid face. Left to the two passes, it would make a cell with little wet area surge.
    pub growth: Lanes<S>,
}

/// The water that comes to each face.
#[derive(Clone, Copy)]
pub(crate) struct Upwind<'a, S: Simd> {
    /// Whether it comes from the cell behind.
    pub forward: Mask<S>,
    /// Each cell's depth over its lowest ground at the time wanted, m.
    pub deepest: View<'a, f32>,
    /// Of the level across each face at the start of the step, m.
    pub rise: View<'a, f32>,
    /// m.
    pub velocity_head: Lanes<S>,
}

impl<S: Simd> Upwind<'_, S> {
    /// The value in the cell that the water comes from, or so many `cells` downstream of that.
    #[inline(always)]
    fn cell(self, tile: Tile<S>, axis: Axis, values: View<'_, f32>, cells: isize) -> Lanes<S> {
        self.forward.select(
            tile.near(values, (cells - 1) * axis.along),
            tile.near(values, -cells * axis.along),
        )
    }

    /// The rise along the flow across the face, or across one so many `faces` downstream.
    #[inline(always)]
    fn face(self, tile: Tile<S>, axis: Axis, rises: View<'_, f32>, faces: isize) -> Lanes<S> {
        self.forward.select(
            tile.near(rises, faces * axis.along),
            -tile.near(rises, -faces * axis.along),
        )
    }
}

impl TerrainView<'_> {
    #[inline(always)]
    pub fn section<S: Simd>(self, tile: Tile<S>, axis: Axis, upwind: Upwind<'_, S>) -> Section<S> {
        tile.prefetch([upwind.deepest]);
        let Section {
            depth,
            drag,
            critical,
            growth,
        } = match self.tables {
            Some(tables) => {
                tables.section(tile, axis, self.approach(tile, axis, upwind), self.sheets)
            }
            None => self.flat_section(tile, axis, upwind),
        };
        let open = depth.simd_gt(FILM) & !tile.get(self.bed_rise[axis.own]).is_nan();
        Section {
            depth: open.select(depth, tile.splat(0.0)),
            drag: open.select(drag, tile.splat(0.0)),
            critical,
            growth,
        }
    }

    /// Bed and water slope within each cell, and the face has the higher of the two beds that meet
    /// there (Audusse and others 2004). A smooth hillside then has no steps, and a crest keeps its height.
    #[inline(always)]
    fn flat_section<S: Simd>(self, tile: Tile<S>, axis: Axis, upwind: Upwind<'_, S>) -> Section<S> {
        let bed_rise = self.bed_rise[axis.own];
        let (before, across) = (
            upwind.face(tile, axis, bed_rise, -1),
            or_zero(upwind.face(tile, axis, bed_rise, 0)),
        );
        // Any steeper slope than the gentler side's would make sills on the way downhill.
        let bed_slope = minmod(or_zero(before), across);
        let step = across
            - (bed_slope + minmod(across, or_zero(upwind.face(tile, axis, bed_rise, 1)))) * 0.5;

        // The depth's own slope could dam a crest, and the level's could pour from a film.
        let own = upwind.cell(tile, axis, upwind.deepest, 0);
        let deepening = [
            before.is_nan().select(
                tile.splat(0.0),
                own - upwind.cell(tile, axis, upwind.deepest, -1),
            ),
            upwind.cell(tile, axis, upwind.deepest, 1) - own,
        ];
        let level_slope = slope(or_zero(before) + deepening[0], across + deepening[1]);
        let depth_slope = minmod(slope(deepening[0], deepening[1]), level_slope - bed_slope);
        let depth = depth_slope.mul_add(0.5 * self.slopes, own) - step.max(0.0);

        let ledge = self.corners.ledge(*tile, axis);
        let beside_stairs = ledge.height.min(depth).max(0.0) * ledge.widening * self.stairs;

        let head = (bed_slope.mul_add(-0.5, own) - step.max(0.0) + upwind.velocity_head).max(0.0);
        let is_crest = step.abs().simd_gt(head * LEAST_STEP);
        let mut critical = tile.splat(f32::INFINITY);
        if is_crest.any_true() {
            let width = beside_stairs / depth.max(FILM) + 1.0;
            critical = is_crest.select(head * head.sqrt() * width * WEIR, critical);
        }
        let root = inverse_cbrt(depth.max(FILM));
        let roughness = (tile.near(self.roughness, -axis.along) + tile.get(self.roughness)) * 0.5;
        Section {
            depth: depth + beside_stairs,
            drag: roughness * ((root * root) * (root * root)),
            critical,
            growth: tile.splat(0.0),
        }
    }

    #[inline(always)]
    fn approach<S: Simd>(self, tile: Tile<S>, axis: Axis, upwind: Upwind<'_, S>) -> Approach<S> {
        let (own, fall) = (
            upwind.cell(tile, axis, upwind.deepest, 0),
            -upwind.face(tile, axis, upwind.rise, 0),
        );
        let tilt = minmod(upwind.face(tile, axis, upwind.rise, -1), -fall) * (0.5 * self.slopes);
        // The cell's volume follows the square of its depth where that matters: in a wedge.
        let growth = (own / upwind.cell(tile, axis, self.deepest, 0).max(FILM)).min(2.0);
        let mean_depth = upwind.cell(tile, axis, self.depth, 0) * growth * growth;
        Approach {
            forward: upwind.forward,
            deepest: own,
            mean_depth,
            velocity_head: upwind.velocity_head,
            tilt,
            fall,
        }
    }
}

/// Van Leer's (1977) limited slope, from the rises on a cell's two sides.
#[inline(always)]
fn slope<S: Simd>(behind: Lanes<S>, ahead: Lanes<S>) -> Lanes<S> {
    minmod(minmod(behind, ahead) * STEEPEST, (behind + ahead) * 0.5)
}
