//! One page that needs no other file, no network and no script. Its filters are radio buttons.

mod diagram;
mod exhibits;
mod finding;

use crate::digest::{Digest, NOTHING_CHECKED};
use crate::markup::text;
use crate::output::Destination;
use crate::sources::Sources;
use anyhow::Result;
use finding::Writer;
use glvet_core::record::Weight;
use glvet_core::rules::family_of;
use glvet_core::text::counted;
use std::collections::BTreeMap;

/// A report may name any number of them, and each costs a rule of the style sheet.
const MAX_FAMILIES: usize = 100;
const OPEN_AT_FIRST: usize = 20;
/// The browser lays out only those runs of findings that are in view.
const FINDINGS_IN_A_RUN: usize = 100;

pub fn write(destination: &mut Destination, digest: &Digest, sources: &Sources) -> Result<()> {
    let (entries, mut counts) = (digest.leads(), BTreeMap::<String, usize>::new());
    for group in entries.iter().filter_map(|entry| digest.groups_of(entry).next()) {
        *counts.entry(family_of(&digest.first_finding(group)?.rule).into()).or_default() += 1;
    }
    let families: Vec<_> = counts.iter().map(|(name, count)| (name.as_str(), *count)).take(MAX_FAMILIES).collect();
    destination.write(head(digest, &families).as_bytes())?;
    let mut writer = Writer::new(digest, sources);
    for (run, entries) in entries.chunks(FINDINGS_IN_A_RUN).enumerate() {
        destination.write(b"<section>\n")?;
        for (index, entry) in entries.iter().enumerate() {
            let Some(group) = digest.groups_of(entry).next() else { continue };
            let finding = digest.first_finding(group)?;
            let family = families.iter().position(|(name, _)| *name == family_of(&finding.rule));
            let class = format!("{} f{}", class_of(entry.weight), family.unwrap_or(MAX_FAMILIES));
            let open = if run == 0 && index < OPEN_AT_FIRST && entry.weight != Weight::Maybe { " open" } else { "" };
            let content = writer.content(&finding, entry)?;
            destination.write(format!("<details class=\"{class}\"{open}>{content}</details>\n").as_bytes())?;
        }
        destination.write(b"</section>\n")?;
    }
    destination.write(b"</main>\n</body>\n</html>\n")
}

pub fn class_of(weight: Weight) -> &'static str {
    match weight {
        Weight::Error => "error",
        Weight::Warning => "warning",
        Weight::Maybe => "maybe",
    }
}

fn head(digest: &Digest, families: &[(&str, usize)]) -> String {
    let totals = digest.totals();
    let mut filters = choice("severity", "any-severity", "Any severity", None);
    for (weight, label) in [(Weight::Error, "Errors"), (Weight::Warning, "Warnings"), (Weight::Maybe, "Maybe")] {
        filters += &choice("severity", class_of(weight), label, Some(totals.of(weight) as usize));
    }
    filters += "<br>\n";
    filters += &choice("family", "any-family", "Any family", None);
    let mut style = String::new();
    for (index, (name, count)) in families.iter().enumerate() {
        filters += &choice("family", &format!("f{index}"), name, Some(*count));
        style += &format!("#f{index}:checked ~ main details:not(.f{index}) {{ display: none }}\n");
    }
    if digest.rules.is_empty() {
        filters.clear();
    }
    let verdict = if families.is_empty() { "no findings".into() } else { totals.to_string() };
    let remarks = [
        digest.saw_context().then(|| format!("Checked {}.", digest.what_was_checked())),
        digest.failure.clone(),
        digest.damage(),
        digest.checked_nothing().then(|| NOTHING_CHECKED.into()),
        (digest.suppressed > 0).then(|| format!("{} suppressed", counted(digest.suppressed, "finding"))),
    ];
    let remarks: String = remarks.iter().flatten().map(|remark| format!("<p>{}</p>\n", text(remark))).collect();
    format!("{}{remarks}{filters}<main>\n", opening(&format!("glvet: {verdict}"), &style, false))
}

/// The start of any of glvet's pages, up to its heading. `style` adds to page.css.
pub fn opening(title: &str, style: &str, has_script: bool) -> String {
    let (title, shared) = (text(title), include_str!("page.css"));
    let script = if has_script { "; script-src 'unsafe-inline'" } else { "" };
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'{script}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>
{shared}{style}</style>
</head>
<body>
<h1>{title}</h1>
"#
    )
}

/// The one without a count is chosen at first.
fn choice(group: &str, id: &str, label: &str, count: Option<usize>) -> String {
    let (checked, count) = count.map_or((" checked", String::new()), |count| ("", format!(" <small>{count}</small>")));
    let label = text(label);
    format!("<input type=\"radio\" name=\"{group}\" id=\"{id}\"{checked}><label for=\"{id}\">{label}{count}</label>\n")
}
