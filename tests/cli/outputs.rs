//! Where results go, and what users' labels can do there.

use std::fs::{self, File, Permissions};
use std::io::Read;
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::os::unix::process::CommandExt;
use std::process::Command;

use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};

use crate::support::{Scratch, stderr};

const NOBODY: u32 = 65_534;

fn with_graph(edges: impl AsRef<[u8]>) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("e.tsv", edges);
    scratch.ok("mme-convert e.tsv g.csr --no-header");
    scratch
}

#[test]
fn a_closed_pipe_costs_only_its_own_output() {
    let scratch = with_graph("1\t2\n1\t3\n");
    let (_, writer) = std::io::pipe().unwrap();
    let mut command = scratch.command("mme-run g.csr --matching /dev/stdout --certificate c.tsv --structure s.tsv");
    assert!(command.stdout(writer.try_clone().unwrap()).status().unwrap().success());
    assert!(scratch.read("c.tsv") == b"1\n" && scratch.path("s.tsv").exists());
    let mut command = scratch.command("mme-run g.csr --matching /dev/stdout --certificate /dev/full");
    assert_eq!(command.stdout(writer).output().unwrap().status.code(), Some(1));
}

#[test]
fn two_names_of_one_file_are_refused() {
    let scratch = with_graph("1\t2\n");
    fs::create_dir(scratch.path("o")).unwrap();
    symlink("a.tsv", scratch.path("link")).unwrap();
    symlink(".", scratch.path("here")).unwrap();
    scratch.write("a.tsv", "mine");
    for other in ["o/../a.tsv", "link", "here/a.tsv", "/dev/fd/3 3>>a.tsv"] {
        let output = scratch.shell(&format!("mme-run g.csr --matching a.tsv --certificate {other}"));
        assert!(output.status.code() == Some(2) && stderr(&output).contains("two outputs"), "{other}: {output:?}");
    }
    assert_eq!(scratch.read("a.tsv"), b"mine");
    scratch.ok("mme-run g.csr --matching /dev/null --certificate /dev/null --structure o/a.tsv --plot a.tsv");
}

#[test]
fn descriptors_on_one_file_are_refused_unless_they_take_turns() {
    let scratch = with_graph("1\t2\n1\t3\n");
    let run = |redirections: &str| {
        let line = format!("rm -f a; mme-run g.csr --matching /dev/fd/3 --certificate /dev/fd/4 {redirections}");
        scratch.shell(&line).status.success()
    };
    for separate in ["3>a 4>a", "3>>a 4>a", "3>a 4>b >a", "3>b 4>a 2>a"] {
        assert!(!run(separate), "{separate}");
    }
    scratch.ok("mme-run g.csr --matching m --certificate c");
    let both = [scratch.read("m"), scratch.read("c")].concat();
    for in_turn in ["3>a 4>&3", "3>>a 4>>a", ">a 3>&1 4>&1 2>&1"] {
        assert!(run(in_turn) && scratch.read("a").starts_with(&both), "{in_turn}");
    }
}

#[test]
fn an_output_that_fails_is_named() {
    let scratch = with_graph("1\t2\n");
    for flag in ["--matching", "--structure", "--plot"] {
        assert!(scratch.fails(1, &format!("mme-run g.csr {flag} /dev/full")).contains("/dev/full: "), "{flag}");
    }
    assert!(scratch.fails(1, "mme-convert e.tsv s3://bucket/g.csr").contains("must be a local file"));
}

#[test]
fn an_open_descriptor_is_written_where_it_stands() {
    let scratch = with_graph("1\t2\n");
    symlink("/dev/fd/3", scratch.path("link")).unwrap();
    for name in ["/dev/fd/3", "/proc/self/fd/3", "/proc/$$/fd/3", "link"] {
        scratch.write("log", "before\n");
        assert!(
            scratch.shell(&format!("{{ mme-run g.csr --matching {name} && echo after >&3; }} 3>>log")).status.success()
        );
        assert_eq!(scratch.read("log"), b"before\n1\t2\nafter\n");
    }
    assert!(stderr(&scratch.shell("mme-run g.csr --matching /dev/fd/3 3<log")).contains("only for reading"));
    for unopened in 3..9 {
        let output =
            scratch.shell(&format!("mme-run g.csr --matching m.tsv --certificate /dev/fd/{unopened} {unopened}>&-"));
        assert!(!output.status.success(), "{unopened}");
    }
}

