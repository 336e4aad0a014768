//! The findings of this process, folded by rule, callers and bad enums.

use super::fork::{ForkSafe, fork_handlers};
use super::process::{append, settings};
use super::silenced::Silenced;
use super::stack::Place;
use super::watchers::Watchers;
use super::{output, terminal};
use glvet_core::record::{Finding, Frame, Record, Repeats, Weight};
use glvet_core::rules::{Rule, Violation};
use glvet_core::summary::Row;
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
    weight: Weight,
    command: &'static str,
    site: u64,
    /// A hash of its callers and its bad enums; zero for the entry that a crowded site's further findings share.
    variant: u64,
}

type Id = (usize, usize, u64, u64);

impl Key {
    pub fn new(violation: &Violation, command: &'static str, place: &Place, enums: u64) -> Self {
        // A site's `maybe` must not hide what it does later.
        let variant = (place.identity ^ enums ^ u64::from(violation.weight() == Weight::Maybe)).max(1);
        Self { rule: violation.rule(), weight: violation.weight(), command, site: place.site, variant }
    }

    /// For a finding that turns out to weigh otherwise than its violation did.
    pub fn weighing(self, weight: Weight) -> Self {
        Self { weight, ..self }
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
    /// A finding that has not been written yet.
    held: Option<Box<Finding>>,
    hold: Hold,
    is_suppressed: bool,
    /// The entry that has its cause. That has no lead itself.
    lead: Option<FindingId>,
    /// Kept only for a `maybe`, which is not printed until the end.
    message: String,
}

/// What a finding waits for before it is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Hold {
    None,
    /// The end of the pass, as [`Violation::is_provisional`].
    Pass,
    /// Whether its draw can be seen.
    Picture,
}

/// What is known of where a finding comes from.
#[derive(Default)]
pub struct Cause {
    /// The [`FindingId::number`] of a finding that has led to it.
    pub follows: Option<u32>,
    /// As [`Violation::mistake`].
    pub mistake: Option<u64>,
    /// The same finding at the call that made the mistake, which then raised no error.
    pub origin: Option<Box<(Key, Finding)>>,
}

pub struct Ledger {
    ids: BTreeMap<Id, FindingId>,
    /// How many findings have been reported at each site, by its crowd's id.
    at_site: BTreeMap<Id, usize>,
    /// The first finding of each mistake.
    leads: BTreeMap<u64, FindingId>,
    pub silenced: Silenced,
    entries: Vec<Entry>,
    pub watchers: Watchers,
}

