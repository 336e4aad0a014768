//! Whose crash it is, and what is known of it. This runs in the copy of the process.

use super::actions::SIGNALS;
use super::frames::{self, Frame};
use super::null_call;
use crate::context::{Context, mode, thread};
use crate::dispatch::guard;
use crate::dispatch::last_call::{self, LastCall, MEASURED_WORDS};
use crate::driver::Module;
use crate::facts::Cached;
use crate::memory;
use crate::report::{self, Arguments, Details, Occasion, Return, Site};
use crate::system::cpu::{self, RETURN_SLOT, Trap};
use crate::system::{glibc, pages};
use glvet_core::gl::Command;
use glvet_core::rules::Violation;
use glvet_core::rules::memory::crash::{DriverThread, InCall, fault_notes};
use glvet_core::rules::memory::reach;
use glvet_core::text;
use std::ffi::{CStr, c_int, c_void};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

pub struct Crash {
    pub signal: c_int,
    /// An instruction failed. Otherwise the process has sent itself the signal.
    pub is_fault: bool,
    /// The address of the registers that the handler got.
    pub interrupted: usize,
    pub process: u32,
    pub export: fn(Command) -> *mut c_void,
    pub effort: Effort,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    All,
    /// A runtime may be in no state to give its frames.
    NoCallers,
    /// Nor the driver to answer queries.
    CallOnly,
}

/// Where the thread that last made a context current keeps its [`LastCall`].
static GL_THREAD: AtomicUsize = AtomicUsize::new(0);

pub fn note_gl_thread(home: usize) {
    GL_THREAD.store(home, Relaxed);
}

pub fn analyse(crash: &Crash) {
    let all = frames::from_signal(crash.interrupted);
    // A handler of the program's may have met the fault first, and then raised this signal.
    let first_fault = || all.iter().skip(1).position(|frame| frame.trap().is_some_and(Trap::is_fault));
    let frames = &all[if crash.is_fault { 0 } else { first_fault().map_or(0, |position| position + 1) }..];
    let is_fault = frames.len() < all.len() || matches!(crash.signal, libc::SIGSEGV | libc::SIGBUS);
    let address = frames.first().and_then(Frame::trap).filter(|_| is_fault).and_then(Trap::address);
    let signal = SIGNALS.into_iter().find(|&(signal, _)| signal == crash.signal).map_or("a signal", |(_, name)| name);
    if let Some(frame) = frames.first().filter(|frame| frame.code == 0)
        && null_call::report(crash.process, frame, crash.effort == Effort::All).is_some()
    {
        return;
    }
    match thread::current() {
        Some(context) if context.is(mode::FORWARDING) => _ = in_call(crash, context, frames, signal, address),
        Some(_) => {}
        None => _ = on_driver_thread(crash, frames, signal, address),
    }
}

fn in_call(
    crash: &Crash,
    context: &Context,
    frames: &[Frame],
    signal: &'static str,
    address: Option<u64>,
) -> Option<()> {
    let last = LastCall::get();
    let command = last.command().filter(|_| frames.first().is_some_and(|frame| frame.stack_pointer < last.words()))?;
    let caller = caller_of((crash.export)(command), last.words())?;
    if !is_in_driver(frames, caller.address) {
        return None;
    }
    // SAFETY: the call is still running, so its words are on the stack.
    let words = unsafe { std::slice::from_raw_parts(last.words() as *const u64, command.parameter_count()) };
    let can_ask = crash.effort != Effort::CallOnly && context.is_checked() && address.is_some();
    let spans = can_ask.then(|| reach(command, words)).flatten();
    let spans = spans.map(|reach| memory::spans(&Cached::of(context), (command, words), reach, true));
    let notes = address.map(|address| fault_notes(address, &spans.unwrap_or_default())).unwrap_or_default();
    let violation = Violation::from(InCall { signal, command: command.name() }).with_notes(notes);

    let mut place = None;
    if crash.effort == Effort::All {
        let unwound = frames.iter().find(|frame| frame.stack_pointer == caller.slot + RETURN_SLOT);
        let frame_pointer =
            unwound.map_or_else(|| frames::guess_frame_pointer(caller.slot), |frame| frame.frame_pointer);
        let mut find = || place = guard(|| Site::Running(caller).place(command.name()));
        // SAFETY: the slot is that of the running export, and the guard stops a panic.
        unsafe { cpu::as_if_called_from(caller.slot, frame_pointer, &mut find) };
    }
    let site = place.map_or_else(|| Site::only(caller.address, command.name()), Site::Kept);
    let details = Details {
        arguments: Arguments::decode(command, words, true, |_| None),
        groups: context.debug.open_groups(),
        frame: Some(context.swaps.get() + 1),
        ..Details::default()
    };
    let occasion = Occasion { name: command.name(), arguments: Some((command, words)), site };
    report::raise_last(crash.process, &violation, &occasion, details);
    Some(())
}

