//! Where in the program a call came from.

use super::fork::{ForkSafe, fork_handlers};
use crate::driver::Module;
use glvet_core::gl::Command;
use glvet_core::record::Frame;
use glvet_core::text;
use std::sync::atomic::{AtomicU16, Ordering::Relaxed};

/// Held around the unwinder and the symbol tables, whose own locks a forked child must not inherit.
static UNWINDER: ForkSafe<()> = ForkSafe::new(());

fork_handlers!(UNWINDER);

const MAX_FRAMES: usize = 32;

/// A call site, known by its return address.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Site {
    pub address: usize,
    /// Whether the call is still on this thread's stack, so that its callers can be seen.
    in_progress: bool,
}

#[derive(Clone, Copy)]
struct Return {
    address: usize,
    /// The caller's stack pointer, which is just above the return address.
    stack_pointer: usize,
}

impl Site {
    /// The caller of the export that is running now.
    pub fn current() -> Self {
        Self { address: program_frames(1).first().map_or(0, |frame| frame.address), in_progress: true }
    }

    /// The same for a GL command, without the microseconds that unwinding takes.
    ///
    /// `anchor` is a variable in the export's frame. Its distance from the return address never
    /// changes, so the unwinder has to measure it only once for each command.
    ///
    /// # Safety
    /// `anchor` must be the same local variable of `command`'s export each time, and that export be running.
    pub unsafe fn of_command(command: Command, anchor: *const u64) -> Self {
        static DISTANCES: [AtomicU16; Command::COUNT] = [const { AtomicU16::new(0) }; _];
        let (known, anchor) = (&DISTANCES[command.index()], anchor as usize);
        // SAFETY: both callers below pass a slot between the anchor and the caller's frame.
        let read = |slot: usize| unsafe { (slot as *const usize).read_volatile() };
        let address = match known.load(Relaxed) {
            0 => program_frames(1).first().map_or(0, |caller| {
                let slot = caller.stack_pointer.wrapping_sub(size_of::<usize>());
                if let Ok(distance) = u16::try_from(slot.wrapping_sub(anchor))
                    && read(slot) == caller.address
                {
                    known.store(distance, Relaxed);
                }
                caller.address
            }),
            distance => read(anchor + usize::from(distance)),
        };
        Self { address, in_progress: true }
    }

    /// The same site, for use after its call has returned.
    pub fn kept(self) -> Self {
        Self::earlier(self.address)
    }

    pub fn earlier(address: usize) -> Self {
        Self { address, in_progress: false }
    }

    pub(super) fn stack(self) -> Vec<Frame> {
        let callers = if self.in_progress { program_frames(MAX_FRAMES) } else { Vec::new() };
        let addresses = std::iter::once(self.address).chain(callers.iter().skip(1).map(|frame| frame.address));
        let mut stack = Vec::new();
        for address in addresses {
            stack.extend(frames_at(address));
            if stack.last().is_some_and(|frame| frame.function.as_deref() == Some("main")) {
                break;
            }
        }
        stack
    }
}

/// Visits this thread's frames from the innermost, with whether each is glvet's, until told to stop.
fn walk(mut visit: impl FnMut(Return, bool) -> bool) {
    let _unwinder = UNWINDER.lock();
    let glvet = Module::glvet();
    backtrace::trace(|frame| {
        let frame = Return { address: frame.ip() as usize, stack_pointer: frame.sp() as usize };
        frame.address != 0 && visit(frame, glvet.holds(frame.address))
    });
}

fn program_frames(limit: usize) -> Vec<Return> {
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

/// More than one where calls were inlined.
fn frames_at(return_address: usize) -> Vec<Frame> {
    let _unwinder = UNWINDER.lock();
    let call = return_address.wrapping_sub(1);
    let Some(module) = Module::of_code(call) else { return vec![Frame::default()] };
    let path = match module.path.as_bytes() {
        [] => std::env::current_exe().ok().map(|path| text::from_path(&path)),
        path => Some(text::from_bytes(path)),
    };
    let bare = Frame { module: path, offset: Some((call - module.bias) as u64), ..Frame::default() };
    let mut frames = Vec::new();
    // The C library's frames say nothing, and its debug information takes long to unpack.
    if !module.file_name().starts_with(b"libc.so") {
        backtrace::resolve(return_address as *mut _, |symbol| {
            frames.push(Frame {
                function: symbol.name().map(|name| format!("{name:#}")),
                file: symbol.filename().map(text::from_path),
                line: symbol.lineno(),
                inlined: true,
                ..bare.clone()
            });
        });
    }
    let outermost = frames.pop().unwrap_or(bare);
    frames.push(Frame { inlined: false, ..outermost });
    frames
}
