//! The signal handler, and the copy of the process that writes the report for it.
//!
//! A report needs memory, locks and files, none of which a handler may use. So the handler only makes a
//! copy of the process and waits. If the copy crashes or hangs, another tries with less. The process itself
//! stays as it was, for its core dump.

use super::actions::{self, SIGNALS};
use super::allocator;
use super::analysis::{self, Crash, Effort};
use crate::context::{mode, thread};
use crate::dispatch::guard;
use crate::dispatch::last_call::LastCall;
use crate::report;
use glvet_core::gl::Command;
use glvet_core::rules::memory::crash::InCall;
use libc::{c_int, c_void, siginfo_t};
use std::ptr::null_mut;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicI32, AtomicI64, Ordering::Relaxed};

static EXPORT: OnceLock<fn(Command) -> *mut c_void> = OnceLock::new();

/// For a thread that has made a context current. `export` gives the address of a command's export.
pub fn watch_this_thread(export: fn(Command) -> *mut c_void) {
    analysis::note_gl_thread(LastCall::home() as usize);
    if EXPORT.set(export).is_ok() && report::settings().checks(&InCall) {
        actions::start(on_signal as *const () as usize);
    }
}

extern "C" fn on_signal(signal: c_int, info: *mut siginfo_t, interrupted: *mut c_void) {
    // A handler that found this one by a raw system call may pass a signal on, with any arguments.
    let is_from_kernel = actions::is_standing_in(signal);
    // SAFETY: the kernel has passed the details, and the rest are async-signal-safe calls with valid arguments.
    unsafe {
        let mut all = std::mem::zeroed();
        libc::sigfillset(&raw mut all);
        let mut before = all;
        libc::pthread_sigmask(libc::SIG_BLOCK, &raw const all, &raw mut before);
        let is_fault = is_from_kernel && (*info).si_code > 0;
        let is_own = is_fault || (is_from_kernel && (*info).si_pid() == libc::getpid());
        let is_at_null = is_fault && signal == libc::SIGSEGV && (*info).si_addr().is_null();
        let may_be_gl = is_at_null || thread::current().is_none_or(|context| context.is(mode::FORWARDING));
        if let Some(&export) = EXPORT.get().filter(|_| is_own && may_be_gl) {
            let (interrupted, process) = (interrupted as usize, libc::getpid() as u32);
            report_once(Crash { signal, is_fault, interrupted, process, export, effort: Effort::All });
        }
        actions::set(signal, libc::SIG_DFL);
        // A fault comes again when its instruction does, so the core dump has the same details as without glvet.
        if !is_fault || (signal == libc::SIGBUS && (*info).si_code == libc::BUS_MCEERR_AO) {
            libc::raise(signal);
        }
        if !is_from_kernel {
            libc::pthread_sigmask(libc::SIG_SETMASK, &raw const before, null_mut());
        }
    }
}

/// A driver's threads tend to crash together. The others wait, or they would end the process too soon.
fn report_once(mut crash: Crash) {
    /// The id of the process while a thread reports, and its negative afterwards.
    static REPORTER: AtomicI32 = AtomicI32::new(0);
    const STACK_BYTES: usize = 8 << 20;
    let process = crash.process as i32;
    if REPORTER.try_update(Relaxed, Relaxed, |last| (last.abs() != process).then_some(process)).is_err() {
        while REPORTER.load(Relaxed) == process {
            // SAFETY: it only sleeps.
            unsafe { libc::poll(null_mut(), 0, 10) };
        }
        return;
    }
    let stack = allocator::map(STACK_BYTES);
    for effort in [Effort::All, Effort::NoCallers, Effort::CallOnly].into_iter().filter(|_| !stack.is_null()) {
        crash.effort = effort;
        let mut status = 0;
        // SAFETY: with no flags the copy shares no memory, runs no fork handler and sends no SIGCHLD.
        let has_failed = unsafe {
            let copy = libc::clone(in_copy, stack.add(STACK_BYTES).cast(), 0, (&raw mut crash).cast());
            copy > 0 && libc::waitpid(copy, &raw mut status, libc::__WALL) == copy && status != 0
        };
        if !has_failed {
            break;
        }
    }
    REPORTER.store(-process, Relaxed);
}

extern "C" fn in_copy(crash: *mut c_void) -> c_int {
    allocator::leave_the_heap();
    end_on_trouble();
    // SAFETY: it is the handler's, and this process has a copy of it.
    let crash = unsafe { &*crash.cast::<Crash>() };
    leave(guard(|| analysis::analyse(crash)).is_none().into())
}

fn leave(status: c_int) -> ! {
    loop {
        // SAFETY: it ends the copy. The raw call goes around the sanitizers' exit handlers.
        unsafe { libc::syscall(libc::SYS_exit_group, status) };
    }
}

/// The copy must leave no core dump of its own, and not wait for a thread that it does not have.
fn end_on_trouble() {
    extern "C" fn give_up(_: c_int) {
        leave(1);
    }
    extern "C" fn check_progress(_: c_int) {
        const MIN_PROGRESS: i64 = 1_000_000;
        const MAX_TICKS: i32 = 15;
        static USED: AtomicI64 = AtomicI64::new(0);
        static TICKS: AtomicI32 = AtomicI32::new(0);
        let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
        // SAFETY: the first call fills `time`, and the second has no preconditions.
        unsafe {
            libc::clock_gettime(libc::CLOCK_PROCESS_CPUTIME_ID, &raw mut time);
            libc::alarm(1);
        }
        let used = time.tv_sec * 1_000_000_000 + time.tv_nsec;
        if used - USED.swap(used, Relaxed) < MIN_PROGRESS || TICKS.fetch_add(1, Relaxed) == MAX_TICKS {
            leave(1);
        }
    }
    let handlers = SIGNALS.map(|(signal, _)| (signal, give_up as extern "C" fn(c_int)));
    for (signal, handler) in handlers.into_iter().chain([(libc::SIGALRM, check_progress as _)]) {
        actions::set(signal, handler as usize);
        actions::unblock(signal);
    }
    // SAFETY: no preconditions.
    unsafe { libc::alarm(1) };
}
