//! The command line.

mod args;
mod attributes;
mod cat;
mod check;
mod destination;
mod drafts;
mod extract;
mod fork_owner;
mod generate;
mod info;
mod locate;
mod ls;
mod mount_helper;
mod output;
mod preparer;
mod status;
mod summary;
mod walk;

use std::ffi::OsString;
use std::io::{self, Write};
use std::process::ExitCode;

use clap::Parser;
use log::LevelFilter;

use crate::base::failure::Failure;
use crate::mount;
use args::{Cli, Command};

/// Runs the `applefs` program with `arguments`, the first of which is its name.
///
/// The exit status is 0 for success, 1 for failure or damage found, and 2 for wrong usage.
/// `mount` forks unless it is given `-f`, so call this before starting any thread.
///
/// ```
/// use std::process::ExitCode;
///
/// assert_eq!(applefs::run(["applefs", "--version"]), ExitCode::SUCCESS);
/// ```
pub fn run(arguments: impl IntoIterator<Item = impl Into<OsString>>) -> ExitCode {
    let arguments =
        mount_helper::from_mount_helper(arguments.into_iter().map(Into::into).collect());
    let cli = match arguments.map(Cli::try_parse_from) {
        None => return ExitCode::SUCCESS,
        Some(Ok(cli)) => cli,
        Some(Err(error)) => {
            // With its output closed, there is nowhere to complain.
            let _ = error.print();
            return ExitCode::from(if error.use_stderr() { 2 } else { 0 });
        }
    };
    match dispatch(cli) {
        Ok(()) | Err(Failure::ClosedPipe) => ExitCode::SUCCESS,
        Err(Failure::Reported) => ExitCode::FAILURE,
        Err(failure) => {
            let _ = writeln!(io::stderr(), "applefs: {failure}");
            ExitCode::from(if let Failure::Usage(_) = failure { 2 } else { 1 })
        }
    }
}

fn dispatch(Cli { verbose, command }: Cli) -> Result<(), Failure> {
    let level = match (verbose, &command) {
        (0, Command::Mount(_)) => LevelFilter::Warn,
        // The other commands print the problems that they meet.
        (0, _) => LevelFilter::Error,
        (1, _) => LevelFilter::Info,
        (2, _) => LevelFilter::Debug,
        _ => LevelFilter::Trace,
    };
    if !matches!(command, Command::Mount(_)) {
        mount::log_to_stderr(level);
    }
    match command {
        Command::Mount(request) => mount::mount(request, level),
        Command::Unmount { mountpoint } => mount::unmount(&mountpoint),
        Command::Status { mountpoint, json } => status::run(mountpoint.as_deref(), json),
        Command::Ls { paths, recursive, json, view, long: _ } => {
            ls::run(&paths, &view, recursive, json)
        }
        Command::Info { path, json, view } => info::run(&path, view, json),
        Command::Cat { path, view } => cat::run(&path, view),
        Command::Check { paths, json, view } => check::run(&paths, view, json),
        Command::Extract { path, destination, force, view } => {
            extract::run(&path, &destination, view, force)
        }
        Command::Generate { what } => generate::run(what),
    }
}
