//! How much memory the machine, the container and the resource limits leave to this process.

use std::path::Path;

/// The bytes that this process may still allocate, where the system tells.
pub(crate) fn available_memory() -> Option<u64> {
    spare_address_space();
    room(&|path| std::fs::read_to_string(path).ok())
}

/// The bytes that this process has allocated, stacks included, where the system tells.
pub(crate) fn allocated_memory() -> Option<u64> {
    Some(field(&std::fs::read_to_string("/proc/self/status").ok()?, "VmData:")? * 1024)
}

/// glibc reserves 64 MiB of addresses for each thread that allocates. Under a limit on addresses that would take the room
/// that is about to be reported, so threads then share one reservation.
fn spare_address_space() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if rustix::process::getrlimit(rustix::process::Resource::As).current.is_some() {
        // SAFETY: the call takes no pointer, and locks what it changes.
        unsafe { libc::mallopt(libc::M_ARENA_MAX, 1) };
    }
}

type ReadFile<'a> = &'a dyn Fn(&Path) -> Option<String>;

fn room(read: ReadFile) -> Option<u64> {
    let proc_field = |file: &str, name| field(&read(&Path::new("/proc").join(file))?, name);
    let under_limit =
        |limit, used| Some(proc_field("self/limits", limit)?.saturating_sub(proc_field("self/status", used)? * 1024));
    let machine = proc_field("meminfo", "MemAvailable:").map(|kibibytes| kibibytes * 1024);
    let limits = [under_limit("Max data size", "VmData:"), under_limit("Max address space", "VmSize:")];
    [machine, container_room(read)].into_iter().chain(limits).flatten().min()
}

/// The least room in this process's control group and those above it, in either version of the hierarchy.
fn container_room(read: ReadFile) -> Option<u64> {
    let group_room = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
        let (root, limits, usage, cache) = match controllers {
            "" => (
                "/sys/fs/cgroup",
                &["memory.max", "memory.high"][..],
                "memory.current",
                ["active_file ", "inactive_file "],
            ),
            "memory" => (
                "/sys/fs/cgroup/memory",
                &["memory.limit_in_bytes"][..],
                "memory.usage_in_bytes",
                ["total_active_file ", "total_inactive_file "],
            ),
            _ => return None,
        };
        let level_room = |group: &Path| {
            let number = |file, name| field(&read(&Path::new(root).join(group).join(file))?, name);
            // Cached file pages count as used, but the kernel gives them up on demand.
            let cached = cache.iter().filter_map(|name| number("memory.stat", name)).sum();
            // Past `memory.high` a process is not killed, but slowed to a crawl.
            let limit = limits.iter().filter_map(|limit| number(limit, "")).min()?;
            Some(limit.saturating_sub(number(usage, "").unwrap_or(0).saturating_sub(cached)))
        };
        Path::new(group).ancestors().filter_map(level_room).min()
    };
    read(Path::new("/proc/self/cgroup"))?.lines().filter_map(group_room).min()
}

/// The number after `name` at the start of a line. `None` for "unlimited" and "max".
fn field(text: &str, name: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(name))?.split_whitespace().next()?.parse().ok()
}

#[test]
fn the_tightest_limit_holds() {
    let room_with = |extra: &[(&str, &str)]| {
        let machine = [
            ("/proc/meminfo", "MemTotal: 9000 kB\nMemAvailable: 8000 kB\n"),
            ("/proc/self/status", "VmSize:\t 300 kB\nVmData:\t 100 kB\n"),
            ("/proc/self/cgroup", "4:memory:/old\n0::/pod/job\n"),
            ("/sys/fs/cgroup/pod/job/memory.max", "max\n"),
        ];
        room(&|path| machine.iter().chain(extra).find(|file| Path::new(file.0) == path).map(|file| file.1.into()))
    };
    assert_eq!(room_with(&[]), Some(8000 * 1024));
    let limits = "Max data size  204800  unlimited  bytes\nMax address space  unlimited  unlimited  bytes\n";
    assert_eq!(room_with(&[("/proc/self/limits", limits)]), Some(102_400));
    let pod = [
        ("/sys/fs/cgroup/pod/memory.max", "5000\n"),
        ("/sys/fs/cgroup/pod/memory.current", "4000\n"),
        ("/sys/fs/cgroup/pod/memory.stat", "anon 1000\ninactive_file 2000\nactive_file 1000\n"),
    ];
    assert_eq!(room_with(&pod), Some(4000));
    assert_eq!(room_with(&[("/sys/fs/cgroup/memory/memory.limit_in_bytes", "700\n")]), Some(700));
    assert_eq!(room_with(&[("/sys/fs/cgroup/pod/job/memory.high", "900\n")]), Some(900));
    assert_eq!(room(&|_| None), None);
}
