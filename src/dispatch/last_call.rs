//! What calls leave behind for a crash report.

use crate::system::cpu::{ThreadLocal, declare_thread_local, find_thread_local};
use glvet_core::gl::{Command, Footprint};
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

declare_thread_local!("glvet_last_call", LastCall);

/// The call that a thread forwarded last: its command, and above that the address of its words.
#[derive(Clone, Copy)]
pub struct LastCall(pub u64);

/// Where each thread keeps its [`LastCall`]. The shortest way finds it ahead of all its stores, since a processor that
/// does not speculate past stores would wait for them first.
#[derive(Clone, Copy)]
pub struct Offset(ThreadLocal);

impl Offset {
    #[inline(always)]
    pub fn find() -> Self {
        Self(find_thread_local!("glvet_last_call"))
    }
}

impl LastCall {
    const COMMAND_BITS: u32 = 16;

    #[inline(always)]
    pub fn new(command: Command, words: &[u64]) -> Self {
        Self((words.as_ptr() as u64) << Self::COMMAND_BITS | command.index() as u64)
    }

    /// Where this thread keeps it.
    #[inline(always)]
    pub fn home() -> *mut Self {
        Offset::find().0.address() as *mut Self
    }

    pub fn get() -> Self {
        // SAFETY: it is this thread's own.
        unsafe { Self::home().read_volatile() }
    }

    #[inline(always)]
    pub fn set(self) {
        self.set_at(Offset::find());
    }

    #[inline(always)]
    pub fn set_at(self, Offset(offset): Offset) {
        // SAFETY: any word is a `LastCall`.
        unsafe { offset.set_first_word(self.0) };
    }

    pub fn command(self) -> Option<Command> {
        let index = (self.0 % (1 << Self::COMMAND_BITS)) as usize;
        (self.0 != 0 && index < Command::COUNT).then(|| Command::at(index))
    }

    /// They are there only while the call runs.
    pub fn words(self) -> usize {
        (self.0 >> Self::COMMAND_BITS) as usize
    }
}

static RECENT: [AtomicU64; 8] = [const { AtomicU64::new(0) }; _];
static NEXT: AtomicUsize = AtomicUsize::new(0);

/// For `thorough`, which can afford to know where its calls came from.
pub fn remember(call: Footprint) {
    // Of two threads that do this at once, one may lose its entry. A locked addition would cost more than many calls do.
    let next = NEXT.load(Relaxed);
    NEXT.store(next + 1, Relaxed);
    RECENT[next % RECENT.len()].store(call.0, Relaxed);
}

/// Those of all threads, the latest first.
pub fn recent() -> impl Iterator<Item = Footprint> {
    (0..NEXT.load(Relaxed)).rev().take(RECENT.len()).map(|index| Footprint(RECENT[index % RECENT.len()].load(Relaxed)))
}

/// Once this is not zero, a call without a context only leaves the address of its words here, and returns.
pub static MEASURED_WORDS: AtomicUsize = AtomicUsize::new(0);
