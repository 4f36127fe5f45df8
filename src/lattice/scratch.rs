//! Memory that one phase of a step lends to another.

use super::Plane;

/// Planes that their owner does not need for now. The borrower takes each under the name of its
/// present use. The owner can't read them until the loan ends, nor the borrower afterwards.
///
/// On the tiles of a sweep they hold anything, and must be written before they are read. Beyond
/// those they are zero, or NaN where the name says so, and must stay that way.
pub(crate) struct Scratch<'a> {
    pub single: &'a mut Plane<f32>,
    pub pairs: [&'a mut [Plane<f32>; 2]; 3],
    pub pair_amid_nan: &'a mut [Plane<f32>; 2],
}
