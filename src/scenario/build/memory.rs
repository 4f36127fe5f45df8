//! Whether a model fits in this machine's memory.

use super::Builder;
use crate::input::Memory;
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
        let each = Simulation::memory_needed(model) / launch.ranks as u64;
        let needed = each * launch.ranks_here as u64;
        let memory = Memory::find();
        let size = |bytes: u64| format!("{} GiB", number(bytes as f64 / f64::from(1 << 30)));
        let key = Key::of("terrain.elevation");
        let remedy = "set a larger `cell_size` under [grid], or use a part with `window` or `clip`";
        if let Some(left) = memory.addressable.filter(|left| each > *left) {
            let [needs, has] = [each, left].map(size);
            let cause =
                format!("the model needs up to {needs} of memory, and `ulimit` leaves {has}");
            self.faults
                .push(key.fault(cause, format!("raise that limit, {remedy}")));
            return false;
        }
        let Some(installed) = memory.installed.filter(|installed| needed > *installed) else {
            return true;
        };
        let [needs, has] = [needed, installed].map(size);
        let cause = format!("the model needs up to {needs} of memory, and this machine has {has}");
        if needed / MOST_TIMES_INSTALLED > installed {
            self.faults.push(key.fault(cause, remedy));
            return false;
        }
        self.warn(&key, format!("{cause}; if much of it floods, {remedy}"));
        true
    }
}
