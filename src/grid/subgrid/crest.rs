//! The shape of a bank that lies between two cells, from their pixels.

use ndarray::ArrayView2;

use super::barriers::BARRIER;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Crest {
    /// Of the angle between the crest's line and the face.
    pub cosine: f32,
    /// Square to that line, m.
    pub width: f32,
}

impl Crest {
    pub const NONE: Self = Self {
        cosine: 1.0,
        width: 0.0,
    };

    /// The crest at the level of a face's `sill`. Each row of the `ground` runs through both its
    /// cells, in pixels that are `pixel` metres long.
    pub fn fit(ground: ArrayView2<'_, f64>, sill: f64, pixel: f64) -> Self {
        let (mut rows, mut pixels) = (0, 0);
        for row in ground.rows() {
            if row.iter().any(|&bed| bed >= sill - 0.5 * BARRIER) {
                rows += 1;
                pixels += row
                    .iter()
                    .filter(|&bed| (sill - bed).abs() < BARRIER)
                    .count();
            }
        }
        // Its flanks slope square to it. Higher ground, and no-data, is no flank.
        let mut squares = [0.0; 2];
        for block in ground.windows((2, 2)) {
            let [a, b, c, d] = [(0, 0), (0, 1), (1, 0), (1, 1)].map(|at| block[at].min(sill));
            squares[0] += (b + d - a - c).powi(2);
            squares[1] += (c + d - a - b).powi(2);
        }
        if rows == 0 || squares == [0.0; 2] {
            return Self::NONE;
        }
        let cosine = (squares[0] / (squares[0] + squares[1])).sqrt();
        Self {
            cosine: cosine as f32,
            width: (cosine * pixel * pixels as f64 / f64::from(rows)) as f32,
        }
    }
}

#[cfg(test)]
mod tests {
    use ndarray::Array2;

    use super::*;

    #[test]
    fn a_levee_gives_its_angle_and_the_width_of_its_top() {
        for degrees in [0.0, 15.0, 30.0, 45.0_f64] {
            let (sin, cos) = degrees.to_radians().sin_cos();
            let ground = Array2::from_shape_fn((16, 32), |(row, column)| {
                let across = (column as f64 - 15.6) * cos + (row as f64 - 7.5) * sin;
                (3.0 - 0.5 * (across.abs() - 2.5)).clamp(0.0, 3.0)
            });
            let crest = Crest::fit(ground.view(), 3.0, 1.0);
            assert!(
                (f64::from(crest.cosine) - cos).abs() < 0.01,
                "{degrees}°: {crest:?}"
            );
            assert!((crest.width - 5.0).abs() <= 1.0, "{degrees}°: {crest:?}");
        }
    }
}
