//! Which passages are solved together: those that share a node, and pumps that share a pool.
//!
//! In a long step a pump draws down its whole pool, far more than its own node's yield says. Pumps
//! that do not know this all start together, and all stop again in the next iteration. That swing
//! shows the pool: its intakes move alike, and by how much for each m³/s.

use std::collections::BTreeMap;

use super::Placed;
use super::ends::Water;
use super::passage::{Law, Passage};
use crate::model::StructureKind;

/// Intakes whose levels and rises differ by less than this share of the rise are in one pool.
const ALIKE: f64 = 0.3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Pool {
    /// The first of its nodes.
    pub name: usize,
    /// How far it falls for each m³/s that is drawn in this step, m.
    pub yielding: f64,
    /// How many passages draw on it.
    pub users: f64,
}

/// Marks the pools that the last correction has shown, and says whether there are new ones.
pub(super) fn find(passages: &[Passage], water: &mut [Water]) -> bool {
    // A gate that follows a gauge swings from shut to open as a pump does.
    let intakes = passages.iter().filter_map(|it| {
        let is_pump = matches!(it.law, Law::Pump(_));
        let end = is_pump.then_some(0).or(it.position.sensing_end())?;
        Some((it.way.nodes[end], it.solution.swing * [1.0, -1.0][end]))
    });
    let mut intakes = Vec::from_iter(intakes);
    intakes.sort_by(|a, b| water[a.0].level.total_cmp(&water[b.0].level));
    let are_alike = |a: &(usize, f64), b: &(usize, f64)| {
        let (a, b) = (water[a.0], water[b.0]);
        (a.level - b.level).abs().max((a.rise - b.rise).abs()) < ALIKE * a.rise.abs()
    };
    let pools = Vec::from_iter(intakes.chunk_by(are_alike));
    let mut has_found = false;
    for intakes in pools {
        let (name, swing) = (intakes[0].0, intakes.iter().map(|it| it.1).sum::<f64>());
        let yielding = -water[name].rise / swing;
        let known = |node: usize| {
            water[node]
                .pool
                .map_or(water[node].yielding, |it| it.yielding)
        };
        if swing != 0.0 && intakes.iter().any(|it| yielding > 2.0 * known(it.0)) {
            for (node, _) in intakes {
                water[*node].pool = Some(Pool {
                    name,
                    yielding,
                    users: intakes.len() as f64,
                });
            }
            has_found = true;
        }
    }
    has_found
}

/// Joins the passages of different pipes that share a node or a pool, and keeps the sets that have
/// a bound.
pub(super) fn groups(placed: &[Placed], passages: &[Passage], water: &[Water]) -> Vec<Vec<usize>> {
    let mut users: BTreeMap<usize, Vec<(usize, usize)>> = BTreeMap::new();
    for (number, structure) in placed.iter().enumerate() {
        if let StructureKind::Culvert(_) | StructureKind::Pump(_) | StructureKind::Rating(_) =
            structure.kind
        {
            for at in structure.passages.clone() {
                for node in passages[at].way.nodes {
                    let shared = water[node].pool.map_or(node, |pool| pool.name);
                    users.entry(shared).or_default().push((number, at));
                }
            }
        }
    }
    let mut leaders = Vec::from_iter(0..passages.len());
    let leader = |leaders: &[usize], mut at: usize| {
        while leaders[at] != at {
            at = leaders[at];
        }
        at
    };
    let is_shared = |users: &&Vec<(usize, usize)>| users.iter().any(|it| it.0 != users[0].0);
    for pair in users
        .values()
        .filter(is_shared)
        .flat_map(|it| it.windows(2))
    {
        let [a, b] = [pair[0].1, pair[1].1].map(|at| leader(&leaders, at));
        leaders[a.max(b)] = a.min(b);
    }
    let mut groups: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for at in 0..passages.len() {
        groups.entry(leader(&leaders, at)).or_default().push(at);
    }
    let has_bound = |group: &Vec<usize>| group.iter().any(|&at| passages[at].bounds().0 == 0.0);
    groups.into_values().filter(has_bound).collect()
}
