//! Edits, applied in order to each band of the terrain as it is read.

use std::ops::Range;
use std::sync::Arc;

use ndarray::{Array2, Zip};

use super::strip::common;
use super::{Areas, Channel, Strip, bands};
use crate::model::{Layout, ReadError, RowSource, Series};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Action {
    RaiseTo,
    LowerTo,
    /// The only one that gives no-data a height.
    Level,
    Add,
}

impl Action {
    fn applied(self, ground: f64, height: f64) -> f64 {
        match self {
            Self::Level => height,
            _ if ground.is_nan() => ground,
            Self::RaiseTo => ground.max(height),
            Self::LowerTo => ground.min(height),
            Self::Add => ground + height,
        }
    }
}

/// A line with its height against chainage.
#[derive(Debug)]
pub(crate) struct Ribbon {
    strip: Strip,
    rows: Range<usize>,
    heights: Series,
}

impl Ribbon {
    /// With one height, or one for each vertex.
    pub fn new(strip: Strip, heights: Vec<f64>) -> Self {
        let chainages = strip.chainages().iter().copied();
        Self {
            heights: Series::new(chainages.zip(heights).collect()),
            rows: strip.rows(),
            strip,
        }
    }
}

#[derive(Debug)]
pub(crate) enum Shape {
    Lines(Vec<Ribbon>),
    Areas(Areas),
    Channel(Channel),
}

#[derive(Debug)]
pub(crate) struct Edit {
    pub action: Action,
    pub shape: Shape,
}

/// What an edit does to the ground that it finds.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Effect {
    pub covered: usize,
    pub changed: usize,
    /// Of the covered pixels, those that stay no-data.
    pub empty: usize,
    /// m³.
    pub fill: f64,
    pub cut: f64,
    /// The largest change, m, with its sign.
    pub largest: f64,
}

impl Edit {
    pub fn rows(&self) -> Range<usize> {
        match &self.shape {
            Shape::Areas(areas) => areas.rows.clone(),
            Shape::Channel(channel) => channel.rows(),
            Shape::Lines(lines) => {
                let rows = lines.iter().map(|line| line.rows.clone());
                let both =
                    |a: Range<usize>, b: Range<usize>| a.start.min(b.start)..a.end.max(b.end);
                rows.filter(|rows| !rows.is_empty())
                    .reduce(both)
                    .unwrap_or(0..0)
            }
        }
    }

    /// Its height on each pixel, and NaN beside it.
    pub fn heights(&self, layout: &Layout, rows: Range<usize>) -> Result<Array2<f64>, ReadError> {
        let blank = || Array2::from_elem((rows.len(), layout.columns), f64::NAN);
        Ok(match &self.shape {
            Shape::Areas(areas) => areas.read_rows(rows)?,
            Shape::Channel(channel) => {
                let mut heights = blank();
                channel.for_each(&rows, |at, bed| heights[at] = bed);
                heights
            }
            Shape::Lines(lines) => {
                let mut heights = blank();
                for line in lines
                    .iter()
                    .filter(|line| !common(&line.rows, &rows).is_empty())
                {
                    line.strip.for_each(&rows, |at, station| {
                        let own = line.heights.at(station.chainage);
                        heights[at] = match self.action {
                            Action::RaiseTo => own.max(heights[at]),
                            Action::LowerTo => own.min(heights[at]),
                            Action::Level | Action::Add => own,
                        };
                    });
                }
                heights
            }
        })
    }

    /// Calls `watch` with each covered pixel's ground, before and after.
    fn apply(
        &self,
        layout: &Layout,
        rows: Range<usize>,
        ground: &mut Array2<f64>,
        mut watch: impl FnMut(f64, f64),
    ) -> Result<(), ReadError> {
        if common(&self.rows(), &rows).is_empty() {
            return Ok(());
        }
        Zip::from(ground)
            .and(&self.heights(layout, rows)?)
            .for_each(|ground, height| {
                if !height.is_nan() {
                    let before = std::mem::replace(ground, self.action.applied(*ground, *height));
                    watch(before, *ground);
                }
            });
        Ok(())
    }
}

#[derive(Debug)]
pub(crate) struct Edited {
    pub ground: Arc<dyn RowSource>,
    pub layout: Layout,
    pub edits: Vec<Edit>,
}

impl Edited {
    pub fn effects(&self) -> Result<Vec<Effect>, ReadError> {
        let area: f64 = self.layout.ground_spacing().iter().product();
        let reaches = Vec::from_iter(self.edits.iter().map(Edit::rows));
        let mut effects = vec![Effect::default(); self.edits.len()];
        for rows in bands(&self.layout, 0..self.layout.rows) {
            if reaches.iter().all(|reach| common(reach, &rows).is_empty()) {
                continue;
            }
            let mut ground = self.ground.read_rows(rows.clone())?;
            for (edit, effect) in self.edits.iter().zip(&mut effects) {
                edit.apply(&self.layout, rows.clone(), &mut ground, |before, after| {
                    let rise = after - before;
                    effect.covered += 1;
                    effect.empty += usize::from(after.is_nan());
                    effect.changed += usize::from(!after.is_nan() && rise != 0.0);
                    effect.fill += area * rise.max(0.0);
                    effect.cut += area * (-rise).max(0.0);
                    if rise.abs() > effect.largest.abs() {
                        effect.largest = rise;
                    }
                })?;
            }
        }
        Ok(effects)
    }
}

impl RowSource for Edited {
    fn read_rows(&self, rows: Range<usize>) -> Result<Array2<f64>, ReadError> {
        let mut ground = self.ground.read_rows(rows.clone())?;
        for edit in &self.edits {
            edit.apply(&self.layout, rows.clone(), &mut ground, |_, _| {})?;
        }
        Ok(ground)
    }
}
