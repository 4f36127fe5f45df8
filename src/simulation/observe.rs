//! The flow and its maxima on the terrain's pixels, a band of rows at a time.

use std::ops::Range;

use ndarray::Array2;

use super::remote::Command;
use super::{Fields, Maxima, RunError, Simulation};
use crate::grid::{FILM, Flow, Pool, PreviousFlow};
use crate::model::ReadError;

/// The flow at a time within the last step.
#[derive(Clone, Copy)]
pub(super) struct Moment<'a> {
    flow: &'a Flow,
    before: &'a PreviousFlow,
    /// The share of the step by which the time lies before its end.
    back: f64,
}

impl Moment<'_> {
    fn between(self, now: f64, before: impl Fn() -> f64) -> f64 {
        if self.back > 0.0 {
            (1.0 - self.back) * now + self.back * before()
        } else {
            now
        }
    }

    pub fn depth(self, cell: usize) -> f64 {
        self.between(self.flow.depth[cell], || self.before.depth[cell])
    }

    /// At a place in the cell that has `depth`.
    pub fn velocity(self, cell: usize, depth: f64) -> [f64; 2] {
        let component = |axis: usize| {
            self.between(self.flow.centre_velocity[axis][cell].into(), || {
                self.before.velocity[axis][cell].into()
            })
        };
        if depth > f64::from(FILM) {
            [0, 1].map(component)
        } else {
            [0.0; 2]
        }
    }
}

/// One pixel of the model.
struct Sample {
    cell: usize,
    bed: f64,
    depth: f64,
    /// The depth over its cell's lowest ground.
    deepest: f64,
}

impl Simulation {
    pub(super) fn moment(&self, time: f64) -> Moment<'_> {
        let length = self.time() - self.previous_time;
        let back = if length > 0.0 {
            ((self.time() - time) / length).clamp(0.0, 1.0)
        } else {
            0.0
        };
        Moment {
            flow: &self.flow,
            before: &self.previous,
            back,
        }
    }

    /// The flow at a `time` within the last step, on a band of the terrain's rows.
    pub(crate) fn fields_at(&self, time: f64, rows: Range<usize>) -> Result<Fields, RunError> {
        self.announce(&Command::Fields(time, rows.clone()));
        let moment = self.moment(time);
        let [bed, depth, water_level, velocity_x, velocity_y] = self.map(
            rows,
            |cell| moment.depth(cell),
            |pixel| {
                let [u, v] = moment.velocity(pixel.cell, pixel.depth);
                [pixel.bed, pixel.depth, pixel.bed + pixel.depth, u, v]
            },
        )?;
        Ok(Fields {
            bed,
            depth,
            water_level,
            velocity_x,
            velocity_y,
        })
    }

    pub(crate) fn maxima(&self, rows: Range<usize>) -> Result<Maxima, RunError> {
        self.announce(&Command::Maxima(rows.clone()));
        let (most, is_flat) = (&self.extremes, self.terrain.tables.is_none());
        let [
            bed,
            depth,
            water_level,
            speed,
            depth_speed,
            arrival_time,
            duration,
        ] = self.map(
            rows,
            |cell| most.depth[cell],
            |Sample {
                 cell,
                 bed,
                 depth,
                 deepest,
             }| {
                let level = if depth > 0.0 { bed + depth } else { f64::NAN };
                if depth == 0.0 || (!is_flat && depth < self.model.flood_depth) {
                    return [bed, depth, level, 0.0, 0.0, f64::NAN, 0.0];
                }
                let depth_speed = f64::from(most.depth_speed[cell]) * depth / deepest;
                [
                    bed,
                    depth,
                    level,
                    most.speed[cell].into(),
                    depth_speed,
                    most.arrival_time(cell),
                    most.duration[cell].into(),
                ]
            },
        )?;
        Ok(Maxima {
            bed,
            depth,
            water_level,
            speed,
            depth_speed,
            arrival_time,
            duration,
        })
    }

    /// Maps of `values` for water with the given mean depth in each cell. Rank 0 gets all the rows.
    fn map<const N: usize>(
        &self,
        rows: Range<usize>,
        mean_depth: impl Fn(usize) -> f64,
        values: impl Fn(Sample) -> [f64; N],
    ) -> Result<[Array2<f64>; N], RunError> {
        let (columns, ranks) = (self.model.layout.columns, &self.grid.machine.ranks);
        let owned = self.grid.shape.owned_rows();
        let [start, end] = [owned.start, owned.end]
            .map(|row| (row * self.model.pixels_per_cell[1]).clamp(rows.start, rows.end));
        let mut maps = [(); N].map(|()| vec![f64::NAN; (end - start) * columns]);
        let visit = |at: usize, sample| {
            maps.iter_mut()
                .zip(values(sample))
                .for_each(|(map, value)| map[at] = value)
        };
        let visited = if start < end {
            self.visit_pixels(start..end, mean_depth, visit)
        } else {
            Ok(())
        };
        ranks
            .agree(visited)
            .map_err(|error| RunError::unreadable(self.time(), error))?;
        Ok(maps.map(|map| {
            let map = ranks.gather(map);
            Array2::from_shape_vec((map.len() / columns, columns), map).expect("whole rows")
        }))
    }

    fn visit_pixels(
        &self,
        rows: Range<usize>,
        mean_depth: impl Fn(usize) -> f64,
        mut visit: impl FnMut(usize, Sample),
    ) -> Result<(), ReadError> {
        let (shape, layout) = (self.grid.shape, &self.model.layout);
        let Some(tables) = &self.terrain.tables else {
            let cells = rows.flat_map(|row| shape.index(0, row)..shape.index(layout.columns, row));
            for (at, cell) in cells
                .enumerate()
                .filter(|&(_, cell)| self.terrain.is_inside(cell))
            {
                let depth = mean_depth(cell);
                visit(
                    at,
                    Sample {
                        cell,
                        bed: self.terrain.datum[cell],
                        depth,
                        deepest: depth,
                    },
                );
            }
            return Ok(());
        };
        // The pools of three rows of cells, which is as far as a row of pixels can belong.
        let mut pools: Vec<Option<(usize, Pool)>> = vec![None; 3 * shape.columns];
        for (row, beds) in rows
            .clone()
            .zip(self.model.bed.read_rows(layout, rows.clone())?.rows())
        {
            for (column, (pixel, &bed)) in tables
                .pixels(0, row)
                .zip(beds)
                .enumerate()
                .filter(|(_, (_, bed))| !bed.is_nan())
            {
                let cell = shape.index(pixel.owner[0], pixel.owner[1]);
                let known = &mut pools[pixel.owner[1] % 3 * shape.columns + pixel.owner[0]];
                known.take_if(|known| known.0 != cell);
                let (_, pool) = known.get_or_insert_with(|| {
                    (
                        cell,
                        tables.pool(&self.grid, &self.terrain, cell, &mean_depth),
                    )
                });
                visit(
                    (row - rows.start) * layout.columns + column,
                    Sample {
                        cell,
                        bed,
                        depth: pixel.depth(pool, bed),
                        deepest: pool.deepest,
                    },
                );
            }
        }
        Ok(())
    }
}
