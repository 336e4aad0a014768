//! What is printed of a whole digest.

use crate::digest::{Digest, Entry, NOTHING_CHECKED};
use crate::sources::Sources;
use crate::{details, diagnostic};
use anyhow::Result;
use glvet_core::record::{Severity, Weight};
use glvet_core::style::Style;
use glvet_core::summary::{self, Row};
use glvet_core::text::{Harmless, counted};

/// More findings than this are only counted.
pub const MAX_SHOWN: usize = 50;
const MAX_CHAINS: usize = 3;

/// For a run, whose findings were printed as they came.
pub fn of_run(digest: &Digest, sources: &Sources, style: Style) -> Result<String> {
    let rows = rows(digest, sources)?;
    Ok(closing(digest, &rows, style, &summary::counts(&rows)))
}

/// For saved reports.
pub fn with_findings(digest: &Digest, sources: &Sources, style: Style) -> Result<String> {
    let mut text = String::new();
    for entry in digest.leads().into_iter().filter(|entry| entry.weight != Weight::Maybe).take(MAX_SHOWN) {
        text += &in_full(entry, digest, sources, style)?;
    }
    Ok(text + &closing(digest, &rows(digest, sources)?, style, ""))
}

fn in_full(entry: &Entry, digest: &Digest, sources: &Sources, style: Style) -> Result<String> {
    let (groups, mut more) = (digest.groups_of(entry), Vec::new());
    if groups.len() > MAX_CHAINS {
        more.push(("from", format!("and {}", counted((groups.len() - MAX_CHAINS) as u64, "more caller"))));
    }
    let findings = groups.take(MAX_CHAINS).map(|group| digest.first_finding(group)).collect::<Result<Vec<_>>>()?;
    more.extend(details::programs(&entry.tally, digest)?);
    more.extend(details::consequences(digest.consequences_of(entry)));
    Ok(diagnostic::render(&findings, Some(entry.tally.frequency()), more, sources, style))
}

fn rows(digest: &Digest, sources: &Sources) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    for entry in digest.leads() {
        let Some(group) = digest.groups_of(entry).next() else { continue };
        let finding = digest.first_finding(group)?;
        let callers = digest.groups_of(entry).len();
        let callers = if callers > 1 { format!(", from {callers} callers") } else { String::new() };
        rows.push(Row {
            weight: entry.weight,
            site: format!("{}{callers}", sources.shown(&finding.site())),
            rule: finding.rule,
            command: finding.command,
            message: finding.message,
            occurrences: entry.tally.occurrences,
            consequences: digest.consequences_of(entry),
            programs: digest.programs(&entry.tally)?,
        });
    }
    Ok(rows)
}

fn closing(digest: &Digest, rows: &[Row], style: Style, counts: &str) -> String {
    let mut text = String::new();
    let unseen = rows.iter().filter(|row| row.weight != Weight::Maybe).count().saturating_sub(MAX_SHOWN);
    if unseen > 0 {
        text += &format!("\nand {unseen} more; --html, --sarif and --junit have them all\n");
    }
    if !rows.is_empty() {
        text += &format!("\n{}glvet: summary: {}\n{counts}", summary::maybes(rows, style), digest.totals());
    } else if digest.is_clean() {
        let hint = if digest.could_look_harder() { "; --level thorough looks harder" } else { "" };
        text += &format!("glvet: no findings in {}{hint}\n", Harmless(&digest.what_was_checked()));
    }
    if digest.suppressed > 0 {
        text += &format!("glvet: {} suppressed\n", counted(digest.suppressed, "finding"));
    }
    let warning = style.alarm(Severity::Warning, "warning");
    text.extend(digest.damage().map(|damage| format!("glvet: {warning}: {damage}\n")));
    text.extend(digest.checked_nothing().then(|| format!("glvet: {warning}: {NOTHING_CHECKED}\n")));
    text
}
