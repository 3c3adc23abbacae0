//! The memory limit of a container or a batch job, from Linux's control groups.

use std::fs;
use std::path::{Path, PathBuf};

/// The least limit on this process's group and those above it, with that group's folder. `root` is `/`, except in tests.
///
/// Slurm limits the job's group, and runs the process some levels below that.
pub(super) fn memory_limit(root: &Path) -> Option<(u64, PathBuf)> {
    let read = |name| fs::read_to_string(root.join("proc/self").join(name)).ok();
    let (groups, mounts) = (read("cgroup")?, read("mountinfo")?);
    mounts.lines().filter_map(|mount| limit_in(mount, &groups, root)).min()
}

/// `mount` is a line of `mountinfo`, and each line of `groups` is `number:controllers:path`.
fn limit_in(mount: &str, groups: &str, root: &Path) -> Option<(u64, PathBuf)> {
    let has = |list: &str, name| list.split(',').any(|item| item == name);
    let (place, kind) = mount.split_once(" - ")?;
    let (controller, file) = match kind.split(' ').collect::<Vec<_>>()[..] {
        ["cgroup2", ..] => ("", "memory.max"),
        ["cgroup", _, options] if has(options, "memory") => ("memory", "memory.limit_in_bytes"),
        _ => return None,
    };
    let group = groups.lines().find_map(|line| {
        let (controllers, path) = line.split_once(':')?.1.split_once(':')?;
        has(controllers, controller).then_some(Path::new(path))
    })?;
    // A container mounts only its own part of the tree.
    let mut fields = place.split(' ').skip(3);
    let (top, folder) = (fields.next()?, root.join(fields.next()?.trim_start_matches('/')));
    let limit = |group: &Path| {
        let group = folder.join(group);
        Some((fs::read_to_string(group.join(file)).ok()?.trim().parse().ok()?, group))
    };
    group.strip_prefix(top).ok()?.ancestors().filter_map(limit).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    const V2: &str = "25 1 0:22 / /sys/fs/cgroup rw,nosuid shared:9 - cgroup2 cgroup2 rw\n";

    fn limit(groups: &str, mounts: &str, limits: &[(&str, &str)]) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        let limits = limits.iter().map(|&(name, text)| (format!("sys/fs/cgroup/{name}"), text));
        let process = [("proc/self/cgroup".into(), groups), ("proc/self/mountinfo".into(), mounts)];
        for (name, text) in limits.chain(process) {
            let path = root.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        memory_limit(root.path()).map(|(limit, _)| limit)
    }

    #[test]
    fn a_job_is_limited_above_its_task() {
        let limits = [
            ("slurm/memory.max", "9000\n"),
            ("slurm/job_7/memory.max", "4000\n"),
            ("slurm/job_7/task_0/memory.max", "max\n"),
            ("slurm/job_8/memory.max", "10\n"),
        ];
        assert_eq!(limit("0::/slurm/job_7/task_0\n", V2, &limits), Some(4000));
        assert_eq!(limit("0::/user\n", V2, &limits), None);
    }

    #[test]
    fn version_1_has_a_tree_for_each_controller() {
        let groups = "5:cpu,cpuacct:/other\n4:memory:/slurm/job_7\n0::/\n";
        let mounts = "30 25 0:26 / /sys/fs/cgroup/cpu rw - cgroup cgroup rw,cpu,cpuacct\n\
                      31 25 0:27 / /sys/fs/cgroup/memory rw - cgroup cgroup rw,memory\n";
        let limits = [
            ("memory/memory.limit_in_bytes", "9223372036854771712\n"),
            ("memory/other/memory.limit_in_bytes", "10\n"),
            ("memory/slurm/job_7/memory.limit_in_bytes", "4000\n"),
        ];
        assert_eq!(limit(groups, mounts, &limits), Some(4000));
    }

    #[test]
    fn a_container_sees_its_own_group_at_the_top() {
        assert_eq!(limit("0::/\n", V2, &[("memory.max", "4000\n")]), Some(4000));
        let mounts = "31 25 0:27 /box/1 /sys/fs/cgroup/memory ro - cgroup cgroup rw,memory\n";
        let limits = [("memory/memory.limit_in_bytes", "4000\n")];
        assert_eq!(limit("4:memory:/box/1\n", mounts, &limits), Some(4000));
    }
}
