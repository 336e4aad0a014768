//! The findings of this process, folded by rule, callers and bad enums.

use super::fork::{ForkSafe, fork_handlers};
use super::process::append;
use super::silenced::Silenced;
use super::stack::Place;
use super::watchers::Watchers;
use super::{output, terminal};
use glvet_core::record::{Finding, Frame, Record, Repeats, Severity};
use glvet_core::rules::{Rule, Violation};
use std::collections::BTreeMap;
use std::hash::BuildHasher;

pub static LEDGER: ForkSafe<Ledger> = ForkSafe::new(Ledger::new());

fork_handlers!(LEDGER, LEDGER.lock().restart());

/// So many findings of one rule and command at one site are told apart. Any more share one entry.
pub const MAX_AT_A_SITE: usize = 32;
/// Suppressed findings are not crowded together, so only so many are remembered.
const MAX_SUPPRESSED: usize = 1 << 16;

/// What tells one finding from another.
#[derive(Clone, Copy)]
pub struct Key {
    rule: &'static Rule,
    severity: Severity,
    command: &'static str,
    site: u64,
    /// A hash of its callers and its bad enums; zero for the entry that a crowded site's further findings share.
    variant: u64,
}

type Id = (usize, usize, u64, u64);

impl Key {
    pub fn new(violation: &Violation, command: &'static str, place: &Place, enums: u64) -> Self {
        let variant = (place.identity ^ enums).max(1);
        Self { rule: violation.rule(), severity: violation.reported_severity(), command, site: place.site, variant }
    }

    pub fn is_crowd(self) -> bool {
        self.variant == 0
    }

    pub fn fold(self) -> String {
        let names = foldhash::quality::FixedState::default().hash_one((self.rule.id, self.command, self.site));
        format!("{:016x}", names ^ self.variant)
    }

    /// The rule and the command are known by their addresses.
    fn id(self) -> Id {
        (std::ptr::from_ref(self.rule) as usize, self.command.as_ptr() as usize, self.site, self.variant)
    }

    fn crowd(self) -> Self {
        Self { variant: 0, ..self }
    }
}

/// A place in the ledger.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FindingId {
    index: u32,
    suppressed: bool,
}

impl FindingId {
    pub fn is_suppressed(self) -> bool {
        self.suppressed
    }

    /// A number for keeping in an atomic; never zero.
    pub fn number(self) -> u32 {
        self.index + 1
    }
}

struct Entry {
    key: Key,
    site: Frame,
    count: u64,
    /// How much of `count` the report files know of.
    written: u64,
    /// A provisional finding that has not been written yet.
    held: Option<Box<Finding>>,
}

pub struct Ledger {
    ids: BTreeMap<Id, FindingId>,
    /// How many findings have been reported at each site, by its crowd's id.
    at_site: BTreeMap<Id, usize>,
    pub silenced: Silenced,
    entries: Vec<Entry>,
    pub watchers: Watchers,
}

impl Ledger {
    pub const fn new() -> Self {
        Self {
            ids: BTreeMap::new(),
            at_site: BTreeMap::new(),
            silenced: Silenced::new(),
            entries: Vec::new(),
            watchers: Watchers::new(),
        }
    }

    /// The key that a finding is entered under: its own, unless its site is crowded.
    pub fn resolve(&self, key: Key) -> Key {
        let is_crowded = || self.at_site.get(&key.crowd().id()).is_some_and(|&count| count >= MAX_AT_A_SITE);
        if !self.ids.contains_key(&key.id()) && is_crowded() { key.crowd() } else { key }
    }

    pub fn knows(&self, key: Key) -> bool {
        self.ids.contains_key(&key.id())
    }

    pub fn is_repeat(&self, key: Key) -> bool {
        self.ids.get(&self.resolve(key).id()).is_some_and(|id| id.suppressed || self.needs_no_details(*id))
    }

    fn needs_no_details(&self, id: FindingId) -> bool {
        self.entries[id.index as usize].count > 0 && self.watchers.has_listed(id.index)
    }

