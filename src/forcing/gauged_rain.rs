//! Rain from several gauges, and by zone.

use crate::grid::{Grid, Step, cell_means, distance};
use crate::lattice::Plane;
use crate::model::{Model, Point, RainGauges, ReadError, Series, Weighting};

/// Inverse distance weighs no more gauges than this, the nearest, so that memory stays bounded.
const MOST_WEIGHED: usize = 8;

pub(super) struct Gauged {
    /// Each series, with the cells that get a share of it.
    parts: Vec<(Series, Vec<(usize, f64)>)>,
    pub depths: Plane<f64>,
}

impl Gauged {
    pub fn new(grid: &Grid, model: &Model, rain: &RainGauges) -> Result<Self, ReadError> {
        let (mut parts, mut zoned) = (Vec::new(), Plane::<f64>::zeros(grid.shape));
        for zone in &rain.zones {
            let mut cells = Vec::new();
            let set = |cell, share: f64| {
                if share > 0.0 {
                    zoned[cell] += share;
                    cells.push((cell, share));
                }
            };
            cell_means(
                grid,
                model,
                |rows| zone.area.read_rows(&model.layout, rows),
                set,
            )?;
            parts.push((zone.rate.clone(), cells));
        }
        let first = parts.len();
        parts.extend(
            rain.gauges
                .iter()
                .map(|gauge| (gauge.rate.clone(), Vec::new())),
        );
        for row in grid.shape.owned_rows() {
            for column in 0..grid.layout.columns {
                let cell = grid.shape.index(column, row);
                let rest = 1.0 - zoned[cell];
                for (gauge, weight) in weights(rain, grid.centre([column, row])) {
                    parts[first + gauge]
                        .1
                        .extend((rest > 1e-9).then_some((cell, rest * weight)));
                }
            }
        }
        Ok(Self {
            parts,
            depths: Plane::zeros(grid.shape),
        })
    }

    /// Says whether any rain falls in the step.
    pub fn integrate(&mut self, step: Step) -> bool {
        self.depths.as_mut_slice().fill(0.0);
        let mut falls = false;
        for (rate, cells) in &self.parts {
            let depth = rate.integral(step.start, step.end());
            if depth > 0.0 {
                falls = true;
                for &(cell, share) in cells {
                    self.depths[cell] += share * depth;
                }
            }
        }
        falls
    }
}

/// The gauges that count at a place, with weights that add up to 1.
fn weights(rain: &RainGauges, at: Point) -> Vec<(usize, f64)> {
    let closeness = rain
        .gauges
        .iter()
        .map(|gauge| distance(gauge.at, at).max(1e-9).powi(-2));
    let mut weights = Vec::from_iter(closeness.enumerate());
    weights.sort_by(|a, b| b.1.total_cmp(&a.1));
    weights.truncate(match rain.weighting {
        Weighting::Nearest => 1,
        Weighting::InverseDistance => MOST_WEIGHED,
    });
    let total: f64 = weights.iter().map(|it| it.1).sum();
    weights.iter_mut().for_each(|it| it.1 /= total);
    weights
}