impl Ledger {
    pub const fn new() -> Self {
        Self {
            ids: BTreeMap::new(),
            at_site: BTreeMap::new(),
            leads: BTreeMap::new(),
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

    /// Enters an occurrence whose details were needed. `None` for a suppressed one that there is no room to remember.
    pub fn add(&mut self, key: Key, finding: &mut Finding, cause: Cause, hold: Hold) -> Option<FindingId> {
        let known = self.ids.get(&key.id()).copied();
        if known.is_none() && self.silenced.take(finding) {
            return self.suppress(key, finding);
        }
        // Another thread may have been first with it.
        match known {
            Some(id) if id.suppressed => return known,
            Some(id) if self.entries[id.index as usize].count > 0 => {
                self.entries[id.index as usize].count_repeat();
                self.watchers.list(id.index, finding);
                return known;
            }
            _ => {}
        }
        let (mistake, lead) = (cause.mistake, self.lead(key, cause));
        if lead.is_some_and(FindingId::is_suppressed) {
            return self.suppress(key, finding);
        }
        let id = self.open(key, finding, lead, hold);
        if let Some(mistake) = mistake.filter(|_| hold != Hold::Pass) {
            self.leads.entry(mistake).or_insert(lead.unwrap_or(id));
        }
        self.watchers.list(id.index, finding);
        Some(id)
    }

    fn lead(&mut self, key: Key, Cause { follows, mistake, origin }: Cause) -> Option<FindingId> {
        if let Some(lead) = follows.and_then(|number| self.lead_through(number - 1, key)) {
            return Some(lead);
        }
        let known = self.leads.get(&mistake?).copied().filter(|lead| lead.suppressed || self.can_lead(*lead, key));
        let (None, Some(origin)) = (known, origin) else { return known };
        // A program's own tests hear only of the calls that fail, so this one is not listed.
        let (key, mut finding) = *origin;
        let lead = if self.silenced.take(&mut finding) {
            self.suppress(key, &finding)?
        } else {
            self.open(key, &mut finding, None, Hold::None)
        };
        self.leads.insert(mistake?, lead);
        Some(lead)
    }

    /// What follows from a suppressed finding goes with it. The same rule at another site may be another's mistake.
    fn lead_through(&self, index: u32, key: Key) -> Option<FindingId> {
        let earlier = self.entries.get(index as usize)?;
        let lead = earlier.lead.unwrap_or(FindingId { index, suppressed: earlier.is_suppressed });
        let holds = if lead.suppressed { earlier.key.rule.id != key.rule.id } else { self.can_lead(lead, key) };
        holds.then_some(lead)
    }

    /// Nothing may hide behind a finding that counts for less, or that has not been reported.
    fn can_lead(&self, lead: FindingId, key: Key) -> bool {
        let entry = &self.entries[lead.index as usize];
        entry.count > 0 && !entry.awaits(Hold::Pass) && entry.key.weight <= key.weight
    }

    fn open(&mut self, key: Key, finding: &mut Finding, lead: Option<FindingId>, hold: Hold) -> FindingId {
        finding.follows = lead.map(|lead| self.entries[lead.index as usize].key.fold());
        lead.inspect(|lead| self.entries[lead.index as usize].release());
        let id = self.enter(key, finding, false);
        let entry = &mut self.entries[id.index as usize];
        (entry.count, entry.written, entry.lead, entry.held) = (1, 1, lead, Some(finding.clone().into()));
        entry.hold = hold;
        if hold == Hold::None {
            entry.release();
        }
        id
    }

    pub fn add_repeats(&mut self, id: FindingId, count: u64) {
        if !id.suppressed {
            self.entries[id.index as usize].count += count;
        }
    }

    fn suppress(&mut self, key: Key, finding: &Finding) -> Option<FindingId> {
        (self.entries.len() < MAX_SUPPRESSED).then(|| self.enter(key, finding, true))
    }

    fn enter(&mut self, key: Key, finding: &Finding, suppressed: bool) -> FindingId {
        *self.ids.entry(key.id()).or_insert_with(|| {
            *self.at_site.entry(key.crowd().id()).or_default() += usize::from(!suppressed);
            let (site, message) = (finding.site(), if finding.maybe { finding.message.clone() } else { String::new() });
            let is_suppressed = suppressed;
            self.entries.push(Entry {
                key,
                site,
                count: 0,
                written: 0,
                held: None,
                hold: Hold::None,
                is_suppressed,
                lead: None,
                message,
            });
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
        self.leads.clear();
        self.silenced.restart();
    }

    pub fn release_provisional(&mut self) {
        self.entries.iter_mut().filter(|entry| entry.awaits(Hold::Pass)).for_each(Entry::release);
    }

    /// One whose draw was painted over stays back as a `maybe`, until it comes again or the process ends.
    /// All such from one site are one pass, which touches textures so that the driver loads them.
    pub fn settle_picture(&mut self, id: FindingId, is_seen: bool) {
        let site = self.entries[id.index as usize].key.site;
        let is_of_pass = |entry: &Entry| entry.is_painted_over() && entry.key.site == site && entry.lead.is_none();
        let first = self.entries[..id.index as usize].iter().zip(0..).find(|(entry, _)| is_of_pass(entry));
        let first = first.map(|(entry, index)| (FindingId { index, suppressed: false }, entry.key.fold()));
        let entry = &mut self.entries[id.index as usize];
        if is_seen {
            entry.release();
        } else if let Some(finding) = &mut entry.held {
            (entry.message, entry.key.weight) = (finding.message.clone(), Weight::Maybe);
            if let Some((lead, fold)) = first.filter(|_| entry.lead.is_none()) {
                (entry.lead, finding.follows) = (Some(lead), Some(fold));
            }
        }
    }

    pub fn withdraw_provisional(&mut self) {
        for (entry, index) in self.entries.iter_mut().zip(0..).filter(|(entry, _)| entry.awaits(Hold::Pass)) {
            (entry.count, entry.written, entry.held) = (0, 0, None);
            self.watchers.unlist(index);
        }
    }

    pub fn write_repeats(&mut self) {
        self.entries.iter_mut().for_each(Entry::write_repeats);
        self.silenced.write();
    }

    /// Each finding that has a cause of its own, in the order in which they came.
    pub fn summary(&self) -> Vec<Row> {
        let mut consequences = vec![0; self.entries.len()];
        for lead in self.entries.iter().filter(|entry| entry.count > 0).filter_map(|entry| entry.lead) {
            consequences[lead.index as usize] += 1;
        }
        let leads = self.entries.iter().zip(consequences).filter(|(entry, _)| entry.count > 0 && entry.lead.is_none());
        let row = |(Entry { key, site, count, message, .. }, consequences): (&Entry, u64)| Row {
            weight: key.weight,
            rule: key.rule.id.into(),
            command: key.command.into(),
            site: terminal::shown(site).to_string(),
            message: message.clone(),
            occurrences: *count,
            consequences,
            programs: Vec::new(),
        };
        leads.map(row).collect()
    }
}

impl Entry {
    fn awaits(&self, hold: Hold) -> bool {
        self.held.is_some() && self.hold == hold
    }

    fn is_painted_over(&self) -> bool {
        self.awaits(Hold::Picture) && self.key.weight == Weight::Maybe
    }

    fn count_repeat(&mut self) {
        const PATIENCE: u64 = 1000;
        self.count += 1;
        if self.is_painted_over() {
            // A warning may not hide behind a `maybe`.
            (self.key.weight, self.lead) = (Weight::Warning, None);
            self.held.iter_mut().for_each(|finding| finding.follows = None);
            self.release();
        }
        if self.held.is_some() && self.count < PATIENCE {
            return;
        }
        // A process that is killed still leaves the count's order of magnitude.
        if self.count >= self.written * 10 {
            self.write_repeats();
        }
    }

    fn release(&mut self) {
        if let Some(mut finding) = self.held.take() {
            if self.hold == Hold::Picture && self.key.weight == Weight::Maybe {
                finding.maybe = true;
                finding
                    .notes
                    .push("all that this drew was painted over before it was shown, and it did not come again".into());
            }
            if finding.follows.is_some() {
                append(Record::Consequence(finding));
                return;
            }
            let text = (!finding.maybe).then(|| terminal::finding(&finding));
            // The file comes first: writing to a terminal or a pipe can block for ever.
            let has_reached_run = append(Record::Finding(finding)) && settings().under_run;
            text.filter(|_| !has_reached_run).inspect(|text| output::print(text));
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
        let Key { rule, weight, command, .. } = self.key;
        Repeats {
            rule: rule.id.into(),
            severity: weight.severity(),
            command: command.into(),
            site: self.site.clone(),
            count,
            fold: Some(self.key.fold()),
        }
    }
}
