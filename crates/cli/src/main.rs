//! The `glvet` command.

mod arguments;
mod baseline;
mod capture;
mod catalogue;
mod child;
mod compare;
mod details;
mod diagnostic;
mod digest;
mod explain;
mod export;
mod frame;
mod html;
mod junit;
mod key;
mod launch;
mod layer;
mod live;
mod markup;
mod needs;
mod output;
mod profile;
mod reader;
mod report;
mod run;
mod sarif;
mod sources;
mod summary;
mod suspects;
mod variables;

use anyhow::{Context, Result};
use arguments::{Arguments, Task};
use clap::{CommandFactory, Parser};
use glvet_core::text::Harmless;
use std::io::Write;
use std::process::ExitCode;

/// Statuses as in `env` and `timeout`, which few programs use for themselves.
mod status {
    pub const FINDINGS: u8 = 1;
    pub const PICTURES_DIFFER: u8 = 1;
    pub const OWN_FAILURE: u8 = 125;
    pub const CANNOT_RUN: u8 = 126;
    pub const NOT_FOUND: u8 = 127;
}

fn main() -> ExitCode {
    let status = match Arguments::try_parse() {
        Ok(arguments) => perform(arguments.task).unwrap_or_else(|error| {
            format!("{error:#}").lines().for_each(say);
            status::OWN_FAILURE
        }),
        Err(usage) => {
            // There is nowhere to report a failure to print.
            let _ = usage.print();
            if usage.use_stderr() { status::OWN_FAILURE } else { 0 }
        }
    };
    status.into()
}

fn perform(task: Task) -> Result<u8> {
    match task {
        Task::Run(run) => return run::run(run),
        Task::Needs(needs) => return needs::needs(needs),
        Task::Report(report) => return report::report(report),
        Task::Frame(frame) => return frame::frame(frame),
        Task::Compare(compare) => return compare::compare(compare),
        Task::Profile { task } => profile::perform(task)?,
        Task::Rules { markdown: false } => output::print(catalogue::list())?,
        Task::Rules { markdown: true } => output::print(catalogue::markdown())?,
        Task::Explain { topic } => output::print(explain::explain(&topic)?)?,
        Task::Path => output::print([layer::path()?.as_os_str().as_encoded_bytes(), b"\n"].concat())?,
        Task::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "glvet", &mut script);
            output::print(script)?;
        }
        Task::Man { directory: Some(directory) } => clap_mangen::generate_to(Arguments::command(), &directory)
            .with_context(|| format!("cannot write to {}", directory.display()))?,
        Task::Man { directory: None } => {
            let mut page = Vec::new();
            clap_mangen::Man::new(Arguments::command()).render(&mut page)?;
            output::print(page)?;
        }
    }
    Ok(0)
}

/// Unlike `eprintln!`, this does not panic if stderr is closed, which would change the exit status.
fn say(message: &str) {
    let _ = writeln!(std::io::stderr(), "glvet: {}", Harmless(message));
}
