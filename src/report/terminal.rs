//! Findings as a person reads them.

use super::origin::at_start;
use glvet_core::record::{Finding, Frame, Repeats, Severity};
use glvet_core::style::Style;
use glvet_core::text::{Harmless, counted};
use std::fmt::Display;

/// Report files have the rest of the stack.
const CALLERS_SHOWN: usize = 5;
const SUMMARY_ROWS: usize = 20;

pub fn shown(frame: &Frame) -> Frame {
    frame.relative_to(&at_start().directory)
}

pub fn finding(finding: &Finding) -> String {
    let style = Style::for_stream(&std::io::stderr());
    let heading = style.heading(finding.severity, &finding.rule);
    let mut text = format!("glvet: {heading}: {}\n", style.bold(Harmless(&finding.message)));
    let mut line = |label: &str, value: &dyn Display| text += &format!("  {} {value}\n", style.label(label));
    if !finding.call.is_empty() {
        line("call:", &Harmless(&finding.call));
    }
    finding.object.iter().for_each(|object| line("object:", &Harmless(object)));
    for (depth, frame) in finding.stack.iter().enumerate().take(1 + CALLERS_SHOWN) {
        line(if depth == 0 { "at:" } else { "  from" }, &shown(frame));
    }
    finding.result().iter().for_each(|result| line("result:", result));
    finding.notes.iter().for_each(|note| line("note:", &Harmless(note)));
    line("help:", &finding.help);
    text
}

pub fn summary(rows: &[Repeats]) -> String {
    let style = Style::for_stream(&std::io::stderr());
    let total = |severity| rows.iter().filter(|row| row.severity == severity).map(|row| row.count).sum();
    let (errors, warnings) = (counted(total(Severity::Error), "error"), counted(total(Severity::Warning), "warning"));
    let mut text = format!("glvet: summary: {errors} and {warnings}\n");
    let width = rows.iter().map(|row| row.count.to_string().len()).max().unwrap_or(0);
    for Repeats { rule, severity, command, site, count, .. } in rows.iter().take(SUMMARY_ROWS) {
        text += &format!("  {count:>width$} x {} {command} at {}\n", style.heading(*severity, rule), shown(site));
    }
    if rows.len() > SUMMARY_ROWS {
        text += &format!("  and {}\n", counted((rows.len() - SUMMARY_ROWS) as u64, "more call site"));
    }
    text
}
