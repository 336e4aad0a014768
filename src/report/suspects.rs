//! Findings that hold only if nothing speaks against them before the end, such as a site whose draws are never seen.

use super::ledger::{Hold, LEDGER};
use super::process::{append_to_own_run, settings};
use super::raise::{Details, Draft, Occasion, draft, enter};
use super::silenced;
use foldhash::fast::FixedState;
use glvet_core::record::{Finding, Record, Weight};
use glvet_core::rules::consequence::mistake;
use glvet_core::rules::{Violation, family_of};
use parking_lot::Mutex;
use std::collections::{HashMap, HashSet};
use std::hash::Hash;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

const MAX_SUSPECTS: usize = 512;
pub const MAX_CLEARED: usize = 1 << 16;

pub enum Standing {
    Unknown,
    Cleared,
    Suspect {
        /// An occlusion query would show that it draws.
        can_be_counted: bool,
        /// Its state is no longer read for each draw.
        is_old: bool,
        /// There has been too much waiting for results.
        may_not_wait: bool,
    },
    /// A suspect for whose draw there is no time.
    Passed,
}

/// What may speak for a suspect.
#[derive(Clone, Copy, Default)]
pub struct Doubts {
    /// It counts only if nothing at all can be seen.
    pub is_weak: bool,
    pub can_be_counted: bool,
    /// It is only a `maybe` if other things can be seen there.
    pub framebuffer: u32,
    /// For a framebuffer object, it is enough that they can be seen anywhere.
    pub may_be_hidden: bool,
    /// It does not count if the process is killed.
    pub needs_exit: bool,
}

/// What other draws have done.
#[derive(Default)]
struct Seen {
    anything: bool,
    /// The framebuffers that they may have drawn to. `None` stands for any.
    filled: HashSet<Option<u32>, FixedState>,
}

/// A `Charge` tells one suspect from another.
pub struct Suspects<Charge> {
    /// A forked child does not answer for its parent's draws.
    process: u32,
    since: Instant,
    register: Mutex<Register<Charge>>,
}

struct Register<Charge> {
    suspects: HashMap<Charge, Suspect, FixedState>,
    cleared: HashSet<Charge, FixedState>,
    seen: Seen,
    spent: Duration,
}

struct Suspect {
    draft: Draft,
    /// Tells it from all others of the process, in the order of their first draws.
    number: u64,
    doubts: Doubts,
    draws: u64,
    unprobed: u64,
    /// The unread queries that count some of its draws.
    batches: u32,
    /// What `glvet run` knows of it, in case the process is killed.
    published: Option<Weight>,
}

impl<Charge> Default for Register<Charge> {
    fn default() -> Self {
        Self { suspects: HashMap::default(), cleared: HashSet::default(), seen: Seen::default(), spent: Duration::ZERO }
    }
}

impl<Charge> Default for Suspects<Charge> {
    fn default() -> Self {
        Self { process: std::process::id(), since: Instant::now(), register: Mutex::default() }
    }
}

impl<Charge: Copy + Eq + Hash> Suspects<Charge> {
    /// Counts a draw.
    pub fn standing(&self, charge: Charge) -> Standing {
        let register = &mut *self.register.lock();
        let is_full = register.suspects.len() >= MAX_SUSPECTS || register.cleared.len() >= MAX_CLEARED;
        let Some(suspect) = register.suspects.get_mut(&charge) else {
            return if is_full || register.cleared.contains(&charge) { Standing::Cleared } else { Standing::Unknown };
        };
        if suspect.weight(&register.seen).is_none() {
            return Standing::Cleared;
        }
        suspect.draws += 1;
        let has_time = register.spent < Duration::from_secs(1) + self.since.elapsed() / 10;
        if has_time || suspect.draws.is_power_of_two() {
            let (is_old, may_not_wait) = (suspect.draws >= 100, register.spent > Duration::from_millis(30));
            return Standing::Suspect { can_be_counted: suspect.doubts.can_be_counted, is_old, may_not_wait };
        }
        // This may be the one draw that can be seen.
        (suspect.unprobed, suspect.doubts.is_weak) = (suspect.unprobed + 1, true);
        suspect.publish(&register.seen);
        Standing::Passed
    }

    /// With the time that its query took to begin.
    pub fn enter_batch(&self, charge: Charge, time: Duration) {
        let mut register = self.register.lock();
        register.spent += time;
        register.suspects.entry(charge).and_modify(|suspect| suspect.batches += 1);
    }

    /// For a batch that has counted nothing. Its draws were made without a look at their standing.
    pub fn leave_batch(&self, charge: Charge, draws: u64) {
        if let Some(suspect) = self.register.lock().suspects.get_mut(&charge) {
            (suspect.draws, suspect.batches) = (suspect.draws + draws, suspect.batches.saturating_sub(1));
        }
    }

    /// For the time that probing a suspect's draw took.
    pub fn spend(&self, time: Duration) {
        self.register.lock().spent += time;
    }

    pub fn suspect(
        &self,
        charge: Charge,
        violation: &Violation,
        doubts: Doubts,
        occasion: &Occasion,
        details: impl FnOnce() -> Details,
    ) {
        static COUNT: AtomicU64 = AtomicU64::new(0);
        let Some(draft) = draft(violation, occasion, details) else { return self.clear(charge) };
        let register = &mut *self.register.lock();
        // Another thread may have seen the site draw.
        if !register.cleared.contains(&charge) {
            let number = COUNT.fetch_add(1, Relaxed);
            let new = Suspect { draft, number, doubts, draws: 1, unprobed: 0, batches: 0, published: None };
            register.suspects.entry(charge).or_insert(new).publish(&register.seen);
        }
    }

