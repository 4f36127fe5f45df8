//! The processes among which a grid's rows are shared. One process is the case of one rank.

use std::sync::Arc;

use bytemuck::Pod;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{Plane, Shape};

/// The ranks that own the rows to the south and to the north.
pub(crate) type Neighbours = [Option<usize>; 2];

/// How ranks reach each other. Every rank makes the same calls in the same order.
pub(crate) trait Network: Send + Sync {
    fn rank(&self) -> usize;
    fn count(&self) -> usize;
    /// Fills `all` with every rank's bytes, in rank order; each gives as many.
    fn all_gather(&self, own: &[u8], all: &mut [u8]);
    /// Every rank's bytes, of any lengths, on rank 0; nothing on the others.
    fn gather(&self, own: &[u8]) -> Vec<Vec<u8>>;
    /// Replaces `bytes` with those of rank 0.
    fn broadcast(&self, bytes: &mut Vec<u8>);
    /// Replaces each value with its sum over the ranks.
    fn sum(&self, values: &mut [f64]);
    /// Sends to some ranks and receives from some, all at once. Messages keep their order.
    fn swap(&self, outgoing: &[(usize, &[u8])], incoming: &mut [(usize, &mut [u8])]);
}

#[derive(Clone, Default)]
pub(crate) struct Ranks(Option<Arc<dyn Network>>);

impl Ranks {
    pub fn new(network: Option<Arc<dyn Network>>) -> Self {
        Self(network.filter(|network| network.count() > 1))
    }

    pub fn network(&self) -> Option<&dyn Network> {
        self.0.as_deref()
    }

    pub fn rank(&self) -> usize {
        self.network().map_or(0, Network::rank)
    }

    pub fn count(&self) -> usize {
        self.network().map_or(1, Network::count)
    }

    pub fn sum(&self, values: &mut [f64]) {
        if let Some(network) = self.network().filter(|_| !values.is_empty()) {
            network.sum(values);
        }
    }

    pub fn any(&self, condition: bool) -> bool {
        let mut count = [f64::from(u8::from(condition))];
        self.sum(&mut count);
        count[0] > 0.0
    }

    /// See [`Network::swap`].
    pub fn swap(&self, outgoing: &[(usize, &[u8])], incoming: &mut [(usize, &mut [u8])]) {
        if let Some(network) = self
            .network()
            .filter(|_| outgoing.len() + incoming.len() > 0)
        {
            network.swap(outgoing, incoming);
        }
    }

    /// Fills `rows` rows of the planes' halos from the ranks to the south and to the north.
    pub fn exchange<'a, T: Pod>(
        &self,
        (shape, [south, north]): (Shape, Neighbours),
        planes: impl IntoIterator<Item = &'a mut Plane<T>>,
        rows: usize,
    ) {
        if south.or(north).is_none() {
            return;
        }
        let row_bytes = shape.stride * size_of::<T>();
        let (mut outgoing, mut incoming, length) = (Vec::new(), Vec::new(), rows * row_bytes);
        for plane in planes {
            let bytes: &mut [u8] = bytemuck::cast_slice_mut(plane.as_mut_slice());
            let (south_halo, rest) = bytes.split_at_mut(shape.halo * row_bytes);
            // The last rank may own fewer rows than it sends; the margin beyond the grid makes up.
            let (owned, north_halo) = rest.split_at_mut(shape.rows.max(rows) * row_bytes);
            if let Some(rank) = south {
                outgoing.push((rank, &owned[..length]));
                incoming.push((rank, &mut south_halo[shape.halo * row_bytes - length..]));
            }
            if let Some(rank) = north {
                outgoing.push((rank, &owned[owned.len() - length..]));
                incoming.push((rank, &mut north_halo[..length]));
            }
        }
        self.swap(&outgoing, &mut incoming);
    }

    /// Every rank's values end to end, on rank 0.
    pub fn gather<T: Pod>(&self, own: Vec<T>) -> Vec<T> {
        let Some(network) = self.network() else {
            return own;
        };
        let bytes = network.gather(bytemuck::cast_slice(&own)).concat();
        bytes
            .chunks(size_of::<T>())
            .map(bytemuck::pod_read_unaligned)
            .collect()
    }

    /// Rank 0's value, on every rank. Its numbers must be finite.
    pub fn broadcast<T: Serialize + DeserializeOwned>(&self, value: T) -> T {
        let Some(network) = self.network() else {
            return value;
        };
        let mut bytes = encode(&value);
        network.broadcast(&mut bytes);
        decode(&bytes)
    }

    /// Every rank's items end to end, on every rank. Their numbers must be finite.
    pub fn pool<T: Serialize + DeserializeOwned>(&self, own: Vec<T>) -> Vec<T> {
        let Some(network) = self.network() else {
            return own;
        };
        let lists = network.gather(&encode(&own));
        self.broadcast(
            lists
                .iter()
                .flat_map(|list| decode::<Vec<T>>(list))
                .collect(),
        )
    }

    /// Fails on every rank with the first error that any of them has.
    pub fn agree<T, E: Serialize + DeserializeOwned>(&self, own: Result<T, E>) -> Result<T, E> {
        if !self.any(own.is_err()) {
            return own;
        }
        Err(self.pool(own.err().into_iter().collect()).swap_remove(0))
    }
}

fn encode<T: Serialize>(value: &T) -> Vec<u8> {
    serde_json::to_vec(value).expect("plain data serialises")
}

fn decode<T: DeserializeOwned>(bytes: &[u8]) -> T {
    serde_json::from_slice(bytes).expect("every rank runs the same program")
}
