//! How much memory is free.

use std::fs::read_to_string;
use std::path::Path;

/// What the system, the process's control groups and its own limits leave free.
pub(crate) fn available_memory() -> u64 {
    let system = sysinfo::System::new().ok().map(|mut system| {
        system.refresh_memory();
        system.available_memory()
    });
    let groups = read_to_string("/proc/self/cgroup").ok();
    let group = groups.and_then(|groups| room_in_groups(&groups, "/sys/fs/cgroup".as_ref()));
    [system.filter(|&bytes| bytes > 0), group, room_in_process()]
        .into_iter()
        .flatten()
        .min()
        .unwrap_or(u64::MAX)
}

/// The least room in the groups that `/proc/self/cgroup` lists, and in those above them. Slurm
/// and systemd set their limit on some group between the process's own and the root.
fn room_in_groups(listing: &str, mount: &Path) -> Option<u64> {
    let of_line = |line: &str| {
        let (_number, rest) = line.split_once(':')?;
        let (controllers, path) = rest.split_once(':')?;
        let (root, limits, used) = if controllers.is_empty() {
            (mount.to_owned(), &["memory.max", "memory.high"][..], "anon")
        } else if controllers.split(',').any(|controller| controller == "memory") {
            (mount.join(controllers), &["memory.limit_in_bytes"][..], "total_rss")
        } else {
            return None;
        };
        let groups = Path::new(path.trim_start_matches('/')).ancestors();
        groups.filter_map(|group| room_in(&root.join(group), limits, used)).min()
    };
    listing.lines().filter_map(of_line).min()
}

/// A group's limit less the statistic `used`. Its file cache gives way when memory is needed.
fn room_in(group: &Path, limits: &[&str], used: &str) -> Option<u64> {
    let read = |name: &str| read_to_string(group.join(name)).ok();
    let limit = limits.iter().filter_map(|name| read(name)?.trim().parse::<u64>().ok()).min()?;
    let value = |line: &str| line.strip_prefix(used)?.strip_prefix(' ')?.parse().ok();
    let used = read("memory.stat").and_then(|statistics| statistics.lines().find_map(value));
    Some(limit.saturating_sub(used.unwrap_or(0)))
}

/// What each thread maps once it works: the allocator's next arena and the buffers of a product.
const MAPPED_BY_THREAD: u64 = 72 << 20;

/// The room under `ulimit -v` and `ulimit -d`, where the system shows them.
fn room_in_process() -> Option<u64> {
    let limits = read_to_string("/proc/self/limits").ok()?;
    let first_number = |text: &str, name: &str| {
        text.lines().find_map(|line| line.strip_prefix(name))?.split_whitespace().next()?.parse::<u64>().ok()
    };
    let room = |(limit, usage): (&str, &str)| {
        let limit = first_number(&limits, limit)?;
        // A thread maps its first arena when it first allocates.
        rayon::broadcast(|_| drop(std::hint::black_box(Box::new(0u8))));
        let used = 1024 * first_number(&read_to_string("/proc/self/status").ok()?, usage)?;
        let reserve =
            (MAPPED_BY_THREAD * rayon::current_num_threads() as u64).min(limit.saturating_sub(used) / 2);
        Some(limit.saturating_sub(used + reserve))
    };
    [("Max address space", "VmSize:"), ("Max data size", "VmData:")].into_iter().filter_map(room).min()
}

/// A number of bytes for people to read: `1.5 GiB`.
pub fn format_bytes(bytes: u64) -> String {
    let units = ["KiB", "MiB", "GiB", "TiB"];
    let step = (bytes.max(1).ilog2() / 10).clamp(1, 4);
    format!("{:.1} {}", bytes as f64 / 1024f64.powi(step as i32), units[step as usize - 1])
}

#[cfg(test)]
mod tests {
    use super::*;

    fn room(listing: &str, files: &[(&str, &str)]) -> Option<u64> {
        let mount = tempfile::tempdir().unwrap();
        for (name, text) in files {
            let path = mount.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        room_in_groups(listing, mount.path())
    }

    #[test]
    fn a_limit_on_a_group_above_the_process_counts() {
        let files = [
            ("job/step/memory.max", "max\n"),
            ("job/memory.max", "1000\n"),
            ("job/memory.stat", "anon_thp 7\nanon 300\nfile 600\n"),
            ("other/memory.max", "5\n"),
        ];
        assert_eq!(room("0::/job/step\n", &files), Some(700));
    }

    #[test]
    fn the_first_version_of_control_groups_is_read() {
        let files = [
            ("memory/job/memory.limit_in_bytes", "900\n"),
            ("memory/job/memory.stat", "rss 1\ntotal_rss 100\n"),
        ];
        assert_eq!(room("5:cpu:/\n4:memory:/job\n0::/\n", &files), Some(800));
    }

    #[test]
    fn a_container_sees_its_group_at_the_root() {
        assert_eq!(room("0::/not/mounted\n", &[("memory.max", "64\n")]), Some(64));
        assert_eq!(room("0::/\n", &[("memory.max", "max\n")]), None);
    }
}
