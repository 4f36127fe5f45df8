//! Breaches and soil moisture, carried on from the run that `initial.from` names.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use ndarray::Array2;

use super::Builder;
use super::earlier_run::EarlierRun;
use crate::model::{
    BreachTrigger, Field, Infiltration, Model, ReadError, RowSource, Structure, StructureKind,
};
use crate::output::read_handover;
use crate::scenario::duration::show;
use crate::simulation::OpenBreach;

const KEY: &str = "initial.from";

impl Builder<'_> {
    pub(super) fn carry_on(&mut self, earlier: &EarlierRun, model: &mut Model) {
        let soil = model.infiltration.as_ref().filter(|law| law.has_memory());
        let (handover, soaked) = match read_handover(&earlier.folder, soil.is_some()) {
            Ok(Some(found)) if found.0.time == earlier.time => found,
            Ok(Some(_)) => return self.warn_of_lost(earlier, model, "is of another time"),
            Ok(None) => return self.warn_of_lost(earlier, model, "comes from an earlier release"),
            Err(error) => {
                return self.warn_of_lost(earlier, model, &format!("cannot be read ({error})"));
            }
        };
        for open in &handover.breaches {
            self.reopen(open, &mut model.structures);
        }
        let Some(law) = soil.map(Infiltration::name) else {
            return;
        };
        match soaked.filter(|_| handover.soil.as_deref() == Some(law)) {
            Some(cells) => {
                self.note(KEY, "the soil is as wet as that run left it".to_owned());
                model.initial.soaked = Field::Rows(Arc::new(Soaked {
                    cells,
                    pixels_per_cell: handover.pixels_per_cell.map(|count| count.max(1)),
                    corner: earlier.corner,
                    columns: model.layout.columns,
                }));
            }
            None => self.warn(
                KEY,
                format!("that run had no soil of the type `{law}`, so the soil starts dry"),
            ),
        }
    }

    fn reopen(&mut self, open: &OpenBreach, structures: &mut [Structure]) {
        let name = &open.structure;
        let same = structures.iter_mut().find(|own| own.name == *name);
        let breach = same.and_then(|structure| match &mut structure.kind {
            StructureKind::Weir(weir) => weir.breaches.iter_mut().find(|it| it.at == open.at),
            _ => None,
        });
        match breach {
            Some(breach) => {
                breach.trigger = BreachTrigger::Time(-open.age);
                let age = show(open.age);
                self.note(KEY, format!("the breach in `{name}` has been open for {age}"));
            }
            _ => self.warn(KEY, format!(
                "`{name}` was breached in that run, and that gap is now closed; to keep it open, give a weir of this name a `breach` at [{}, {}]",
                open.at[0], open.at[1]
            )),
        }
    }

    fn warn_of_lost(&mut self, earlier: &EarlierRun, model: &Model, why: &str) {
        let has_breach = |structure: &Structure| !structure.kind.breaches().is_empty();
        let has_soil = model.infiltration.iter().any(Infiltration::has_memory);
        let lost = match (model.structures.iter().any(has_breach), has_soil) {
            (true, true) => "every breach starts closed and the soil starts dry",
            (true, false) => "every breach starts closed",
            (false, true) => "the soil starts dry",
            (false, false) => return,
        };
        let folder = Path::display(&earlier.folder);
        self.warn(
            KEY,
            format!("the checkpoint in {folder} {why}, so {lost}; run that scenario again"),
        );
    }
}

/// The earlier run's cells, on this terrain's pixels.
#[derive(Debug)]
struct Soaked {
    cells: Array2<f32>,
    pixels_per_cell: [usize; 2],
    corner: [usize; 2],
    columns: usize,
}

impl RowSource for Soaked {
    fn read_rows(&self, rows: Range<usize>) -> Result<Array2<f64>, ReadError> {
        let cell = |axis: usize, pixel| (self.corner[axis] + pixel) / self.pixels_per_cell[axis];
        let depth = |(row, column)| {
            let found = self.cells.get([cell(1, rows.start + row), cell(0, column)]);
            found.map_or(0.0, |depth| f64::from(*depth))
        };
        Ok(Array2::from_shape_fn((rows.len(), self.columns), depth))
    }
}
