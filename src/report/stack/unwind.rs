//! The return addresses on this thread's stack.

use crate::driver::Module;
use crate::report::fork::{ForkSafe, fork_handlers};
use crate::system::stack;
use glvet_core::gl::Command;
use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU16, Ordering::Relaxed};

/// Held around the unwinder, whose own locks a forked child must not inherit.
static UNWINDER: ForkSafe<()> = ForkSafe::new(());

fork_handlers!(UNWINDER);

pub const MAX_FRAMES: usize = 48;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Return {
    pub address: usize,
    /// Where on the stack it is, unless a signal came between.
    pub slot: usize,
}

/// The program's frames, from the caller of the running export outwards.
pub fn program_frames(limit: usize) -> Vec<Return> {
    let (mut frames, mut entered) = (Vec::new(), false);
    walk(|frame, is_glvet| {
        // Above glvet's frames there may be those of a sanitizer's unwinder.
        entered |= is_glvet;
        if entered && !is_glvet {
            frames.push(frame);
        }
        frames.len() < limit
    });
    frames
}

/// The first of those for a GL command, without the microseconds that unwinding takes.
///
/// `anchor` is a variable in the export's frame. Its distance from the return address never
/// changes, so the unwinder has to measure it only once for each command.
///
/// # Safety
/// `anchor` must be the same local variable of `command`'s export each time, and that export be running.
pub unsafe fn caller_of(command: Command, anchor: *const u64) -> Option<Return> {
    static DISTANCES: [AtomicU16; Command::COUNT] = [const { AtomicU16::new(0) }; _];
    let (known, anchor) = (&DISTANCES[command.index()], anchor as usize);
    // SAFETY: both uses below pass a slot between the anchor and the caller's frame.
    let read = |slot: usize| unsafe { (slot as *const usize).read_volatile() };
    if let distance @ 1.. = known.load(Relaxed) {
        let slot = anchor + usize::from(distance);
        return Some(Return { address: read(slot), slot });
    }
    let caller = program_frames(1).pop()?;
    if let Ok(distance) = u16::try_from(caller.slot.wrapping_sub(anchor))
        && read(caller.slot) == caller.address
    {
        known.store(distance, Relaxed);
    }
    Some(caller)
}

/// Whether the running export was called from within another one, by way of a debug callback.
pub fn is_reentered() -> bool {
    let (mut stretches, mut was_glvet) = (0, false);
    walk(|_, is_glvet| {
        stretches += usize::from(is_glvet && !was_glvet);
        was_glvet = is_glvet;
        stretches < 2
    });
    stretches == 2
}

/// Visits this thread's frames from the innermost, with whether each is glvet's, until told to stop.
fn walk(mut visit: impl FnMut(Return, bool) -> bool) {
    static GLVET: OnceLock<Module> = OnceLock::new();
    let _unwinder = UNWINDER.lock();
    let glvet = GLVET.get_or_init(Module::glvet);
    stack::with_room(|| {
        backtrace::trace(|frame| {
            let frame =
                Return { address: frame.ip() as usize, slot: (frame.sp() as usize).wrapping_sub(size_of::<usize>()) };
            frame.address != 0 && visit(frame, glvet.holds(frame.address))
        })
    });
}

/// The part of the thread's stack above the running frames, which can be read without a fault.
pub struct Stack(Range<usize>);

impl Stack {
    /// `None` on a stack that the thread did not start with, such as a coroutine's.
    pub fn from(slot: usize) -> Option<Self> {
        let bounds = stack::of_thread();
        bounds.contains(&slot).then_some(Self(slot..bounds.end))
    }

    pub fn read(&self, slot: usize) -> Option<usize> {
        let is_inside = self.0.contains(&slot) && slot.is_multiple_of(size_of::<usize>());
        // SAFETY: the thread's stack is mapped from the running frame to its top.
        is_inside.then(|| unsafe { (slot as *const usize).read_volatile() })
    }
}

/// Whether the range lies in the frames of this thread's callers.
pub fn is_on_own_stack(range: &Range<usize>) -> bool {
    let here = 0_u8;
    Stack::from(std::ptr::from_ref(&here) as usize)
        .is_some_and(|Stack(live)| live.start <= range.start && range.end <= live.end)
}
