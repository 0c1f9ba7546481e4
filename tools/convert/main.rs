//! `mme-convert`.

fn main() -> std::process::ExitCode {
    mme::commands::main("mme-convert", std::env::args_os().collect()).into()
}
