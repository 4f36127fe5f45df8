//! A member whose run finished.

use crate::scenario::study::Member;
use crate::study::hydrographs::Gauging;
use crate::study::runner::Mapped;

pub(super) struct Finished<'a> {
    /// Its place among all the members, from 1.
    pub number: usize,
    pub member: &'a Member,
    /// Its part of the weight of all that finished.
    pub share: f64,
    pub gauging: Gauging,
    pub run: Mapped,
}
