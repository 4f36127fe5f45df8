//! How the rows of a grid are shared among the ranks, and how they move between two such shares.

use std::ops::Range;

use bytemuck::Pod;

use super::{Neighbours, Plane, Ranks, Shape};

/// The first row of each rank, and the end. Ranks without rows come last.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Bands(Vec<usize>);

impl Bands {
    pub fn new(edges: Vec<usize>) -> Self {
        Self(edges)
    }

    /// Nearly equal bands on the first `users` of `count` ranks. They begin on multiples of a
    /// power of two, so that they can be halved again and again.
    pub fn equal(rows: usize, users: usize, count: usize) -> Self {
        let alignment = 1 << (rows / users / 2).max(1).ilog2();
        let edge = |rank| match rank < users {
            true => (rows * rank / users + alignment / 2) / alignment * alignment,
            false => rows,
        };
        Self((0..=count).map(edge).collect())
    }

    pub fn of(&self, rank: usize) -> Range<usize> {
        self.0[rank]..self.0[rank + 1]
    }

    pub fn ranks(&self) -> usize {
        self.0.len() - 1
    }

    pub fn rows(&self) -> usize {
        self.0[self.ranks()]
    }

    /// How many ranks have rows.
    pub fn users(&self) -> usize {
        self.0.partition_point(|&edge| edge < self.rows())
    }

    /// The ranks that own the rows to the south and to the north of a rank's.
    pub fn neighbours(&self, rank: usize) -> Neighbours {
        [rank.wrapping_sub(1), rank + 1]
            .map(|other| (other.max(rank) < self.users()).then_some(other))
    }

    /// Whether no pair of rows lies on two ranks.
    pub fn can_be_halved(&self) -> bool {
        self.0[..self.users()].iter().all(|edge| edge % 2 == 0)
    }

    /// The bands of a grid with one row for each pair.
    pub fn halved(&self) -> Self {
        Self(self.0.iter().map(|edge| edge.div_ceil(2)).collect())
    }

    /// A rank's rows, with `halo` more on each side where the grid has them.
    fn around(&self, rank: usize, halo: usize) -> Range<usize> {
        match self.of(rank) {
            rows if rows.is_empty() => rows,
            rows => rows.start.saturating_sub(halo)..(rows.end + halo).min(self.rows()),
        }
    }
}

/// One rank's share of a grid.
#[derive(Clone, Debug)]
pub(crate) struct Share {
    pub bands: Bands,
    pub shape: Shape,
}

impl Share {
    /// Copies a plane into another share of the same grid, and into `halo` rows around that.
    pub fn send<T: Pod>(
        &self,
        ranks: &Ranks,
        from: &Plane<T>,
        (other, to): (&Self, &mut Plane<T>),
        halo: usize,
    ) {
        let (rank, row_bytes) = (ranks.rank(), self.shape.stride * size_of::<T>());
        let common = |giver: usize, taker: usize| {
            let (given, taken) = (self.bands.of(giver), other.bands.around(taker, halo));
            Some(given.start.max(taken.start)..given.end.min(taken.end))
                .filter(|rows| !rows.is_empty())
        };
        let start = |shape: Shape, row: usize| (row + shape.halo - shape.first_row) * row_bytes;
        let source: &[u8] = bytemuck::cast_slice(from.as_slice());
        let read = |rows: Range<usize>| {
            &source[start(self.shape, rows.start)..start(self.shape, rows.end)]
        };
        let takers = (0..self.bands.ranks()).filter(|&taker| taker != rank);
        let outgoing: Vec<_> = takers
            .filter_map(|taker| Some((taker, read(common(rank, taker)?))))
            .collect();

        let first = start(other.shape, other.bands.around(rank, halo).start);
        let mut room = &mut bytemuck::cast_slice_mut(to.as_mut_slice())[first..];
        let mut incoming = Vec::new();
        for (giver, rows) in
            (0..self.bands.ranks()).filter_map(|giver| Some((giver, common(giver, rank)?)))
        {
            let place = room
                .split_off_mut(..rows.len() * row_bytes)
                .expect("the plane has these rows");
            if giver == rank {
                place.copy_from_slice(read(rows));
            } else {
                incoming.push((giver, place));
            }
        }
        ranks.swap(&outgoing, &mut incoming);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_bands_leave_no_user_empty_and_can_be_halved() {
        for (rows, users) in
            (8..300).flat_map(|rows| (1..=rows / 8).map(move |users| (rows, users)))
        {
            let bands = Bands::equal(rows, users, 40);
            assert!(bands.can_be_halved() && bands.users() == users, "{bands:?}");
            assert!(
                (0..users).all(|rank| (1..=2 * rows / users).contains(&bands.of(rank).len())),
                "{bands:?}"
            );
        }
    }
}
