//! The stack of the thread that crashed, read from the copy of the process.

use crate::driver::Module;
use crate::system::pages;
use std::ffi::{c_int, c_void};

#[derive(Clone, Copy)]
pub struct Frame {
    /// An address within the instruction that was running.
    pub code: usize,
    pub stack_pointer: usize,
    pub rbp: usize,
    /// Where its registers are, if a signal interrupted it.
    pub interrupted: Option<usize>,
}

/// From the frame whose registers a handler got, outwards. The list ends early at code that was made at run time.
pub fn from_signal(interrupted: usize) -> Vec<Frame> {
    const MAX_FRAMES: usize = 256;
    const RBP: c_int = 6;
    unsafe extern "C" {
        fn _Unwind_Backtrace(visit: extern "C" fn(*mut c_void, &mut Vec<Frame>) -> c_int, frames: *mut c_void)
        -> c_int;
        fn _Unwind_GetIPInfo(frame: *mut c_void, is_interrupted: *mut c_int) -> usize;
        fn _Unwind_GetCFA(frame: *mut c_void) -> usize;
        fn _Unwind_GetGR(frame: *mut c_void, register: c_int) -> usize;
    }
    extern "C" fn visit(frame: *mut c_void, frames: &mut Vec<Frame>) -> c_int {
        let mut is_interrupted = 0;
        // SAFETY: the frame is the unwinder's own.
        let (address, stack_pointer) =
            unsafe { (_Unwind_GetIPInfo(frame, &raw mut is_interrupted), _Unwind_GetCFA(frame)) };
        // The registers lie just above the address that the handler returns to.
        let interrupted = frames.last().filter(|_| is_interrupted != 0).map(|trampoline| trampoline.stack_pointer);
        if address != 0 || interrupted.is_some() {
            // SAFETY: as above. Every frame has this register, since callees must keep it.
            let rbp = unsafe { _Unwind_GetGR(frame, RBP) };
            frames.push(Frame { code: address - usize::from(interrupted.is_none()), stack_pointer, rbp, interrupted });
        }
        // The unwinder looks at code for which it has no table, and would fault where there is none.
        c_int::from(
            frames.len() == MAX_FRAMES || pages::word(address as u64).is_none() && Module::of_code(address).is_none(),
        )
    }
    let mut frames = Vec::new();
    // SAFETY: the kernel has put the handler's return address below the registers, and `visit` takes the list.
    unsafe { as_if_called_from(interrupted - 8, 0, &mut || _ = _Unwind_Backtrace(visit, (&raw mut frames).cast())) };
    frames.into_iter().skip_while(|frame: &Frame| frame.interrupted.is_none()).collect()
}

/// The frame pointer of the function whose return address is at `slot`, for when the unwinder cannot get there.
/// Whichever callee first needed the register has saved it below.
pub fn guess_rbp(slot: usize) -> usize {
    const SEARCHED_WORDS: usize = 512;
    const MAX_FRAME: usize = 1 << 20;
    let word = |address: usize| pages::word(address as u64).map(|word| word as usize);
    let is_frame = |&rbp: &usize| {
        (slot..slot + MAX_FRAME).contains(&rbp)
            && rbp.is_multiple_of(16)
            && word(rbp + 8).and_then(Module::of_code).is_some()
    };
    (1..SEARCHED_WORDS).filter_map(|index| word(slot - 8 * index)).find(is_frame).unwrap_or(0)
}

/// Runs `work` so that an unwinder which leaves it goes on from the return address at `slot`.
///
/// # Safety
/// `slot` must hold a return address, and `work` must not unwind.
pub unsafe fn as_if_called_from(slot: usize, rbp: usize, mut work: &mut dyn FnMut()) {
    extern "C" fn run(work: *mut c_void) {
        // SAFETY: it is the reference that was passed below.
        unsafe { (*work.cast::<&mut dyn FnMut()>())() }
    }
    /// # Safety
    /// As for the function around it, and `work` must be what `run` expects.
    #[unsafe(naked)]
    unsafe extern "C" fn splice(work: *mut c_void, slot: usize, rbp: usize) {
        std::arch::naked_asm!(
            ".cfi_startproc",
            "push rbx",
            "push rbp",
            "push rax",
            "mov rbx, rsi",
            "mov rbp, rdx",
            ".cfi_def_cfa rbx, 8",
            "call {run}",
            "pop rax",
            "pop rbp",
            "pop rbx",
            "ret",
            ".cfi_endproc",
            run = sym run,
        )
    }
    // SAFETY: the caller's promise.
    unsafe { splice((&raw mut work).cast(), slot, rbp) }
}
