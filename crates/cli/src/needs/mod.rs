//! `glvet needs`.

mod answer;
mod text;

use crate::arguments::Needs;
use crate::digest::NOTHING_CHECKED;
use crate::sources::Sources;
use crate::{launch, output, profile, reader, say, status};
use answer::{Answer, Use};
use anyhow::Result;
use glvet_core::gl::Api;
use glvet_core::profile::Profile;
use glvet_core::record::Record;
use glvet_core::settings;
use std::collections::BTreeMap;
use std::io::Write;
use std::path::Path;
use std::process::{Command, ExitStatus};

pub fn needs(needs: Needs) -> Result<u8> {
    let given = needs.profile.iter().map(|name| profile::load(name)).collect::<Result<Vec<_>>>()?;
    output::check_paths(needs.output.iter(), needs.profile.iter())?;
    let sources = Sources::new(None)?;
    // A profile would hide from the program what it might use.
    let prepare = |command: &mut Command| _ = command.env(settings::RUN_NEEDS, "1").env_remove(settings::PROFILE);
    launch::under_layer(&needs.command, &sources, prepare, |report, ended| {
        conclude(&needs, &given, &sources, report, ended)
    })
}

fn conclude(needs: &Needs, given: &[Profile], sources: &Sources, report: &Path, ended: ExitStatus) -> Result<u8> {
    let mut uses: BTreeMap<Api, Vec<Use>> = BTreeMap::new();
    reader::read(report, |line, _| {
        if let Record::Need { api, need, site } = line.record {
            uses.entry(api).or_default().push(Use { need, site: sources.shown(&site) });
        }
        Ok(())
    })?;
    if uses.is_empty() {
        say(NOTHING_CHECKED);
        return Ok(status::FINDINGS);
    }
    let mut answers: Vec<_> = uses.into_iter().map(|(api, uses)| Answer::new(api, uses)).collect();
    // SDL makes a context of no version only to read its extensions, and does without if it gets none.
    if !answers.iter().all(Answer::needs_nothing) {
        answers.retain(|answer| answer.api != Api::Compatibility || !answer.needs_nothing());
    }
    let program = needs.command.join(" ".as_ref()).display().to_string();
    let mut page = text::render(&answers, given, needs.output.as_deref(), &program);
    if !ended.success() {
        page += &format!("\nThe program ended with {ended}, so a whole run may need more.\n");
    }
    if let Some(path) = &needs.output {
        let sections = answers.iter().map(|answer| (answer.api, answer.section())).collect();
        let profile = Profile { description: format!("What a run of {program} used"), sections, ..Profile::default() };
        output::write(path, profile.to_toml())?;
    }
    match needs.output.as_deref().is_some_and(output::is_standard_stream) {
        true => std::io::stderr().write_all(page.as_bytes())?,
        false => output::print(page)?,
    }
    Ok(0)
}
