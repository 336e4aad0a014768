//! Whether the memory that a call will use is there.

use super::heap;
use crate::driver::{self, Module};
use crate::report;
use crate::system::cpu::PAGE;
use crate::system::pages;
use glvet_core::rules::Violation;
use glvet_core::rules::memory::overrun::{Barrier, overrun};
use glvet_core::rules::memory::span::Span;
use glvet_core::rules::vertex::LOWEST_ADDRESS;
use std::ops::Range;
use std::sync::{LazyLock, OnceLock};

pub fn first_overrun(spans: &[Span]) -> Option<Violation> {
    // NULL and offsets into buffers have rules of their own.
    spans.iter().filter(|span| span.pointer >= LOWEST_ADDRESS && span.length.is_some()).find_map(check)
}

/// For the default level.
pub fn may_overrun_heap(spans: &[Span]) -> bool {
    spans.iter().any(|span| span.length.is_some() && heap::may_be_overrun_by(&(span.start()..span.end())))
}

fn check(span: &Span) -> Option<Violation> {
    // What lies in a long gap may be anything, since a stride can lead from one allocation to another.
    let range = span.start()..if span.gap < PAGE { span.end() } else { span.start() + 1 };
    if is_surely_there(&range) {
        return None;
    }
    // Collectors and emulators leave pages out on purpose, and supply them at the fault.
    let fault = pages::first_fault(range.clone(), span.access);
    if fault.is_some() && handles_faults() {
        return first_barrier(span, &range).map(|(end, barrier)| overrun(span, end - range.start, barrier));
    }
    let (end, barrier) = first_barrier(span, &range).or(fault.map(|fault| (fault, Barrier::Page)))?;
    Some(overrun(span, end - range.start, barrier).crashing_if(fault.is_some() && span.is_needed))
}

/// For the stack, the program's own variables and small parts of the main heap, with no system call.
fn is_surely_there(range: &Range<u64>) -> bool {
    static VARIABLES: LazyLock<Vec<Range<usize>>> =
        LazyLock::new(|| Module::all().into_iter().next().map(|main| main.data).unwrap_or_default());
    let bytes = range.start as usize..range.end as usize;
    let is_variable = || VARIABLES.iter().any(|data| data.start <= bytes.start && bytes.end <= data.end);
    sanitizer().is_none() && (report::is_on_own_stack(&bytes) || is_variable() || heap::surely_holds(range))
}

/// Where the allocator or the sanitizer says that the memory ends.
fn first_barrier(span: &Span, range: &Range<u64>) -> Option<(u64, Barrier)> {
    /// No two allocations are closer together.
    const HEADER: u64 = 8;
    let is_one_piece = span.gap < HEADER || span.rows.is_some() || range.end - range.start > 4 * span.gap;
    let range = Some(range).filter(|_| is_one_piece)?;
    let poisoned = first_poisoned(range).map(|address| (address, Barrier::Sanitizer));
    poisoned
        .or_else(|| heap::block_overrun_by(range).map(|block| (block.end, Barrier::Allocation { slack: block.slack })))
}

type Ask = unsafe extern "C" fn(u64, u64) -> u64;

fn sanitizer() -> Option<Ask> {
    static ASK: OnceLock<Option<Ask>> = OnceLock::new();
    let find = || driver::first_definition(c"__asan_region_is_poisoned");
    // SAFETY: that is the function's signature.
    *ASK.get_or_init(|| find().map(|function| unsafe { function.cast() }))
}

fn first_poisoned(range: &Range<u64>) -> Option<u64> {
    /// The sanitizer reads its shadow of the whole range, which must stay within the memory that it covers.
    const MAX_BYTES: u64 = 1 << 30;
    let ask = sanitizer().filter(|_| pages::read(range.start, &mut [0]))?;
    // SAFETY: it reads only the sanitizer's own memory.
    Some(unsafe { ask(range.start, (range.end - range.start).min(MAX_BYTES)) }).filter(|found| range.contains(found))
}

fn handles_faults() -> bool {
    // SAFETY: all zeros is a valid action, and this only reads the signal's. It is the program's view of it.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(libc::SIGSEGV, std::ptr::null(), &raw mut action);
        action.sa_sigaction != libc::SIG_DFL
    }
}
