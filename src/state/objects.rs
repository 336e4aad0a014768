//! Objects by name: one table for the share group, and in front of it a cache for each context.
//!
//! Finding an object that the context has used before takes no lock and no atomic write. An object's
//! state is a set of atomics. Threads that race on it can see a mixture, which at worst sends a
//! check to the live driver.

use parking_lot::Mutex;
use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicUsize, Ordering::Relaxed};

pub type Map<K, V> = std::collections::HashMap<K, V, foldhash::fast::FixedState>;

#[derive(Default)]
pub struct Entry<T> {
    pub name: u32,
    /// False while the name is only generated.
    exists: AtomicBool,
    is_deleted: AtomicBool,
    /// The number of the finding for the last allocation that failed, and that allocation's level.
    failure: AtomicU32,
    failed_level: AtomicU32,
    pub state: T,
}

/// A context's hold on an object. Like a binding in GL, it outlives the object's name.
pub type Held<T> = Rc<Arc<Entry<T>>>;

impl<T> Entry<T> {
    #[inline]
    pub fn exists(&self) -> bool {
        self.exists.load(Relaxed)
    }

    #[inline]
    pub fn create(&self) {
        self.exists.store(true, Relaxed);
    }

    #[inline]
    pub fn is_deleted(&self) -> bool {
        self.is_deleted.load(Relaxed)
    }

    pub fn allocation_failed(&self, level: i32, finding: Option<u32>) {
        self.failure.store(finding.unwrap_or(0), Relaxed);
        self.failed_level.store(level as u32, Relaxed);
    }

    /// `None` stands for all levels.
    #[inline]
    pub fn allocated(&self, level: Option<i32>) {
        if level.is_none_or(|level| level as u32 == self.failed_level.load(Relaxed)) {
            self.failure.store(0, Relaxed);
        }
    }

    pub fn failure(&self) -> Option<u32> {
        Some(self.failure.load(Relaxed)).filter(|&number| number != 0)
    }
}

/// An object that is in no table, such as a context's default texture.
pub fn unshared<T: Default>(name: u32) -> Held<T> {
    Rc::new(Arc::new(Entry { name, ..Entry::default() }))
}

#[derive(Default)]
pub struct Table<T> {
    entries: Mutex<Map<u32, Arc<Entry<T>>>>,
    highest_generated: AtomicU32,
    deletions: AtomicUsize,
}

impl<T> Table<T> {
    /// For the holder of the lock.
    #[inline]
    fn note_deletion(&self, entry: &Entry<T>) {
        entry.is_deleted.store(true, Relaxed);
        self.deletions.store(self.deletions.load(Relaxed).wrapping_add(1), Relaxed);
    }
}

const RECENT: usize = 256;

struct Recent<T> {
    held: Held<T>,
    /// The name and the purpose that it was last found to suit, and the table's deletions at that time.
    suits: Cell<(u64, usize)>,
}

pub struct Objects<T> {
    table: Arc<Table<T>>,
    /// Those that had to leave `recent`.
    older: RefCell<Map<u32, Held<T>>>,
    /// The latest for each value of a name's low bits, which saves hashing it.
    recent: RefCell<Box<[Option<Recent<T>>; RECENT]>>,
    deletions_at_sweep: Cell<usize>,
    /// The last object deleted, whose memory can serve the next one made.
    spare: Cell<Option<Held<T>>>,
}

impl<T: Default> Objects<T> {
    pub fn new(table: &Arc<Table<T>>) -> Self {
        Self {
            table: table.clone(),
            older: RefCell::default(),
            recent: RefCell::new(Box::new([const { None }; _])),
            deletions_at_sweep: Cell::new(0),
            spare: Cell::new(None),
        }
    }

    #[inline]
    pub fn get(&self, name: u32) -> Option<Held<T>> {
        self.cached(name).or_else(|| self.fetch(name))
    }

    #[inline(always)]
    pub fn cached(&self, name: u32) -> Option<Held<T>> {
        if let Some(Recent { held, .. }) = &self.recent.borrow()[name as usize % RECENT]
            && held.name == name
            && !held.is_deleted()
        {
            return Some(held.clone());
        }
        self.cached_long_ago(name)
    }

    /// The same, if it `suits` a purpose other than zero. That must stay true while the object lives, since the answer
    /// is kept: a program's many objects are seldom in the processor's nearest cache.
    #[inline(always)]
    pub fn cached_for(&self, name: u32, purpose: u32, suits: impl FnOnce(&T) -> bool) -> Option<Held<T>> {
        let question = (u64::from(purpose) << 32 | u64::from(name), self.table.deletions.load(Relaxed));
        if let Some(recent) = &self.recent.borrow()[name as usize % RECENT]
            && recent.suits.get() == question
        {
            return Some(recent.held.clone());
        }
        self.cached_for_the_first_time(name, question, suits)
    }

