//! Eight neighbouring cells of a row: the unit on which a kernel works.

use std::ops::Deref;

use fearless_simd::prelude::*;

use super::{LANES, Lanes, Out, Shape, View, Wide};

/// A place from which eight values of any plane of one shape can be read.
#[derive(Clone, Copy)]
pub(crate) struct Cursor<S: Simd> {
    pub simd: S,
    pub index: usize,
}

impl<S: Simd> Cursor<S> {
    #[inline(always)]
    pub fn splat(self, value: f32) -> Lanes<S> {
        Lanes::splat(self.simd, value)
    }

    #[inline(always)]
    pub fn shifted(self, offset: isize) -> Self {
        Self {
            index: self.index.wrapping_add_signed(offset),
            ..self
        }
    }

    #[inline(always)]
    pub fn get(self, plane: View<'_, f32>) -> Lanes<S> {
        Lanes::load_array_ref(self.simd, plane.tile(self.index))
    }

    #[inline(always)]
    pub fn near(self, plane: View<'_, f32>, offset: isize) -> Lanes<S> {
        self.shifted(offset).get(plane)
    }

    #[inline(always)]
    pub fn get_wide(self, plane: View<'_, f64>) -> Wide<S> {
        Wide::load_array_ref(self.simd, plane.tile(self.index))
    }
}

/// A cursor that may also write, because its sweep has given its row to no other thread.
#[derive(Clone, Copy)]
pub(crate) struct Tile<S: Simd> {
    cursor: Cursor<S>,
    column: usize,
    row: usize,
}

impl<S: Simd> Deref for Tile<S> {
    type Target = Cursor<S>;

    #[inline(always)]
    fn deref(&self) -> &Cursor<S> {
        &self.cursor
    }
}

impl<S: Simd> Tile<S> {
    #[inline(always)]
    pub(super) fn new(simd: S, shape: Shape, column: usize, row: usize) -> Self {
        Self {
            cursor: Cursor {
                simd,
                index: shape.index(column, row),
            },
            column,
            row,
        }
    }

    #[inline(always)]
    pub fn column(self) -> usize {
        self.column
    }

    #[inline(always)]
    pub fn row(self) -> usize {
        self.row
    }

    /// The two tiles at twice this one's column, in the same row of a plane twice as wide.
    #[inline(always)]
    pub fn doubled(self, wide: Shape) -> [Self; 2] {
        [
            Self::new(self.simd, wide, 2 * self.column, self.row),
            Self::new(self.simd, wide, 2 * self.column + LANES, self.row),
        ]
    }

    /// This tile's columns in another row of another shape.
    #[inline(always)]
    pub fn in_row(self, shape: Shape, row: usize) -> Cursor<S> {
        Cursor {
            simd: self.simd,
            index: shape.index(self.column, row),
        }
    }

    #[inline(always)]
    pub fn set(self, plane: Out<'_, f32>, value: Lanes<S>) {
        // SAFETY: `tile` checks the bounds, and this thread alone has the row.
        unsafe { plane.tile(self.index).write(value.to_array()) }
    }

    #[inline(always)]
    pub fn set_wide(self, plane: Out<'_, f64>, value: Wide<S>) {
        // SAFETY: as in `set`.
        unsafe { plane.tile(self.index).write(value.to_array()) }
    }

    /// What a plane that is being written holds here now.
    #[inline(always)]
    pub fn held(self, plane: Out<'_, f32>) -> Lanes<S> {
        // SAFETY: as in `set`.
        Lanes::load_array(self.simd, unsafe { plane.tile(self.index).read() })
    }

    #[inline(always)]
    pub fn held_wide(self, plane: Out<'_, f64>) -> Wide<S> {
        // SAFETY: as in `set`.
        Wide::load_array(self.simd, unsafe { plane.tile(self.index).read() })
    }
}
