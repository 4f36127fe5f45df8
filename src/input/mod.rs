//! Rasters, tables, vectors and coordinate systems, as users have them. Knows no hydraulics.
