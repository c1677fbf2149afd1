//! How much memory the process has, and how much it could get. Only Linux tells; elsewhere both are unknown.

use std::fs::read_to_string;
use std::path::Path;

/// The bytes that the process holds in RAM.
pub fn resident() -> Option<u64> {
    kilobytes(&read_to_string("/proc/self/status").ok()?, "VmRSS:")
}

/// The least of what the machine, the control groups and the resource limits leave.
pub fn available() -> Option<u64> {
    let machine = read_to_string("/proc/meminfo").ok().and_then(|text| kilobytes(&text, "MemAvailable:"));
    [machine, control_group(), address_space()].into_iter().flatten().min()
}

/// The lowest limit of the process's control groups and their ancestors, in either version of the interface.
fn control_group() -> Option<u64> {
    let groups = read_to_string("/proc/self/cgroup").ok()?;
    let limits = groups.lines().filter_map(|line| {
        let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
        let (root, file) = match controllers {
            "" => ("/sys/fs/cgroup", "memory.max"),
            "memory" => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes"),
            _ => return None,
        };
        let limit = |group| read_to_string(Path::new(root).join(group).join(file)).ok()?.trim().parse::<u64>().ok();
        Path::new(group).ancestors().filter_map(limit).min()
    });
    limits.min()
}

/// What `ulimit -v` and `ulimit -d` leave beside what is mapped already.
fn address_space() -> Option<u64> {
    let limits = read_to_string("/proc/self/limits").ok()?;
    let limit = ["Max address space", "Max data size"].into_iter().filter_map(|key| number(&limits, key)).min()?;
    Some(limit.saturating_sub(kilobytes(&read_to_string("/proc/self/status").ok()?, "VmSize:")?))
}

fn kilobytes(text: &str, key: &str) -> Option<u64> {
    number(text, key)?.checked_mul(1024)
}

/// The first word after `key` on the line that starts with it, if that is a number.
fn number(text: &str, key: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_the_kernels_tables() {
        assert_eq!(kilobytes("MemFree: 1 kB\nMemAvailable:    2048 kB\n", "MemAvailable:"), Some(2 << 20));
        let limits = "Max data size   unlimited  unlimited  bytes\nMax address space   4096  unlimited  bytes\n";
        assert_eq!(number(limits, "Max address space"), Some(4096));
        assert_eq!(number(limits, "Max data size"), None);
    }
}
