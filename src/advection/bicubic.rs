//! Bicubic Lagrange interpolation that leaves out the nodes that are NaN.

use fearless_simd::i32x8;

use crate::grid::Axis;
use crate::lattice::prelude::*;
use crate::lattice::{Cursor, gather_runs};

/// Four rows of four nodes.
pub(super) type Nodes<S> = [[Lanes<S>; 4]; 4];

/// The sixteen nodes around each lane's point.
#[derive(Clone, Copy)]
pub(super) struct Patch<S: Simd> {
    at: Cursor<S>,
    axis: Axis,
    /// The offset of the south-western node.
    first: i32x8<S>,
    /// The place between the middle nodes, along x and y.
    fraction: [Lanes<S>; 2],
}

impl<S: Simd> Patch<S> {
    /// `point` is in cells along x and y from each lane's own node.
    #[inline(always)]
    pub fn around(at: Cursor<S>, axis: Axis, point: [Lanes<S>; 2]) -> Self {
        let stride = axis.along.max(axis.across) as i32;
        let corner = [point[0].floor(), point[1].floor()];
        let (column, row): (i32x8<S>, i32x8<S>) = (corner[0].to_int(), corner[1].to_int());
        let lanes = i32x8::load_array(at.simd, [-1, 0, 1, 2, 3, 4, 5, 6]);
        Self {
            at,
            axis,
            first: (row - 1) * stride + column + lanes,
            fraction: [point[0] - corner[0], point[1] - corner[1]],
        }
    }

    #[inline(always)]
    pub fn nodes(self, field: View<'_, f32>) -> Nodes<S> {
        let stride = self.axis.along.max(self.axis.across) as i32;
        [
            gather_runs(field, self.at.index, self.first),
            gather_runs(field, self.at.index, self.first + stride),
            gather_runs(field, self.at.index, self.first + 2 * stride),
            gather_runs(field, self.at.index, self.first + 3 * stride),
        ]
    }

    /// NaN if none of the four nearest nodes has a value. With `CLIPPED` it lies between them.
    /// Interpolating along the axis first makes a turned flow give the same answer, turned.
    #[inline(always)]
    pub fn interpolate<const CLIPPED: bool>(self, [a, b, c, d]: Nodes<S>) -> Lanes<S> {
        let (x, y) = (Cubic::at(self.fraction[0]), Cubic::at(self.fraction[1]));
        if self.axis.own == 0 {
            nested::<S, CLIPPED>([a, b, c, d], x, y)
        } else {
            let columns = [
                [a[0], b[0], c[0], d[0]],
                [a[1], b[1], c[1], d[1]],
                [a[2], b[2], c[2], d[2]],
                [a[3], b[3], c[3], d[3]],
            ];
            nested::<S, CLIPPED>(columns, y, x)
        }
    }
}

#[inline(always)]
fn nested<S: Simd, const CLIPPED: bool>(
    lines: Nodes<S>,
    first: Cubic<S>,
    second: Cubic<S>,
) -> Lanes<S> {
    let [a, b, c, d] = lines;
    let whole = [
        first.whole::<CLIPPED>(a),
        first.whole::<CLIPPED>(b),
        first.whole::<CLIPPED>(c),
        first.whole::<CLIPPED>(d),
    ];
    if ((whole[0].1 + whole[1].1) + (whole[2].1 + whole[3].1))
        .is_nan()
        .all_false()
    {
        return second
            .whole::<CLIPPED>([whole[0].0, whole[1].0, whole[2].0, whole[3].0])
            .0;
    }
    second.ragged::<CLIPPED>([
        first.ragged::<CLIPPED>(a),
        first.ragged::<CLIPPED>(b),
        first.ragged::<CLIPPED>(c),
        first.ragged::<CLIPPED>(d),
    ])
}

/// Weights for a place between the middle two of four nodes.
#[derive(Clone, Copy)]
struct Cubic<S: Simd> {
    fraction: Lanes<S>,
    /// Of the second differences at the two middle nodes.
    bends: [Lanes<S>; 2],
}

impl<S: Simd> Cubic<S> {
    #[inline(always)]
    fn at(fraction: Lanes<S>) -> Self {
        let arch = fraction * (fraction - 1.0) * (1.0 / 6.0);
        Self {
            fraction,
            bends: [arch * (2.0 - fraction), arch * (1.0 + fraction)],
        }
    }

    /// The value, and the same before clipping, which is NaN if any node is.
    #[inline(always)]
    fn whole<const CLIPPED: bool>(self, [a, b, c, d]: [Lanes<S>; 4]) -> (Lanes<S>, Lanes<S>) {
        let middle = c - b;
        let linear = self.fraction.mul_add(middle, b);
        let value = self.bends[0].mul_add(
            middle - (b - a),
            self.bends[1].mul_add((d - c) - middle, linear),
        );
        (
            if CLIPPED {
                value.max(b.min(c)).min(b.max(c))
            } else {
                value
            },
            value,
        )
    }

    /// A missing outer node lowers the order. A missing inner one is a shore or a wall: the other
    /// inner node holds, so that the bank adds no friction and nothing beyond it is felt.
    #[inline(always)]
    fn ragged<const CLIPPED: bool>(self, [a, b, c, d]: [Lanes<S>; 4]) -> Lanes<S> {
        let (a, d) = (
            a.is_nan().select(b + b - c, a),
            d.is_nan().select(c + c - b, d),
        );
        b.is_nan().select(
            c,
            c.is_nan().select(b, self.whole::<CLIPPED>([a, b, c, d]).0),
        )
    }
}
