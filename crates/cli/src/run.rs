//! `glvet run`.

use crate::arguments::Run;
use crate::digest::{Collector, Digest};
use crate::sources::Sources;
use crate::suspects::Suspects;
use crate::variables::Variables;
use crate::{export, launch, output, reader, say, summary};
use anyhow::{Context, Result};
use glvet_core::settings::{self, Settings};
use glvet_core::style::Style;
use glvet_core::suppress::Suppressions;
use glvet_core::text::counted;
use std::io::Write;
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{Command, ExitStatus};

pub fn run(run: Run) -> Result<u8> {
    let variables = Variables::of(&run)?;
    // Whatever is wrong is found now, and not after an hour of tests.
    let settings = variables.check()?;
    let sources = Sources::new(run.exports.source_root.as_deref())?;
    output::check_paths(run.exports.paths(), variables.files())?;
    output::check_streams(run.exports.paths())?;

    settings.profile.iter().flat_map(|profile| &profile.doubts).for_each(|doubt| say(doubt));

    let prepare = |command: &mut Command| {
        command.envs(&variables.values).envs(run.exports.html.as_ref().map(|_| (settings::RUN_PICTURES, "1")));
        let fails_on = settings::FAIL_ON_VALUES.into_iter().rfind(|(_, weight)| run.fail_on.covers(*weight));
        command.envs(fails_on.map(|(name, _)| (settings::RUN_FAIL_ON, name)));
    };
    launch::under_layer(&run.command, &sources, prepare, |report, ended| {
        conclude(&run, report, ended, &sources, &settings)
    })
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
    (digest.damaged_lines, digest.requires_context) = (*read.as_ref().unwrap_or(&0), run.require_context);
    digest.failure = (!ended.success()).then(|| format!("{} ended with {ended}", run.command[0].display()));
    let summary = summary::of_run(&digest, sources, Style::for_stream(&std::io::stderr()))?;
    // There is nowhere to report a failure to print.
    let _ = std::io::stderr().write_all(summary.as_bytes());
    // The shell sees only glvet's status, and so says nothing. Nor would it for these two.
    if let Some(failure) = &digest.failure
        && ended.signal().is_some_and(|signal| ![libc::SIGINT, libc::SIGPIPE].contains(&signal))
    {
        say(failure);
    }
    // What could be read is worth showing, but must not be exported as if it were all.
    read?;
    if run.unused_suppressions {
        list_unused(&settings.suppressions, &digest, sources);
    }
    export::export(&run.exports, &digest, sources, run.fail_on)?;
    Ok(digest.status(run.fail_on))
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
