//! Writing a suppression file from findings.

use crate::digest::Digest;
use crate::output::{self, is_standard_stream};
use crate::say;
use anyhow::{Result, anyhow, bail, ensure};
use glvet_core::suppress::Suppressions;
use glvet_core::text::{self, MAX_FILE_BYTES, counted};
use std::collections::BTreeSet;
use std::path::Path;

const HEADING: &str = "# Findings that glvet does not report. Remove a line when its bug is fixed.\n";

/// Existing lines are kept, since a report made with them no longer has their findings.
pub fn extend(path: &Path, digest: &Digest) -> Result<()> {
    let exists = path.is_file() && !is_standard_stream(path);
    let mut content = if exists { text::read_file(path).map_err(|error| anyhow!("{error}"))? } else { HEADING.into() };
    let (existing, errors) = Suppressions::parse(&text::from_path(path), &content);
    if let Some(error) = errors.first() {
        bail!("{error}");
    }
    let findings = digest.groups().into_iter().map(|group| &group.finding);
    let new = findings.filter(|finding| !existing.matches(&[&finding.rule], &finding.command, &finding.stack));
    let lines: BTreeSet<_> = new.map(|f| Suppressions::line_for(&f.rule, &f.command, &f.site()) + "\n").collect();
    if !content.is_empty() && !content.ends_with('\n') {
        content.push('\n');
    }
    content.extend(lines.iter().map(String::as_str));
    ensure!(content.len() as u64 <= MAX_FILE_BYTES, "{} would pass the limit of 1 MiB; use globs", path.display());
    output::write(path, content)?;
    say(&format!("added {} to {}", counted(lines.len() as u64, "line"), path.display()));
    Ok(())
}
