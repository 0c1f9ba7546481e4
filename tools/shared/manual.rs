//! `--completions` and `--man`, which every command has.

use std::ffi::OsString;
use std::io::{self, Write};

use clap::{Arg, ArgAction, Command, Parser, value_parser};
use clap_complete::Shell;
use clap_mangen::Man;

use super::exit::{self, Failure, Outcome};
use super::signals;
use super::text::harmless;

/// Runs a command: parses its arguments, serves the two flags, and turns its result into an exit status.
pub fn main<A: Parser>(words: Vec<OsString>, run: impl FnOnce(A) -> Outcome) -> u8 {
    signals::watch();
    let mut command = with_flags(A::command());
    // The two flags need none of the arguments that are otherwise required.
    let lenient = command.clone().ignore_errors(true).try_get_matches_from(&words).unwrap_or_default();
    let result = if let Ok(Some(&shell)) = lenient.try_get_one::<Shell>("completions") {
        let (name, mut script) = (command.get_name().to_owned(), Vec::new());
        clap_complete::generate(shell, &mut command, name, &mut script);
        print(&script)
    } else if let Ok(Some(true)) = lenient.try_get_one("man") {
        manual(command).map_err(Failure::from).and_then(|page| print(&page))
    } else {
        let matches = command.clone().try_get_matches_from(&words).unwrap_or_else(|error| {
            // A usage error quotes the word at fault.
            command.try_get_matches_from(words.iter().map(harmless)).err().unwrap_or(error).exit()
        });
        run(A::from_arg_matches(&matches).unwrap_or_else(|error| error.exit()))
    };
    // A thread that was given up may still hold one.
    crate::remove_unfinished_files();
    result.unwrap_or_else(exit::status)
}

fn with_flags(command: Command) -> Command {
    let flag = |name: &'static str| Arg::new(name).long(name).help_heading("Installation");
    let completions = flag("completions").value_name("SHELL").value_parser(value_parser!(Shell));
    command
        .arg(completions.help("Print the completion script for this shell"))
        .arg(flag("man").action(ArgAction::SetTrue).help("Print the manual page"))
}

/// One page for the whole command, with the options of each subcommand and with the examples kept on their lines.
fn manual(command: Command) -> io::Result<Vec<u8>> {
    let (man, mut page) = (Man::new(command.clone()), Vec::new());
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    man.render_description_section(&mut page)?;
    man.render_options_section(&mut page)?;
    for subcommand in command.get_subcommands() {
        let mut options = Vec::new();
        Man::new(subcommand.clone().disable_help_flag(true)).render_options_section(&mut options)?;
        let about = subcommand.get_about().map(ToString::to_string).unwrap_or_default();
        let heading = format!(".SH \"{} {}\"\n{}", command.get_name(), subcommand.get_name(), escaped(&about));
        page.extend(String::from_utf8_lossy(&options).replace(".SH OPTIONS", &heading).bytes());
    }
    let examples = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    writeln!(page, ".SH EXAMPLES\n.nf{}\n.fi", escaped(examples.trim_start_matches("Examples:")))?;
    writeln!(page, ".SH \"EXIT STATUS\"\n0 on success, 1 for bad data or I/O, 2 for bad usage, 130 if interrupted.")?;
    writeln!(page, ".SH \"SEE ALSO\"\n{}", escaped("mme-convert(1), mme-run(1), mme-info(1), mme-gen(1)"))?;
    // Not every formatter reads UTF-8, and all read these escapes.
    let ascii = |c: char| if c.is_ascii() { c.to_string() } else { format!("\\[u{:04X}]", u32::from(c)) };
    Ok(String::from_utf8_lossy(&page).chars().map(ascii).collect::<String>().into_bytes())
}

fn escaped(text: &str) -> String {
    text.replace('\\', "\\e").replace('-', "\\-")
}

fn print(text: &[u8]) -> Outcome {
    let mut out = io::stdout().lock();
    out.write_all(text)?;
    out.flush()?;
    Ok(0)
}
