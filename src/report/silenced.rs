//! What each line of the suppression files has silenced in this process.

use super::process::{append, settings};
use super::terminal::shown;
use glvet_core::record::{Finding, Frame, Record};
use glvet_core::suppress::{Candidate, Suppressions, Tally, Verdict, ids_of};
use glvet_core::text::counted;
use std::collections::BTreeMap;

pub struct Silenced {
    tally: Tally,
    /// By the line's place among all.
    lines: BTreeMap<usize, Use>,
}

struct Use {
    first_site: Frame,
    findings: u64,
    /// How many of them the report files know of.
    written: u64,
}

fn as_candidate<T>(finding: &Finding, judge: impl FnOnce(&Candidate) -> T) -> T {
    let Finding { command, arguments, stack, .. } = finding;
    judge(&Candidate { ids: &ids_of(finding), command, arguments, stack })
}

/// Whether any line matches, with room or without.
pub fn may_be(finding: &Finding) -> bool {
    as_candidate(finding, |candidate| settings().suppressions.lines().iter().any(|line| line.matches(candidate)))
}

impl Silenced {
    pub const fn new() -> Self {
        Self { tally: Tally::new(), lines: BTreeMap::new() }
    }

    /// Whether a new finding is silenced. If a line only has no room for it, the finding says so.
    pub fn take(&mut self, finding: &mut Finding) -> bool {
        let suppressions = &settings().suppressions;
        match as_candidate(finding, |candidate| self.tally.judge(suppressions, candidate)) {
            Verdict::Reported => false,
            Verdict::Silenced(line) => {
                let used = self.lines.entry(line).or_insert_with(|| Use {
                    first_site: finding.site(),
                    findings: 0,
                    written: 0,
                });
                used.findings += 1;
                if used.findings >= used.written * 10 {
                    used.write(line);
                }
                true
            }
            Verdict::OneTooMany(index) => {
                let line = &suppressions.lines()[index];
                let (start, allowed) =
                    (Suppressions::ONE_TOO_MANY, counted(line.sites.unwrap_or(0) as u64, "such finding"));
                let first = self
                    .lines
                    .get(&index)
                    .map(|used| format!("; the new one is this, or the one at {}", shown(&used.first_site)));
                finding.notes.push(format!(
                    "{start}: {}:{} stands for {allowed}{}",
                    line.file,
                    line.number,
                    first.unwrap_or_default()
                ));
                false
            }
        }
    }

    pub fn total(&self) -> u64 {
        self.lines.values().map(|used| used.findings).sum()
    }

    pub fn write(&mut self) {
        self.lines.iter_mut().for_each(|(line, used)| used.write(*line));
    }

    pub fn restart(&mut self) {
        self.lines.clear();
    }
}

impl Use {
    fn write(&mut self, line: usize) {
        if self.findings > self.written {
            let line = &settings().suppressions.lines()[line];
            append(Record::Suppressed {
                file: line.file.clone(),
                line: line.number,
                findings: self.findings - self.written,
            });
            self.written = self.findings;
        }
    }
}
