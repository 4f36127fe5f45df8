//! No cell gives more than it has.
//!
//! The solve leaves a cell that runs dry overdrawn by up to its tolerance. Clipping the depth would
//! make water. Instead the cell's outflows are cut, and its neighbours get that much less.

use crate::grid::{Budget, Exchanges, StepContext};
use crate::lattice::{Plane, TileFlags};

/// Covers the rounding of a cut transfer to single precision.
const MARGIN: f64 = 1.0 - 2e-7;
/// Cuts for each overdrawn cell after which a ring of cells is taken to be passing a debt round.
const PATIENCE: usize = 200;

#[derive(Default)]
pub(super) struct OutflowLimit {
    pending: Vec<usize>,
    /// Under MPI: the neighbours' copies of the shared faces, and each exchange's volume.
    theirs: [Vec<f32>; 2],
    volumes: Vec<f64>,
}

impl OutflowLimit {
    pub fn cover_overdrafts(
        &mut self,
        context: StepContext<'_>,
        overdrawn: &TileFlags,
        (budget, exchanges): (&mut Budget, &mut Exchanges),
        depth: &mut Plane<f64>,
    ) {
        let (shape, ranks) = (context.grid.shape, &context.grid.machine.ranks);
        overdrawn.for_each(context.spans, |column, row| {
            self.pending.push(shape.index(column, row))
        });
        let mut patience = PATIENCE * (self.pending.len() + 10);
        while ranks.any(!self.pending.is_empty()) {
            while let Some(cell) = self.pending.pop() {
                patience = patience.saturating_sub(1);
                self.settle(context, cell, patience > 0, (budget, exchanges), depth);
            }
            self.agree_with_neighbours(context, budget, exchanges);
            exchanges.post(&mut budget.gain);
        }
    }

    /// Recomputes a cell's depth, after cutting its outflows if it is overdrawn. Unless it
    /// `counts_on_inflow`, they are cut to what it holds itself, which no other cut can undo.
    fn settle(
        &mut self,
        context: StepContext<'_>,
        cell: usize,
        counts_on_inflow: bool,
        (budget, exchanges): (&mut Budget, &mut Exchanges),
        depth: &mut Plane<f64>,
    ) {
        let (grid, stride) = (context.grid, context.grid.shape.stride);
        // Each face's axis and index, the sign of an inflow, and the cell beyond it.
        let faces = [
            (0, cell, 1.0, cell - 1),
            (0, cell + 1, -1.0, cell + 1),
            (1, cell, 1.0, cell - stride),
            (1, cell + stride, -1.0, cell + stride),
        ];
        let site = exchanges.site(cell);
        let held = context.flow.depth[cell] + site.map_or(budget.gain[cell], |site| site.0);
        let flows = |budget: &Budget, exchanges: &Exchanges| {
            let by_faces = faces
                .iter()
                .map(|&(axis, face, sign, _)| sign * f64::from(budget.transfer[axis][face]));
            let members = site.map_or(&[][..], |site| exchanges.members(site.1));
            let all = by_faces.chain(
                members
                    .iter()
                    .map(|&(item, sign)| sign * exchanges.items[item].volume),
            );
            all.fold((0.0, 0.0), |(inflow, outflow), flow| {
                (inflow + flow.max(0.0), outflow - flow.min(0.0))
            })
        };
        let (inflow, mut outflow) = flows(budget, exchanges);
        if outflow > held + inflow {
            let available = if counts_on_inflow {
                held + inflow
            } else {
                held
            };
            let factor = if available > 1e-20 {
                MARGIN * available / outflow
            } else {
                0.0
            };
            for (axis, face, sign, beyond) in faces {
                let transfer = f64::from(budget.transfer[axis][face]);
                if sign * transfer < 0.0 {
                    budget.transfer[axis][face] = (factor * transfer) as f32;
                    self.revisit(context, beyond);
                }
            }
            if let Some((_, site)) = site {
                exchanges.scale_outflows(site, factor);
                let ends = exchanges
                    .members(site)
                    .iter()
                    .flat_map(|member| exchanges.items[member.0].ends);
                self.pending.extend(
                    ends.flatten()
                        .filter_map(|end| grid.owned(end))
                        .filter(|&end| end != cell),
                );
            }
            outflow = flows(budget, exchanges).1;
        }
        depth[cell] = (held + inflow) - outflow;
    }

    fn revisit(&mut self, context: StepContext<'_>, cell: usize) {
        let row = context.grid.shape.position(cell)[1];
        if context.grid.shape.owned_rows().contains(&(row as usize))
            && context.terrain.is_inside(cell)
        {
            self.pending.push(cell);
        }
    }

    /// Only the rank that gives the water cuts a flow, so the smaller copy is the true one.
    fn agree_with_neighbours(
        &mut self,
        context: StepContext<'_>,
        budget: &mut Budget,
        exchanges: &mut Exchanges,
    ) {
        let (grid, shape) = (context.grid, context.grid.shape);
        let Some(network) = grid.machine.ranks.network() else {
            return;
        };
        let shared = [shape.owned_rows().start, shape.owned_rows().end]
            .map(|row| shape.index(0, row)..shape.index(shape.columns, row));
        let mut theirs = std::mem::take(&mut self.theirs);
        theirs
            .iter_mut()
            .for_each(|row| row.resize(shape.columns, 0.0));
        let (mut outgoing, mut incoming) = (Vec::new(), Vec::new());
        for (side, row) in theirs.iter_mut().enumerate() {
            if let Some(rank) = grid.neighbours[side] {
                outgoing.push((
                    rank,
                    bytemuck::cast_slice(&budget.transfer[1].as_slice()[shared[side].clone()]),
                ));
                incoming.push((rank, bytemuck::cast_slice_mut(row)));
            }
        }
        grid.machine.ranks.swap(&outgoing, &mut incoming);
        for side in (0..2).filter(|&side| grid.neighbours[side].is_some()) {
            for (face, &other) in shared[side].clone().zip(&theirs[side]) {
                if other.abs() < budget.transfer[1][face].abs() {
                    budget.transfer[1][face] = other;
                    self.revisit(context, face - side * shape.stride);
                }
            }
        }
        self.theirs = theirs;

        let is_giver = |exchange: &crate::grid::Exchange| {
            let giver = exchange.ends[usize::from(exchange.volume.is_sign_negative())];
            giver.map_or(network.rank() == 0, |cell| grid.owned(cell).is_some())
        };
        self.volumes.clear();
        self.volumes.extend(
            exchanges
                .items
                .iter()
                .map(|item| if is_giver(item) { item.volume } else { 0.0 }),
        );
        grid.machine.ranks.sum(&mut self.volumes);
        for (item, &volume) in exchanges
            .items
            .iter_mut()
            .zip(&self.volumes)
            .filter(|pair| pair.0.volume != *pair.1)
        {
            item.volume = volume;
            self.pending.extend(
                item.ends
                    .into_iter()
                    .flatten()
                    .filter_map(|end| grid.owned(end)),
            );
        }
    }
}
