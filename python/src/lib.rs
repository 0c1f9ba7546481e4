//! `mme._native`: what the Python package needs of the library. `mme/_native.pyi` describes it, and it is private.

mod answers;
mod assembly;
mod building;
mod errors;
mod estimates;
mod graph;
mod labels;
mod pieces;
mod settings;
mod stream;
mod values;
mod watch;

#[pyo3::pymodule]
mod _native {
    use std::ffi::OsString;
    use std::io::Write;

    #[pymodule_export]
    use crate::answers::{match_sparse, solve};
    #[pymodule_export]
    use crate::assembly::{Destination, Plan, label_keys};
    #[pymodule_export]
    use crate::building::{build, convert, from_sparse, preview};
    #[pymodule_export]
    use crate::estimates::{estimate_graph, estimate_oracle};
    #[pymodule_export]
    use crate::graph::{Graph, open, restore};

    #[pymodule_export]
    const TEXT_MARK: u8 = mme::assemble::TEXT_MARK;
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Ends the process, since the command takes over its signals.
    #[pyo3::pyfunction]
    fn run_command(name: &str, arguments: Vec<OsString>) {
        let status = mme::commands::main(name, [name.into()].into_iter().chain(arguments).collect());
        let _ = std::io::stdout().flush();
        std::process::exit(status.into())
    }
}
