//! The files that a run writes.

use std::io::{ErrorKind, Write};
use std::path::PathBuf;

use mme::{Error, Graph, Kind, OutputFile, Report, Solution, StructureSummary};

use super::arguments::Arguments;
use super::shared::labels::LabelFlags;
use super::shared::signals::Watched;
use super::{matrix_plot, plot};

struct Output {
    file: Watched<OutputFile>,
    path: PathBuf,
}

/// Opened before the run, so that a bad path does not waste it.
pub struct Outputs {
    matching: Option<Output>,
    certificate: Option<Output>,
    structure: Option<Output>,
    cover: Option<Output>,
    drivers: Option<Output>,
    plot: Option<Output>,
    labels: LabelFlags,
}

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
    fn note<T>(&mut self, result: mme::Result<T>) -> Option<T> {
        let is_closed_pipe =
            |error: &Error| matches!(error, Error::Io { source, .. } if source.kind() == ErrorKind::BrokenPipe);
        result
            .map_err(|error| self.failure = self.failure.take().filter(|first| !is_closed_pipe(first)).or(Some(error)))
            .ok()
    }

    fn publish(&mut self, output: Option<Output>, write: impl FnOnce(&mut Watched<OutputFile>) -> mme::Result<u64>) {
        let Some(Output { mut file, path }) = output else { return };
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
    pub fn create(arguments: &Arguments) -> mme::Result<Self> {
        let Arguments { matching, certificate, structure, cover, drivers, plot, .. } = arguments;
        let paths = [matching, certificate, structure, cover, drivers, plot];
        let (inputs, mut files) = (Vec::from_iter(arguments.graph.as_deref()), [const { None::<Output> }; 6]);
        for (index, path) in paths.into_iter().enumerate().filter_map(|(index, path)| Some((index, path.as_ref()?))) {
            let file = OutputFile::create(path, &inputs)?;
            if files.iter().flatten().any(|earlier| earlier.file.0.clashes_with(&file)) {
                return Err(Error::Options(format!(
                    "{} is named for two outputs; give each its own file",
                    path.display()
                )));
            }
            files[index] = Some(Output { file: Watched(file), path: path.clone() });
        }
        let [matching, certificate, structure, cover, drivers, plot] = files;
        Ok(Self { matching, certificate, structure, cover, drivers, plot, labels: arguments.labels })
    }

    /// Fails if a file is asked for that this kind of graph does not have.
    pub fn check(&self, graph: &Graph, name: &str) -> mme::Result<()> {
        let problem = if self.drivers.is_some() && graph.kind() != Kind::Directed {
            "--drivers needs a directed graph; convert the edges again with --directed"
        } else if self.cover.is_some() && graph.kind() == Kind::Undirected {
            "--cover needs a graph with two sides; convert the edges again with --bipartite or --directed"
        } else {
            return Ok(());
        };
        Err(Error::Options(format!("{name}: {problem}")))
    }

    /// The flags whose files need more than the run has found. They are not written.
    pub fn give_up(&mut self, report: &Report) -> Vec<&'static str> {
        let (has_any, has_maximum) =
            (report.solution.is_some(), report.solution.as_ref().is_some_and(Solution::is_maximum));
        let files = [
            ("--matching", &mut self.matching, has_any),
            ("--certificate", &mut self.certificate, has_any),
            ("--structure", &mut self.structure, has_maximum),
            ("--cover", &mut self.cover, has_maximum),
            ("--drivers", &mut self.drivers, has_maximum),
        ];
        files.into_iter().filter_map(|(flag, file, is_found)| file.take_if(|_| !is_found).map(|_| flag)).collect()
    }

    pub fn write(mut self, graph: &Graph, report: &Report, name: &str) -> Written {
        let (mut written, labels) = (Written::default(), self.labels);
        // First, because all else touches more pages.
        if self.structure.is_none() || graph.kind() == Kind::Undirected {
            written.publish(self.plot.take(), |file| write_svg(file, &plot::svg(graph, report, name)));
        }
        let Some(solution) = &report.solution else { return written };
        let table = |file: &mut Watched<OutputFile>, content: &dyn Fn(&mut dyn Write) -> mme::Result<()>| {
            let is_terminal = file.0.is_terminal();
            labels.write(graph, (file, is_terminal), content)
        };
        written.publish(self.matching, |file| table(file, &|out| solution.write_matching(graph, out)));
        written.publish(self.certificate, |file| table(file, &|out| solution.write_certificate(graph, out)));
        written.publish(self.cover, |file| table(file, &|out| solution.write_cover(graph, out)));
        written.publish(self.drivers, |file| table(file, &|out| solution.write_drivers(graph, out)));
        let Some(structure) = self.structure.as_ref().and_then(|_| written.note(solution.structure(graph))) else {
            return written;
        };
        let summary = structure.summary();
        written.publish(self.structure, |file| table(file, &|out| structure.write(out)));
        if let Some(parts) = &summary.matrix {
            written.publish(self.plot, |file| write_svg(file, &matrix_plot::svg(&structure, parts, name)?));
        }
        Written { summary: Some(summary), ..written }
    }
}

/// A picture holds no formula.
fn write_svg(file: &mut impl Write, svg: &str) -> mme::Result<u64> {
    file.write_all(svg.as_bytes())
        .map(|()| 0)
        .map_err(|error| Error::Refused(format!("cannot write the plot: {error}")))
}
