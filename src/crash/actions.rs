//! Standing in for the default action of the signals of a crash.
//!
//! A handler of the program's goes to the kernel as it is, and glvet is never in its way. Where the program
//! has none, the kernel has glvet's, and the program is told that it has the default. Runtimes restore the
//! default when a fault is not theirs, which is how glvet hears of it.
//!
//! All but [`start`] is async-signal-safe.

use crate::driver::{self, Function, Module};
use crate::system::glibc;
use libc::{SIG_DFL, c_int, sigaction, sighandler_t};
use std::ffi::{CStr, c_void};
use std::ptr::{null, null_mut};
use std::sync::atomic::{AtomicI32, AtomicPtr, AtomicUsize, Ordering::Relaxed};

pub const SIGNALS: [(c_int, &str); 5] = [
    (libc::SIGSEGV, "SIGSEGV"),
    (libc::SIGBUS, "SIGBUS"),
    (libc::SIGFPE, "SIGFPE"),
    (libc::SIGILL, "SIGILL"),
    (libc::SIGABRT, "SIGABRT"),
];

/// Zero until the process has a context.
static HANDLER: AtomicUsize = AtomicUsize::new(0);
/// Those of the default actions that it has replaced.
static FLAGS: [AtomicI32; SIGNALS.len()] = [const { AtomicI32::new(0) }; _];

/// A function of the C library that glvet exports too.
pub struct Next(&'static CStr, AtomicPtr<c_void>);

impl Next {
    pub const fn named(name: &'static CStr) -> Self {
        Self(name, AtomicPtr::new(null_mut()))
    }

    /// The first use is when the library is loaded, or before. It is not safe in a handler.
    pub fn get(&self) -> Option<Function> {
        if self.1.load(Relaxed).is_null() {
            // SAFETY: the handle is a pseudo-handle, and the name a C string.
            self.1.store(unsafe { driver::libc_dlsym()(libc::RTLD_NEXT, self.0.as_ptr()) }, Relaxed);
        }
        Function::new(self.1.load(Relaxed))
    }
}

pub static SIGACTION: Next = Next::named(c"sigaction");

/// # Safety
/// As for `sigaction`.
pub unsafe fn real(signal: c_int, new: *const sigaction, old: *mut sigaction) -> c_int {
    type Real = unsafe extern "C" fn(c_int, *const sigaction, *mut sigaction) -> c_int;
    // SAFETY: the caller's promise, and that is the function's signature.
    SIGACTION.get().map_or(-1, |function| unsafe { function.cast::<Real>()(signal, new, old) })
}

fn current(signal: c_int) -> sigaction {
    // SAFETY: all zeros is a valid action, and this only reads the signal's.
    unsafe {
        let mut action = std::mem::zeroed();
        real(signal, null(), &raw mut action);
        action
    }
}

/// Gives the kernel a handler that takes only the signal's number, or the default.
pub(super) fn set(signal: c_int, handler: sighandler_t) {
    // SAFETY: all zeros is a valid action.
    unsafe {
        real(signal, &sigaction { sa_sigaction: handler, sa_flags: libc::SA_RESTART, ..std::mem::zeroed() }, null_mut())
    };
}

pub(super) fn start(handler: sighandler_t) {
    // Behind the C library, glvet cannot hide its handler. A debugger would stop twice for one fault.
    let is_hidden =
        Module::all().iter().skip(Module::glvet().position).any(|module| module.file_name() == glibc::LIBRARY);
    if is_hidden && !is_traced() {
        HANDLER.store(handler, Relaxed);
        SIGNALS.into_iter().for_each(|(signal, _)| stand_in(signal));
    }
}

fn is_traced() -> bool {
    let status = std::fs::read("/proc/self/status").unwrap_or_default();
    String::from_utf8_lossy(&status)
        .lines()
        .any(|line| line.strip_prefix("TracerPid:").is_some_and(|id| id.trim() != "0"))
}

fn position(signal: c_int) -> Option<usize> {
    SIGNALS.iter().position(|&(known, _)| known == signal).filter(|_| HANDLER.load(Relaxed) != 0)
}

/// Puts glvet's handler in place if the signal's action is the default.
pub fn stand_in(signal: c_int) {
    let Some(position) = position(signal) else { return };
    let mut default = current(signal);
    if default.sa_sigaction != SIG_DFL {
        return;
    }
    FLAGS[position].store(default.sa_flags, Relaxed);
    let own =
        sigaction { sa_sigaction: HANDLER.load(Relaxed), sa_flags: libc::SA_SIGINFO | libc::SA_ONSTACK, ..default };
    // SAFETY: both actions are valid.
    unsafe {
        // Another thread may just have installed a handler.
        if real(signal, &raw const own, &raw mut default) == 0 && default.sa_sigaction != SIG_DFL {
            real(signal, &raw const default, null_mut());
        }
    }
}

pub(super) fn is_standing_in(signal: c_int) -> bool {
    current(signal).sa_sigaction == HANDLER.load(Relaxed)
}

pub fn unblock_if_standing_in(signal: c_int) {
    if position(signal).is_some() && is_standing_in(signal) {
        unblock(signal);
    }
}

pub(super) fn unblock(signal: c_int) {
    // SAFETY: all zeros is the empty set.
    unsafe {
        let mut signals = std::mem::zeroed();
        libc::sigaddset(&raw mut signals, signal);
        libc::pthread_sigmask(libc::SIG_UNBLOCK, &raw const signals, null_mut());
    }
}

/// A handler as the program is to see it.
pub fn hidden(handler: sighandler_t) -> sighandler_t {
    if handler == HANDLER.load(Relaxed) { SIG_DFL } else { handler }
}

/// Turns glvet's action back into the default that it replaced.
pub fn hide(signal: c_int, action: &mut sigaction) {
    if let Some(position) = position(signal).filter(|_| action.sa_sigaction == HANDLER.load(Relaxed)) {
        (action.sa_sigaction, action.sa_flags) = (SIG_DFL, FLAGS[position].load(Relaxed));
        action.sa_restorer = action.sa_restorer.filter(|_| action.sa_flags != 0);
    }
}
