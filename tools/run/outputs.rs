//! The files that a run writes.

use std::io::{ErrorKind, Write};
use std::path::PathBuf;

use super::arguments::Arguments;
use super::{matrix_plot, plot};
use crate::commands::shared::labels::LabelFlags;
use crate::commands::shared::signals::Watched;
use crate::{Error, Graph, Kind, OutputFile, Report, Solution, StructureSummary};

/// Each file that can be asked for, by its flag.
const FLAGS: [&str; 6] = ["--matching", "--certificate", "--structure", "--cover", "--drivers", "--plot"];

type Output = Option<(Watched<OutputFile>, PathBuf)>;

/// Opened before the run, so that a bad path does not waste it.
pub struct Outputs([Output; FLAGS.len()], LabelFlags);

/// What came of writing the files. One that fails does not keep the others from being written.
#[derive(Default)]
pub struct Written {
    /// If the structure was asked for.
    pub summary: Option<StructureSummary>,
    /// The labels that a spreadsheet would run.
    pub formulas: u64,
    /// The first failure, but a closed pipe only if there is no other.
    pub failure: Option<Error>,
}

impl Written {
    fn note<T>(&mut self, result: crate::Result<T>) -> Option<T> {
        self.failure.take_if(|first| result.is_err() && first.kind() == ErrorKind::BrokenPipe);
        result.map_err(|error| _ = self.failure.get_or_insert(error)).ok()
    }

    fn publish(&mut self, output: Output, write: impl FnOnce(&mut Watched<OutputFile>) -> crate::Result<u64>) {
        let Some((mut file, path)) = output else { return };
        let mut formulas = write(&mut file).and_then(|formulas| {
            // The commit would do this unwatched, and meets any error again.
            let _ = file.flush();
            file.0.commit().map(|()| formulas)
        });
        // The library was given a writer, so it could name only the content.
        if let Err(Error::Io { path: named, .. }) = &mut formulas {
            *named = path;
        }
        self.formulas += self.note(formulas).unwrap_or(0);
    }
}

impl Outputs {
    pub fn create(arguments: &Arguments) -> crate::Result<Self> {
        let Arguments { matching, certificate, structure, cover, drivers, plot, .. } = arguments;
        let (inputs, mut files) = (Vec::from_iter(arguments.graph.as_deref()), <[Output; FLAGS.len()]>::default());
        for (index, path) in [matching, certificate, structure, cover, drivers, plot].into_iter().enumerate() {
            let Some(path) = path else { continue };
            let (file, name) = (OutputFile::create(path, &inputs)?, path.display());
            if files.iter().flatten().any(|(earlier, _)| earlier.0.clashes_with(&file)) {
                return Err(Error::Options(format!("{name} is named for two outputs; give each its own file")));
            }
            files[index] = Some((Watched(file), path.clone()));
        }
        Ok(Self(files, arguments.labels))
    }

    /// Fails if a file is asked for that this kind of graph does not have.
    pub fn check(&self, graph: &Graph, name: &str) -> crate::Result<()> {
        let [.., cover, drivers, _] = &self.0;
        let problem = if drivers.is_some() && graph.kind() != Kind::Directed {
            "--drivers needs a directed graph; convert the edges again with --directed"
        } else if cover.is_some() && graph.kind() == Kind::Undirected {
            "--cover needs a graph with two sides; convert the edges again with --bipartite or --directed"
        } else {
            return Ok(());
        };
        Err(Error::Options(format!("{name}: {problem}")))
    }

    /// The flags whose files need more than the run has found. They are not written.
    pub fn give_up(&mut self, report: &Report) -> Vec<&'static str> {
        let (any, maximum) = (report.solution.is_some(), report.solution.as_ref().is_some_and(Solution::is_maximum));
        let files = FLAGS.into_iter().zip(&mut self.0).zip([any, any, maximum, maximum, maximum, true]);
        files.filter_map(|((flag, file), is_found)| file.take_if(|_| !is_found).map(|_| flag)).collect()
    }

    pub fn write(self, graph: &Graph, report: &Report, name: &str) -> Written {
        let Self([matching, certificate, table_of_vertices, cover, drivers, mut plot], labels) = self;
        let mut written = Written::default();
        // First, because all else touches more pages.
        if table_of_vertices.is_none() || graph.kind() == Kind::Undirected {
            written.publish(plot.take(), |file| write_svg(file, &plot::svg(graph, report, name)));
        }
        let Some(solution) = &report.solution else { return written };
        let table = |file: &mut Watched<OutputFile>, content: &dyn Fn(&mut dyn Write) -> crate::Result<()>| {
            let is_terminal = file.0.is_terminal();
            labels.write(graph, (file, is_terminal), content)
        };
        written.publish(matching, |file| table(file, &|out| solution.write_matching(graph, out)));
        written.publish(certificate, |file| table(file, &|out| solution.write_certificate(graph, out)));
        written.publish(cover, |file| table(file, &|out| solution.write_cover(graph, out)));
        written.publish(drivers, |file| table(file, &|out| solution.write_drivers(graph, out)));
        let Some(structure) = table_of_vertices.as_ref().and_then(|_| written.note(solution.structure(graph))) else {
            return written;
        };
        let summary = structure.summary();
        written.publish(table_of_vertices, |file| table(file, &|out| structure.write(out)));
        if let Some(parts) = &summary.matrix {
            written.publish(plot, |file| write_svg(file, &matrix_plot::svg(&structure, parts, name)?));
        }
        Written { summary: Some(summary), ..written }
    }
}

/// A picture holds no formula.
fn write_svg(file: &mut impl Write, svg: &str) -> crate::Result<u64> {
    let failed = |source| Error::Io { path: PathBuf::new(), source };
    file.write_all(svg.as_bytes()).map(|()| 0).map_err(failed)
}
