//! Two-dimensional arrays with a margin, so that a stencil needs no test for the edge.

use std::marker::PhantomData;
use std::ops::{Index, IndexMut, Range};
use std::sync::atomic::{AtomicUsize, Ordering};

use ndarray::{Array1, Array2, ArrayView2, s};

use super::LANES;

/// The rows of a grid that one rank holds, and their layout in memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shape {
    pub columns: usize,
    /// The first row that this rank owns, counted over the whole grid.
    pub first_row: usize,
    pub rows: usize,
    /// Rows of margin on each side: a neighbouring rank's, or beyond the grid.
    pub halo: usize,
    pub stride: usize,
    /// How far ahead in memory a sweep prefetches.
    pub(super) lookahead: usize,
}

impl Shape {
    pub fn new(columns: usize, rows: Range<usize>, halo: usize) -> Self {
        let stride = columns.next_multiple_of(2 * LANES) + 2 * LANES;
        Self {
            columns,
            first_row: rows.start,
            rows: rows.len(),
            halo,
            stride,
            lookahead: stride + 4 * LANES,
        }
    }

    pub fn owned_rows(&self) -> Range<usize> {
        self.first_row..self.first_row + self.rows
    }

    /// The owned rows and as much of the halo as has no negative row number.
    pub fn held_rows(&self) -> Range<usize> {
        self.first_row.saturating_sub(self.halo)..self.first_row + self.rows + self.halo
    }

    /// The position in memory of a column in an owned or halo row.
    #[inline(always)]
    pub fn index(&self, column: usize, row: usize) -> usize {
        (row + self.halo - self.first_row) * self.stride + LANES + column
    }

    /// The column and row at an index; the margin gives negative or too large numbers.
    pub fn position(&self, index: usize) -> [isize; 2] {
        let row = (index / self.stride + self.first_row) as isize - self.halo as isize;
        [(index % self.stride) as isize - LANES as isize, row]
    }

    fn padded_rows(&self) -> usize {
        self.rows + 2 * self.halo + 1
    }

    pub fn len(&self) -> usize {
        self.padded_rows() * self.stride
    }
}

/// One value for each cell of a [`Shape`], addressed by [`Shape::index`].
#[derive(Debug)]
pub(crate) struct Plane<T> {
    values: Array2<T>,
}

impl<T: Copy> Plane<T> {
    /// Pages of a plane of zeros take no memory until they are written.
    pub fn filled(shape: Shape, value: T) -> Self {
        const CACHE_LINE: usize = 64;
        const PAGE: usize = 4096;
        // Planes that began at the same place in a page would evict each other from the cache.
        static PLANES: AtomicUsize = AtomicUsize::new(0);
        let stagger = PLANES.fetch_add(5, Ordering::Relaxed) * CACHE_LINE % PAGE;
        let block = Array1::from_elem(shape.len() + PAGE / size_of::<T>(), value);
        let start = stagger.wrapping_sub(block.as_ptr().addr()) % PAGE / size_of::<T>();
        let values = block
            .slice_move(s![start..start + shape.len()])
            .into_shape_with_order((shape.padded_rows(), shape.stride))
            .expect("a contiguous block of the shape's length");
        Self { values }
    }

    pub fn zeros(shape: Shape) -> Self
    where
        T: Default,
    {
        Self::filled(shape, T::default())
    }

    #[inline]
    pub fn as_slice(&self) -> &[T] {
        // SAFETY: `filled` made the array contiguous. Asking ndarray again would cost a test
        // of the strides at each indexing.
        unsafe { std::slice::from_raw_parts(self.values.as_ptr(), self.values.len()) }
    }

    #[inline]
    pub fn as_mut_slice(&mut self) -> &mut [T] {
        // SAFETY: as in `as_slice`.
        unsafe { std::slice::from_raw_parts_mut(self.values.as_mut_ptr(), self.values.len()) }
    }

    /// The first columns and rows that a rank owns, indexed `[row, column]`.
    pub fn window(&self, shape: Shape, [columns, rows]: [usize; 2]) -> ArrayView2<'_, T> {
        (self.values).slice(s![shape.halo..shape.halo + rows, LANES..LANES + columns])
    }

    pub fn view(&self) -> View<'_, T> {
        let values = self.as_slice();
        View {
            start: values.as_ptr(),
            length: values.len(),
            plane: PhantomData,
        }
    }

    pub fn out(&mut self) -> Out<'_, T> {
        let values = self.as_mut_slice();
        Out {
            length: values.len(),
            start: values.as_mut_ptr(),
            plane: PhantomData,
        }
    }
}

/// The views of a plane for each axis.
pub(crate) fn views<T: Copy>(pair: &[Plane<T>; 2]) -> [View<'_, T>; 2] {
    pair.each_ref().map(Plane::view)
}

pub(crate) fn outs<T: Copy>(pair: &mut [Plane<T>; 2]) -> [Out<'_, T>; 2] {
    pair.each_mut().map(Plane::out)
}

impl<T: Copy> Index<usize> for Plane<T> {
    type Output = T;

    #[inline]
    fn index(&self, index: usize) -> &T {
        &self.as_slice()[index]
    }
}

impl<T: Copy> IndexMut<usize> for Plane<T> {
    #[inline]
    fn index_mut(&mut self, index: usize) -> &mut T {
        &mut self.as_mut_slice()[index]
    }
}

/// A plane that a kernel reads.
#[derive(Clone, Copy)]
pub(crate) struct View<'a, T> {
    start: *const T,
    length: usize,
    plane: PhantomData<&'a [T]>,
}

// SAFETY: a view is a shared slice.
unsafe impl<T: Sync> Sync for View<'_, T> {}

impl<'a, T: Copy> View<'a, T> {
    /// # Safety
    /// `index` must be at most [`Self::last_tile`].
    #[inline(always)]
    pub(super) unsafe fn tile(self, index: usize) -> &'a [T; LANES] {
        // SAFETY: by the contract above.
        unsafe { &*self.start.add(index).cast() }
    }

    #[inline(always)]
    pub fn at(self, index: usize) -> T {
        assert!(index <= self.last_tile());
        // SAFETY: checked above.
        unsafe { self.tile(index)[0] }
    }

    #[inline(always)]
    pub(super) fn length(self) -> usize {
        self.length
    }

    /// The largest index that [`Self::tile`] accepts.
    #[inline(always)]
    pub(super) fn last_tile(self) -> usize {
        self.length - LANES
    }

    #[inline(always)]
    pub(super) fn as_ptr(self) -> *const T {
        self.start
    }
}

/// A plane that a sweep writes. Only a tile or a run gives access, and only to its own row.
#[derive(Clone, Copy)]
pub(crate) struct Out<'a, T> {
    start: *mut T,
    length: usize,
    plane: PhantomData<&'a mut [T]>,
}

// SAFETY: a sweep gives each row to one thread.
unsafe impl<T: Send> Sync for Out<'_, T> {}

impl<T> Out<'_, T> {
    #[inline(always)]
    pub(super) fn length(&self) -> usize {
        self.length
    }

    #[inline(always)]
    pub(super) fn as_ptr(&self) -> *mut T {
        self.start
    }
}
