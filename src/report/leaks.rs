//! The account of a share group's living objects, which is kept only if the `leak` family is on.

use super::process::settings;
use super::raise::{Details, Occasion, raise};
use super::stack::{Place, Site};
use glvet_core::gl::{Command, Object, ObjectKind};
use glvet_core::record::Leak;
use glvet_core::rules::context::leak;
use parking_lot::Mutex;
use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

pub struct Leaks {
    /// A forked child does not answer for its parent's objects.
    process: u32,
    account: Mutex<Account>,
}

#[derive(Default)]
struct Account {
    /// The number tells apart the framebuffers of different contexts.
    objects: HashMap<(ObjectKind, u32, usize), Living, foldhash::fast::FixedState>,
    bytes: u64,
    peak_bytes: u64,
}

struct Living {
    made_by: Command,
    place: Arc<Place>,
    bytes: u64,
}

impl Leaks {
    pub fn if_wanted() -> Option<Self> {
        settings().checks(&leak::Undeleted).then(|| Self { process: std::process::id(), account: Mutex::default() })
    }

    /// Sets an object's size. If it is new, `made_by` made it, at `site`.
    pub fn set(&self, object: Object, owner: usize, bytes: u64, made_by: Command, site: Site) {
        let made = Living { made_by, place: site.place(made_by.name()), bytes: 0 };
        let account = &mut *self.account.lock();
        let living = account.objects.entry((object.kind, object.name, owner)).or_insert(made);
        account.bytes = account.bytes.saturating_sub(living.bytes).saturating_add(bytes);
        account.peak_bytes = account.peak_bytes.max(account.bytes);
        living.bytes = bytes;
    }

    pub fn remove(&self, object: Object, owner: usize) {
        let account = &mut *self.account.lock();
        let freed = account.objects.remove(&(object.kind, object.name, owner)).map_or(0, |living| living.bytes);
        account.bytes = account.bytes.saturating_sub(freed);
    }

    /// Reports what is alive, largest first, and closes the account.
    pub fn report(&self) {
        if self.process != std::process::id() {
            return;
        }
        let Account { objects, peak_bytes, .. } = std::mem::take(&mut *self.account.lock());
        let mut lines = BTreeMap::new();
        for ((kind, ..), Living { made_by, place, bytes }) in objects {
            let key = (kind, place.identity, made_by.index());
            let empty = (made_by, place, Leak { objects: 0, bytes: 0, peak_bytes });
            let (.., leak) = lines.entry(key).or_insert(empty);
            (leak.objects, leak.bytes) = (leak.objects + 1, leak.bytes.saturating_add(bytes));
        }
        let mut lines: Vec<_> = lines.into_iter().collect();
        lines.sort_by_key(|(_, (.., leak))| std::cmp::Reverse(leak.bytes));
        for ((kind, ..), (made_by, place, leak)) in lines {
            raise(
                &leak::undeleted(kind, leak),
                &Occasion::without_arguments(made_by.name(), Site::Kept(place)),
                || Details { leak: Some(leak), ..Details::default() },
            );
        }
    }
}

impl Drop for Leaks {
    fn drop(&mut self) {
        self.report();
    }
}
