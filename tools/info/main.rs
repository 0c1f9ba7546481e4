//! `mme-info`.

fn main() -> std::process::ExitCode {
    mme::commands::main("mme-info", std::env::args_os().collect()).into()
}
