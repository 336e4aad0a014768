//! What calls leave behind for a crash report.

use glvet_core::gl::{Command, Footprint};
use std::arch::{asm, global_asm};
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

// Initial-exec storage, which is cheap to write and safe to read in a signal handler.
global_asm!(
    ".pushsection .tbss.glvet_last_call,\"awT\",@nobits",
    ".balign 8",
    ".globl glvet_last_call",
    ".hidden glvet_last_call",
    ".type glvet_last_call,@tls_object",
    "glvet_last_call: .zero 8",
    ".popsection",
);

/// The call that a thread forwarded last: its command, and above that the address of its words.
#[derive(Clone, Copy)]
pub struct LastCall(pub u64);

/// Where each thread keeps its [`LastCall`]. The shortest way finds it ahead of all its stores, since a processor that
/// does not speculate past stores would wait for them first.
#[derive(Clone, Copy)]
pub struct Offset(usize);

impl Offset {
    #[inline(always)]
    pub fn find() -> Self {
        let offset;
        // SAFETY: this reads a constant of the loader's.
        unsafe {
            asm!("mov {0}, qword ptr [rip + glvet_last_call@GOTTPOFF]", out(reg) offset, options(nostack, nomem, preserves_flags))
        };
        Self(offset)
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
        let home;
        // SAFETY: this is the ABI's sequence for the address of a thread-local.
        unsafe {
            asm!(
                "mov {0}, qword ptr fs:0",
                "add {0}, qword ptr [rip + glvet_last_call@GOTTPOFF]",
                out(reg) home,
                options(nostack, pure, readonly),
            );
        }
        home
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
        // SAFETY: this writes the thread's own variable.
        unsafe {
            asm!("mov qword ptr fs:[{0}], {1}", in(reg) offset, in(reg) self.0, options(nostack, preserves_flags))
        };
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
