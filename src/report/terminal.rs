//! Findings as a person reads them.

use super::origin::at_start;
use super::stack::is_ffi;
use glvet_core::record::{Finding, Frame, site_index};
use glvet_core::style::Style;
use glvet_core::summary::{self, Row, Totals};
use glvet_core::text::{Harmless, counted};
use std::fmt::Display;

/// Report files have the rest of the stack.
const CALLERS_SHOWN: usize = 5;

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
    if !finding.help.is_empty() {
        line("help:", &Harmless(&finding.help));
    }
    text
}

pub fn summary(rows: &[Row], suppressed: u64) -> String {
    let (maybes, counts) = (summary::maybes(rows, Style::for_stream(&std::io::stderr())), summary::counts(rows));
    let totals: Totals = rows.iter().map(|row| row.weight).collect();
    let suppressed = (suppressed > 0).then(|| format!("; {} suppressed", counted(suppressed, "finding")));
    format!("{maybes}glvet: summary: {totals}{}\n{counts}", suppressed.unwrap_or_default())
}