    /// Counts an occurrence if that is all it takes. `None` means that its details are needed.
    pub fn repeat(&mut self, key: Key) -> Option<FindingId> {
        let id = *self.ids.get(&key.id())?;
        if !id.suppressed {
            self.needs_no_details(id).then(|| self.watchers.repeat(id.index))?;
            self.entries[id.index as usize].count_repeat();
        }
        Some(id)
    }

    pub fn add(&mut self, key: Key, finding: &Finding, is_provisional: bool) -> FindingId {
        let id = self.enter(key, finding, false);
        // Another thread may have been first with it.
        if id.suppressed {
            return id;
        }
        let entry = &mut self.entries[id.index as usize];
        if entry.count == 0 {
            (entry.count, entry.written) = (1, 1);
            entry.held = Some(finding.clone().into());
            if !is_provisional {
                entry.release();
            }
        } else {
            entry.count_repeat();
        }
        self.watchers.list(id.index, finding);
        id
    }

    pub fn add_repeats(&mut self, id: FindingId, count: u64) {
        if !id.suppressed {
            self.entries[id.index as usize].count += count;
        }
    }

    pub fn suppress(&mut self, key: Key, finding: &Finding) -> Option<FindingId> {
        (self.entries.len() < MAX_SUPPRESSED).then(|| self.enter(key, finding, true))
    }

    fn enter(&mut self, key: Key, finding: &Finding, suppressed: bool) -> FindingId {
        *self.ids.entry(key.id()).or_insert_with(|| {
            *self.at_site.entry(key.crowd().id()).or_default() += usize::from(!suppressed);
            self.entries.push(Entry { key, site: finding.site(), count: 0, written: 0, held: None });
            FindingId { index: self.entries.len() as u32 - 1, suppressed }
        })
    }

    /// The rule, command and site of the finding with this [`FindingId::number`].
    pub fn recall(&self, number: u32) -> Option<Repeats> {
        self.entries.get(number.checked_sub(1)? as usize).map(|entry| entry.repeats(entry.count))
    }

    /// A forked child answers only for its own findings.
    pub fn restart(&mut self) {
        self.entries.iter_mut().for_each(|entry| (entry.count, entry.written, entry.held) = (0, 0, None));
        self.silenced.restart();
    }

    pub fn release_provisional(&mut self) {
        self.entries.iter_mut().for_each(Entry::release);
    }

    pub fn withdraw_provisional(&mut self) {
        for (entry, index) in self.entries.iter_mut().zip(0..).filter(|(entry, _)| entry.held.is_some()) {
            (entry.count, entry.written, entry.held) = (0, 0, None);
            self.watchers.unlist(index);
        }
    }

    pub fn write_repeats(&mut self) {
        self.entries.iter_mut().for_each(Entry::write_repeats);
        self.silenced.write();
    }

    /// Each finding with its whole count: errors first, then the most frequent.
    pub fn summary(&self) -> Vec<Repeats> {
        let mut rows: Vec<_> = self.entries.iter().filter(|e| e.count > 0).map(|e| e.repeats(e.count)).collect();
        rows.sort_by_key(|row| (row.severity, std::cmp::Reverse(row.count)));
        rows
    }
}

impl Entry {
    fn count_repeat(&mut self) {
        const PATIENCE: u64 = 1000;
        self.count += 1;
        if self.held.is_some() && self.count < PATIENCE {
            return;
        }
        // A process that is killed still leaves the count's order of magnitude.
        if self.count >= self.written * 10 {
            self.write_repeats();
        }
    }

    fn release(&mut self) {
        if let Some(finding) = self.held.take() {
            let text = terminal::finding(&finding);
            // The file comes first: writing to a terminal or a pipe can block for ever.
            append(Record::Finding(finding));
            output::print(&text);
        }
    }

    fn write_repeats(&mut self) {
        self.release();
        if self.count > self.written {
            append(Record::Repeats(self.repeats(self.count - self.written)));
            self.written = self.count;
        }
    }

    fn repeats(&self, count: u64) -> Repeats {
        let Key { rule, severity, command, .. } = self.key;
        Repeats {
            rule: rule.id.into(),
            severity,
            command: command.into(),
            site: self.site.clone(),
            count,
            fold: Some(self.key.fold()),
        }
    }
}
