//! `mme-gen`.

fn main() -> std::process::ExitCode {
    mme::commands::main("mme-gen", std::env::args_os().collect()).into()
}
