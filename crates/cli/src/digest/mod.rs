//! The findings of any number of processes. Counts are kept in memory, and texts in a temporary file.

mod collector;
pub mod identity;
mod spool;
mod tally;

pub use collector::Collector;
pub use tally::Tally;

use crate::arguments::FailOn;
use crate::status;
use anyhow::Result;
use glvet_core::record::{Finding, Severity, Weight};
use glvet_core::summary::Totals;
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
    /// The processes that had a context, and what the first few had.
    processes: u64,
    setups: Vec<Setup>,
    /// By file and line.
    used_suppressions: HashSet<(String, usize)>,
    /// The ids of the rules that were broken, each with its number of groups.
    pub rules: BTreeMap<String, usize>,
    pub suppressed: u64,
    /// How the program ended, if badly.
    pub failure: Option<String>,
    pub damaged_lines: u64,
    /// The user wants a run that checked nothing to fail.
    pub requires_context: bool,
}

#[derive(PartialEq, Eq)]
struct Setup {
    gl_version: String,
    renderer: String,
    level: Option<String>,
}

/// One finding, in all the processes that had it.
pub struct Group {
    pub weight: Weight,
    /// In some process it had a cause of its own.
    pub is_lead: bool,
    /// How many other groups have its cause.
    pub consequences: u64,
    pub tally: Tally,
    first: Spooled,
    entry: usize,
}

/// The groups that differ only in their callers.
pub struct Entry {
    pub weight: Weight,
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
            processes: 0,
            setups: Vec::new(),
            used_suppressions: HashSet::new(),
            rules: BTreeMap::new(),
            suppressed: 0,
            failure: None,
            damaged_lines: 0,
            requires_context: false,
        }
    }

    /// Those that have a cause of their own, in the order in which they came, but with each `maybe` after all others.
    pub fn leads(&self) -> Vec<&Entry> {
        let mut leads: Vec<_> =
            self.entries.iter().filter(|entry| self.groups_of(entry).any(|group| group.is_lead)).collect();
        leads.sort_by_key(|entry| entry.weight == Weight::Maybe);
        leads
    }

    pub fn consequences_of(&self, entry: &Entry) -> u64 {
        self.groups_of(entry).map(|group| group.consequences).sum()
    }

    /// All of them, in an order that is the same for each run: errors first.
    fn entries(&self) -> Vec<&Entry> {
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

    pub fn totals(&self) -> Totals {
        self.leads().iter().map(|entry| entry.weight).collect()
    }

    /// Such as "1 process on llvmpipe, OpenGL 4.5 Mesa 22.3.6, at level default".
    pub fn what_was_checked(&self) -> String {
        let describe = |Setup { gl_version, renderer, level }: &Setup| {
            let api = if gl_version.starts_with("OpenGL") { "" } else { "OpenGL " };
            let level = level.as_ref().map(|level| format!(", at level {}", text::excerpt(level))).unwrap_or_default();
            format!("on {}, {api}{}{level}", text::excerpt(renderer), text::excerpt(gl_version))
        };
        let setups: Vec<_> = self.setups.iter().map(describe).collect();
        format!("{} process{} {}", self.processes, if self.processes == 1 { "" } else { "es" }, setups.join(" and "))
    }

    pub fn could_look_harder(&self) -> bool {
        self.setups.iter().any(|setup| setup.level.as_deref() == Some("default"))
    }

    pub fn saw_context(&self) -> bool {
        self.processes > 0
    }

    /// A damaged line may have been a finding, so it cannot pass where findings would not.
    pub fn status(&self, fail_on: FailOn) -> u8 {
        let has_findings = self.groups.iter().any(|group| fail_on.covers(group.weight));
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
        self.processes == 0 && self.rules.keys().all(|rule| rule.starts_with("no-context/"))
    }

    pub fn is_clean(&self) -> bool {
        self.processes > 0 && self.groups.is_empty() && self.damaged_lines == 0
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