    #[inline(never)]
    fn cached_for_the_first_time(
        &self,
        name: u32,
        question: (u64, usize),
        suits: impl FnOnce(&T) -> bool,
    ) -> Option<Held<T>> {
        let held = self.cached(name).filter(|held| suits(&held.state))?;
        if let Some(recent) = &self.recent.borrow()[name as usize % RECENT]
            && Rc::ptr_eq(&recent.held, &held)
        {
            recent.suits.set(question);
        }
        Some(held)
    }

    #[inline(never)]
    fn cached_long_ago(&self, name: u32) -> Option<Held<T>> {
        self.older.borrow().get(&name).filter(|entry| !entry.is_deleted()).cloned()
    }

    #[cold]
    fn fetch(&self, name: u32) -> Option<Held<T>> {
        let entry = self.table.entries.lock().get(&name)?.clone();
        Some(self.remember(Rc::new(entry)))
    }

    /// For a name that is known to be in use. It need not have been generated.
    #[inline]
    pub fn get_or_add(&self, name: u32) -> Held<T> {
        self.get(name).unwrap_or_else(|| {
            let added = || Arc::new(Entry { name, ..Entry::default() });
            let entry = self.table.entries.lock().entry(name).or_insert_with(added).clone();
            self.remember(Rc::new(entry))
        })
    }

    #[inline]
    pub fn generate(&self, name: u32) -> Held<T> {
        let reused = self.spare.take().and_then(|mut held| {
            *Arc::get_mut(Rc::get_mut(&mut held)?)? = Entry { name, ..Entry::default() };
            Some(held)
        });
        let held = reused.unwrap_or_else(|| unshared(name));
        let mut entries = self.table.entries.lock();
        let unseen_deletion = entries.insert(name, Arc::clone(&held));
        self.table.highest_generated.store(name.max(self.table.highest_generated.load(Relaxed)), Relaxed);
        unseen_deletion.inspect(|old| self.table.note_deletion(old));
        drop(entries);
        self.remember(held)
    }

    /// Returns the context's hold on the object, if it had one.
    #[inline]
    pub fn delete(&self, name: u32) -> Option<Held<T>> {
        let mut entries = self.table.entries.lock();
        self.table.note_deletion(&*entries.remove(&name)?);
        drop(entries);
        let recent = self.recent.borrow_mut()[name as usize % RECENT].take_if(|recent| recent.held.name == name);
        let held = recent.map(|recent| recent.held).or_else(|| self.older.borrow_mut().remove(&name));
        held.inspect(|held| self.spare.set(Some(held.clone())))
    }

    /// Drivers hand names out in order, so one just past the newest may come from a `glGen*` call
    /// that went around glvet.
    pub fn could_be_newly_generated(&self, name: u32) -> bool {
        (1..=8).contains(&name.wrapping_sub(self.table.highest_generated.load(Relaxed)))
    }

    #[inline]
    fn remember(&self, held: Held<T>) -> Held<T> {
        let new = Recent { held: held.clone(), suits: Cell::default() };
        if let Some(displaced) = self.recent.borrow_mut()[held.name as usize % RECENT].replace(new) {
            self.keep_as_older(displaced.held);
        }
        held
    }

    #[inline(never)]
    fn keep_as_older(&self, held: Held<T>) {
        let mut older = self.older.borrow_mut();
        // Other contexts' deletions are cleared out in batches, at a constant cost for each.
        let deletions = self.table.deletions.load(Relaxed);
        if deletions.wrapping_sub(self.deletions_at_sweep.get()) > 64 + older.capacity() / 4 {
            self.deletions_at_sweep.set(deletions);
            older.retain(|_, entry| !entry.is_deleted());
        }
        if !held.is_deleted() {
            older.insert(held.name, held);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_object_is_found_until_any_context_deletes_it() {
        let table = Arc::default();
        let [own, other] = [(); 2].map(|()| Objects::<u8>::new(&table));
        let names = [1, 1 + RECENT as u32];
        let generated = names.map(|name| own.generate(name));
        for (name, held) in names.into_iter().zip(generated) {
            assert!(Rc::ptr_eq(&own.cached_for(name, 7, |_| true).unwrap(), &held));
            assert!(own.cached_for(name, 8, |_| false).is_none());
            other.delete(name);
            assert!(own.cached_for(name, 7, |_| true).is_none() && own.get(name).is_none());
        }
    }
}
