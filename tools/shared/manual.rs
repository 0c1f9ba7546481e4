//! `--completions` and `--man`, which every command has.

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{Arg, ArgAction, Command, Parser, value_parser};
use clap_complete::Shell;

use super::exit::{self, Failure};

/// Runs a command: parses its arguments, serves the two flags, and turns its result into an exit status.
pub fn main<A: Parser>(run: impl FnOnce(A) -> Result<ExitCode, Failure>) -> ExitCode {
    let mut command = with_flags(A::command());
    // The two flags need none of the arguments that are otherwise required.
    let lenient = command.clone().ignore_errors(true).try_get_matches().unwrap_or_default();
    exit::status(if let Ok(Some(&shell)) = lenient.try_get_one::<Shell>("completions") {
        let (name, mut script) = (command.get_name().to_owned(), Vec::new());
        clap_complete::generate(shell, &mut command, name, &mut script);
        print(&script)
    } else if let Ok(Some(true)) = lenient.try_get_one("man") {
        manual(command).map_err(Failure::from).and_then(|page| print(&page))
    } else {
        run(A::from_arg_matches(&command.get_matches()).unwrap_or_else(|error| error.exit()))
    })
}

fn with_flags(command: Command) -> Command {
    let flag = |name: &'static str| Arg::new(name).long(name).help_heading("Installation");
    let completions = flag("completions").value_name("SHELL").value_parser(value_parser!(Shell));
    command
        .arg(completions.help("Print the completion script for this shell"))
        .arg(flag("man").action(ArgAction::SetTrue).help("Print the manual page"))
}

fn manual(command: Command) -> io::Result<Vec<u8>> {
    let mut page = Vec::new();
    clap_mangen::Man::new(command).render(&mut page)?;
    Ok(page)
}

fn print(text: &[u8]) -> Result<ExitCode, Failure> {
    let mut out = io::stdout().lock();
    out.write_all(text)?;
    out.flush()?;
    Ok(ExitCode::SUCCESS)
}
