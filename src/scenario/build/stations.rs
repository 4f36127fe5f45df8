//! The stations between which a boundary's level varies.

use super::Builder;
use super::series::Reading;
use crate::input::Extent;
use crate::model::{Edge, Layout, Placement, Point, Stations};
use crate::scenario::key::Key;
use crate::scenario::keys::boundary::Station;
use crate::scenario::keys::values::Entries;

impl Builder<'_> {
    /// `shared` is how the boundary's own keys say to read a level.
    pub(super) fn stations(
        &mut self,
        list: &Key,
        entries: &Entries<Station>,
        placement: &Placement,
        shared: Reading,
    ) -> Option<Stations> {
        let layout = self.frame.as_ref()?.layout;
        let Extent { min, max } = Extent::of(&layout);
        let line = match placement {
            Placement::Line(line) => line.clone(),
            Placement::Edge(Edge::West) => vec![min, [min[0], max[1]]],
            Placement::Edge(Edge::East) => vec![[max[0], min[1]], max],
            Placement::Edge(Edge::South) => vec![min, [max[0], min[1]]],
            Placement::Edge(Edge::North) => vec![[min[0], max[1]], max],
        };
        let mut stations = Stations {
            line,
            levels: Vec::new(),
        };
        for (entry, station) in entries.keyed_in(list.clone()) {
            let (key, station) = (entry.child("value"), &station.keys);
            let reading = Reading {
                column: station.column.as_ref().or(shared.column),
                offset: shared.offset + station.offset.unwrap_or(0.0),
                // A number with its own unit is in metres by now.
                unit: (
                    shared.unit.0,
                    shared.unit.1.filter(|_| !self.measured.contains(&key)),
                ),
                ..shared
            };
            self.warn_of_mixed_units(&key, shared.unit.1.is_some());
            let level = self.series(&key, &station.value, reading);
            let at = self.point(&entry.child("at"), &station.at)?;
            self.warn_of_far_station(&entry, at, &layout);
            stations.levels.push((stations.chainage(at), level?));
        }
        let levels = &mut stations.levels;
        levels.sort_by(|a, b| a.0.total_cmp(&b.0));
        if levels
            .windows(2)
            .any(|pair| pair[1].0 - pair[0].0 < 1e-3 * layout.spacing[0])
        {
            let cause = "two stations lie at the same place along the boundary";
            return self.refuse(
                list,
                cause,
                "give them in the terrain's map coordinates, spread along it",
            );
        }
        (levels.len() > 1).then_some(stations)
    }

    fn warn_of_far_station(&mut self, entry: &Key, at: Point, layout: &Layout) {
        const FARTHEST: f64 = 200e3;
        let Extent { min, max } = Extent::of(layout);
        let [x, y] = [0, 1].map(|axis| (min[axis] - at[axis]).max(at[axis] - max[axis]).max(0.0));
        let metres = x.hypot(y) * layout.metres_per_unit;
        if metres > FARTHEST {
            let text = format!(
                "it lies {:.0} km from the terrain; give it in the terrain's map coordinates",
                metres / 1e3
            );
            self.warn(entry.child("at"), text);
        }
    }
}
