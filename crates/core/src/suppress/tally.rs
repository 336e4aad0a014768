//! Sharing out a process's findings among lines that each silence only so many.

use super::file::Suppressions;
use super::line::Candidate;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Default)]
pub struct Tally {
    /// For each line that has a limit, the findings that it silences. Each is the list of lines that match it.
    taken: BTreeMap<usize, Vec<Vec<usize>>>,
}

/// Lines are known by their places in [`Suppressions::lines`].
#[derive(Debug, PartialEq, Eq)]
pub enum Verdict {
    Reported,
    /// This line now silences one finding more, though maybe it has taken over an earlier one.
    Silenced(usize),
    /// This line matches, but has silenced as many as it may.
    OneTooMany(usize),
}

impl Tally {
    pub const fn new() -> Self {
        Self { taken: BTreeMap::new() }
    }

    /// For each finding once, and not for its repeats.
    pub fn judge(&mut self, suppressions: &Suppressions, candidate: &Candidate) -> Verdict {
        let lines = suppressions.lines();
        let mut matching: Vec<_> = (0..lines.len()).filter(|&index| lines[index].matches(candidate)).collect();
        matching.sort_by_key(|&index| !lines[index].names_the_site(candidate.stack));
        match (self.make_room(suppressions, &matching, &mut BTreeSet::new()), matching.first()) {
            (Some(line), _) => Verdict::Silenced(line),
            (None, Some(&line)) => Verdict::OneTooMany(line),
            (None, None) => Verdict::Reported,
        }
    }

    /// Gives a finding to one of its lines. If those are full, one that they hold may fit another line.
    fn make_room(
        &mut self,
        suppressions: &Suppressions,
        finding: &[usize],
        tried: &mut BTreeSet<usize>,
    ) -> Option<usize> {
        for &line in finding {
            let Some(limit) = suppressions.lines()[line].sites else { return Some(line) };
            let taken = self.taken.entry(line).or_default();
            if taken.len() < limit && !tried.contains(&line) {
                taken.push(finding.into());
                return Some(line);
            }
        }
        for &line in finding {
            if !tried.insert(line) {
                continue;
            }
            for (place, earlier) in self.taken[&line].clone().iter().enumerate() {
                if let Some(fuller) = self.make_room(suppressions, earlier, tried) {
                    self.taken.get_mut(&line)?[place] = finding.into();
                    return Some(fuller);
                }
            }
        }
        None
    }
}
