//! Eight neighbouring cells of a row: the unit on which a kernel works.

use std::ops::Deref;

use fearless_simd::prelude::*;

use super::instructions::checks_reads;
use super::{LANES, Lanes, Out, Shape, View, Wide};

/// A place from which eight values of any plane of one shape can be read.
#[derive(Clone, Copy)]
pub(crate) struct Cursor<S: Simd> {
    pub simd: S,
    pub index: usize,
    /// That of the planes of its shape.
    pub(super) plane_length: usize,
}

impl<S: Simd> Cursor<S> {
    #[inline(always)]
    pub fn at(simd: S, shape: Shape, column: usize, row: usize) -> Self {
        Self {
            simd,
            index: shape.index(column, row),
            plane_length: shape.len(),
        }
    }

    /// Panics on a plane of another shape, or beyond its margin, if these lanes check their reads.
    #[inline(always)]
    fn read<'a, T: Copy>(self, plane: View<'a, T>) -> &'a [T; LANES] {
        if checks_reads(self.simd)
            && (plane.length() != self.plane_length || self.index > plane.last_tile())
        {
            stray();
        }
        // SAFETY: checked above, or else by the same kernel on the lanes that do check.
        unsafe { plane.tile(self.index) }
    }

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
        Lanes::load_array_ref(self.simd, self.read(plane))
    }

    #[inline(always)]
    pub fn near(self, plane: View<'_, f32>, offset: isize) -> Lanes<S> {
        self.shifted(offset).get(plane)
    }

    #[inline(always)]
    pub fn get_wide(self, plane: View<'_, f64>) -> Wide<S> {
        Wide::load_array_ref(self.simd, self.read(plane))
    }
}

/// A cursor that may also write, because its sweep has given its row to no other thread.
#[derive(Clone, Copy)]
pub(crate) struct Tile<S: Simd> {
    cursor: Cursor<S>,
    column: usize,
    row: usize,
    /// An index that the sweep will come to soon.
    soon: usize,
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
        let cursor = Cursor::at(simd, shape, column, row);
        Self {
            cursor,
            column,
            row,
            soon: cursor.index + shape.lookahead,
        }
    }

    /// Asks the cache for what this kernel will read of some planes soon. A processor's own
    /// prefetcher follows neither thirty planes at once nor the short runs of a winding river.
    #[inline(always)]
    pub fn prefetch<T: Copy, const N: usize>(self, planes: [View<'_, T>; N]) {
        for plane in planes {
            prefetch(plane.as_ptr().wrapping_add(self.soon));
        }
    }

    #[inline(always)]
    pub fn get(self, plane: View<'_, f32>) -> Lanes<S> {
        self.prefetch([plane]);
        self.cursor.get(plane)
    }

    #[inline(always)]
    pub fn get_wide(self, plane: View<'_, f64>) -> Wide<S> {
        self.prefetch([plane]);
        self.cursor.get_wide(plane)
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
        if wide.index(2 * (self.column + LANES), self.row) > wide.len() {
            stray();
        }
        [
            Self::new(self.simd, wide, 2 * self.column, self.row),
            Self::new(self.simd, wide, 2 * self.column + LANES, self.row),
        ]
    }

    /// This tile's columns in another row of another shape.
    #[inline(always)]
    pub fn in_row(self, shape: Shape, row: usize) -> Cursor<S> {
        Cursor::at(self.simd, shape, self.column, row)
    }

    /// A tile lies within its shape, so the shape is all that a write has to check.
    #[inline(always)]
    fn place<T>(self, plane: Out<'_, T>) -> *mut [T; LANES] {
        if plane.length() != self.plane_length {
            stray();
        }
        plane.as_ptr().wrapping_add(self.index).cast()
    }

    #[inline(always)]
    pub fn set(self, plane: Out<'_, f32>, value: Lanes<S>) {
        prefetch(plane.as_ptr().wrapping_add(self.soon));
        // SAFETY: the place is in the plane, and this thread alone has its row.
        unsafe { self.place(plane).write(value.to_array()) }
    }

    #[inline(always)]
    pub fn set_wide(self, plane: Out<'_, f64>, value: Wide<S>) {
        prefetch(plane.as_ptr().wrapping_add(self.soon));
        // SAFETY: as in `set`.
        unsafe { self.place(plane).write(value.to_array()) }
    }

    /// What a plane that is being written holds here now.
    #[inline(always)]
    pub fn held(self, plane: Out<'_, f32>) -> Lanes<S> {
        // SAFETY: as in `set`.
        Lanes::load_array(self.simd, unsafe { self.place(plane).read() })
    }

    #[inline(always)]
    pub fn held_wide(self, plane: Out<'_, f64>) -> Wide<S> {
        // SAFETY: as in `set`.
        Wide::load_array(self.simd, unsafe { self.place(plane).read() })
    }
}

#[cold]
#[inline(never)]
fn stray() -> ! {
    panic!("a kernel reaches beyond its margin, or into a plane of another shape")
}

#[inline(always)]
fn prefetch<T>(address: *const T) {
    // SAFETY: a prefetch is a hint, and faults on no address.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    let _ = address;
}

#[cfg(test)]
mod tests {
    use crate::lattice::prelude::*;
    use crate::lattice::{Ranks, Shape, Spans};

    /// Copies to each cell what lies some `rows` to the south of it.
    fn copy(from: Shape, to: Shape, rows: isize) {
        let (machine, spans) = (Machine::new(1, Ranks::default()), Spans::full(shape(20)));
        let (from, mut to) = (Plane::<f32>::zeros(from), Plane::zeros(to));
        let (from, to, offset) = (from.view(), to.out(), -rows * shape(20).stride as isize);
        sweep!(machine, &spans, |tile| tile
            .set(to, tile.near(from, offset)));
    }

    fn shape(columns: usize) -> Shape {
        Shape::new(columns, 0..5, 2)
    }

    #[test]
    fn a_kernel_keeps_to_its_shape_and_its_margin() {
        let fails = |from, to, rows| {
            std::panic::catch_unwind(|| copy(shape(from), shape(to), rows)).is_err()
        };
        assert!(!fails(20, 20, 2));
        assert!(fails(20, 20, 3) && fails(40, 20, 0) && fails(20, 40, 0));
    }
}
