//! Polygons as a grid: a pixel belongs to a polygon that holds its centre.

use std::ops::Range;
use std::sync::Arc;

use ndarray::{Array2, Zip, s};

use super::Polygon;
use crate::input::Extent;
use crate::model::{Layout, ReadError, RowSource};

/// Each polygon's value on the pixels inside it, and NaN elsewhere. A later polygon covers an
/// earlier one. Polygons that share an edge leave no pixel out and take none twice.
#[derive(Debug)]
pub(crate) struct Zones {
    layout: Layout,
    zones: Vec<Zone>,
}

#[derive(Debug)]
struct Zone {
    /// In grid coordinates.
    polygon: Polygon,
    rows: Range<usize>,
    value: f64,
}

/// The first pixel whose centre is at or past a grid coordinate.
fn first_centre(at: f64) -> usize {
    (at - 0.5).ceil() as usize
}

impl Zones {
    pub fn new(layout: Layout, polygons: impl IntoIterator<Item = (Polygon, f64)>) -> Self {
        let zones = polygons.into_iter().filter_map(|(mut polygon, value)| {
            for vertex in polygon.rings.iter_mut().flatten() {
                *vertex = layout.to_grid(*vertex);
            }
            let extent = Extent::around(polygon.rings.iter().flatten().copied())?;
            let rows = first_centre(extent.min[1])..first_centre(extent.max[1]);
            Some(Zone {
                polygon,
                rows,
                value,
            })
        });
        Self {
            layout,
            zones: zones.collect(),
        }
    }

    /// `source` inside the polygons and NaN outside them.
    pub fn mask(self, source: Arc<dyn RowSource>) -> Arc<dyn RowSource> {
        Arc::new(Masked {
            zones: self,
            source,
        })
    }
}

impl Zone {
    /// Where the rings cross the middle of each of `rows`, as (row, first column past it), sorted.
    fn crossings(&self, rows: &Range<usize>) -> Vec<(usize, usize)> {
        let mut crossings = Vec::new();
        for ring in &self.polygon.rings {
            for (&a, &b) in ring.iter().zip(ring.iter().cycle().skip(1)) {
                // Always upwards, so that neighbours compute the same crossing of a shared edge.
                let (low, high) = if a[1] < b[1] { (a, b) } else { (b, a) };
                let slope = (high[0] - low[0]) / (high[1] - low[1]);
                let crossed =
                    first_centre(low[1]).max(rows.start)..first_centre(high[1]).min(rows.end);
                crossings.extend(crossed.map(|row| {
                    (
                        row,
                        first_centre(low[0] + slope * (row as f64 + 0.5 - low[1])),
                    )
                }));
            }
        }
        crossings.sort_unstable();
        crossings
    }
}

impl RowSource for Zones {
    fn read_rows(&self, rows: Range<usize>) -> Result<Array2<f64>, ReadError> {
        let columns = self.layout.columns;
        let mut values = Array2::from_elem((rows.len(), columns), f64::NAN);
        let in_band = |zone: &&Zone| zone.rows.start < rows.end && rows.start < zone.rows.end;
        for zone in self.zones.iter().filter(in_band) {
            for pair in zone.crossings(&rows).chunks_exact(2) {
                let inside = pair[0].1.min(columns)..pair[1].1.min(columns);
                values
                    .slice_mut(s![pair[0].0 - rows.start, inside])
                    .fill(zone.value);
            }
        }
        Ok(values)
    }
}

#[derive(Debug)]
struct Masked {
    zones: Zones,
    source: Arc<dyn RowSource>,
}

impl RowSource for Masked {
    fn read_rows(&self, rows: Range<usize>) -> Result<Array2<f64>, ReadError> {
        let mut values = self.source.read_rows(rows.clone())?;
        Zip::from(&mut values)
            .and(&self.zones.read_rows(rows)?)
            .for_each(|value, zone| {
                if zone.is_nan() {
                    *value = f64::NAN;
                }
            });
        Ok(values)
    }
}
