//! Room for what observers keep for a whole share group.

use parking_lot::Mutex;
use std::any::Any;
use std::sync::Arc;
use std::time::Duration;

pub trait Slot: Any + Send + Sync {
    /// When the group's last context is gone, or the process exits. It may come more than once.
    fn end(&self);
}

#[derive(Default)]
pub struct Slots(Mutex<Vec<Arc<dyn Slot>>>);

impl Slots {
    /// The group's one value of this type.
    pub fn get<T: Slot + Default>(&self) -> Arc<T> {
        let mut slots = self.0.lock();
        let existing = slots.iter().find_map(|slot| (slot.clone() as Arc<dyn Any + Send + Sync>).downcast().ok());
        existing.unwrap_or_else(|| {
            let new = Arc::new(T::default());
            slots.push(new.clone());
            new
        })
    }

    pub fn end(&self) {
        // Another thread may have been stopped while it held the lock.
        let slots = self.0.try_lock_for(Duration::from_millis(100)).map(|slots| slots.clone());
        slots.iter().flatten().for_each(|slot| slot.end());
    }
}

impl Drop for Slots {
    fn drop(&mut self) {
        self.end();
    }
}