/// An unwinder cannot pass the code that a driver compiles. But the export's return address is always as far
/// from its words, and another call of the export, which goes nowhere, measures how far.
fn caller_of(export: *mut c_void, words: usize) -> Option<Return> {
    MEASURED_WORDS.store(usize::MAX, Relaxed);
    // SAFETY: the export only copies its arguments.
    let measured_slot = thread::suspended(|| unsafe { cpu::call_with_any_arguments(export) });
    let slot = words + measured_slot.checked_sub(MEASURED_WORDS.load(Relaxed))?;
    // SAFETY: it is on the stack, in the frame of the export that is still running.
    Some(Return { address: unsafe { (slot as *const usize).read_volatile() }, slot })
}

/// A driver calls the program's debug callback, and a crash there is the program's own.
fn is_in_driver(frames: &[Frame], caller: usize) -> bool {
    let glvet = Module::glvet();
    let export = frames.iter().position(|frame| glvet.holds(frame.code));
    let modules: Vec<_> =
        frames[..export.unwrap_or(frames.len())].iter().map(|frame| Module::of_code(frame.code)).collect();
    let is_programs = |module: &Module| module.position == 0 || module.holds(caller);
    let is_called_by_glvet = export.is_some() || modules.last().is_some_and(Option::is_none);
    is_called_by_glvet
        && !modules.iter().flatten().any(is_programs)
        && modules.iter().any(|module| !module.as_ref().is_some_and(is_c_library))
}

fn is_c_library(module: &Module) -> bool {
    matches!(module.file_name(), glibc::LIBRARY | glibc::THREAD_LIBRARY)
}

fn is_driver(module: &Module) -> bool {
    const STARTS: [&str; 5] = ["libgallium", "libnvidia-", "libGLX_", "libEGL_", "libOSMesa"];
    let name = module.file_name();
    name.ends_with(b"_dri.so") || STARTS.iter().any(|start| name.starts_with(start.as_bytes()))
}

fn thread_name() -> String {
    let mut name = [0_u8; 17];
    // SAFETY: a thread's name has at most 16 bytes.
    unsafe { libc::prctl(libc::PR_GET_NAME, name.as_mut_ptr()) };
    CStr::from_bytes_until_nul(&name).map(|name| text::from_bytes(name.to_bytes())).unwrap_or_default()
}

fn on_driver_thread(crash: &Crash, frames: &[Frame], signal: &'static str, address: Option<u64>) -> Option<()> {
    let modules: Vec<_> = frames.iter().map(|frame| Module::of_code(frame.code)).collect();
    let (outermost, thread) =
        (modules.iter().rfind(|module| !module.as_ref().is_some_and(is_c_library))?, thread_name());
    // The frames end early in a shader that was compiled for the processor.
    let is_drivers = outermost.as_ref().map_or(thread.starts_with("llvmpipe-"), is_driver);
    if !is_drivers || modules.iter().flatten().any(|module| module.position == 0) {
        return None;
    }
    let last = pages::word(GL_THREAD.load(Relaxed) as u64).and_then(|word| LastCall(word).command());
    let mut calls: Vec<_> = last_call::recent().filter_map(report::recall_call).collect();
    if calls.is_empty() {
        calls.extend(last.map(|command| command.name().into()));
    }
    let labels = std::iter::once("the last call").chain(std::iter::repeat("before that"));
    let notes = address.into_iter().flat_map(|address| fault_notes(address, &[]));
    let notes = notes.chain(labels.zip(calls).map(|(label, call)| format!("{label}: {call}")));
    let name = last.map_or("no call", Command::name);
    let occasion = Occasion::without_arguments(name, Site::only(frames.first()?.code + 1, name));
    let violation = Violation::from(DriverThread { signal, thread }).with_notes(notes);
    report::raise_last(crash.process, &violation, &occasion, Details::default());
    Some(())
}
