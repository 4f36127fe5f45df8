//! A 2D shallow-water simulator for rivers and floods.
