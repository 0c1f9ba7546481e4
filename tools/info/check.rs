//! `--check`.

use std::fs::File;
use std::path::{Path, PathBuf};

use serde_json::json;

use crate::commands::shared::text::{count, harmless};
use crate::{Error, Graph, Method, Monitor, Options, Stopped, Verdict};

/// The report on a matching that is proved maximum. Anything less is an error.
pub fn report(
    graph: &mut Graph,
    matching: &Path,
    certificate: Option<&PathBuf>,
    as_json: bool,
    monitor: &Monitor,
) -> crate::Result<String> {
    let name = matching.display().to_string();
    let pairs = (name.as_str(), open(matching)?);
    let Verdict { matching: size, upper, .. } = match certificate {
        Some(path) => crate::check_answer(graph, pairs, (&path.display().to_string(), open(path)?), monitor)?,
        None => {
            let computed = compute_certificate(graph, monitor)?;
            crate::check_answer(graph, pairs, ("the computed certificate", &computed[..]), monitor)?
        }
    };
    if size != upper {
        let (size, upper) = (count(size), count(upper));
        return Err(Error::Refused(match certificate {
            Some(_) => format!(
                "{name}: the matching is valid, but it is not maximum or the certificate is wrong: \
                 its size is {size}, and the certificate proves only μ ≤ {upper}"
            ),
            None => format!("{name}: the matching is valid but not maximum: its size is {size}, and μ = {upper}"),
        }));
    }
    Ok(if as_json {
        json!({"matching": size, "upper": upper, "maximum": true}).to_string()
    } else {
        format!("The matching is valid and proved maximum: μ = {}", count(size))
    })
}

/// The solver need not be trusted for this, since its certificate is checked like any other.
fn compute_certificate(graph: &mut Graph, monitor: &Monitor) -> crate::Result<Vec<u8>> {
    let report = crate::run(graph, &Options { method: Method::Exact, monitor: monitor.clone(), ..Options::default() })?;
    let solution = report.solution.filter(|_| report.estimate.stopped == Stopped::Done).ok_or(Error::Interrupted)?;
    let mut certificate = Vec::new();
    solution.write_certificate(graph, &mut certificate)?;
    Ok(certificate)
}

fn open(path: &Path) -> crate::Result<File> {
    File::open(path).map_err(|error| Error::Refused(format!("{}: {error}", harmless(path))))
}
