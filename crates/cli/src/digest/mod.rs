//! The findings of any number of processes. Counts are kept in memory, and texts in a temporary file.

mod collector;
mod identity;
mod spool;
mod tally;

pub use collector::Collector;
pub use tally::Tally;

use crate::arguments::FailOn;
use crate::status;
use anyhow::Result;
use glvet_core::record::{Finding, Severity};
use glvet_core::suppress::Suppression;
use glvet_core::text::{self, counted};
use spool::{Spool, Spooled};
use std::collections::{BTreeMap, HashSet};

pub const NOTHING_CHECKED: &str = "no GL context was seen, so nothing was checked; the program uses no GL, or a \
    preload cannot reach it (it is static, 32-bit or setuid, or clears its environment)";

pub struct Digest {
    spool: Spool,
    groups: Vec<Group>,
    entries: Vec<Entry>,
    saw_context: bool,
    /// By file and line.
    used_suppressions: HashSet<(String, usize)>,
    /// The ids of the rules that were broken, each with its number of groups.
    pub rules: BTreeMap<String, usize>,
    pub sites: u64,
    pub suppressed: u64,
    /// How the program ended, if badly.
    pub failure: Option<String>,
    pub damaged_lines: u64,
    /// The user wants a run that checked nothing to fail.
    pub requires_context: bool,
}

/// One finding, in all the processes that had it.
pub struct Group {
    pub severity: Severity,
    pub tally: Tally,
    first: Spooled,
    entry: usize,
}

/// The groups that differ only in their callers.
pub struct Entry {
    pub tally: Tally,
    groups: Vec<usize>,
    /// Severity; rule, command and file; line. The order of a report's lines changes from run to run.
    order: (Severity, Box<str>, Option<u32>),
}

impl Digest {
    fn new(spool: Spool) -> Self {
        Self {
            spool,
            groups: Vec::new(),
            entries: Vec::new(),
            saw_context: false,
            used_suppressions: HashSet::new(),
            rules: BTreeMap::new(),
            sites: 0,
            suppressed: 0,
            failure: None,
            damaged_lines: 0,
            requires_context: false,
        }
    }

    /// Errors first.
    pub fn entries(&self) -> Vec<&Entry> {
        let mut entries: Vec<_> = self.entries.iter().collect();
        entries.sort_by_key(|entry| &entry.order);
        entries
    }

    /// There is at least one.
    pub fn groups_of(&self, entry: &Entry) -> impl ExactSizeIterator<Item = &Group> {
        entry.groups.iter().map(|&group| &self.groups[group])
    }

    /// In the order of their entries.
    pub fn groups(&self) -> Vec<&Group> {
        self.entries().into_iter().flat_map(|entry| self.groups_of(entry)).collect()
    }

    pub fn first_finding(&self, group: &Group) -> Result<Finding> {
        self.load(group.first)
    }

    pub fn programs(&self, tally: &Tally) -> Result<Vec<String>> {
        tally.programs.iter().map(|&program| Ok(text::from_bytes(&self.spool.load(program)?))).collect()
    }

    /// Such as "2 errors and 1 warning at 3 call sites". `None` if there is no finding.
    pub fn totals(&self) -> Option<String> {
        let (errors, warnings) =
            (counted(self.total(Severity::Error), "error"), counted(self.total(Severity::Warning), "warning"));
        (!self.groups.is_empty()).then(|| format!("{errors} and {warnings} at {}", counted(self.sites, "call site")))
    }

    fn total(&self, severity: Severity) -> u64 {
        let groups = self.groups.iter().filter(|group| group.severity == severity);
        groups.fold(0, |total, group| total.saturating_add(group.tally.occurrences))
    }

    /// A damaged line may have been a finding, so it cannot pass where findings would not.
    pub fn status(&self, fail_on: FailOn) -> u8 {
        let has_findings = self.groups.iter().any(|group| fail_on.covers(group.severity));
        if has_findings || (self.requires_context && self.checked_nothing()) {
            status::FINDINGS
        } else if self.damaged_lines > 0 && fail_on != FailOn::Never {
            status::OWN_FAILURE
        } else {
            0
        }
    }

    pub fn damage(&self) -> Option<String> {
        let lines = counted(self.damaged_lines, "damaged line");
        (self.damaged_lines > 0).then(|| format!("findings may be missing, since the report has {lines}"))
    }

    pub fn checked_nothing(&self) -> bool {
        !self.saw_context && self.rules.keys().all(|rule| rule.starts_with("no-context/"))
    }

    pub fn is_clean(&self) -> bool {
        self.saw_context && self.groups.is_empty() && self.damaged_lines == 0
    }

    pub fn has_used(&self, suppression: &Suppression) -> bool {
        self.used_suppressions.contains(&(suppression.file.clone(), suppression.number))
    }

    fn store(&mut self, finding: &Finding) -> Result<Spooled> {
        self.spool.store(&serde_json::to_vec(finding)?)
    }

    fn load(&self, finding: Spooled) -> Result<Finding> {
        Ok(serde_json::from_slice(&self.spool.load(finding)?)?)
    }
}
