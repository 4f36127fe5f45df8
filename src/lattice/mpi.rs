//! The ranks of an MPI launch.

use std::sync::Arc;

use mpi::Threading;
use mpi::collective::SystemOperation;
use mpi::environment::Universe;
use mpi::topology::SimpleCommunicator;
use mpi::traits::*;

use super::Network;

/// Keeps MPI going. Only the thread that started it may use the network.
pub(crate) struct Session(Option<Universe>);

impl Session {
    pub fn start() -> Option<(Self, Arc<dyn Network>)> {
        let (universe, _) = mpi::initialize_with_threading(Threading::Funneled)?;
        let (rank, count) = (
            universe.world().rank() as usize,
            universe.world().size() as usize,
        );
        Some((Self(Some(universe)), Arc::new(World { rank, count })))
    }
}

impl Drop for Session {
    /// An orderly end would wait for ranks that are themselves waiting for this one.
    fn drop(&mut self) {
        if let Some(universe) = self.0.take().filter(|_| std::thread::panicking()) {
            universe.world().abort(1);
        }
    }
}

struct World {
    rank: usize,
    count: usize,
}

impl Network for World {
    fn rank(&self) -> usize {
        self.rank
    }

    fn count(&self) -> usize {
        self.count
    }

    fn all_gather(&self, own: &[u8], all: &mut [u8]) {
        SimpleCommunicator::world().all_gather_into(own, all);
    }

    fn gather(&self, own: &[u8]) -> Vec<Vec<u8>> {
        let world = SimpleCommunicator::world();
        if self.rank > 0 {
            world.process_at_rank(0).synchronous_send(own);
            return Vec::new();
        }
        let others = (1..world.size()).map(|rank| world.process_at_rank(rank).receive_vec().0);
        std::iter::once(own.to_vec()).chain(others).collect()
    }

    fn broadcast(&self, bytes: &mut Vec<u8>) {
        let (world, mut length) = (SimpleCommunicator::world(), bytes.len() as u64);
        world.process_at_rank(0).broadcast_into(&mut length);
        bytes.resize(length as usize, 0);
        world.process_at_rank(0).broadcast_into(&mut bytes[..]);
    }

    fn sum(&self, values: &mut [f64]) {
        let own = values.to_vec();
        SimpleCommunicator::world().all_reduce_into(&own[..], values, SystemOperation::sum());
    }

    fn swap(&self, outgoing: &[(usize, &[u8])], incoming: &mut [(usize, &mut [u8])]) {
        let world = SimpleCommunicator::world();
        mpi::request::scope(|scope| {
            let mut requests = Vec::with_capacity(outgoing.len() + incoming.len());
            for (rank, room) in incoming {
                requests.push(
                    world
                        .process_at_rank(*rank as i32)
                        .immediate_receive_into(scope, &mut **room),
                );
            }
            for &(rank, bytes) in outgoing {
                requests.push(
                    world
                        .process_at_rank(rank as i32)
                        .immediate_send(scope, bytes),
                );
            }
            requests
                .into_iter()
                .for_each(|request| request.wait_without_status());
        });
    }
}
