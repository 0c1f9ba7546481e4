//! `mme._native`: what the Python package needs of the library. `mme/_native.pyi` describes it, and it is private.

mod answers;
mod assembly;
mod commands;
mod errors;
mod estimates;
mod graph;
mod labels;
mod oracle;
mod pieces;
mod settings;
mod short_paths;
mod watch;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::assembly::{Destination, Plan, label_keys};
    #[pymodule_export]
    use crate::commands::run_command;
    #[pymodule_export]
    use crate::estimates::estimate_oracle;
    #[pymodule_export]
    use crate::graph::{Graph, convert, convert_files};
    #[pymodule_export]
    use crate::short_paths::match_by_short_paths;

    #[pymodule_export]
    const TEXT_MARK: u8 = mme::assemble::TEXT_MARK;
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
