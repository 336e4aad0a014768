//! The closing summary, with each finding shown at its line of source.

use crate::digest::{Digest, Group, NOTHING_CHECKED};
use crate::sources::Sources;
use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use glvet_core::record::Severity;
use glvet_core::style::Style;
use glvet_core::text::{Harmless, counted};

const MAX_SHOWN: usize = 50;

/// Empty for a clean run.
pub fn render(digest: &Digest, sources: &Sources, style: Style) -> String {
    let (groups, mut text) = (digest.groups(), String::new());
    let renderer = if style.has_colour() { Renderer::styled() } else { Renderer::plain() };
    for group in groups.iter().take(MAX_SHOWN) {
        text += &format!("\n{}\n", render_group(group, sources, &renderer));
    }
    if groups.len() > MAX_SHOWN {
        text += &format!(
            "\nand {}; --sarif and --junit have them all\n",
            counted((groups.len() - MAX_SHOWN) as u64, "more site")
        );
    }
    if !groups.is_empty() {
        let (errors, warnings) = (digest.total(Severity::Error), digest.total(Severity::Warning));
        let (errors, warnings) = (counted(errors, "error"), counted(warnings, "warning"));
        text +=
            &format!("\nglvet: summary: {errors} and {warnings} at {}\n", counted(groups.len() as u64, "call site"));
    }
    if digest.checked_nothing() {
        text += &format!("glvet: {}: {NOTHING_CHECKED}\n", style.alarm(Severity::Warning, "warning"));
    }
    text
}

fn render_group(group: &Group, sources: &Sources, renderer: &Renderer) -> String {
    let (finding, harmless) = (&group.finding, |text: &str| Harmless(text).to_string());
    let level = if finding.severity == Severity::Error { Level::ERROR } else { Level::WARNING };
    let title = level.primary_title(harmless(&finding.message)).id(harmless(&finding.rule));
    let place = sources.place(finding);
    let shown = match (sources.line(&place), &place.file, place.line) {
        (Some(line), Some(file), Some(number)) => {
            let line = harmless(&line.replace('\t', "    "));
            let start = line.find(&finding.command).unwrap_or(line.len() - line.trim_start().len());
            let function = place.function.as_ref().map(|function| format!(", in {}", Harmless(function)));
            let label = group.frequency() + &function.unwrap_or_default();
            let mark = AnnotationKind::Primary.span(start..line.len()).label(label);
            title.element(Snippet::source(line).line_start(number as usize).path(harmless(file)).annotation(mark))
        }
        _ => title.element(Level::NOTE.message(format!(
            "{}, {}, at {place}",
            harmless(&finding.command),
            group.frequency()
        ))),
    };
    renderer.render(&[shown])
}
