//! The commands, run as a user runs them.

mod expected;
mod shared_data;
mod support;
