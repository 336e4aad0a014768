//! Keeps an account of a share group's living objects, and reports those that are left when the group ends.

use crate::context::Context;
use crate::dispatch::{Call, Completion, Lifetime, Observer, Typed};
use crate::report::{self, Details, Occasion, Place, Site};
use crate::state::slots::Slot;
use glvet_core::gl::ObjectKind::{self, Buffer, Framebuffer, Renderbuffer, Texture};
use glvet_core::gl::{Command, Object};
use glvet_core::record::Leak;
use glvet_core::rules::Violation;
use glvet_core::rules::context::leak;
use parking_lot::Mutex;
use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

pub struct Leaks(Arc<Books>);

impl Observer for Leaks {
    fn start(context: &Context) -> Option<Self> {
        report::settings().checks(&leak::Undeleted).then(|| Self(context.group.slots.get()))
    }

    fn wants(&self, _: Command, typed: &dyn Typed) -> bool {
        match typed.effect().and_then(|effect| effect.lifetime()) {
            Some(Lifetime::Creates(kind, _) | Lifetime::Deletes(kind, _)) => {
                matches!(kind, Texture | Renderbuffer | Framebuffer | Buffer)
            }
            Some(Lifetime::Allocates) => true,
            None => false,
        }
    }

    /// Afterwards would be too late for a deletion: the driver may give another thread the same names at once.
    fn before(&self, context: &Context, _: Call, typed: &dyn Typed) -> Option<Violation> {
        if let Some(Lifetime::Deletes(kind, names)) = typed.effect().and_then(|effect| effect.lifetime()) {
            names.iter().for_each(|name| self.0.remove(key(context, kind.named(name))));
        }
        None
    }

    fn after(&self, context: &Context, call: Call, typed: &dyn Typed, completion: &mut Completion) {
        let Some(effect) = typed.effect().filter(|_| !completion.has_failed && context.is_checked()) else { return };
        if context.is_only_compiling() && effect.in_list().is_some() {
            return;
        }
        if let Some(Lifetime::Creates(kind, names)) = effect.lifetime() {
            names.iter().for_each(|name| self.0.set(key(context, kind.named(name)), 0, call));
        } else if let Some((object, bytes)) = effect.allocated(context) {
            self.0.set(key(context, object), bytes, call);
        }
    }
}

/// The number tells apart the framebuffers of different contexts.
type Key = (ObjectKind, u32, usize);

fn key(context: &Context, Object { kind, name }: Object) -> Key {
    (kind, name, if kind == Framebuffer { std::ptr::from_ref(context) as usize } else { 0 })
}

struct Books {
    /// A forked child does not answer for its parent's objects.
    process: u32,
    account: Mutex<Account>,
}

#[derive(Default)]
struct Account {
    objects: HashMap<Key, Living, foldhash::fast::FixedState>,
    bytes: u64,
    peak_bytes: u64,
}

struct Living {
    made_by: Command,
    place: Arc<Place>,
    bytes: u64,
}

impl Default for Books {
    fn default() -> Self {
        Self { process: std::process::id(), account: Mutex::default() }
    }
}

impl Books {
    /// Sets an object's size. If it is new, `call` made it.
    fn set(&self, key: Key, bytes: u64, call: Call) {
        let made = Living { made_by: call.command, place: call.site().place(call.command.name()), bytes: 0 };
        let account = &mut *self.account.lock();
        let living = account.objects.entry(key).or_insert(made);
        account.bytes = account.bytes.saturating_sub(living.bytes).saturating_add(bytes);
        account.peak_bytes = account.peak_bytes.max(account.bytes);
        living.bytes = bytes;
    }

    fn remove(&self, key: Key) {
        let account = &mut *self.account.lock();
        let freed = account.objects.remove(&key).map_or(0, |living| living.bytes);
        account.bytes = account.bytes.saturating_sub(freed);
    }
}

impl Slot for Books {
    /// Reports what is alive, largest first, and closes the account.
    fn end(&self) {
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
            report::raise(
                &leak::undeleted(kind, leak),
                &Occasion::without_arguments(made_by.name(), Site::Kept(place)),
                || Details { leak: Some(leak), ..Details::default() },
            );
        }
    }
}
