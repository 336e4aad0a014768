//! `glvet run`.

use crate::arguments::Run;
use crate::digest::Digest;
use crate::sources::Sources;
use crate::{child, layer, output, reader, say, status, summary};
use anyhow::{Context, Result, bail, ensure};
use glvet_core::profile::Profile;
use glvet_core::settings::{self, Settings};
use glvet_core::style::Style;
use std::collections::BTreeMap;
use std::env::var_os;
use std::ffi::{OsStr, OsString};
use std::io::{ErrorKind, Write};
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::Command;

type Variables = BTreeMap<&'static str, OsString>;

pub fn run(run: Run) -> Result<u8> {
    let mut variables = variables(&run)?;
    // Whatever is wrong is found now, and not after an hour of tests.
    check(&variables)?;
    let sources = Sources::new(run.exports.source_root.as_deref())?;
    output::check_paths(
        run.exports.paths(),
        [settings::REPORT, settings::SUPPRESS, settings::PROFILE].iter().filter_map(|v| variables.get(v)),
    )?;

    // The user's report may hold the lines of other runs, so this one has a file of its own as well.
    let own_report = tempfile::NamedTempFile::with_prefix("glvet-run-").context("cannot make a temporary file")?;
    variables.insert(settings::RUN_REPORTS, appended(settings::RUN_REPORTS, "\n", own_report.path()));
    // Last, since AddressSanitizer's runtime must be first.
    variables.insert("LD_PRELOAD", preload(&layer::path()?));
    variables.insert("ASAN_OPTIONS", sanitizer_options());

    let program = Path::new(&run.command[0]);
    let ended = match child::run(Command::new(program).args(&run.command[1..]).envs(variables)) {
        Ok(ended) => ended,
        Err(cause) => {
            let hint = program.parent().is_some_and(|folder| folder.as_os_str().is_empty()) && program.is_file();
            let hint = if hint { format!("; did you mean ./{}?", program.display()) } else { String::new() };
            say(&format!("cannot run {}: {cause}{hint}", program.display()));
            return Ok(if cause.kind() == ErrorKind::NotFound { status::NOT_FOUND } else { status::CANNOT_RUN });
        }
    };
    let program_status = ended.code().or(ended.signal().map(|signal| 128 + signal)).unwrap_or(1) as u8;

    let mut digest = Digest::default();
    digest.failure = (!ended.success()).then(|| format!("{} ended with {ended}", program.display()));
    let concluded = reader::read(own_report.path(), |line, _| {
        digest.add(line.record);
        Ok(())
    });
    let summary = summary::render(&digest, &sources, Style::for_stream(&std::io::stderr()));
    // There is nowhere to report a failure to print.
    let _ = std::io::stderr().write_all(summary.as_bytes());
    let concluded = concluded.and_then(|()| output::export(&run.exports, &digest, &sources, run.fail_on));
    if program_status != 0 {
        concluded.unwrap_or_else(|error| say(&format!("{error:#}")));
        return Ok(program_status);
    }
    concluded?;
    let fails = digest.fails(run.fail_on) || (run.require_context && digest.checked_nothing());
    Ok(if fails { status::FINDINGS } else { 0 })
}

/// The layer's settings, from the flags or else the environment. Paths become absolute, since
/// children may start in other folders.
fn variables(run: &Run) -> Result<Variables> {
    let words = [
        (settings::LEVEL, run.level.clone()),
        (settings::ON_ERROR, run.on_error.clone()),
        (settings::RULES, run.rules.clone()),
        (settings::DISABLE, (!run.disable.is_empty()).then(|| run.disable.join(","))),
        (settings::ENABLE, (!run.enable.is_empty()).then(|| run.enable.join(","))),
    ];
    let mut variables: Variables = words.into_iter().filter_map(|(name, word)| Some((name, word?.into()))).collect();
    for (name, flag) in
        [(settings::REPORT, &run.report), (settings::SUPPRESS, &run.suppress), (settings::PROFILE, &run.profile)]
    {
        if let Some(path) = flag.clone().or_else(|| var_os(name).filter(|path| !path.is_empty()).map(PathBuf::from)) {
            let is_name = name == settings::PROFILE
                && (!path.exists() || Profile::built_in_names().any(|name| path == Path::new(name)));
            variables.insert(name, if is_name { path } else { std::path::absolute(path)? }.into());
        }
    }
    Ok(variables)
}

fn check(variables: &Variables) -> Result<()> {
    for path in [settings::SUPPRESS, settings::PROFILE].iter().filter_map(|name| variables.get(name)).map(Path::new) {
        let is_pipe = path.metadata().is_ok_and(|file| std::os::unix::fs::FileTypeExt::is_fifo(&file.file_type()));
        ensure!(!is_pipe, "{} is a pipe, but each process must be able to read it", path.display());
    }
    let (_, problems) = Settings::read(|name| variables.get(name).cloned().or_else(|| var_os(name)), Path::new("."));
    if !problems.is_empty() {
        bail!(problems.join("\n"));
    }
    if let Some(path) = variables.get(settings::REPORT) {
        let opened = std::fs::File::options().append(true).create(true).open(path);
        opened.with_context(|| format!("cannot write the report {}", path.display()))?;
    }
    Ok(())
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
/// that it links. glvet replaces none of the functions that the runtime does, so that is safe here.
fn sanitizer_options() -> OsString {
    appended("ASAN_OPTIONS", ":", "verify_asan_link_order=0")
}
