//! All of glvet's assembly, and all that it knows of the processor and its ABI. A port writes this file again.

use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
use std::arch::{asm, naked_asm};
use std::ffi::{CStr, c_int, c_void};

pub const PAGE: u64 = 4096;
/// The folder of libraries on Debian and its kin.
pub const MULTIARCH: &str = "x86_64-linux-gnu";
/// Every glibc has the loader's functions under this version.
pub const FIRST_GLIBC: &CStr = c"GLIBC_2.2.5";
/// `rbp`, as the unwinder numbers it.
pub const FRAME_POINTER: c_int = 6;
/// How far below a caller's stack pointer the return address lies, and above a frame pointer.
pub const RETURN_SLOT: usize = 8;

/// Declares zeroed initial-exec storage, which takes one load and is safe in a signal handler. Rust's `thread_local!`
/// in a shared library calls `__tls_get_addr` each time, which would double glvet's cost on a cheap call.
macro_rules! declare_thread_local {
    ($name:literal, $type:ty) => {
        std::arch::global_asm!(
            concat!(".pushsection .tbss.", $name, ",\"awT\",@nobits"),
            ".balign {align}",
            concat!(".globl ", $name),
            concat!(".hidden ", $name),
            concat!(".type ", $name, ",@tls_object"),
            concat!($name, ": .zero {size}"),
            ".popsection",
            align = const align_of::<$type>(),
            size = const size_of::<$type>(),
        );
    };
}

/// The [`ThreadLocal`] that was declared with this name.
macro_rules! find_thread_local {
    ($name:literal) => {{
        let offset;
        // SAFETY: this reads a constant of the loader's, which is the offset of a thread-local.
        unsafe {
            std::arch::asm!(
                concat!("mov {0}, qword ptr [rip + ", $name, "@GOTTPOFF]"),
                out(reg) offset,
                options(nostack, nomem, preserves_flags),
            );
            $crate::system::cpu::ThreadLocal::at(offset)
        }
    }};
}

/// Where each thread has its copy of a variable.
#[derive(Clone, Copy)]
pub struct ThreadLocal(usize);

impl ThreadLocal {
    /// # Safety
    /// It must be the offset of a thread-local of at least a word.
    #[inline(always)]
    pub unsafe fn at(offset: usize) -> Self {
        Self(offset)
    }

    #[inline(always)]
    pub fn address(self) -> usize {
        let base: usize;
        // SAFETY: the ABI keeps the thread pointer there.
        unsafe { asm!("mov {0}, qword ptr fs:0", out(reg) base, options(nostack, pure, readonly, preserves_flags)) };
        base.wrapping_add(self.0)
    }

    #[inline(always)]
    pub fn first_word(self) -> usize {
        let word;
        // SAFETY: this reads the thread's own variable.
        unsafe {
            asm!("mov {0}, qword ptr fs:[{0}]", inout(reg) self.0 => word, options(nostack, pure, readonly, preserves_flags))
        };
        word
    }

    /// # Safety
    /// The word must be a valid value of the variable.
    #[inline(always)]
    pub unsafe fn set_first_word(self, word: u64) {
        // SAFETY: this writes the thread's own variable.
        unsafe { asm!("mov qword ptr fs:[{0}], {1}", in(reg) self.0, in(reg) word, options(nostack, preserves_flags)) };
    }
}

/// What [`answer_or_jump`] is to do. It is returned in two registers.
#[repr(C)]
pub struct Decision {
    pub answer: *mut c_void,
    /// The function to pass the call on to, or zero to return `answer`.
    pub pass_to: usize,
}

/// The body of a naked function of at most two arguments. `$decide` gets them and the return address, and gives a
/// [`Decision`]. A call that is passed on leaves by a jump, so that no frame of glvet's stays on the stack.
macro_rules! answer_or_jump {
    ($decide:ident) => {
    std::arch::naked_asm!(
        ".cfi_startproc",
        "mov rdx, [rsp]",
        "sub rsp, 24",
        ".cfi_adjust_cfa_offset 24",
        "mov [rsp], rdi",
        "mov [rsp + 8], rsi",
        "call {decide}",
        "mov rdi, [rsp]",
        "mov rsi, [rsp + 8]",
        "add rsp, 24",
        ".cfi_adjust_cfa_offset -24",
        "test rdx, rdx",
        "jz 2f",
        "jmp rdx",
        "2: ret",
        ".cfi_endproc",
        decide = sym $decide,
    )
    };
}

pub const STAND_IN_BYTES: usize = 16;

/// Defines `glvet_stand_ins`: one piece of code for each of `$slots`, which hold a function and then a name.
///
/// Each marks the context that is the first word of the thread-local `$thread`, and jumps to its function. At the given
/// offsets it sets `$bit`, counts a call, and leaves the name and the return address.
macro_rules! stand_ins {
    ($slots:ident: [$slot:ty; $count:expr], $thread:literal, $modes:expr, $bit:expr, $calls:expr, $name:expr, $site:expr) => {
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
            concat!("2: mov r10, qword ptr [rip + ", $thread, "@GOTTPOFF]"),
            "mov r10, qword ptr fs:[r10]",
            "test r10, r10",
            "jz 3f",
            "or byte ptr [r10 + {modes}], {bit}",
            "inc dword ptr [r10 + {calls}]",
            "mov rax, [r11 + 8]",
            "mov [r10 + {name}], rax",
            "mov rax, [rsp]",
            "mov [r10 + {site}], rax",
            "3: jmp qword ptr [r11]",
            ".popsection",
            count = const $count,
            bytes = const $crate::system::cpu::STAND_IN_BYTES,
            slots = sym $slots,
            slot_bytes = const size_of::<$slot>(),
            modes = const $modes,
            bit = const $bit,
            calls = const $calls,
            name = const $name,
            site = const $site,
        );
    };
}

