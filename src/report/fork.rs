//! Locks that survive `fork`, which may come while another thread is reporting.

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

    pub fn hold(&'static self) {
        let guard = self.lock();
        // SAFETY: this thread holds the lock.
        unsafe { *self.guard.get() = Some(guard) };
    }

    /// # Safety
    /// This thread must have called [`Self::hold`].
    pub unsafe fn take_guard(&self) -> Option<MutexGuard<'static, T>> {
        // SAFETY: so it holds the lock.
        unsafe { (*self.guard.get()).take() }
    }

    /// Unlocking would look for the parent's waiting threads, under a lock that one of them may hold.
    ///
    /// # Safety
    /// As for [`Self::take_guard`], and this must be the only thread.
    pub unsafe fn renew(&self) {
        // SAFETY: the caller's promise.
        std::mem::forget(unsafe { self.take_guard() });
        // SAFETY: the child has one thread, and the old mutex is not used again.
        unsafe { self.mutex.get().write(Mutex::new(self.mutex.get().read().into_inner())) };
    }
}

/// Defines `survive_forks`, which installs the handlers for a static [`ForkSafe`]. `$in_child` follows a fork.
macro_rules! fork_handlers {
    ($lock:ident $(, $in_child:expr)?) => {
        pub fn survive_forks() {
            extern "C" fn before() {
                $lock.hold();
            }
            extern "C" fn in_parent() {
                // SAFETY: `before` has run on this thread.
                drop(unsafe { $lock.take_guard() });
            }
            extern "C" fn in_child() {
                // SAFETY: as above, and a child has one thread.
                unsafe { $lock.renew() };
                $($in_child;)?
            }
            // SAFETY: the library is never unloaded.
            unsafe { libc::pthread_atfork(Some(before), Some(in_parent), Some(in_child)) };
        }
    };
}

pub(super) use fork_handlers;