    pub fn weaken(&self, charge: Charge) {
        let register = &mut *self.register.lock();
        if let Some(suspect) = register.suspects.get_mut(&charge) {
            suspect.doubts.is_weak = true;
            suspect.publish(&register.seen);
        }
    }

    /// For good.
    pub fn clear(&self, charge: Charge) {
        let mut register = self.register.lock();
        if register.cleared.len() < MAX_CLEARED {
            register.cleared.insert(charge);
        }
        drop(register);
        self.drop_charge(charge);
    }

    /// It may be brought again.
    pub fn drop_charge(&self, charge: Charge) {
        if let Some(mut suspect) = self.register.lock().suspects.remove(&charge) {
            suspect.publish_as(None);
        }
    }

    /// Some draw has changed a colour of this framebuffer, or may have.
    pub fn see_something(&self, framebuffer: Option<u32>) {
        self.learn(true, framebuffer);
    }

    /// The same for a draw that was not looked at.
    pub fn suppose_filled(&self, framebuffer: Option<u32>) {
        self.learn(false, framebuffer);
    }

    fn learn(&self, is_seen: bool, framebuffer: Option<u32>) {
        let Register { suspects, seen, .. } = &mut *self.register.lock();
        let is_first = is_seen && !std::mem::replace(&mut seen.anything, true);
        if seen.filled.insert(framebuffer.filter(|_| seen.filled.len() < MAX_CLEARED)) || is_first {
            suspects.values_mut().for_each(|suspect| suspect.publish(seen));
        }
    }

    /// Reports all that are left.
    pub fn convict(&self) {
        if self.process != std::process::id() {
            return;
        }
        // `exit` may come from a signal handler that interrupted the lock's holder.
        let Some(mut register) = self.register.try_lock_for(Duration::from_millis(100)) else { return };
        let Register { suspects, seen, .. } = std::mem::take(&mut *register);
        drop(register);
        let mut guilty = Vec::new();
        for mut suspect in suspects.into_values() {
            // The driver may be gone by now, so a query cannot be asked. Its draws may have been seen.
            suspect.doubts.is_weak |= suspect.batches > 0;
            match suspect.weight(&seen) {
                Some(weight) => guilty.push((weight, suspect)),
                None => suspect.publish_as(None),
            }
        }
        guilty.sort_by_key(|(weight, suspect)| (*weight, suspect.number));
        for (weight, suspect) in guilty {
            let mistake = suspect.mistake(weight);
            let Suspect { mut draft, number, draws, unprobed, batches, published, .. } = suspect;
            draft.cause.mistake = mistake;
            let finding = &mut draft.finding;
            if unprobed > 0 {
                let probed = draws - unprobed;
                finding.notes.push(format!("to save time, only {probed} of the {draws} draws from here were probed"));
            }
            if batches > 0 {
                finding.notes.push("the program ended before its last draws from here could be probed".into());
            }
            (finding.maybe, draft.key) = (weight == Weight::Maybe, draft.key.weighing(weight));
            enter(draft, Hold::None).inspect(|id| LEDGER.lock().add_repeats(*id, draws - unprobed - 1));
            if published.is_some() {
                append_to_own_run(Record::Settled { number });
            }
        }
    }
}

impl Suspect {
    /// `None` if it does not count.
    fn weight(&self, Seen { anything, filled }: &Seen) -> Option<Weight> {
        let Doubts { is_weak, framebuffer, may_be_hidden, .. } = self.doubts;
        let is_among_others = filled.contains(&None) || filled.contains(&Some(framebuffer));
        let is_maybe = *anything && (is_among_others || (may_be_hidden && framebuffer != 0));
        (!(is_weak && *anything)).then(|| if is_maybe { Weight::Maybe } else { self.draft.finding.weight() })
    }

    /// One camera or one switch loses the draws of many lines.
    fn mistake(&self, weight: Weight) -> Option<u64> {
        let Draft { finding: Finding { rule, message, .. }, cause, .. } = &self.draft;
        if weight == Weight::Maybe && self.doubts.may_be_hidden {
            return Some(mistake("out of view or hidden"));
        }
        let loss = (weight != Weight::Maybe).then_some((self.doubts.framebuffer, message));
        if family_of(rule) == "empty-draw" { Some(mistake((rule, loss))) } else { cause.mistake }
    }

    fn publish(&mut self, seen: &Seen) {
        self.publish_as(self.weight(seen).filter(|_| !self.doubts.needs_exit));
    }

    fn publish_as(&mut self, weight: Option<Weight>) {
        let (number, Draft { finding, cause, .. }) = (self.number, &self.draft);
        match weight {
            _ if weight == self.published => return,
            Some(weight) if settings().under_run && cause.follows.is_none() && !silenced::may_be(finding) => {
                let finding = Finding { maybe: weight == Weight::Maybe, ..finding.clone() }.into();
                append_to_own_run(Record::Suspected { number, finding, mistake: self.mistake(weight) });
            }
            Some(_) => return,
            None => append_to_own_run(Record::Settled { number }),
        }
        self.published = weight;
    }
}
