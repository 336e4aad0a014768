//! A stack for glvet's own work, where the program's is too small for it.
//!
//! A GL call may come on a fibre with a few kilobytes to spare. Reading debug information takes far more, and so does
//! a driver that compiles one of glvet's shaders.

use corosensei::stack::DefaultStack;
use std::cell::Cell;
use std::ops::Range;
use std::ptr::null_mut;
use std::sync::atomic::{AtomicPtr, Ordering::AcqRel};

/// With less than this left, the work moves.
const ENOUGH: usize = 256 << 10;
/// Only the pages that are used take memory.
const OWN_BYTES: usize = 8 << 20;

thread_local! {
    static BOUNDS: Cell<Option<(usize, usize)>> = const { Cell::new(None) };
    static IS_ON_OWN: Cell<bool> = const { Cell::new(false) };
}

/// The stack that this thread started with. It is empty if that is not known.
pub fn of_thread() -> Range<usize> {
    let (bottom, top) = BOUNDS.get().unwrap_or_else(ask_for_bounds);
    bottom..top
}

#[cold]
fn ask_for_bounds() -> (usize, usize) {
    let (mut attributes, mut bottom, mut size) = (std::mem::MaybeUninit::uninit(), null_mut(), 0);
    // SAFETY: the attributes are read and destroyed only once they have been initialised.
    unsafe {
        if libc::pthread_getattr_np(libc::pthread_self(), attributes.as_mut_ptr()) == 0 {
            libc::pthread_attr_getstack(attributes.as_ptr(), &raw mut bottom, &raw mut size);
            libc::pthread_attr_destroy(attributes.as_mut_ptr());
        }
    }
    let bounds = (bottom as usize, bottom as usize + size);
    BOUNDS.set(Some(bounds));
    bounds
}

/// Runs `work` with plenty of stack. The unwinder finds its way back to the caller's.
#[inline(always)]
pub fn with_room<T>(work: impl FnOnce() -> T) -> T {
    let (mut work, mut result) = (Some(work), None);
    run(&mut || result = work.take().map(|work| work()));
    result.expect("the work has run")
}

#[inline(never)]
fn run(work: &mut dyn FnMut()) {
    let (here, stack) = (std::ptr::from_ref(&work) as usize, of_thread());
    // How much is left of a fibre's stack cannot be known.
    if (stack.start + ENOUGH..stack.end).contains(&here) || IS_ON_OWN.get() { work() } else { run_on_own(work) }
}

#[cold]
fn run_on_own(work: &mut dyn FnMut()) {
    match Borrowed::take() {
        Some(mut borrowed) => corosensei::on_stack(borrowed.stack(), work),
        None => work(),
    }
}

/// From `Box::into_raw`, or null. One is kept, since most programs call GL on one thread at a time.
static SPARE: AtomicPtr<DefaultStack> = AtomicPtr::new(null_mut());

/// A stack that this thread is about to run on. It goes back after a panic too.
struct Borrowed(*mut DefaultStack);

impl Borrowed {
    fn take() -> Option<Self> {
        let spare = SPARE.swap(null_mut(), AcqRel);
        let stack = if spare.is_null() { Box::into_raw(Box::new(DefaultStack::new(OWN_BYTES).ok()?)) } else { spare };
        IS_ON_OWN.set(true);
        Some(Self(stack))
    }

    fn stack(&mut self) -> &mut DefaultStack {
        // SAFETY: it came from a box, and nobody else has it.
        unsafe { &mut *self.0 }
    }
}

impl Drop for Borrowed {
    fn drop(&mut self) {
        IS_ON_OWN.set(false);
        let other = SPARE.swap(self.0, AcqRel);
        if !other.is_null() {
            // SAFETY: it came from a box, and the swap has taken it from all others.
            drop(unsafe { Box::from_raw(other) });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn work_that_is_too_deep_for_a_thread_runs_all_the_same_and_may_panic() {
        let on_small_stack = std::thread::Builder::new().stack_size(32 << 10).spawn(|| {
            let panicked = std::panic::catch_unwind(|| with_room(|| panic!("a bug"))).is_err();
            (panicked, with_room(|| with_room(|| std::hint::black_box([7_u8; 1 << 20])[99])))
        });
        assert_eq!(on_small_stack.unwrap().join().unwrap(), (true, 7));
    }
}
