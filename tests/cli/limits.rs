//! Runs under signals and under limits on memory.

use std::io::{Read, Write};
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};
use std::time::Duration;

use rustix::process::Signal;
use serde_json::Value;

use crate::support::{Scratch, signal, stderr, wait_until};

#[test]
fn a_signal_that_comes_twice_still_leaves_the_result() {
    let scratch = Scratch::new();
    scratch.ok("mme-gen rmat --scale 15 --csr g.csr");
    let mut command =
        scratch.command("mme-run g.csr --json --method mrt --model matrix --literal-probes --timeout 100");
    let child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    // The file is mapped after the handlers are in place.
    wait_until(|| std::fs::read_to_string(format!("/proc/{}/maps", child.id())).unwrap().contains("g.csr"));
    // Both are pending when the process goes on, as different signals so that they do not merge.
    [Signal::STOP, Signal::TERM, Signal::INT, Signal::CONT].into_iter().for_each(|each| signal(&child, each));
    let output = child.wait_with_output().unwrap();
    assert_eq!(serde_json::from_slice::<Value>(&output.stdout).unwrap()["stopped"], "interrupt");
}

#[test]
fn estimators_that_are_short_of_memory_still_give_a_valid_interval() {
    let scratch = Scratch::new();
    scratch.ok("mme-gen planted --vertices 400000 --matching 150000 --csr g.csr");
    for kibibytes in [6 << 10, 16 << 10] {
        for flags in ["", "--method mrt --error 0.003", "--method mrt --model matrix --depth 3"] {
            let output =
                scratch.shell(&format!("ulimit -d {kibibytes} && exec mme-run g.csr --json --timeout 1 {flags}"));
            assert!(output.status.success(), "{kibibytes} {flags}: {}", stderr(&output));
            let report: Value = serde_json::from_slice(&output.stdout).unwrap();
            assert!(
                report["estimate"].as_u64() <= Some(150_000) && Some(150_000) <= report["upper"].as_u64(),
                "{report}"
            );
        }
    }
}

#[test]
fn many_threads_convert_within_a_limit_on_addresses() {
    let scratch = Scratch::new();
    let output =
        scratch.shell("mme-gen rmat --scale 17 > e.tsv && ulimit -v 1048576 && mme-convert e.tsv g.csr --threads 16");
    assert!(output.status.success(), "{}", stderr(&output));
    assert!(scratch.fails(2, "mme-convert e.tsv g.csr --memory 8M").contains("decimal"));
}

#[test]
fn the_generator_starts_only_the_threads_that_fit() {
    let scratch = Scratch::new();
    let line = "mme-gen rmat --scale 14 --threads 64";
    for limit in ["-d 16384", "-v 262144"] {
        let output = scratch.shell(&format!("ulimit {limit} && exec {line}"));
        assert!(output.status.success() && output.stdout == scratch.ok(line).as_bytes(), "{}", stderr(&output));
    }
}

/// Makes `command` see a file system that has no unnamed files, as NFS is: its `openat` refuses `O_TMPFILE`.
#[allow(unsafe_code)]
fn without_unnamed_files(mut command: Command) -> Command {
    use libc::{BPF_ABS, BPF_JEQ, BPF_JMP, BPF_JSET, BPF_LD, BPF_RET, BPF_W};
    const CALL: u32 = 0;
    const THIRD_ARGUMENT: u32 = 32;
    let step =
        |code: u32, k: u32, skipped_if_not: u8| libc::sock_filter { code: code as u16, jt: 0, jf: skipped_if_not, k };
    let mut filter = [
        step(BPF_LD | BPF_W | BPF_ABS, CALL, 0),
        step(BPF_JMP | BPF_JEQ, libc::SYS_openat as u32, 3),
        step(BPF_LD | BPF_W | BPF_ABS, THIRD_ARGUMENT, 0),
        step(BPF_JMP | BPF_JSET, (libc::O_TMPFILE & !libc::O_DIRECTORY) as u32, 1),
        step(BPF_RET, libc::SECCOMP_RET_ERRNO | libc::EOPNOTSUPP as u32, 0),
        step(BPF_RET, libc::SECCOMP_RET_ALLOW, 0),
    ];
    // SAFETY: the child makes only two system calls, on memory that outlives them.
    unsafe {
        command.pre_exec(move || {
            let program = libc::sock_fprog { len: filter.len() as u16, filter: filter.as_mut_ptr() };
            libc::prctl(libc::PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0);
            match libc::prctl(libc::PR_SET_SECCOMP, libc::SECCOMP_MODE_FILTER, &program) {
                0 => Ok(()),
                _ => Err(std::io::Error::last_os_error()),
            }
        });
    }
    command
}

#[test]
fn without_unnamed_files_every_ending_leaves_only_whole_files() {
    let scratch = Scratch::new();
    let files = || scratch.path("").read_dir().unwrap().count();
    let start = |line: &str| {
        let (before, mut command) = (files(), without_unnamed_files(scratch.command(line)));
        let child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        wait_until(|| files() > before);
        child
    };
    for (edges, status) in [("1 2\n", 0), ("1 2\n3\n", 1)] {
        let mut child = start("mme-convert - g.csr");
        child.stdin.take().unwrap().write_all(edges.as_bytes()).unwrap();
        assert_eq!((child.wait().unwrap().code(), files()), (Some(status), 1));
    }
    let mut stalled = start("mme-convert - g.csr");
    let _still_open = stalled.stdin.take();
    signal(&stalled, Signal::INT);
    assert_eq!((stalled.wait().unwrap().code(), files()), (Some(130), 1));
    assert_eq!(scratch.json("mme-info g.csr --verify")["edges"], 1);

    // The matching is read slowly, so only a second signal ends this one.
    scratch.ok("mme-gen grid --rows 400 --columns 400 --csr g.csr");
    let mut slowed = start("mme-run g.csr --matching /dev/stdout --certificate c.tsv");
    wait_until(|| {
        let _ = slowed.stdout.as_mut().unwrap().read(&mut [0; 32 << 10]);
        signal(&slowed, Signal::INT);
        std::thread::sleep(Duration::from_millis(200));
        slowed.try_wait().unwrap().is_some()
    });
    assert_eq!((slowed.wait().unwrap().code(), files()), (Some(130), 1));
}

#[test]
fn one_signal_ends_a_command_whose_output_no_one_reads() {
    let scratch = Scratch::new();
    scratch.ok("mme-gen grid --rows 300 --columns 300 --csr g.csr");
    let blocked = ["mme-run g.csr --matching /dev/stdout", "mme-info g.csr --edges"].map(|line| {
        let mut child = scratch.command(line).stdout(Stdio::piped()).spawn().unwrap();
        child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        signal(&child, Signal::TERM);
        child
    });
    for mut child in blocked {
        wait_until(|| child.try_wait().unwrap().is_some());
        assert_eq!(child.wait().unwrap().code(), Some(130));
    }
}
