//! A model in which nothing changes with time.

use super::{BreachTrigger, Condition, Model, Series, StructureKind};

impl Model {
    /// Every series stays at its value at time zero, and no breach opens. There is no weather.
    pub(crate) fn frozen(mut self) -> Self {
        let freeze = |series: &mut Series| *series = Series::constant(series.at(0.0));
        for boundary in &mut self.boundaries {
            match &mut boundary.condition {
                Condition::Discharge { discharge, depth } => {
                    freeze(discharge);
                    depth.iter_mut().for_each(freeze);
                }
                Condition::WaterLevel(series)
                | Condition::Depth(series)
                | Condition::Velocity(series) => freeze(series),
                Condition::Stations(stations) => {
                    stations.levels.iter_mut().for_each(|it| freeze(&mut it.1))
                }
                _ => {}
            }
        }
        for source in &mut self.sources {
            freeze(&mut source.discharge);
            source.water_level.iter_mut().for_each(freeze);
        }
        for structure in &mut self.structures {
            match &mut structure.kind {
                StructureKind::Gate(gate) if gate.opening.gauge.is_none() => {
                    // Its later openings stay, since the highest decides whether it can lie there.
                    let opening = &mut gate.opening.target;
                    let points = [(f64::MAX, opening.at(0.0)), (f64::MAX, opening.range().1)];
                    *opening = Series::new(points.into());
                }
                StructureKind::Weir(weir) => {
                    for breach in &mut weir.breaches {
                        breach.trigger = BreachTrigger::Time(f64::MAX);
                    }
                }
                _ => {}
            }
        }
        Self {
            step: None,
            rain: None,
            infiltration: None,
            evaporation: None,
            wind: None,
            gridded_wind: None,
            pressure: None,
            ..self
        }
    }
}
