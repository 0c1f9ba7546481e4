//! The commands, run as a user runs them.

mod convert;
#[cfg(target_os = "linux")]
mod convert_safety;
mod expected;
mod golden;
mod input;
mod real_graphs;
mod run;
mod shared_data;
mod support;
