//! The stack of the thread that crashed, read from the copy of the process.

use crate::driver::Module;
use crate::system::cpu::{self, FRAME_POINTER, RETURN_SLOT, Trap};
use crate::system::pages;
use std::ffi::{c_int, c_void};

#[derive(Clone, Copy)]
pub struct Frame {
    /// An address within the instruction that was running.
    pub code: usize,
    pub stack_pointer: usize,
    pub frame_pointer: usize,
    /// Where its registers are, if a signal interrupted it.
    pub interrupted: Option<usize>,
}

impl Frame {
    pub fn trap(&self) -> Option<Trap> {
        // SAFETY: the unwinder has just read these registers.
        self.interrupted.map(|registers| unsafe { Trap::of(registers) })
    }
}

/// From the frame whose registers a handler got, outwards. The list ends early at code that was made at run time.
pub fn from_signal(interrupted: usize) -> Vec<Frame> {
    const MAX_FRAMES: usize = 256;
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
            let frame_pointer = unsafe { _Unwind_GetGR(frame, FRAME_POINTER) };
            frames.push(Frame {
                code: address - usize::from(interrupted.is_none()),
                stack_pointer,
                frame_pointer,
                interrupted,
            });
        }
        // The unwinder looks at code for which it has no table, and would fault where there is none.
        c_int::from(
            frames.len() == MAX_FRAMES || pages::word(address as u64).is_none() && Module::of_code(address).is_none(),
        )
    }
    let mut frames = Vec::new();
    // SAFETY: the kernel has put the handler's return address below the registers, and `visit` takes the list.
    unsafe {
        cpu::as_if_called_from(interrupted - RETURN_SLOT, 0, &mut || {
            _ = _Unwind_Backtrace(visit, (&raw mut frames).cast())
        })
    };
    frames.into_iter().skip_while(|frame: &Frame| frame.interrupted.is_none()).collect()
}

/// The frame pointer of the function whose return address is at `slot`, for when the unwinder cannot get there.
/// Whichever callee first needed the register has saved it below.
pub fn guess_frame_pointer(slot: usize) -> usize {
    const SEARCHED_WORDS: usize = 512;
    const MAX_FRAME: usize = 1 << 20;
    let word = |address: usize| pages::word(address as u64).map(|word| word as usize);
    let is_frame = |&frame_pointer: &usize| {
        (slot..slot + MAX_FRAME).contains(&frame_pointer)
            && frame_pointer.is_multiple_of(16)
            && word(frame_pointer + RETURN_SLOT).and_then(Module::of_code).is_some()
    };
    (1..SEARCHED_WORDS).filter_map(|index| word(slot - size_of::<usize>() * index)).find(is_frame).unwrap_or(0)
}
