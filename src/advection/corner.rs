//! Sharp corners, at which the flow separates.
//!
//! A closed face has no velocity, or the stair steps of an oblique bank would act as friction. But
//! water that runs along a straight wall does come to its end with no speed across it. That is what
//! makes a jet contract in a breach or between buildings.

use crate::grid::{Axis, Scene};
use crate::lattice::Cursor;
use crate::lattice::prelude::*;

#[derive(Clone, Copy)]
pub(super) struct Corners<'a> {
    lag: [View<'a, f32>; 2],
    rise: [View<'a, f32>; 2],
}

impl<'a> Corners<'a> {
    pub fn new(scene: Scene<'a>) -> Self {
        let [lag, rise] =
            [&scene.flow.lag, &scene.surface.rise].map(|pair| pair.each_ref().map(Plane::view));
        Self { lag, rise }
    }

    /// The closed faces that end a wall at least two cells long, round whose end the way is open
    /// for two cells. No straight bank, at any angle, has one.
    #[inline(always)]
    pub fn at<S: Simd>(self, tile: Tile<S>, axis: Axis) -> Mask<S> {
        let beside = [
            self.is_open(tile.shifted(-axis.across), axis.own),
            self.is_open(tile.shifted(axis.across), axis.own),
        ];
        let is_end = !self.is_open(*tile, axis.own) & (beside[0] ^ beside[1]);
        if is_end.all_false() {
            return is_end;
        }
        let (rise, mut is_sharp) = (tile.get(self.rise[axis.own]), is_end & !is_end);
        for (gap, toward_gap, along_wall) in [
            (beside[0], -axis.across, axis.across),
            (beside[1], axis.across, 0),
        ] {
            // Dry ground below the water is a front, and no wall.
            for (holds, wet_cell, onward) in [
                (rise.simd_ge(0.0), -axis.along, axis.along),
                (rise.simd_le(0.0), 0, -axis.along),
            ] {
                is_sharp |= gap
                    & holds
                    & self.is_open(tile.shifted(wet_cell + along_wall), axis.other)
                    & self.is_open(tile.shifted(toward_gap + onward), axis.own);
            }
        }
        is_end & is_sharp
    }

    #[inline(always)]
    fn is_open<S: Simd>(self, face: Cursor<S>, axis: usize) -> Mask<S> {
        face.get(self.lag[axis]).simd_gt(0.0)
    }
}
