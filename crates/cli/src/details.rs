//! What the summary, SARIF and JUnit say about a finding beyond its message.

use crate::digest::{Digest, Tally};
use anyhow::Result;
use glvet_core::record::Finding;
use glvet_core::summary;

/// A label and its text.
pub type Detail = (&'static str, String);

/// Everything but the stack, for the formats that have room for it.
pub fn all(finding: &Finding, tally: &Tally, digest: &Digest) -> Result<Vec<Detail>> {
    Ok([of_call(finding), programs(tally, digest)?, notes(finding), help(finding)].concat())
}

pub fn of_call(finding: &Finding) -> Vec<Detail> {
    let mut details = Vec::new();
    details.extend((!finding.call.is_empty()).then(|| ("call", finding.call.clone())));
    details.extend(finding.object.clone().map(|object| ("object", object)));
    details.extend(finding.result().map(|result| ("result", result)));
    details.extend(finding.maybe.then(|| ("maybe", "this is true of the run, but is often meant".into())));
    details.extend(finding.follows.as_ref().map(|_| ("cause", "that of an earlier finding".into())));
    details.extend(finding.moment().map(|moment| ("when", moment)));
    details
}

pub fn programs(tally: &Tally, digest: &Digest) -> Result<Vec<Detail>> {
    let mut programs = digest.programs(tally)?;
    programs.extend(tally.has_more_programs.then(|| "and others".into()));
    Ok(programs.into_iter().map(|program| ("program", program)).collect())
}

pub fn consequences(count: u64) -> Option<Detail> {
    (count > 0).then(|| ("also", summary::consequences(count)))
}

pub fn notes(finding: &Finding) -> Vec<Detail> {
    finding.notes.iter().map(|note| ("note", note.clone())).collect()
}

pub fn help(finding: &Finding) -> Vec<Detail> {
    if finding.help.is_empty() { Vec::new() } else { vec![("help", finding.help.clone())] }
}
