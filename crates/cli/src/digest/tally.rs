//! How often something happened, and in which programs.

use super::spool::Spooled;

const MAX_PROGRAMS: usize = 5;

#[derive(Default)]
pub struct Tally {
    pub occurrences: u64,
    /// Zero if only lines of repeats survive.
    pub processes: u64,
    /// The first few command lines.
    pub(super) programs: Vec<Spooled>,
    pub has_more_programs: bool,
}

impl Tally {
    pub(super) fn add_occurrences(&mut self, count: u64) {
        self.occurrences = self.occurrences.saturating_add(count);
    }

    pub(super) fn add_process(&mut self, program: Option<Spooled>) {
        self.processes += 1;
        let Some(program) = program.filter(|program| !self.programs.contains(program)) else { return };
        if self.programs.len() < MAX_PROGRAMS {
            self.programs.push(program);
        } else {
            self.has_more_programs = true;
        }
    }

    /// Such as "40 times in 2 processes".
    pub fn frequency(&self) -> String {
        match (self.occurrences, self.processes) {
            (1, _) => "once".into(),
            (times, 0 | 1) => format!("{times} times"),
            (times, processes) => format!("{times} times in {processes} processes"),
        }
    }
}
