//! Files that store a grid in compressed blocks, each of which is decoded whole.

use std::collections::{HashMap, VecDeque};
use std::fmt;
use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use ndarray::{Array2, ArrayViewMut2, s};

use super::grid::Window;
use crate::input::error::Result;

/// Builds `window` from blocks of `size` columns and rows. `fill` is given each block's column
/// and row, the part of it that is wanted, and where to put that.
pub(in crate::input) fn assemble(
    window: &Window,
    size: [usize; 2],
    mut fill: impl FnMut([usize; 2], &Window, ArrayViewMut2<f64>) -> Result<()>,
) -> Result<Array2<f64>> {
    let mut values = Array2::zeros(window.shape());
    for (row, rows, to_rows) in pieces(&window.rows, size[1]) {
        for (column, columns, to_columns) in pieces(&window.columns, size[0]) {
            let part = Window {
                rows: rows.clone(),
                columns,
            };
            fill(
                [column, row],
                &part,
                values.slice_mut(s![to_rows.clone(), to_columns]),
            )?;
        }
    }
    Ok(values)
}

/// Each block that `range` touches, with their overlap counted in the block and in `range`.
fn pieces(
    range: &Range<usize>,
    size: usize,
) -> impl Iterator<Item = (usize, Range<usize>, Range<usize>)> {
    (range.start / size..range.end.div_ceil(size)).map(move |block| {
        let origin = block * size;
        let (start, end) = (range.start.max(origin), range.end.min(origin + size));
        (
            block,
            start - origin..end - origin,
            start - range.start..end - range.start,
        )
    })
}

type Slot<T> = Arc<OnceLock<Result<Arc<T>>>>;

/// The blocks decoded last, so that thin bands do not decode a block over and over.
pub(in crate::input) struct BlockCache<T> {
    capacity: usize,
    held: Mutex<Held<T>>,
}

struct Held<T> {
    slots: HashMap<[usize; 2], Slot<T>>,
    oldest_first: VecDeque<[usize; 2]>,
}

impl<T> BlockCache<T> {
    /// Room for two rows of blocks, but within 32 to 512 MiB, and always for one block.
    pub fn new(block_bytes: usize, blocks_across: usize) -> Self {
        let bytes = (2 * block_bytes)
            .saturating_mul(blocks_across)
            .clamp(32 << 20, 512 << 20);
        Self {
            capacity: (bytes / block_bytes.max(1024)).max(1),
            held: Mutex::new(Held {
                slots: HashMap::new(),
                oldest_first: VecDeque::new(),
            }),
        }
    }

    /// Threads decode different blocks side by side, and wait for each other on the same one.
    pub fn get(&self, block: [usize; 2], decode: impl FnOnce() -> Result<T>) -> Result<Arc<T>> {
        let mut held = self.held.lock().unwrap_or_else(PoisonError::into_inner);
        if !held.slots.contains_key(&block) {
            if held.slots.len() == self.capacity
                && let Some(oldest) = held.oldest_first.pop_front()
            {
                held.slots.remove(&oldest);
            }
            held.oldest_first.push_back(block);
        }
        let slot = Arc::clone(held.slots.entry(block).or_default());
        drop(held);
        slot.get_or_init(|| decode().map(Arc::new)).clone()
    }
}

impl<T> fmt::Debug for BlockCache<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "BlockCache({})", self.capacity)
    }
}
