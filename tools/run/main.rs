//! `mme-run`.

fn main() -> std::process::ExitCode {
    mme::commands::main("mme-run", std::env::args_os().collect()).into()
}
