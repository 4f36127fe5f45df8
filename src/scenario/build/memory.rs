//! Whether a model fits in this machine's memory.

use std::fs::read_to_string;

use super::Builder;
use crate::lattice::Launch;
use crate::model::Model;
use crate::output::words::number;
use crate::scenario::key::Key;
use crate::simulation::Simulation;

/// Dry ground takes only a part of its memory, so a model may need several times what there is
/// when all of it is wet, and still run.
const MOST_TIMES_INSTALLED: u64 = 4;

impl Builder<'_> {
    pub(super) fn fits_in_memory(&mut self, model: &Model) -> bool {
        let launch = Launch::detect();
        let needed =
            Simulation::memory_needed(model) / launch.ranks as u64 * launch.ranks_here as u64;
        let Some(installed) = installed().filter(|installed| needed > *installed) else {
            return true;
        };
        let [needs, has] =
            [needed, installed].map(|bytes| number(bytes as f64 / f64::from(1 << 30)));
        let key = Key::of("terrain.elevation");
        let cause =
            format!("the model needs up to {needs} GiB of memory, and this machine has {has}");
        let remedy = "set a larger `cell_size` under [grid], or use a part with `window` or `clip`";
        if needed / MOST_TIMES_INSTALLED > installed {
            self.faults.push(key.fault(cause, remedy));
            return false;
        }
        self.warn(&key, format!("{cause}; if much of it floods, {remedy}"));
        true
    }
}

/// Bytes, where the system tells. A container may allow less than the machine has.
fn installed() -> Option<u64> {
    let report = read_to_string("/proc/meminfo").ok()?;
    let kibibytes: u64 = report
        .strip_prefix("MemTotal:")?
        .split_whitespace()
        .next()?
        .parse()
        .ok()?;
    let allowed = read_to_string("/sys/fs/cgroup/memory.max")
        .ok()
        .and_then(|text| text.trim().parse().ok());
    Some(allowed.unwrap_or(u64::MAX).min(1024 * kibibytes))
}
