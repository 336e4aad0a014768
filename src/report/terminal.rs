//! Findings as a person reads them.

use super::origin::at_start;
use super::stack::is_ffi;
use glvet_core::record::{Finding, Frame, Repeats, Severity, site_index};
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
    line("at:", &shown(&finding.site()));
    finding.callers().take(CALLERS_SHOWN).for_each(|frame| line("  from", &shown(frame)));
    let library = finding.stack[..site_index(&finding.stack)].last();
    library
        .filter(|frame| frame.name().is_some() && !is_ffi(frame))
        .iter()
        .for_each(|frame| line("through:", &shown(frame)));
    finding.moment().iter().for_each(|moment| line("during:", &Harmless(moment)));
    finding.result().iter().for_each(|result| line("result:", result));
    finding.notes.iter().for_each(|note| line("note:", &Harmless(note)));
    line("help:", &finding.help);
    text
}

pub fn summary(rows: &[Repeats], suppressed: u64) -> String {
    let style = Style::for_stream(&std::io::stderr());
    let total = |severity| rows.iter().filter(|row| row.severity == severity).map(|row| row.count).sum();
    let (errors, warnings) = (counted(total(Severity::Error), "error"), counted(total(Severity::Warning), "warning"));
    let suppressed = (suppressed > 0).then(|| format!("; {} suppressed", counted(suppressed, "finding")));
    let mut text = format!("glvet: summary: {errors} and {warnings}{}\n", suppressed.unwrap_or_default());
    let width = rows.iter().map(|row| row.count.to_string().len()).max().unwrap_or(0);
    for Repeats { rule, severity, command, site, count, .. } in rows.iter().take(SUMMARY_ROWS) {
        text += &format!("  {count:>width$} x {} {command} at {}\n", style.heading(*severity, rule), shown(site));
    }
    if rows.len() > SUMMARY_ROWS {
        text += &format!("  and {}\n", counted((rows.len() - SUMMARY_ROWS) as u64, "more finding"));
    }
    text
}
