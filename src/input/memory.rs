//! How much memory this process may take. Linux and Windows tell.

use std::fs::read_to_string;
use std::path::Path;

use super::error::{InputError, Result};

/// Bytes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Memory {
    /// The machine's, or a container's share of it. Only pages that are written count against it.
    pub installed: Option<u64>,
    /// What `ulimit -v` and `ulimit -d` leave. All that is asked for counts against it.
    pub addressable: Option<u64>,
}

impl Memory {
    pub fn find() -> Self {
        let read = |path| read_to_string(path).unwrap_or_default();
        let machine = figure(&read("/proc/meminfo"), "MemTotal:").map(|kibibytes| kibibytes << 10);
        #[cfg(windows)]
        let machine = crate::platform::installed_memory().or(machine);
        let groups = group_limits(Path::new("/sys/fs/cgroup"), &read("/proc/self/cgroup"));
        let (limits, status) = (read("/proc/self/limits"), read("/proc/self/status"));
        let left = [
            ["Max address space", "VmSize:"],
            ["Max data size", "VmData:"],
        ]
        .map(|[cap, used]| {
            Some(figure(&limits, cap)?.saturating_sub(figure(&status, used)? << 10))
        });
        Self {
            installed: machine.into_iter().chain(groups).min(),
            addressable: left.into_iter().flatten().min(),
        }
    }

    /// Refuses a file whose reading takes more `bytes` than there are.
    pub(super) fn require(path: &Path, bytes: u64) -> Result<()> {
        const TRIFLE: u64 = 8 << 20;
        let memory = (bytes > TRIFLE).then(Self::find);
        let caps = memory
            .into_iter()
            .flat_map(|it| [it.installed, it.addressable]);
        match caps.flatten().min().filter(|&cap| bytes > cap) {
            Some(cap) => Err(InputError::new(
                path,
                format!(
                    "reading it needs about {} MiB of memory, and this process may take {} MiB",
                    bytes >> 20,
                    cap >> 20
                ),
                "keep only the part that the model needs, or allow more memory",
            )),
            None => Ok(()),
        }
    }
}

/// The number after `label` at the start of a line.
fn figure(report: &str, label: &str) -> Option<u64> {
    let rest = report.lines().find_map(|line| line.strip_prefix(label))?;
    rest.split_whitespace().next()?.parse().ok()
}

/// The limits of the control groups that `membership` lists, and of those above them.
fn group_limits(root: &Path, membership: &str) -> Vec<u64> {
    let mut files = vec![root.join("memory.max")];
    for line in membership.lines() {
        let (folder, name, group) = match Vec::from_iter(line.splitn(3, ':'))[..] {
            [_, "", group] => ("", "memory.max", group),
            [_, "memory", group] => ("memory", "memory.limit_in_bytes", group),
            _ => continue,
        };
        let groups = Path::new(group.trim_start_matches('/')).ancestors();
        files.extend(groups.map(|group| root.join(folder).join(group).join(name)));
    }
    let limit = |file| read_to_string(file).ok()?.trim().parse().ok();
    files.iter().filter_map(limit).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::input::testing::Folder;

    #[test]
    fn a_group_above_the_process_limits_it_in_either_version() {
        let root = Folder::new();
        for group in ["jobs/7", "memory/batch"] {
            std::fs::create_dir_all(root.path(group)).unwrap();
        }
        root.write("jobs/memory.max", "4096\n");
        root.write("jobs/7/memory.max", "max\n");
        root.write("memory/batch/memory.limit_in_bytes", "8192\n");
        let limits = |membership| group_limits(&root.path(""), membership);
        assert_eq!(limits("0::/jobs/7\n"), [4096]);
        assert_eq!(limits("5:cpu:/jobs\n4:memory:/batch\n"), [8192]);
    }
}
