//! Locks that survive `fork`, which may come while another thread is reporting.

use super::{LEDGER, stack::UNWINDER};
use parking_lot::{Mutex, MutexGuard};
use std::cell::UnsafeCell;
use std::time::Duration;

pub struct ForkSafe<T: 'static> {
    mutex: UnsafeCell<Mutex<T>>,
    /// Held by the forking thread, from before the fork until after it.
    guard: UnsafeCell<Option<MutexGuard<'static, T>>>,
}

// SAFETY: `guard` is touched only by the lock's holder, and `mutex` is replaced only in a child with one thread.
unsafe impl<T: Send> Sync for ForkSafe<T> {}

impl<T> ForkSafe<T> {
    pub const fn new(value: T) -> Self {
        Self { mutex: UnsafeCell::new(Mutex::new(value)), guard: UnsafeCell::new(None) }
    }

    fn mutex(&self) -> &Mutex<T> {
        // SAFETY: see `Sync` above.
        unsafe { &*self.mutex.get() }
    }

    pub fn lock(&self) -> MutexGuard<'_, T> {
        self.mutex().lock()
    }

    pub fn lock_soon(&self) -> Option<MutexGuard<'_, T>> {
        self.mutex().try_lock_for(Duration::from_secs(2))
    }

    fn hold(&'static self) {
        let guard = self.lock();
        // SAFETY: this thread holds the lock.
        unsafe { *self.guard.get() = Some(guard) };
    }

    fn take_guard(&self) -> Option<MutexGuard<'static, T>> {
        // SAFETY: this thread holds the lock, since `hold`.
        unsafe { (*self.guard.get()).take() }
    }

    /// Unlocking would look for the parent's waiting threads, under a lock that one of them may hold.
    fn renew(&self) {
        std::mem::forget(self.take_guard());
        // SAFETY: the child has one thread, and the old mutex is not used again.
        unsafe { self.mutex.get().write(Mutex::new(self.mutex.get().read().into_inner())) };
    }
}

pub fn install_handlers() {
    extern "C" fn before() {
        UNWINDER.hold();
        LEDGER.hold();
    }
    extern "C" fn in_parent() {
        drop((LEDGER.take_guard(), UNWINDER.take_guard()));
    }
    extern "C" fn in_child() {
        UNWINDER.renew();
        LEDGER.renew();
        LEDGER.lock().restart();
    }
    // SAFETY: the library is never unloaded.
    unsafe { libc::pthread_atfork(Some(before), Some(in_parent), Some(in_child)) };
}
