//! Ranks that are threads of one process, so that tests need no MPI.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex};

use super::Network;

/// What one rank has sent.
#[derive(Debug, Default)]
pub(crate) struct Traffic {
    pub swaps: AtomicU64,
    pub collectives: AtomicU64,
}

pub(crate) struct ThreadRank {
    rank: usize,
    to: Vec<Sender<Vec<u8>>>,
    from: Vec<Mutex<Receiver<Vec<u8>>>>,
    pub traffic: Traffic,
}

impl ThreadRank {
    pub fn connect(count: usize) -> Vec<Arc<Self>> {
        let mut ranks: Vec<Self> = (0..count)
            .map(|rank| Self {
                rank,
                to: Vec::new(),
                from: Vec::new(),
                traffic: Traffic::default(),
            })
            .collect();
        for (sender, receiver) in ndarray::indices((count, count)) {
            let (to, from) = channel();
            ranks[sender].to.push(to);
            ranks[receiver].from.push(Mutex::new(from));
        }
        ranks.into_iter().map(Arc::new).collect()
    }

    fn receive(&self, rank: usize) -> Vec<u8> {
        let patience = std::time::Duration::from_secs(60);
        self.from[rank]
            .lock()
            .unwrap()
            .recv_timeout(patience)
            .expect("the ranks make the same calls")
    }

    fn everyones(&self, own: &[u8]) -> Vec<Vec<u8>> {
        self.traffic.collectives.fetch_add(1, Ordering::Relaxed);
        self.to.iter().for_each(|to| drop(to.send(own.to_vec())));
        (0..self.count()).map(|rank| self.receive(rank)).collect()
    }
}

impl Network for ThreadRank {
    fn rank(&self) -> usize {
        self.rank
    }

    fn count(&self) -> usize {
        self.to.len()
    }

    fn all_gather(&self, own: &[u8], all: &mut [u8]) {
        all.copy_from_slice(&self.everyones(own).concat());
    }

    fn gather(&self, own: &[u8]) -> Vec<Vec<u8>> {
        Some(self.everyones(own))
            .filter(|_| self.rank == 0)
            .unwrap_or_default()
    }

    fn broadcast(&self, bytes: &mut Vec<u8>) {
        *bytes = self.everyones(bytes).swap_remove(0);
    }

    fn sum(&self, values: &mut [f64]) {
        let all = self.everyones(bytemuck::cast_slice(values));
        values.fill(0.0);
        for theirs in all {
            assert_eq!(theirs.len(), size_of_val(values));
            values
                .iter_mut()
                .zip(theirs.chunks(8))
                .for_each(|(sum, more)| *sum += bytemuck::pod_read_unaligned::<f64>(more));
        }
    }

    fn swap(&self, outgoing: &[(usize, &[u8])], incoming: &mut [(usize, &mut [u8])]) {
        self.traffic.swaps.fetch_add(1, Ordering::Relaxed);
        for (rank, bytes) in outgoing {
            self.to[*rank].send(bytes.to_vec()).unwrap();
        }
        for (rank, room) in incoming {
            room.copy_from_slice(&self.receive(*rank));
        }
    }
}
