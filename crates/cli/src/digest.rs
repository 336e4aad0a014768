//! The findings of any number of processes, grouped by rule and call site.

use crate::arguments::FailOn;
use glvet_core::record::{Finding, Frame, Record, Severity};
use std::collections::BTreeMap;

#[derive(Default)]
pub struct Digest {
    groups: BTreeMap<(String, String, Frame), Group>,
    saw_context: bool,
    /// How the program ended, if badly.
    pub failure: Option<String>,
}

pub struct Group {
    /// The first of them.
    pub finding: Finding,
    pub occurrences: u64,
    /// Zero if only lines of repeats survive.
    pub reports: u64,
}

/// A line of source is one site, whichever build of whichever program it is in.
fn identity(site: Frame) -> Frame {
    match site.line {
        Some(_) => Frame { module: None, offset: None, inlined: false, ..site },
        None => site,
    }
}

impl Digest {
    pub fn add(&mut self, record: Record) {
        let (finding, occurrences, reports) = match record {
            Record::Finding(finding) => (*finding, 1, 1),
            Record::Repeats(repeats) => (repeats.as_finding(), repeats.count, 0),
            Record::Context { .. } => return self.saw_context = true,
            Record::Suppressed { .. } | Record::Unknown => return,
        };
        let key = (finding.rule.clone(), finding.command.clone(), identity(finding.site()));
        let group =
            self.groups.entry(key).or_insert_with(|| Group { finding: finding.clone(), occurrences: 0, reports: 0 });
        if group.reports == 0 {
            group.finding = finding;
        }
        group.occurrences = group.occurrences.saturating_add(occurrences);
        group.reports += reports;
    }

    /// Errors first.
    pub fn groups(&self) -> Vec<&Group> {
        let mut groups: Vec<_> = self.groups.values().collect();
        groups.sort_by_key(|group| group.finding.severity);
        groups
    }

    pub fn total(&self, severity: Severity) -> u64 {
        let groups = self.groups.values().filter(|group| group.finding.severity == severity);
        groups.fold(0, |total, group| total.saturating_add(group.occurrences))
    }

    pub fn fails(&self, fail_on: FailOn) -> bool {
        self.groups.values().any(|group| fail_on.covers(group.finding.severity))
    }

    pub fn checked_nothing(&self) -> bool {
        !self.saw_context && self.groups.values().all(|group| group.finding.rule.starts_with("no-context/"))
    }

    pub fn is_clean(&self) -> bool {
        self.saw_context && self.groups.is_empty()
    }
}

pub const NOTHING_CHECKED: &str = "no GL context was seen, so nothing was checked; the program uses no GL, or a \
    preload cannot reach it (it is static, 32-bit or setuid, or clears its environment)";

impl Group {
    /// What is known beyond the message, as labelled lines.
    pub fn details(&self) -> Vec<(&'static str, String)> {
        let finding = &self.finding;
        let lines =
            [("call", Some(finding.call.clone())), ("object", finding.object.clone()), ("result", finding.result())];
        let notes = finding.notes.iter().map(|note| ("note", Some(note.clone())));
        let all = lines.into_iter().chain(notes).chain([("help", Some(finding.help.clone()))]);
        all.filter_map(|(label, text)| Some((label, text.filter(|text| !text.is_empty())?))).collect()
    }

    /// Such as "40 times in 2 processes".
    pub fn frequency(&self) -> String {
        match (self.occurrences, self.reports) {
            (1, _) => "once".into(),
            (times, 0 | 1) => format!("{times} times"),
            (times, processes) => format!("{times} times in {processes} processes"),
        }
    }
}
