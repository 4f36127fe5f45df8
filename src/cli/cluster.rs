//! Joining the other processes of an MPI launch.

use super::Failure;
use crate::lattice::{Launch, Ranks};

pub(super) struct Cluster {
    pub ranks: Ranks,
    #[cfg(feature = "mpi")]
    _session: Option<crate::lattice::Session>,
}

impl Cluster {
    /// A process on its own does not start MPI, and needs no daemon of it.
    #[cfg(feature = "mpi")]
    pub fn join(launch: Launch) -> Result<Self, Failure> {
        let started = (launch.ranks > 1)
            .then(crate::lattice::Session::start)
            .flatten();
        let (session, network) = started.unzip();
        let ranks = Ranks::new(network);
        if ranks.count() != launch.ranks {
            let advice = "the processes could not reach each other; launch them with the `mpirun` of the MPI that thalweg was built with";
            return Err(Failure::input(advice));
        }
        Ok(Self {
            ranks,
            _session: session,
        })
    }

    #[cfg(not(feature = "mpi"))]
    pub fn join(launch: Launch) -> Result<Self, Failure> {
        if launch.ranks > 1 {
            let advice = "this thalweg was built without MPI; build it with `--features mpi`, or run one process with `--threads`";
            return Err(Failure::input(advice));
        }
        Ok(Self {
            ranks: Ranks::new(None),
        })
    }

    /// Fails on every rank if any could not do its part, such as reading a file.
    pub fn agree<T>(&self, own: Result<T, Failure>) -> Result<T, Failure> {
        let rank = self.ranks.rank();
        let told = own
            .as_ref()
            .map(|_| ())
            .map_err(|failure| format!("on rank {rank}: {failure}"));
        let others = self.ranks.agree(told);
        own.and_then(|value| others.map(|()| value).map_err(Failure::input))
    }
}