#[test]
fn owners_are_kept_and_a_sticky_folder_refuses_before_the_work() {
    let scratch = with_graph("1\t2\n");
    if chown(scratch.path("g.csr"), Some(NOBODY), Some(NOBODY - 1)).is_err() {
        return eprintln!("skipped: only root can give a file away");
    }
    scratch.ok("mme-convert e.tsv g.csr");
    let replaced = scratch.path("g.csr").metadata().unwrap();
    assert_eq!((replaced.uid(), replaced.gid()), (NOBODY, NOBODY - 1));

    // A copy, since that user may have no way to the build folder.
    fs::copy(env!("CARGO_BIN_EXE_mme-convert"), scratch.path("convert")).unwrap();
    scratch.write("theirs.csr", "");
    for (name, mode) in [("", 0o1777), ("theirs.csr", 0o666)] {
        fs::set_permissions(scratch.path(name), Permissions::from_mode(mode)).unwrap();
    }
    // The input has no edge, which would be the error if it were read.
    let mut command = Command::new("sh");
    command
        .args(["-c", "for try in 1 2 3 4 5; do ./convert /dev/null theirs.csr; [ $? = 126 ] || break; sleep 1; done"]);
    assert!(
        stderr(&command.current_dir(scratch.path("")).uid(NOBODY).output().unwrap())
            .contains("belongs to another user")
    );
}

#[test]
fn escape_codes_reach_a_file_but_not_a_terminal() {
    let scratch = with_graph(b"a\x1b[31m\tb\xc2\x9bc\nd\x9b\te\n");
    assert!(scratch.run("mme-info g.csr --edges").stdout.contains(&0x1b));
    for line in ["mme-info g.csr --edges", "mme-run g.csr --matching /dev/stdout", "mme-convert e.tsv g.csr --json"] {
        let terminal = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).unwrap();
        grantpt(&terminal).and_then(|()| unlockpt(&terminal)).unwrap();
        let screen = File::options().write(true).open(ptsname(&terminal, []).unwrap().to_str().unwrap()).unwrap();
        assert!(scratch.command(line).stdout(screen).output().unwrap().status.success());
        let mut shown = Vec::new();
        // The end of a terminal reads as an error.
        let _ = File::from(terminal).read_to_end(&mut shown);
        assert!(shown.contains(&b'\\') && !shown.iter().any(|byte| matches!(byte, 0x1b | 0x9b)), "{line}: {shown:?}");
    }
}

#[test]
fn formulas_keep_their_bytes_with_a_note_or_become_text() {
    let scratch = with_graph("=1+1\tann\n-5\t@x\n\"+\"\"a\"\"\t=b\"\tcy\n");
    for line in ["mme-run g.csr --matching /dev/stdout", "mme-info g.csr --edges"] {
        let [plain, marked] = ["", "--spreadsheet"].map(|flag| scratch.run(&format!("{line} {flag}")));
        assert!(stderr(&plain).contains("3 of the labels") && !stderr(&marked).contains("--spreadsheet"), "{plain:?}");
        let [plain, marked] = [plain, marked].map(|output| String::from_utf8(output.stdout).unwrap());
        assert!(plain.contains("=1+1\tann\n") && !plain.contains('\''), "{plain}");
        for row in ["'=1+1\tann\n", "-5\t'@x\n", "\"'+\"\"a\"\"\t=b\"\tcy\n"] {
            assert!(marked.contains(row) && marked.matches('\'').count() == 3, "{marked}");
        }
    }
}
