//! One page that needs no other file, no network and no script. Its filters are radio buttons.

mod diagram;
mod finding;

use crate::digest::{Digest, NOTHING_CHECKED};
use crate::markup::text;
use crate::output::Destination;
use crate::sources::Sources;
use anyhow::Result;
use finding::Writer;
use glvet_core::record::Severity;
use glvet_core::rules::family_of;
use glvet_core::text::counted;
use std::collections::BTreeMap;

/// A report may name any number of them, and each costs a rule of the style sheet.
const MAX_FAMILIES: usize = 100;
const OPEN_AT_FIRST: usize = 20;
/// The browser lays out only those runs of findings that are in view.
const FINDINGS_IN_A_RUN: usize = 100;

pub fn write(destination: &mut Destination, digest: &Digest, sources: &Sources) -> Result<()> {
    let groups = digest.groups();
    let mut families: BTreeMap<&str, usize> = BTreeMap::new();
    for (rule, findings) in &digest.rules {
        *families.entry(family_of(rule)).or_default() += findings;
    }
    let families: Vec<_> = families.into_iter().take(MAX_FAMILIES).collect();
    destination.write(head(digest, &families).as_bytes())?;

    let mut writer = Writer::new(digest, sources);
    for (run, groups) in groups.chunks(FINDINGS_IN_A_RUN).enumerate() {
        destination.write(b"<section>\n")?;
        for (index, group) in groups.iter().enumerate() {
            let finding = digest.first_finding(group)?;
            let family = families.iter().position(|(name, _)| *name == family_of(&finding.rule));
            let class = format!("{} f{}", finding.severity, family.unwrap_or(MAX_FAMILIES));
            let open = if run == 0 && index < OPEN_AT_FIRST { " open" } else { "" };
            let content = writer.content(&finding, &group.tally)?;
            destination.write(format!("<details class=\"{class}\"{open}>{content}</details>\n").as_bytes())?;
        }
        destination.write(b"</section>\n")?;
    }
    destination.write(b"</main>\n</body>\n</html>\n")
}

fn head(digest: &Digest, families: &[(&str, usize)]) -> String {
    let findings = |severity| digest.groups().iter().filter(|group| group.severity == severity).count();
    let mut filters = choice("severity", "any-severity", "Any severity", None);
    filters += &choice("severity", "error", "Errors", Some(findings(Severity::Error)));
    filters += &choice("severity", "warning", "Warnings", Some(findings(Severity::Warning)));
    filters += "<br>\n";
    filters += &choice("family", "any-family", "Any family", None);
    let mut style = include_str!("page.css").to_owned();
    for (index, (name, count)) in families.iter().enumerate() {
        filters += &choice("family", &format!("f{index}"), name, Some(*count));
        style += &format!("#f{index}:checked ~ main details:not(.f{index}) {{ display: none }}\n");
    }
    if digest.rules.is_empty() {
        filters.clear();
    }
    let verdict = digest.totals().unwrap_or("no findings".into());
    let remarks = [
        digest.failure.clone(),
        digest.damage(),
        digest.checked_nothing().then(|| NOTHING_CHECKED.into()),
        (digest.suppressed > 0).then(|| format!("{} suppressed", counted(digest.suppressed, "finding"))),
    ];
    let remarks: String = remarks.iter().flatten().map(|remark| format!("<p>{}</p>\n", text(remark))).collect();
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>glvet: {verdict}</title>
<style>
{style}</style>
</head>
<body>
<h1>glvet: {verdict}</h1>
{remarks}{filters}<main>
"#
    )
}

/// The one without a count is chosen at first.
fn choice(group: &str, id: &str, label: &str, count: Option<usize>) -> String {
    let (checked, count) = count.map_or((" checked", String::new()), |count| ("", format!(" <small>{count}</small>")));
    let label = text(label);
    format!("<input type=\"radio\" name=\"{group}\" id=\"{id}\"{checked}><label for=\"{id}\">{label}{count}</label>\n")
}
