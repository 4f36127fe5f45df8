//! What a launcher such as `mpirun` or `srun` tells a process about its fellows.

#[derive(Clone, Copy, Debug)]
pub(crate) struct Launch {
    pub rank: usize,
    pub ranks: usize,
    /// How many of them share this machine.
    pub ranks_here: usize,
}

impl Launch {
    /// A process that nothing launched is the one rank of one.
    pub fn detect() -> Self {
        let number = |names: &[&str]| {
            names
                .iter()
                .find_map(|name| std::env::var(name).ok()?.parse().ok())
        };
        // Slurm numbers the tasks of any job step, but only a parallel one has PMI.
        let rank = number(&["OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"]);
        let ranks = rank.and(number(&[
            "OMPI_COMM_WORLD_SIZE",
            "PMI_SIZE",
            "SLURM_STEP_NUM_TASKS",
        ]));
        let ranks_here = number(&["OMPI_COMM_WORLD_LOCAL_SIZE", "MPI_LOCALNRANKS"]);
        Self {
            rank: rank.unwrap_or(0),
            ranks: ranks.unwrap_or(1).max(1),
            ranks_here: ranks_here.unwrap_or(1).max(1),
        }
    }
}
