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

// C layout keeps these fields in one cache line with the first of the state's.
#[derive(Default)]
#[repr(C)]
pub struct Entry<T> {
    pub name: u32,
    /// False while the name is only generated.
    exists: AtomicBool,
    is_deleted: AtomicBool,
    /// The number of the finding for the last allocation that failed, and that allocation's level.
    failure: AtomicU32,
    failed_level: AtomicU32,
    pub state: T,
    /// Tells it from the others that have had its name. Zero if the name was not seen to be generated.
    pub generation: u32,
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

    /// Those of [`Objects::answer`], in all contexts.
    pub fn void_answers(&self) {
        let _lock = self.entries.lock();
        self.deletions.fetch_add(1, Relaxed);
    }

    pub fn for_each(&self, visit: impl Fn(&T)) {
        self.entries.lock().values().for_each(|entry| visit(&entry.state));
    }
}

const RECENT: usize = 256;

struct Recent<T> {
    held: Option<Held<T>>,
    answer: Answer,
}

#[derive(Clone, Copy)]
struct Answer {
    to: u64,
    /// The table's, at that time.
    deletions: usize,
    value: u8,
}

impl Answer {
    /// No table has had so many deletions.
    const NONE: Self = Self { to: 0, deletions: usize::MAX, value: 0 };

    #[inline(always)]
    fn key(name: u32, question: u32) -> u64 {
        u64::from(question) << 32 | u64::from(name)
    }
}

pub struct Objects<T> {
    table: Arc<Table<T>>,
    /// Those that had to leave `recent`.
    older: RefCell<Map<u32, Held<T>>>,
    /// The latest for each value of a name's low bits, which saves hashing it.
    recent: RefCell<Box<[Recent<T>; RECENT]>>,
    deletions_at_sweep: Cell<usize>,
    /// The last object deleted, whose memory can serve the next one made.
    spare: Cell<Option<Held<T>>>,
}

impl<T: Default> Objects<T> {
    pub fn new(table: &Arc<Table<T>>) -> Self {
        Self {
            table: table.clone(),
            older: RefCell::default(),
            recent: RefCell::new(Box::new(std::array::from_fn(|_| Recent { held: None, answer: Answer::NONE }))),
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
        if let Some(held) = &self.recent.borrow()[name as usize % RECENT].held
            && held.name == name
            && !held.is_deleted()
        {
            return Some(held.clone());
        }
        self.cached_long_ago(name)
    }

    /// The object, with what [`Self::keep_answer`] was given for this question. That spares a look at the object itself:
    /// a program's many objects are seldom in the processor's nearest cache.
    #[inline(always)]
    pub fn answer(&self, name: u32, question: u32) -> Option<(Held<T>, u8)> {
        // SAFETY: nothing here borrows the cell. A guard would cost two stores.
        let recent = &unsafe { self.recent.try_borrow_unguarded() }.ok()?[name as usize % RECENT];
        let Answer { to, deletions, value } = recent.answer;
        if to != Answer::key(name, question) || deletions != self.table.deletions.load(Relaxed) {
            return None;
        }
        Some((recent.held.clone()?, value))
    }

    /// The answer must stay true while the object lives.
    #[inline]
    pub fn keep_answer(&self, held: &Held<T>, question: u32, value: u8) {
        let deletions = self.table.deletions.load(Relaxed);
        let recent = &mut self.recent.borrow_mut()[held.name as usize % RECENT];
        if recent.held.as_ref().is_some_and(|own| Rc::ptr_eq(own, held)) && !held.is_deleted() {
            recent.answer = Answer { to: Answer::key(held.name, question), deletions, value };
        }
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
        let fresh =
            || Entry { name, generation: self.table.deletions.load(Relaxed) as u32 | 1 << 31, ..Entry::default() };
        let reused = self.spare.take().and_then(|mut held| {
            *Arc::get_mut(Rc::get_mut(&mut held)?)? = fresh();
            Some(held)
        });
        let held = reused.unwrap_or_else(|| Rc::new(Arc::new(fresh())));
        let mut entries = self.table.entries.lock();
        let unseen_deletion = entries.insert(name, Arc::clone(&held));
        self.table.highest_generated.store(name.max(self.table.highest_generated.load(Relaxed)), Relaxed);
        unseen_deletion.inspect(|old| self.table.note_deletion(old));
        drop(entries);
        self.remember(held)
    }

    /// Returns the context's hold on the object, if it had one.
    #[inline(always)]
    pub fn delete(&self, name: u32) -> Option<Held<T>> {
        let mut entries = self.table.entries.lock();
        self.table.note_deletion(&*entries.remove(&name)?);
        drop(entries);
        let recent = self.recent.borrow_mut()[name as usize % RECENT].held.take_if(|held| held.name == name);
        let held = recent.or_else(|| self.older.borrow_mut().remove(&name));
        held.inspect(|held| self.spare.set(Some(held.clone())))
    }

    /// Drivers hand names out in order, so one just past the newest may come from a `glGen*` call
    /// that went around glvet.
    pub fn could_be_newly_generated(&self, name: u32) -> bool {
        (1..=8).contains(&name.wrapping_sub(self.highest_generated()))
    }

    pub fn highest_generated(&self) -> u32 {
        self.table.highest_generated.load(Relaxed)
    }

    /// For a name that glvet has generated for itself, and deleted.
    pub fn note_generated(&self, name: u32) {
        self.table.highest_generated.fetch_max(name, Relaxed);
    }

    #[inline(always)]
    fn remember(&self, held: Held<T>) -> Held<T> {
        let mut all = self.recent.borrow_mut();
        let recent = &mut all[held.name as usize % RECENT];
        recent.answer = Answer::NONE;
        if let Some(displaced) = recent.held.replace(held.clone()) {
            self.keep_as_older(displaced);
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
            assert!(Rc::ptr_eq(&own.get(name).unwrap(), &held));
            let answer = |question| own.answer(name, question).map(|(_, answer)| answer);
            own.keep_answer(&held, 7, 42);
            // The first has been pushed out by the second.
            assert_eq!(answer(7), (name != 1).then_some(42));
            assert_eq!(answer(8), None);
            other.delete(name);
            assert!(answer(7).is_none() && own.get(name).is_none());
        }
    }
}
