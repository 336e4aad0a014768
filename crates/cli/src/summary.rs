//! The closing summary, with each finding shown at its line of source.

use crate::details::{self, Detail};
use crate::digest::{Digest, Entry, NOTHING_CHECKED};
use crate::sources::Sources;
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use anyhow::Result;
use glvet_core::record::{Finding, Severity};
use glvet_core::style::Style;
use glvet_core::text::{Harmless, counted};

const MAX_ENTRIES: usize = 50;
const MAX_NOTES: usize = 6;
const MAX_CHAINS: usize = 3;
const MAX_CALLERS: usize = 3;
const MAX_DETAIL_CHARACTERS: usize = 300;

/// Empty for a clean run in which nothing was suppressed.
pub fn render(digest: &Digest, sources: &Sources, style: Style) -> Result<String> {
    let (entries, mut text) = (digest.entries(), String::new());
    let renderer = if style.has_colour() { Renderer::styled() } else { Renderer::plain() };
    for entry in entries.iter().take(MAX_ENTRIES) {
        text += &format!("\n{}\n", renderer.render(&[diagnostic(entry, digest, sources)?]));
    }
    if entries.len() > MAX_ENTRIES {
        text += &format!("\nand {} more; --html, --sarif and --junit have them all\n", entries.len() - MAX_ENTRIES);
    }
    text.extend(digest.totals().map(|totals| format!("\nglvet: summary: {totals}\n")));
    if digest.suppressed > 0 {
        text += &format!("glvet: {} suppressed\n", counted(digest.suppressed, "finding"));
    }
    text.extend(
        digest.damage().map(|damage| format!("glvet: {}: {damage}\n", style.alarm(Severity::Warning, "warning"))),
    );
    if digest.checked_nothing() {
        text += &format!("glvet: {}: {NOTHING_CHECKED}\n", style.alarm(Severity::Warning, "warning"));
    }
    Ok(text)
}

fn diagnostic(entry: &Entry, digest: &Digest, sources: &Sources) -> Result<Group<'static>> {
    let groups = digest.groups_of(entry);
    let hidden_chains = groups.len().saturating_sub(MAX_CHAINS);
    let findings = groups.take(MAX_CHAINS).map(|group| digest.first_finding(group)).collect::<Result<Vec<_>>>()?;
    let finding = &findings[0];

    let mut details = details::of_call(finding);
    details.extend(caller_chains(&findings, sources));
    if hidden_chains > 0 {
        details.push(("from", format!("and {}", counted(hidden_chains as u64, "more caller"))));
    }
    details.extend(details::programs(&entry.tally, digest)?);
    details.extend(details::notes(finding).into_iter().take(MAX_NOTES));
    if finding.notes.len() > MAX_NOTES {
        details.push(("note", format!("and {}", counted((finding.notes.len() - MAX_NOTES) as u64, "more note"))));
    }
    details.extend(details::help(finding));

    let lines = details.into_iter().map(|(label, text)| Level::NOTE.with_name(label).message(shortened(&text)));
    Ok(heading(finding, &entry.tally.frequency(), sources).elements(lines))
}

/// The message and the site.
fn heading(finding: &Finding, frequency: &str, sources: &Sources) -> Group<'static> {
    let level = if finding.severity == Severity::Error { Level::ERROR } else { Level::WARNING };
    let title = level.primary_title(harmless(&finding.message)).id(harmless(&finding.rule));
    let site = sources.shown(&finding.site());
    let (Some(line), Some(file), Some(number)) = (sources.line(&finding.site()), &site.file, site.line) else {
        return title.element(Level::NOTE.with_name("at").message(format!("{site}, {frequency}")));
    };
    let line = harmless(&line.replace('\t', "    "));
    let start = word_position(&line, &finding.command).unwrap_or(line.len() - line.trim_start().len());
    let function = site.name().map(|function| format!(", in {}", Harmless(function))).unwrap_or_default();
    let mark = AnnotationKind::Primary.span(start..line.len()).label(format!("{frequency}{function}"));
    title.element(Snippet::source(line).line_start(number as usize).path(harmless(file)).annotation(mark))
}

/// Passes over names that only contain `word`, such as a wrapper's.
fn word_position(line: &str, word: &str) -> Option<usize> {
    let mut positions = line.match_indices(word).map(|(position, _)| position);
    positions.find(|&position| !line[..position].ends_with(|c: char| c.is_alphanumeric() || c == '_'))
}

/// A line for each finding, with its nearest callers and those at which it parts from the others.
fn caller_chains(findings: &[Finding], sources: &Sources) -> Vec<Detail> {
    let chain_of = |finding: &Finding| finding.callers().map(|frame| sources.shown(frame).to_string()).collect();
    let chains: Vec<Vec<String>> = findings.iter().map(chain_of).collect();
    let mut lines = Vec::new();
    for chain in chains.iter().filter(|chain| !chain.is_empty()) {
        let partings: Vec<_> = chains.iter().filter_map(|other| first_difference(chain, other)).collect();
        let mut shown = Vec::new();
        for (depth, caller) in chain.iter().enumerate() {
            if depth < MAX_CALLERS || partings.contains(&depth) {
                shown.push(caller.as_str());
            } else if shown.last() != Some(&"...") {
                shown.push("...");
            }
        }
        lines.push(("from", shown.join(" < ")));
    }
    lines.dedup();
    lines
}

fn first_difference(chain: &[String], other: &[String]) -> Option<usize> {
    (0..chain.len()).find(|&depth| chain.get(depth) != other.get(depth))
}

/// The middle goes, since the end of a command line or of a chain is what tells it from others.
fn shortened(text: &str) -> String {
    let characters: Vec<_> = text.chars().collect();
    if characters.len() <= MAX_DETAIL_CHARACTERS {
        return harmless(text);
    }
    let kept = MAX_DETAIL_CHARACTERS / 2;
    let (start, end) = (&characters[..kept], &characters[characters.len() - kept..]);
    harmless(&format!("{} ... {}", String::from_iter(start), String::from_iter(end)))
}

fn harmless(text: &str) -> String {
    Harmless(text).to_string()
}
