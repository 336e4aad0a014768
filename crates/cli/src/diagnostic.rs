//! One finding, shown at its line of source.

use crate::details::{self, Detail};
use crate::sources::Sources;
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use glvet_core::record::{Finding, Severity};
use glvet_core::style::Style;
use glvet_core::text::{Harmless, counted, plain_name};

const MAX_NOTES: usize = 12;
const MAX_CALLERS: usize = 3;
const MAX_DETAIL_CHARACTERS: usize = 300;

/// The `findings` differ only in their callers. `more` is said after those.
pub fn render(
    findings: &[Finding],
    frequency: Option<String>,
    more: Vec<Detail>,
    sources: &Sources,
    style: Style,
) -> String {
    let finding = &findings[0];
    let mut details = [details::of_call(finding), caller_chains(findings, sources), more].concat();
    details.extend(details::notes(finding).into_iter().take(MAX_NOTES));
    if finding.notes.len() > MAX_NOTES {
        details.push(("note", format!("and {}", counted((finding.notes.len() - MAX_NOTES) as u64, "more note"))));
    }
    details.extend(details::help(finding));
    let lines = details.into_iter().map(|(label, text)| Level::NOTE.with_name(label).message(shortened(&text)));
    let renderer = if style.has_colour() { Renderer::styled() } else { Renderer::plain() };
    format!("\n{}\n", renderer.render(&[heading(finding, frequency, sources).elements(lines)]))
}

/// The message and the site.
fn heading(finding: &Finding, frequency: Option<String>, sources: &Sources) -> Group<'static> {
    let level = if finding.severity == Severity::Error { Level::ERROR } else { Level::WARNING };
    let title = level.primary_title(harmless(&finding.message)).id(harmless(&finding.rule));
    let site = sources.shown(&finding.site());
    let joined = |parts: [Option<String>; 2]| parts.into_iter().flatten().collect::<Vec<_>>().join(", ");
    let (Some(line), Some(file), Some(number)) = (sources.line(&finding.site()), &site.file, site.line) else {
        return title.element(Level::NOTE.with_name("at").message(joined([Some(site.to_string()), frequency])));
    };
    let line = harmless(&line.replace('\t', "    "));
    let start = word_position(&line, &finding.command).unwrap_or(line.len() - line.trim_start().len());
    let function = site.name().map(|function| format!("in {}", Harmless(&plain_name(function))));
    let mark = AnnotationKind::Primary.span(start..line.len()).label(joined([frequency, function]));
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
