//! Observers of a simulation that write its results.
