//! Findings that hold only if nothing speaks against them before the end, such as a site whose draws are never seen.

use super::ledger::LEDGER;
use super::process::{append_to_own_run, settings};
use super::raise::{Details, Draft, Occasion, draft, enter};
use super::silenced;
use foldhash::fast::FixedState;
use glvet_core::record::Record;
use glvet_core::rules::Violation;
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
    has_seen_anything: bool,
    spent: Duration,
}

struct Suspect {
    draft: Draft,
    /// Tells it from all others of the process, in the order of their first draws.
    number: u64,
    /// It counts only if nothing at all can be seen.
    is_weak: bool,
    can_be_counted: bool,
    draws: u64,
    unprobed: u64,
    /// The unread queries that count some of its draws.
    batches: u32,
    /// `glvet run` knows of it, in case the process is killed.
    is_published: bool,
}

impl<Charge> Default for Register<Charge> {
    fn default() -> Self {
        Self {
            suspects: HashMap::default(),
            cleared: HashSet::default(),
            has_seen_anything: false,
            spent: Duration::ZERO,
        }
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
        if !suspect.counts(register.has_seen_anything) {
            return Standing::Cleared;
        }
        suspect.draws += 1;
        let has_time = register.spent < Duration::from_secs(1) + self.since.elapsed() / 10;
        if has_time || suspect.draws.is_power_of_two() {
            let (is_old, may_not_wait) = (suspect.draws >= 100, register.spent > Duration::from_millis(30));
            return Standing::Suspect { can_be_counted: suspect.can_be_counted, is_old, may_not_wait };
        }
        // This may be the one draw that can be seen.
        (suspect.unprobed, suspect.is_weak) = (suspect.unprobed + 1, true);
        suspect.publish(register.has_seen_anything);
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
        (violation, is_weak): (&Violation, bool),
        can_be_counted: bool,
        occasion: &Occasion,
        details: impl FnOnce() -> Details,
    ) {
        static COUNT: AtomicU64 = AtomicU64::new(0);
        let Some(draft) = draft(violation, occasion, details) else { return self.clear(charge) };
        let register = &mut *self.register.lock();
        // Another thread may have seen the site draw.
        if !register.cleared.contains(&charge) {
            let number = COUNT.fetch_add(1, Relaxed);
            let new = Suspect {
                draft,
                number,
                is_weak,
                can_be_counted,
                draws: 1,
                unprobed: 0,
                batches: 0,
                is_published: false,
            };
            register.suspects.entry(charge).or_insert(new).publish(register.has_seen_anything);
        }
    }

    pub fn weaken(&self, charge: Charge) {
        let register = &mut *self.register.lock();
        if let Some(suspect) = register.suspects.get_mut(&charge) {
            suspect.is_weak = true;
            suspect.publish(register.has_seen_anything);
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
            suspect.is_weak = true;
            suspect.publish(true);
        }
    }

    /// Some draw has changed a colour, or may have.
    pub fn see_something(&self) {
        let register = &mut *self.register.lock();
        if !std::mem::replace(&mut register.has_seen_anything, true) {
            register.suspects.values_mut().for_each(|suspect| suspect.publish(true));
        }
    }

    /// Reports all that are left.
    pub fn convict(&self) {
        if self.process != std::process::id() {
            return;
        }
        // `exit` may come from a signal handler that interrupted the lock's holder.
        let Some(mut register) = self.register.try_lock_for(Duration::from_millis(100)) else { return };
        let Register { suspects, has_seen_anything, .. } = std::mem::take(&mut *register);
        drop(register);
        let mut guilty = Vec::new();
        for mut suspect in suspects.into_values() {
            // The driver may be gone by now, so a query cannot be asked. Its draws may have been seen.
            suspect.is_weak |= suspect.batches > 0;
            if suspect.counts(has_seen_anything) {
                guilty.push(suspect);
            } else if suspect.is_published {
                suspect.publish(has_seen_anything);
            }
        }
        guilty.sort_by_key(|suspect| suspect.number);
        for Suspect { mut draft, number, draws, unprobed, batches, is_published, .. } in guilty {
            if unprobed > 0 {
                let probed = draws - unprobed;
                draft
                    .finding
                    .notes
                    .push(format!("to save time, only {probed} of the {draws} draws from here were probed"));
            }
            if batches > 0 {
                draft.finding.notes.push("the program ended before its last draws from here could be probed".into());
            }
            enter(draft, false).inspect(|id| LEDGER.lock().add_repeats(*id, draws - unprobed - 1));
            if is_published {
                append_to_own_run(Record::Settled { number });
            }
        }
    }
}

impl Suspect {
    fn counts(&self, has_seen_anything: bool) -> bool {
        !(self.is_weak && has_seen_anything)
    }

    fn publish(&mut self, has_seen_anything: bool) {
        let number = self.number;
        match (self.is_published, self.counts(has_seen_anything)) {
            (false, true)
                if settings().under_run
                    && self.draft.cause.follows.is_none()
                    && !silenced::may_be(&self.draft.finding) =>
            {
                append_to_own_run(Record::Suspected { number, finding: self.draft.finding.clone().into() });
            }
            (true, false) => append_to_own_run(Record::Settled { number }),
            _ => return,
        }
        self.is_published = !self.is_published;
    }
}