pub(crate) use {answer_or_jump, declare_thread_local, find_thread_local, stand_ins};

/// Calls a function that takes any arguments, and gives the place of its return address.
///
/// # Safety
/// The function must do no more with its arguments than copy them.
#[inline(always)]
pub unsafe fn call_with_any_arguments(function: *mut c_void) -> usize {
    let stack_pointer: usize;
    // SAFETY: the caller's promise, and there is room for the arguments that go on the stack.
    unsafe {
        asm!(
            "sub rsp, 256",
            "mov r12, rsp",
            "call {function}",
            "add rsp, 256",
            function = in(reg) function,
            out("r12") stack_pointer,
            clobber_abi("C"),
        );
    }
    stack_pointer - RETURN_SLOT
}

/// Calls `function`, and tells an unwinder that the stack ends here.
///
/// # Safety
/// As for `function`.
#[unsafe(naked)]
pub unsafe extern "C" fn call_as_outermost(function: unsafe extern "C" fn() -> c_int) -> c_int {
    naked_asm!(".cfi_startproc", ".cfi_undefined rip", "push rax", "call rdi", "pop rcx", "ret", ".cfi_endproc")
}

/// Runs `work` so that an unwinder which leaves it goes on from the return address at `slot`.
///
/// # Safety
/// `slot` must hold a return address, and `work` must not unwind.
pub unsafe fn as_if_called_from(slot: usize, frame_pointer: usize, mut work: &mut dyn FnMut()) {
    extern "C" fn run(work: *mut c_void) {
        // SAFETY: it is the reference that was passed below.
        unsafe { (*work.cast::<&mut dyn FnMut()>())() }
    }
    /// # Safety
    /// As for the function around it, and `work` must be what `run` expects.
    #[unsafe(naked)]
    unsafe extern "C" fn splice(work: *mut c_void, slot: usize, frame_pointer: usize) {
        naked_asm!(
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
    unsafe { splice((&raw mut work).cast(), slot, frame_pointer) }
}

/// Stops in a debugger. It leaves fewer frames above the caller's than `raise` would.
#[inline(always)]
pub fn breakpoint() {
    // SAFETY: it only traps.
    unsafe { asm!("int3", "nop", options(nomem, nostack)) };
}

#[inline(always)]
pub fn prefetch<T>(address: *const T) {
    // SAFETY: every x86-64 processor has the instruction, and it never faults.
    unsafe { _mm_prefetch::<_MM_HINT_T0>(address.cast()) };
}

/// The length of a direct call or jump.
pub const BRANCH_BYTES: usize = 5;

#[derive(Clone, Copy)]
pub enum Branch {
    Call = 0xE8,
    Jump = 0xE9,
}

impl Branch {
    /// Where `code`, which ends at `end`, leads if it is such a branch.
    pub fn target(self, [opcode, distance @ ..]: [u8; BRANCH_BYTES], end: usize) -> Option<usize> {
        (opcode == self as u8).then(|| end.wrapping_add_signed(i32::from_le_bytes(distance) as isize))
    }
}

/// The addresses that `code`, which ends at `end`, may load from and not test for null at once, the last first. Where its
/// instructions start is not known, so some are of none.
pub fn loaded_addresses(code: &[u8], end: usize) -> impl Iterator<Item = usize> {
    let loads = code.array_windows::<6>().enumerate().rev().filter(|(start, [opcode, operand, ..])| {
        // A `mov` to a register or a `call`, with an operand relative to the instruction pointer, and no `test` after it.
        matches!(opcode, 0x8B | 0xFF) && operand & 0xC7 == 5 && !matches!(code[start + 6..], [0x48 | 0x4D, 0x85, ..])
    });
    loads.map(move |(start, [_, _, distance @ ..])| {
        (end - code.len() + start + 6).wrapping_add_signed(i32::from_le_bytes(*distance) as isize)
    })
}

/// The processor's last exception on a thread, as the kernel has noted it for a handler.
#[derive(Clone, Copy)]
pub struct Trap {
    number: i64,
    address: u64,
}

impl Trap {
    const INVALID_INSTRUCTION: i64 = 6;
    const PROTECTION_FAULT: i64 = 13;
    const PAGE_FAULT: i64 = 14;

    /// # Safety
    /// `interrupted` must be the address of the registers that a handler got.
    pub unsafe fn of(interrupted: usize) -> Self {
        // SAFETY: the caller's promise.
        let registers = unsafe { (*(interrupted as *const libc::ucontext_t)).uc_mcontext.gregs };
        Self { number: registers[libc::REG_TRAPNO as usize], address: registers[libc::REG_CR2 as usize] as u64 }
    }

    pub fn is_fault(self) -> bool {
        matches!(self.number, Self::INVALID_INSTRUCTION | Self::PROTECTION_FAULT | Self::PAGE_FAULT)
    }

    pub fn address(self) -> Option<u64> {
        (self.number == Self::PAGE_FAULT).then_some(self.address)
    }
}
