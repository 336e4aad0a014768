//! Stand-ins for commands that are newer than glvet.
//!
//! Their signatures are not known, so a stand-in cannot wait for its call to return. It leaves a mark
//! in the context and jumps to the driver, and the next call that glvet sees clears up.

use crate::context::{Context, mode};
use crate::driver::Function;
use crate::state::unknown::UnknownCalls;
use parking_lot::Mutex;
use std::ffi::CStr;
use std::mem::offset_of;
use std::sync::atomic::{AtomicPtr, AtomicUsize, Ordering::Release};

/// GLX answers for any name, and loaders ask for a few hundred that no registry has.
const STAND_INS: usize = 1024;
const STAND_IN_BYTES: usize = 16;

#[repr(C)]
struct Slot {
    function: AtomicUsize,
    name: AtomicPtr<&'static str>,
}

static SLOTS: [Slot; STAND_INS] =
    [const { Slot { function: AtomicUsize::new(0), name: AtomicPtr::new(std::ptr::null_mut()) } }; _];

// No GL command takes an argument in rax, r10 or r11.
std::arch::global_asm!(
    ".pushsection .text.glvet_stand_ins,\"ax\",@progbits",
    ".globl glvet_stand_ins",
    ".hidden glvet_stand_ins",
    ".balign {bytes}",
    "glvet_stand_ins:",
    ".set glvet_slot, 0",
    ".rept {count}",
    "lea r11, [rip + {slots} + glvet_slot]",
    "jmp 2f",
    ".balign {bytes}",
    ".set glvet_slot, glvet_slot + {slot_bytes}",
    ".endr",
    "2: mov r10, qword ptr [rip + glvet_thread@GOTTPOFF]",
    "mov r10, qword ptr fs:[r10]",
    "test r10, r10",
    "jz 3f",
    "or byte ptr [r10 + {modes}], {after_unknown}",
    "inc dword ptr [r10 + {calls}]",
    "mov rax, [r11 + 8]",
    "mov [r10 + {name}], rax",
    "mov rax, [rsp]",
    "mov [r10 + {site}], rax",
    "3: jmp qword ptr [r11]",
    ".popsection",
    count = const STAND_INS,
    bytes = const STAND_IN_BYTES,
    slots = sym SLOTS,
    slot_bytes = const size_of::<Slot>(),
    modes = const offset_of!(Context, modes),
    after_unknown = const mode::AFTER_UNKNOWN,
    calls = const offset_of!(Context, unknown) + offset_of!(UnknownCalls, count),
    name = const offset_of!(Context, unknown) + offset_of!(UnknownCalls, last_name),
    site = const offset_of!(Context, unknown) + offset_of!(UnknownCalls, last_site),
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
