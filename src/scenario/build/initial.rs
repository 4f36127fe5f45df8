//! The flow at time zero.

use super::Builder;
use super::earlier_run;
use super::field::Measure;
use crate::input::Quantity;
use crate::model::{Field, Initial, InitialWater};
use crate::scenario::key::Key;
use crate::scenario::keys::ground;
use crate::simulation::Subject;

impl Builder<'_> {
    pub(super) fn initial(
        &mut self,
        initial: &ground::Initial,
        bed: Option<&Field>,
    ) -> Option<Initial> {
        let table = Key::of("initial");
        self.subjects.push((Subject::Initial, table.clone()));
        if let Some(folder) = &initial.from {
            let others = [
                ("depth", initial.depth.is_some()),
                ("water_level", initial.water_level.is_some()),
                ("unit", initial.unit.is_some()),
                ("velocity_x", initial.velocity_x.is_some()),
                ("velocity_y", initial.velocity_y.is_some()),
                ("area", initial.bounds.area.is_some()),
                ("connected_to", initial.bounds.connected_to.is_some()),
                ("steady", initial.steady.is_some()),
            ];
            self.refuse_unused(&table, &others, "`from` gives the whole initial state");
            let key = table.child("from");
            let folder = self.find(&key, folder)?;
            let state = earlier_run::last_record(&folder, &self.frame.as_ref()?.layout, bed?);
            let (initial, earlier) = self.read(&key, state)?;
            self.earlier_run = Some(earlier);
            return Some(initial);
        }
        let water = self.initial_water(&table, initial);
        let [x, y] = [
            ("velocity_x", &initial.velocity_x),
            ("velocity_y", &initial.velocity_y),
        ]
        .map(|(name, field)| match field {
            Some(field) => self.field(&table.child(name), field, Measure::Of(Quantity::Velocity)),
            None => Some(Field::Uniform(0.0)),
        });
        Some(Initial {
            water: water?,
            velocity: [x?, y?],
            soaked: Field::Uniform(0.0),
            steady: initial.steady.unwrap_or(false),
        })
    }

    fn initial_water(&mut self, table: &Key, initial: &ground::Initial) -> Option<InitialWater> {
        let unit = self.unit(
            &table.child("unit"),
            initial.unit.as_ref(),
            Quantity::Length,
        )?;
        let measure = unit.map_or(Measure::Of(Quantity::Length), Measure::In);
        match (&initial.depth, &initial.water_level) {
            (Some(_), Some(_)) => self.refuse(
                &table.child("water_level"),
                "`depth` is given as well",
                "keep one of the two",
            ),
            (Some(depth), None) => self
                .field(&table.child("depth"), depth, measure)
                .map(InitialWater::Depth),
            (None, Some(level)) => {
                let key = table.child("water_level");
                self.warn_of_mixed_units(&key, initial.unit.is_some());
                self.field(&key, level, measure).map(InitialWater::Level)
            }
            (None, None) => Some(InitialWater::Depth(Field::Uniform(0.0))),
        }
    }

    /// Someone whose terrain is in feet is likely to give levels in feet too.
    pub(super) fn warn_of_mixed_units(&mut self, key: &Key, has_unit: bool) {
        let has_unit = has_unit || self.measured.iter().any(|own| own.is_within(key));
        if let Some(unit) = self
            .terrain_unit
            .filter(|unit| unit.to_si != 1.0 && !has_unit)
        {
            let name = unit.name;
            self.warn(key, format!("the terrain's heights are in {name}, but levels that state no unit are read as metres; set unit = \"{name}\" or \"m\" beside it"));
        }
    }
}
