//! Filling the terrain's gaps and pits, for which it is held in memory.

use std::sync::Arc;

use ndarray::{Array2, s};

use super::Builder;
use crate::earthworks::{bands, fill_gaps, fill_pits};
use crate::model::RowSource;
use crate::output::words::{count, volume};
use crate::scenario::key::Key;
use crate::scenario::keys::ground::Terrain;

impl Builder<'_> {
    pub(super) fn repaired(
        &mut self,
        terrain: &Terrain,
        ground: Arc<dyn RowSource>,
    ) -> Option<Arc<dyn RowSource>> {
        let [gaps, pits] = ["terrain.fill_gaps", "terrain.fill_pits"].map(Key::of);
        let key = match (terrain.fill_gaps, terrain.fill_pits) {
            (None, None) => return Some(ground),
            (Some(_), _) => &gaps,
            (None, Some(_)) => &pits,
        };
        let mut heights = self.held(key, ground.as_ref())?;
        let spacing = self.frame.as_ref()?.layout.ground_spacing();
        if let Some(widest) = terrain.fill_gaps {
            let filled = fill_gaps(&mut heights, spacing, widest);
            self.note(gaps, format!("filled {}", count(filled as u64, "pixel")));
        }
        if let Some(deepest) = terrain.fill_pits {
            let (filled, depths) = fill_pits(&mut heights, deepest);
            let held = volume(depths * spacing[0] * spacing[1]);
            self.note(
                pits,
                format!("filled {}, which held {held}", count(filled as u64, "pit")),
            );
        }
        Some(Arc::new(heights))
    }

    /// All of a grid on the terrain's pixels, for the key that needs it whole.
    pub(super) fn held(&mut self, key: &Key, grid: &dyn RowSource) -> Option<Array2<f64>> {
        const MOST_PIXELS: usize = 400_000_000;
        let layout = self.frame.as_ref()?.layout;
        let (pixels, mut values) = (layout.columns.saturating_mul(layout.rows), Vec::new());
        if pixels > MOST_PIXELS || values.try_reserve_exact(pixels).is_err() {
            let cause = format!(
                "this needs all {pixels} pixels in memory, and the limit is {MOST_PIXELS} or what fits"
            );
            return self.refuse(key, cause, "use a `window`, or a larger `pixel_size`");
        }
        values.resize(pixels, f64::NAN);
        let mut values = Array2::from_shape_vec((layout.rows, layout.columns), values).ok()?;
        for rows in bands(&layout, 0..layout.rows) {
            let band = self.of_terrain(grid.read_rows(rows.clone()))?;
            values.slice_mut(s![rows, ..]).assign(&band);
        }
        Some(values)
    }
}
