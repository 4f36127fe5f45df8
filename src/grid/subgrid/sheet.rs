//! Where the water lies that runs down a cell's slope: in its rills, not in a pool at its low edge.

/// A sheet covers ground up to this much above the deepest rill, m, plus the fall across the cell:
/// relief that is small beside the slope steers little water.
const LEAST_RELIEF: f64 = 0.2;

/// A plane parallel to a cell's ground. Each pixel's depth is in proportion to its depth below that.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Sheet {
    /// Over the cell's floor at its centre, m.
    top: f32,
    /// Rise across the cell along x and y, m.
    tilt: [f32; 2],
    /// Makes the shares average 1 over the cell's area, 1/m.
    scale: f32,
}

impl Sheet {
    /// `ground` has each pixel's offset from the centre, in cells, and its height over the floor.
    /// A whole cell has `pixels` of them.
    pub fn fit(ground: &[([f64; 2], f64)], pixels: usize) -> Self {
        let mean = |of: &dyn Fn([f64; 2], f64) -> f64| {
            ground
                .iter()
                .map(|&(offset, height)| of(offset, height))
                .sum::<f64>()
                / ground.len().max(1) as f64
        };
        let tilt = [0, 1].map(|axis| {
            let centre = mean(&|offset, _| offset[axis]);
            let spread = mean(&|offset, _| (offset[axis] - centre).powi(2));
            mean(&|offset, height| (offset[axis] - centre) * height) / spread.max(1e-9)
        });
        let relief =
            |offset: [f64; 2], height: f64| height - tilt[0] * offset[0] - tilt[1] * offset[1];
        let Some(lowest) = ground
            .iter()
            .map(|&(offset, height)| relief(offset, height))
            .reduce(f64::min)
        else {
            return Self::default();
        };
        let mut sheet = Self {
            top: mean(&relief).max(lowest + LEAST_RELIEF + tilt[0].hypot(tilt[1])) as f32,
            tilt: tilt.map(|tilt| tilt as f32),
            scale: 1.0,
        };
        let total = mean(&|offset, height| sheet.share(offset, height)) * ground.len() as f64;
        sheet.scale = (pixels as f64 / total) as f32;
        sheet
    }

    /// A pixel's depth over the cell's mean depth.
    pub fn share(&self, offset: [f64; 2], height: f64) -> f64 {
        let [top, x, y, scale] = [self.top, self.tilt[0], self.tilt[1], self.scale].map(f64::from);
        scale * (top + x * offset[0] + y * offset[1] - height).max(0.0)
    }
}
