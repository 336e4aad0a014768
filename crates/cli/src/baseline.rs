//! Writing a suppression file from findings.

use crate::output::{self, is_standard_stream};
use crate::say;
use anyhow::{Result, anyhow, bail, ensure};
use glvet_core::record::Finding;
use glvet_core::suppress::{Baseline, Suppressions};
use glvet_core::text::{self, MAX_FILE_BYTES, counted};
use std::path::{Path, PathBuf};

const HEADING: &str = "# Findings that glvet does not report. Remove a line when its bug is fixed.\n";

pub struct BaselineFile {
    path: PathBuf,
    content: String,
    baseline: Baseline,
}

impl BaselineFile {
    /// Existing lines are kept, since a report made with them no longer has their findings.
    pub fn open(path: &Path) -> Result<Self> {
        let exists = path.is_file() && !is_standard_stream(path);
        let content = if exists { text::read_file(path).map_err(|error| anyhow!("{error}"))? } else { HEADING.into() };
        let (existing, errors) = Suppressions::parse(&text::from_path(path), &content);
        if let Some(error) = errors.first() {
            bail!("{error}");
        }
        Ok(Self { path: path.into(), content, baseline: Baseline::new(existing) })
    }

    pub fn add(&mut self, process: u32, finding: &Finding) {
        self.baseline.add(process, finding);
    }

    pub fn write(self) -> Result<()> {
        let Self { path, mut content, baseline } = self;
        if !content.is_empty() && !content.ends_with('\n') {
            content.push('\n');
        }
        let (mut added, mut broad) = (0, 0);
        for (line, why_broad) in baseline.lines() {
            content += &why_broad.map_or(format!("{line}\n"), |why| format!("{line}  # broad: {why}\n"));
            (added, broad) = (added + 1, broad + u64::from(why_broad.is_some()));
        }
        ensure!(content.len() as u64 <= MAX_FILE_BYTES, "{} would pass the limit of 1 MiB; use globs", path.display());
        output::write(&path, content)?;
        say(&format!("added {} to {}", counted(added, "line"), path.display()));
        if broad > 0 {
            say(&format!(
                "warning: {} had to be broad, and may silence new bugs. The comments say why; a stripped program is the usual cause",
                counted(broad, "line")
            ));
        }
        Ok(())
    }
}
