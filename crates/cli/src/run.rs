//! `glvet run`.

use crate::arguments::Run;
use crate::digest::{Collector, Digest};
use crate::sources::Sources;
use crate::suspects::Suspects;
use crate::variables::Variables;
use crate::{child, export, layer, output, reader, say, status, summary};
use anyhow::{Context, Result};
use glvet_core::settings::{self, Settings};
use glvet_core::style::Style;
use glvet_core::suppress::Suppressions;
use glvet_core::text::counted;
use std::env::var_os;
use std::ffi::{OsStr, OsString};
use std::io::{ErrorKind, Write};
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{Command, ExitStatus};

pub fn run(run: Run) -> Result<u8> {
    let variables = Variables::of(&run)?;
    // Whatever is wrong is found now, and not after an hour of tests.
    let settings = variables.check()?;
    let sources = Sources::new(run.exports.source_root.as_deref())?;
    output::check_paths(run.exports.paths(), variables.files())?;

    // The user's report may hold the lines of other runs, so this one has a file of its own as well.
    let own_report = tempfile::NamedTempFile::with_prefix("glvet-run-").context("cannot make a temporary file")?;
    let program = Path::new(&run.command[0]);
    let mut command = Command::new(program);
    command.args(&run.command[1..]).envs(&variables.values);
    command.env(settings::RUN_REPORTS, appended(settings::RUN_REPORTS, "\n", own_report.path()));
    command.envs(run.exports.html.as_ref().map(|_| (settings::RUN_PICTURES, "1")));
    // Last, since AddressSanitizer's runtime must be first.
    command.env("LD_PRELOAD", preload(&layer::path()?));
    command.env("ASAN_OPTIONS", sanitizer_options());

    let ended = match child::run(&mut command) {
        Ok(ended) => ended,
        Err(cause) => {
            let hint = program.parent().is_some_and(|folder| folder.as_os_str().is_empty()) && program.is_file();
            let hint = if hint { format!("; did you mean ./{}?", program.display()) } else { String::new() };
            say(&format!("cannot run {}: {cause}{hint}", program.display()));
            return Ok(if cause.kind() == ErrorKind::NotFound { status::NOT_FOUND } else { status::CANNOT_RUN });
        }
    };
    let concluded = conclude(&run, own_report.path(), ended.status, &sources, &settings);
    let own_status = concluded.unwrap_or_else(|error| {
        say(&format!("{error:#}"));
        status::OWN_FAILURE
    });
    // Death by a signal would leave the file behind.
    drop(own_report);
    ended.die_if_interrupted();
    let program_status = ended.status.code().or(ended.status.signal().map(|signal| 128 + signal)).unwrap_or(1) as u8;
    Ok(if program_status == 0 { own_status } else { program_status })
}

/// Writes the results, and gives the status that they call for.
fn conclude(run: &Run, report: &Path, ended: ExitStatus, sources: &Sources, settings: &Settings) -> Result<u8> {
    let mut collector = Collector::new(sources)?;
    let mut suspects = Suspects::default();
    let read = reader::read(report, |line, _| {
        suspects.follow(&line);
        collector.add(line)
    });
    for line in suspects.into_lines() {
        for path in &settings.reports {
            let appended = std::fs::File::options()
                .append(true)
                .open(path)
                .and_then(|mut file| file.write_all(line.to_json().as_bytes()));
            appended.with_context(|| format!("cannot write the report {}", path.display()))?;
        }
        collector.add(line)?;
    }
    let mut digest = collector.finish()?;
    digest.failure = (!ended.success()).then(|| format!("{} ended with {ended}", run.command[0].display()));
    let summary = summary::render(&digest, sources, Style::for_stream(&std::io::stderr()))?;
    // There is nowhere to report a failure to print.
    let _ = std::io::stderr().write_all(summary.as_bytes());
    // The shell sees only glvet's status, and so says nothing. Nor would it for these two.
    if ended.signal().is_some_and(|signal| ![libc::SIGINT, libc::SIGPIPE].contains(&signal)) {
        digest.failure.iter().for_each(|failure| say(failure));
    }
    // What could be read is worth showing, but must not be exported as if it were all.
    read?;
    if run.unused_suppressions {
        list_unused(&settings.suppressions, &digest, sources);
    }
    export::export(&run.exports, &digest, sources, run.fail_on)?;
    let fails = digest.fails(run.fail_on) || (run.require_context && digest.checked_nothing());
    Ok(if fails { status::FINDINGS } else { 0 })
}

fn list_unused(suppressions: &Suppressions, digest: &Digest, sources: &Sources) {
    let unused: Vec<_> = suppressions.lines().iter().filter(|line| !digest.has_used(line)).collect();
    for line in &unused {
        let file = Path::new(&line.file);
        let file = file.strip_prefix(&sources.root).unwrap_or(file);
        say(&format!("{}:{}: unused suppression: {}", file.display(), line.number, line.text));
    }
    let all = counted(suppressions.lines().len() as u64, "suppression");
    let caveat = if digest.failure.is_some() { "; the program failed, so a whole run may use more" } else { "" };
    say(&format!("{} of {all} unused{}", unused.len(), if unused.is_empty() { "" } else { caveat }));
}

fn appended(variable: &str, separator: &str, addition: impl AsRef<OsStr>) -> OsString {
    match var_os(variable).filter(|existing| !existing.is_empty()) {
        Some(existing) => [&existing, addition.as_ref()].join(OsStr::new(separator)),
        None => addition.as_ref().into(),
    }
}

/// A second copy of the layer would report everything twice.
fn preload(layer: &Path) -> OsString {
    let existing = var_os("LD_PRELOAD").unwrap_or_default();
    let has_layer = existing.to_string_lossy().split([':', ' ']).any(|path| Path::new(path).ends_with(layer::NAME));
    if has_layer { existing } else { appended("LD_PRELOAD", ":", layer) }
}

/// A program built with GCC's AddressSanitizer refuses to start if any preload precedes the runtime
/// that it links. Of the functions that the runtime replaces, glvet has only those that set a signal's
/// action, and passes them on to it, so that is safe here.
fn sanitizer_options() -> OsString {
    appended("ASAN_OPTIONS", ":", "verify_asan_link_order=0")
}
