//! The commands, run as a user runs them.

mod convert;
#[cfg(target_os = "linux")]
mod convert_safety;
mod every_command;
mod exact;
mod expected;
mod generate;
mod golden;
#[cfg(unix)]
mod guide;
mod info;
mod input;
mod layers;
#[cfg(target_os = "linux")]
mod limits;
#[cfg(target_os = "linux")]
mod outputs;
mod reading;
mod released;
#[cfg(feature = "remote")]
mod remote;
mod run;
#[cfg(feature = "remote")]
mod server;
mod shared_data;
mod structure;
mod support;
