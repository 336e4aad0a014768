//! The state of each thread: its current context, and why it may have none.
//!
//! It has no destructor, since GL calls come even after a thread's destructors have run.

use super::{Context, mode};
use crate::driver::WindowSystem;
use crate::system::cpu::{declare_thread_local, find_thread_local};
use std::cell::Cell;
use std::sync::Arc;

/// All zeros is a thread with no context.
#[repr(C)]
struct Thread {
    /// From `Arc::into_raw`, or null.
    context: Cell<*const Context>,
    /// The window system's name for it.
    handle: Cell<usize>,
    system: Cell<WindowSystem>,
    passes_through: Cell<bool>,
    /// The last handle that was not zero, and how many there have been.
    former: Cell<usize>,
    turns: Cell<u64>,
}

declare_thread_local!("glvet_thread", Thread);

fn this_thread<'a>() -> &'a Thread {
    let address = find_thread_local!("glvet_thread").address();
    // SAFETY: a thread-local outlives any call on its thread.
    unsafe { &*(address as *const Thread) }
}

/// The reference must not be kept beyond the GL call in progress.
#[inline(always)]
pub fn current<'a>() -> Option<&'a Context> {
    let context = find_thread_local!("glvet_thread").first_word() as *const Context;
    // SAFETY: this is `Thread::context`, whose `Arc` is given up only between GL calls; see `replace`.
    unsafe { context.as_ref() }
}

/// The window system's name for the current context.
pub fn handle() -> Option<(WindowSystem, usize)> {
    let thread = this_thread();
    current().map(|_| (thread.system.get(), thread.handle.get()))
}

/// The name of the last context that this thread has had.
pub fn former() -> Option<(WindowSystem, usize)> {
    let thread = this_thread();
    (thread.former.get() != 0).then(|| (thread.system.get(), thread.former.get()))
}

/// It is this thread's alone, and changes whenever a context becomes current.
pub fn turn() -> (usize, u64) {
    let thread = this_thread();
    (std::ptr::from_ref(thread) as usize, thread.turns.get())
}

pub(super) fn replace(handle: (WindowSystem, usize), context: Option<Arc<Context>>) {
    let thread = this_thread();
    thread.system.set(handle.0);
    thread.handle.set(handle.1);
    thread.passes_through.set(false);
    if handle.1 != 0 {
        thread.former.set(handle.1);
        thread.turns.update(|turns| turns + 1);
    }
    // A context that is released from within its own debug callback is still in use below us.
    let can_release = current().is_some_and(|old| !old.is(mode::FORWARDING));
    let old = thread.context.replace(context.map_or(std::ptr::null(), Arc::into_raw));
    if can_release {
        // SAFETY: it came from `into_raw` above, and the thread no longer has it.
        drop(unsafe { Arc::from_raw(old) });
    }
}

/// Whether calls on this thread go straight to the driver, although glvet knows of no context.
pub fn passes_through() -> bool {
    this_thread().passes_through.get()
}

/// For a context that became current in a way that glvet does not see.
pub fn pass_through() {
    this_thread().passes_through.set(true);
}

/// Runs a window-system call. GL calls from within it are not the program's, and the context that
/// they mean may be either the old or the new one, so they pass through.
pub fn suspended<T>(call: impl FnOnce() -> T) -> T {
    struct Resume(*const Context, bool);
    impl Drop for Resume {
        fn drop(&mut self) {
            let thread = this_thread();
            thread.passes_through.set(self.1);
            // A layer below glvet may have come back in and made a context current.
            if thread.context.get().is_null() {
                thread.context.set(self.0);
            }
        }
    }
    let thread = this_thread();
    let _resume = Resume(thread.context.replace(std::ptr::null()), thread.passes_through.replace(true));
    call()
}
