//! Running a program under the layer, with a report of its own.

use crate::live::Live;
use crate::sources::Sources;
use crate::{child, layer, say, status};
use anyhow::{Context, Result};
use glvet_core::settings;
use std::env::var_os;
use std::ffi::{OsStr, OsString};
use std::io::ErrorKind;
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{Command, ExitStatus};

/// `conclude` gets the report and how the program ended, and gives the status for a program that succeeded.
pub fn under_layer(
    words: &[OsString],
    sources: &Sources,
    prepare: impl FnOnce(&mut Command),
    conclude: impl FnOnce(&Path, ExitStatus) -> Result<u8>,
) -> Result<u8> {
    // The user's report may hold the lines of other runs, so this one has a file of its own as well.
    let own_report = tempfile::NamedTempFile::with_prefix("glvet-run-").context("cannot make a temporary file")?;
    let program = Path::new(&words[0]);
    let mut command = Command::new(program);
    prepare(command.args(&words[1..]));
    command.env(settings::RUN_REPORTS, appended(settings::RUN_REPORTS, "\n", own_report.path()));
    // Last, since AddressSanitizer's runtime must be first.
    command.env("LD_PRELOAD", preload(&layer::path()?));
    command.env("ASAN_OPTIONS", sanitizer_options());

    let mut live = Live::new(own_report.reopen().context("cannot read a temporary file")?, words, sources);
    let ended = match child::run(&mut command, || live.print_new()) {
        Ok(ended) => ended,
        Err(cause) => {
            let hint = program.parent().is_some_and(|folder| folder.as_os_str().is_empty()) && program.is_file();
            let hint = if hint { format!("; did you mean ./{}?", program.display()) } else { String::new() };
            say(&format!("cannot run {}: {cause}{hint}", program.display()));
            return Ok(if cause.kind() == ErrorKind::NotFound { status::NOT_FOUND } else { status::CANNOT_RUN });
        }
    };
    live.finish();
    let own_status = conclude(own_report.path(), ended.status).unwrap_or_else(|error| {
        say(&format!("{error:#}"));
        status::OWN_FAILURE
    });
    // Death by a signal would leave the file behind.
    drop(own_report);
    ended.die_if_interrupted();
    let program_status = ended.status.code().or(ended.status.signal().map(|signal| 128 + signal)).unwrap_or(1) as u8;
    Ok(if program_status == 0 { own_status } else { program_status })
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
