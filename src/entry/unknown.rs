//! Stand-ins for commands that are newer than glvet.
//!
//! Their signatures are not known, so a stand-in cannot wait for its call to return. It leaves a mark
//! in the context and jumps to the driver, and the next call that glvet sees clears up.

use crate::context::{Context, mode};
use crate::driver::Function;
use crate::state::unknown::UnknownCalls;
use crate::system::cpu::{self, STAND_IN_BYTES};
use parking_lot::Mutex;
use std::ffi::CStr;
use std::mem::offset_of;
use std::sync::atomic::{AtomicPtr, AtomicUsize, Ordering::Release};

/// GLX answers for any name, and loaders ask for a few hundred that no registry has.
const STAND_INS: usize = 1024;

#[repr(C)]
struct Slot {
    function: AtomicUsize,
    name: AtomicPtr<&'static str>,
}

static SLOTS: [Slot; STAND_INS] =
    [const { Slot { function: AtomicUsize::new(0), name: AtomicPtr::new(std::ptr::null_mut()) } }; _];

cpu::stand_ins!(
    SLOTS: [Slot; STAND_INS],
    "glvet_thread",
    offset_of!(Context, modes),
    mode::AFTER_UNKNOWN,
    offset_of!(Context, unknown) + offset_of!(UnknownCalls, count),
    offset_of!(Context, unknown) + offset_of!(UnknownCalls, last_name),
    offset_of!(Context, unknown) + offset_of!(UnknownCalls, last_site)
);

unsafe extern "C" {
    static glvet_stand_ins: u8;
}

/// `None` if the name is not a GL command's, or if the stand-ins have run out.
pub fn stand_in(name: &CStr, real: Function) -> Option<usize> {
    static TAKEN: Mutex<Vec<(&str, usize)>> = Mutex::new(Vec::new());
    let is_command = matches!(name.to_bytes(), [b'g', b'l', b'A'..=b'W' | b'Y' | b'Z', ..]);
    let wanted = (name.to_str().ok().filter(|_| is_command)?, real.address());
    let mut taken = TAKEN.lock();
    let index = taken.iter().position(|known| *known == wanted).unwrap_or(taken.len());
    let slot = SLOTS.get(index)?;
    if index == taken.len() {
        let name = Box::leak(Box::new(&*wanted.0.to_owned().leak()));
        taken.push((name, real.address()));
        slot.name.store(name, Release);
        slot.function.store(real.address(), Release);
    }
    Some(&raw const glvet_stand_ins as usize + index * STAND_IN_BYTES)
}
