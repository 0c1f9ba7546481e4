//! The four commands, and what they share with the Python package. None of it is part of the promised interface.

pub mod convert;
mod generate;
mod info;
pub mod run;
pub mod shared;

use std::ffi::OsString;

use self::shared::manual;

/// Runs the command with this name, and returns its exit status. It takes over the signals of the process.
pub fn main(name: &str, words: Vec<OsString>) -> u8 {
    match name {
        "mme-convert" => manual::main(words, convert::run),
        "mme-gen" => manual::main(words, generate::run),
        "mme-info" => manual::main(words, info::run),
        _ => manual::main(words, run::run),
    }
}
