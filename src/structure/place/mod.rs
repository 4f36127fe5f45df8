//! Laying structures on the grid, and naming those that cannot lie there.

mod breach;
mod course;
mod levee;
mod mouth;
mod span;

use std::sync::Arc;

use super::ends::{Jet, Node, Site};
use super::operation::Position;
use super::passage::{Law, Passage};
use super::{Counts, Memory, Placed, Structures, Transect, pools};
use crate::grid::{Exchanges, Grid, Terrain};
use crate::model::{Model, Point, StructureKind};

/// A cause, and its remedy.
type Flaw = (String, &'static str);

/// What laying one structure gives.
#[derive(Default)]
struct Laid {
    passages: Vec<Passage>,
    breach_centres: Vec<f64>,
    gauge: Option<(usize, f64)>,
    deck: Option<super::Deck>,
}

impl From<Vec<Passage>> for Laid {
    fn from(passages: Vec<Passage>) -> Self {
        Self {
            passages,
            ..Self::default()
        }
    }
}

impl Structures {
    /// Calls `report` with the number, cause and remedy of each structure that cannot work.
    pub fn new(
        grid: &Grid,
        model: &Model,
        terrain: &mut Terrain,
        exchanges: &mut Exchanges,
        mut report: impl FnMut(usize, String, &str),
    ) -> Self {
        let mut site = Site::new(grid, model, terrain, exchanges);
        let (mut placed, mut passages) = (Vec::new(), Vec::new());
        for (number, laid) in lay_all(&mut site).into_iter().enumerate() {
            let structure = &model.structures[number];
            let laid = laid.unwrap_or_else(|(cause, remedy)| {
                let cause = format!("structure `{}`: {cause}", structure.name);
                report(number, cause, remedy);
                Laid::default()
            });
            placed.push(Placed {
                kind: structure.kind.clone(),
                passages: passages.len()..passages.len() + laid.passages.len(),
                breach_centres: laid.breach_centres,
                gauge: laid.gauge,
                deck: laid.deck,
            });
            passages.extend(laid.passages);
        }
        let ends = site.finish();
        for passage in &mut passages {
            passage.floors = passage.way.nodes.map(|node| ends.water[node].floor);
        }
        let decks = passages.iter().filter(|it| matches!(it.law, Law::Deck(_)));
        Self {
            numerics: model.numerics,
            ways: passages.iter().map(|passage| passage.way).collect(),
            open_ways: decks.map(|passage| passage.way).collect(),
            groups: pools::groups(&placed, &passages, &ends.water),
            jets: vec![Jet::default(); ends.water.len()],
            memory: Memory::new(&placed, passages.len()),
            counts: Counts::default(),
            failure: None,
            ends,
            placed,
            passages,
        }
    }
}

/// Walls come first, since bridges and the mouths of culverts stop at them.
fn lay_all(site: &mut Site<'_>) -> Vec<Result<Laid, Flaw>> {
    let (model, grid) = (site.model, site.grid);
    let kinds = Vec::from_iter(model.structures.iter().map(|structure| &structure.kind));
    let lines = Vec::from_iter(kinds.iter().map(|kind| match kind {
        StructureKind::Weir(_) => kind.lines(),
        StructureKind::Bridge(bridge) => vec![span::prolonged(grid, &bridge.line)],
        _ => Vec::new(),
    }));
    let mut ground = match survey(site, &lines.concat()) {
        Ok(transects) => transects.into_iter(),
        Err(flaw) => return kinds.iter().map(|_| Err(flaw.clone())).collect(),
    };
    let ground =
        Vec::from_iter((lines.iter()).map(|own| Vec::from_iter(ground.by_ref().take(own.len()))));
    let mut order = Vec::from_iter(0..kinds.len());
    order.sort_by_key(|&at| !matches!(kinds[at], StructureKind::Weir(_) | StructureKind::Gate(_)));
    let mut laid =
        Vec::from_iter((order.iter()).map(|&at| (at, lay(site, kinds[at], &ground[at]))));
    laid.sort_by_key(|(at, _)| *at);
    laid.into_iter().map(|(_, laid)| laid).collect()
}

fn lay(site: &mut Site<'_>, kind: &StructureKind, ground: &[Transect]) -> Result<Laid, Flaw> {
    let mut laid = match kind {
        StructureKind::Weir(weir) => levee::weir(site, weir, ground)?,
        StructureKind::Gate(gate) => levee::gate(site, gate)?.into(),
        StructureKind::Bridge(bridge) => span::bridge(site, bridge, &ground[0])?,
        StructureKind::Culvert(culvert) => mouth::culvert(site, culvert)?.into(),
        StructureKind::Rating(rating) => mouth::rating(site, rating)?.into(),
        StructureKind::Pump(pump) => mouth::pump(site, pump)?.into(),
    };
    if let Some(operation) = kind.operation()
        && let Some(gauge) = operation.gauge
    {
        let node = node_at(site, "the gauge that it follows", gauge)?;
        let beside = [gauge[0] + 1e-3 * site.model.layout.spacing[0], gauge[1]];
        let ground = survey(site, &[vec![gauge, beside]])?[0].ground_at(0.0);
        laid.gauge = Some((site.watch(node), ground.max(site.floors(&[node])[0])));
        let position = Position::following(Arc::new(operation.target.clone()));
        (laid.passages.iter_mut()).for_each(|passage| passage.position = position.clone());
    }
    Ok(laid)
}

fn survey(site: &Site<'_>, lines: &[Vec<Point>]) -> Result<Vec<Transect>, Flaw> {
    let transects = Transect::along(lines, &site.model.bed, &site.model.layout);
    let transects = site.grid.machine.ranks.agree(transects);
    transects.map_err(|error| (error.0, "mend or replace the terrain's file"))
}

fn node_at(site: &Site<'_>, what: &str, point: Point) -> Result<Node, Flaw> {
    (site.node_at(point)).map_err(|cause| (format!("{what} {cause}"), "move it onto the terrain"))
}
