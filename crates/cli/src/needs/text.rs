//! The answer of `glvet needs`, in words.

use super::answer::{Answer, Use};
use crate::output::is_standard_stream;
use glvet_core::gl::{Api, Enum, Need};
use glvet_core::profile::{Profile, limits};
use glvet_core::text::{Harmless, counted};
use std::path::Path;

const MAX_REASONS: usize = 4;

pub fn render(answers: &[Answer], given: &[Profile], written: Option<&Path>, program: &str) -> String {
    let mut page: String = answers.iter().map(of_answer).collect();
    page += "\nOn other devices:\n";
    let profiles: Vec<_> = Profile::built_in().chain(given.iter().cloned()).collect();
    page.extend(profiles.iter().map(|profile| verdict(profile, answers)));
    let (file, program) = (
        written.filter(|path| !is_standard_stream(path)).map_or("FILE".into(), |path| path.display().to_string()),
        Harmless(program),
    );
    page += "\nThat is what this run used. A program that adapts to what the driver offers may do with less.\n";
    page += match written {
        Some(_) => "To tell, run it again under a profile that it fails here, or under the one written:\n",
        None => "To tell, run it again under a profile that it fails here, or write these needs as one with -o FILE:\n",
    };
    page + &format!("  glvet run --profile {} -- {program}\n", Harmless(&file))
}

fn origin(Use { need, site }: &Use) -> String {
    format!("{} at {site}", Harmless(&need.what()))
}

fn of_answer(answer: &Answer) -> String {
    let Answer { api, version: (version, cause), .. } = answer;
    let row = |name: String, position: usize| (name, origin(&answer.uses[position]));
    let of_version = vec![(
        api.describe(*version),
        cause.map_or("the first of its kind".into(), |cause| origin(&answer.uses[cause])),
    )];
    let extension = |(name, position): (&String, &usize)| match answer.version_without(name) {
        Some(later) => row(format!("{} (or version {later})", Harmless(name)), *position),
        None => row(Harmless(name).to_string(), *position),
    };
    let limit = |(&(limit, index), &(value, position))| {
        let bound = if limits::tighter(limit, index, value, value + 1.0) == value { "" } else { "at most " };
        row(format!("{} = {bound}{value}", limits::name_at(limit, index)), position)
    };
    let mut limits: Vec<_> = answer.limits.iter().map(limit).collect();
    limits.sort();
    let tables = [
        ("Version", of_version),
        ("Extensions", answer.extensions.iter().map(extension).collect()),
        ("Limits", limits),
        (
            "Optional render formats",
            answer.targets.iter().map(|(format, position)| row(Enum(*format).to_string(), *position)).collect(),
        ),
    ];
    let width = tables.iter().flat_map(|(_, rows)| rows).map(|(name, _)| name.len()).max().unwrap_or(0);
    let mut page = format!("\nThe run needs {}{}.\n", api.describe(*version), with_extensions(answer));
    for (heading, rows) in tables.iter().filter(|(_, rows)| !rows.is_empty()) {
        page += &format!("\n{heading}:\n");
        page.extend(rows.iter().map(|(name, origin)| format!("  {name:width$}  {origin}\n")));
    }
    page
}

fn with_extensions(answer: &Answer) -> String {
    if answer.extensions.is_empty() {
        return String::new();
    }
    let later: Option<Vec<_>> = answer.extensions.keys().map(|name| answer.version_without(name)).collect();
    let alone = later
        .and_then(|later| later.into_iter().max())
        .map(|later| format!(", or {} with none", answer.api.describe(later)));
    format!(" with {}{}", counted(answer.extensions.len() as u64, "extension"), alone.unwrap_or_default())
}

fn verdict(profile: &Profile, answers: &[Answer]) -> String {
    let name = Harmless(&profile.name);
    let described: Vec<_> = answers.iter().filter(|answer| profile.section_for(answer.api).1).collect();
    if described.is_empty() {
        return format!("  {name}: would fail, since it has no {}\n", answers[0].api.product());
    }
    let reasons: Vec<_> = described.iter().flat_map(|answer| reasons(profile, answer)).collect();
    let is_unknown = |answer: &&Answer| answer.api == Api::Compatibility && !profile.describes(answer.api);
    let outcome = match (reasons.is_empty(), described.iter().any(is_unknown)) {
        (false, _) => "would fail",
        (true, true) => "would pass, if it has compatibility contexts too",
        (true, false) => "would pass",
    };
    let mut text = format!("  {name}: {outcome}\n");
    text.extend(reasons.iter().take(MAX_REASONS).map(|reason| format!("    {reason}\n")));
    if reasons.len() > MAX_REASONS {
        text += &format!("    and {}\n", counted((reasons.len() - MAX_REASONS) as u64, "more reason"));
    }
    text
}

/// One for each version, extension or limit that the device lacks.
fn reasons(profile: &Profile, answer: &Answer) -> Vec<String> {
    let (api, (section, _)) = (answer.api, profile.section_for(answer.api));
    let is_highest = |position| answer.limits.values().any(|(_, highest)| *highest == position);
    let mut found: Vec<(String, String)> = Vec::new();
    for (position, used) in answer.uses.iter().enumerate() {
        let Some(offered) = section.shortfall(api, &used.need) else { continue };
        let wanted = match used.need {
            Need::Ability { .. } => Harmless(&used.need.ways(api)).to_string(),
            Need::Limit { limit, index, value, .. } if is_highest(position) => {
                format!("{} = {value}", limits::name_at(limit, index))
            }
            Need::Limit { .. } => continue,
            Need::Target { .. } => used.need.what(),
        };
        if !found.iter().any(|(earlier, _)| *earlier == wanted) {
            let reason = format!("it has {offered}, but {} needs {wanted}", origin(used));
            found.push((wanted, reason));
        }
    }
    found.into_iter().map(|(_, reason)| reason).collect()
}
