//! Writing a suppression file from findings.

use crate::output::{self, is_standard_stream};
use crate::say;
use anyhow::{Result, anyhow, bail, ensure};
use glvet_core::record::Finding;
use glvet_core::rules;
use glvet_core::suppress::{Baseline, Suppressions};
use glvet_core::text::{self, MAX_FILE_BYTES, counted};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

const HEADING: &str = "# Findings that glvet does not report. Remove a line when its bug is fixed.\n";

pub struct BaselineFile {
    path: PathBuf,
    content: Vec<u8>,
    baseline: Baseline,
    /// Those of a later release. A line that named one would be refused.
    unknown_rules: BTreeSet<String>,
}

impl BaselineFile {
    /// Existing lines are kept, since a report made with them no longer has their findings.
    pub fn open(path: &Path) -> Result<Self> {
        let exists = path.is_file() && !is_standard_stream(path);
        let bytes = if exists { text::read_bytes(path).map_err(|error| anyhow!("{error}"))? } else { HEADING.into() };
        let decoded = text::decode(&bytes);
        let (existing, errors) = Suppressions::parse(&text::from_path(path), &decoded);
        if let Some(error) = errors.first() {
            bail!("{error}");
        }
        // UTF-16 has zeros, and becomes UTF-8 like the new lines. Any other file keeps its bytes.
        let content = if bytes.contains(&0) { decoded.into() } else { bytes };
        Ok(Self { path: path.into(), content, baseline: Baseline::new(existing), unknown_rules: BTreeSet::new() })
    }

    pub fn add(&mut self, process: u64, finding: &Finding) {
        if rules::named(&finding.rule).is_some() {
            self.baseline.add(process, finding);
        } else {
            self.unknown_rules.insert(finding.rule.clone());
        }
    }

    pub fn write(self) -> Result<()> {
        let Self { path, mut content, baseline, unknown_rules } = self;
        let end: &[u8] = if content.ends_with(b"\r\n") { b"\r\n" } else { b"\n" };
        if !content.is_empty() && !content.ends_with(end) {
            content.extend(end);
        }
        let (mut added, mut broad) = (0, 0);
        for (line, why_broad) in baseline.lines() {
            let remark = why_broad.map(|why| format!("  # broad: {why}")).unwrap_or_default();
            content.extend([line.as_bytes(), remark.as_bytes(), end].concat());
            (added, broad) = (added + 1, broad + u64::from(why_broad.is_some()));
        }
        ensure!(content.len() as u64 <= MAX_FILE_BYTES, "{} would pass the limit of 1 MiB; use globs", path.display());
        output::write(&path, content)?;
        say(&format!("added {} to {}", counted(added, "line"), path.display()));
        for rule in unknown_rules {
            say(&format!("warning: this glvet has no rule {}, so its findings got no line", text::excerpt(&rule)));
        }
        if broad > 0 {
            say(&format!(
                "warning: {} had to be broad, and may silence new bugs. The comments say why; a stripped program is the usual cause",
                counted(broad, "line")
            ));
        }
        Ok(())
    }
}
