//! Memory on systems with no `/proc`. Only the machine's limit is known.

use sysinfo::{ProcessRefreshKind, ProcessesToUpdate, System};

/// The bytes that the machine can still provide, where the system tells.
pub(crate) fn available_memory() -> Option<u64> {
    let mut system = System::new().ok()?;
    system.refresh_memory();
    (system.total_memory() > 0).then(|| system.available_memory())
}

/// The bytes of this process that are in memory. Its addresses would say nothing on macOS.
pub(crate) fn allocated_memory() -> Option<u64> {
    let (mut system, process) = (System::new().ok()?, sysinfo::get_current_pid().ok()?);
    let wanted = ProcessRefreshKind::nothing().with_memory();
    system.refresh_processes_specifics(ProcessesToUpdate::Some(&[process]), false, wanted);
    Some(system.process(process)?.memory())
}
