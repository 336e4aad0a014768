//! Finding the block of glibc's heap that holds an address, from the heap's own headers.
//!
//! Nothing follows `malloc`, so allocations cost no time and no memory. Any data can look like a header, so a
//! block counts only if the chain of sizes from the start of its heap leads to it.

use crate::driver::{self, Module};
use crate::system::cpu::PAGE;
use crate::system::glibc::{self, heap::*};
use crate::system::pages;
use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// For a range that starts within a block.
const MIN_BYTES_TO_WALK: u64 = 16 << 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Block {
    pub end: u64,
    /// At most so many of its bytes were not asked for.
    pub slack: u64,
}

/// The block in which the range starts, if it is certain that the range goes beyond it.
pub fn block_overrun_by(range: &Range<u64>) -> Option<Block> {
    /// A chunk is looked at for so many bytes of the range, which keeps the walk in proportion to the call.
    const BYTES_FOR_A_STEP: u64 = 64;
    if !is_glibc() {
        return None;
    }
    let is_short = |block: &Block| block.end < range.end;
    let header = range.start.is_multiple_of(HEADER).then(|| pages::word(range.start.wrapping_sub(WORD))).flatten();
    if let Some(block) = header.and_then(|header| mapped_block(range.start, header)) {
        return Some(block).filter(is_short);
    }
    let length = range.end - range.start;
    let steps = match header.filter(|&header| is_size(header) && header < THREAD_HEAP) {
        Some(header) if (header & !FLAGS) - WORD >= length => return None,
        Some(header) if pages::word(range.start + (header & !FLAGS) - WORD).is_some_and(follows_a_block) => u64::MAX,
        _ if length < MIN_BYTES_TO_WALK => return None,
        _ => length / BYTES_FOR_A_STEP,
    };
    let heap = main_heap().filter(|heap| heap.contains(&range.start)).or_else(|| thread_heap(range.start))?;
    let block = walk(&heap, range.start, steps).filter(is_short)?;
    // Another thread may have changed the heap under the first walk.
    (walk(&heap, range.start, steps) == Some(block)).then_some(block)
}

/// The same with no system call, which a sandbox might punish. It knows only the main heap.
pub fn may_be_overrun_by(range: &Range<u64>) -> bool {
    room_in_main_heap(range).is_some_and(|room| room < range.end - range.start)
}

/// Whether the range is mapped, and [`block_overrun_by`] would find nothing. This too makes no system call.
pub fn surely_holds(range: &Range<u64>) -> bool {
    let length = range.end - range.start;
    let fits = || room_in_main_heap(range).map_or(length < MIN_BYTES_TO_WALK, |room| room >= length);
    is_in_main_heap(range.start) && is_in_main_heap(range.end) && !range.start.is_multiple_of(PAGE) && fits()
}

fn is_in_main_heap(address: u64) -> bool {
    let floor = FLOOR.load(Relaxed);
    // SAFETY: this moves nothing.
    floor != 0 && (floor..unsafe { libc::sbrk(0) } as u64).contains(&address) && is_glibc()
}

/// The size of the block that seems to start where the range does.
fn room_in_main_heap(range: &Range<u64>) -> Option<u64> {
    let address = range.start;
    // A program may protect pages of the heap, so only a page that the call itself will use is read.
    let is_on_used_page = !range.is_empty() && !address.is_multiple_of(PAGE);
    (address.is_multiple_of(HEADER) && is_on_used_page && is_in_main_heap(address)).then_some(())?;
    // SAFETY: the header is on the same page as the first byte that the program has passed to GL.
    let header = unsafe { ((address - WORD) as *const u64).read_volatile() };
    is_size(header).then(|| (header & !FLAGS) - WORD)
}

/// The address of an early block, or zero.
static FLOOR: AtomicU64 = AtomicU64::new(0);

/// For when the library is loaded, and the heap is still nearly empty.
pub fn note_floor() {
    let early = Box::new(0_u64);
    FLOOR.store(std::ptr::from_ref(std::hint::black_box(&*early)) as u64, Relaxed);
}

fn is_glibc() -> bool {
    static IS_GLIBC: OnceLock<bool> = OnceLock::new();
    *IS_GLIBC.get_or_init(|| {
        driver::first_definition(c"malloc")
            .and_then(|malloc| Module::of_code(malloc.address()))
            .is_some_and(|module| module.file_name() == glibc::LIBRARY)
    })
}

fn is_size(header: u64) -> bool {
    header & (8 | IS_MAPPED) == 0 && header >= MIN_CHUNK
}

fn follows_a_block(header: u64) -> bool {
    is_size(header) && header & PREVIOUS_IN_USE != 0
}

/// A large block has whole pages to itself.
fn mapped_block(address: u64, header: u64) -> Option<Block> {
    let is_likely = address % PAGE == HEADER && header % PAGE == IS_MAPPED && header > MIN_MAPPED;
    let chunk = is_likely.then(|| address - HEADER).filter(|&chunk| pages::word(chunk) == Some(0))?;
    Some(Block { end: chunk.checked_add(header - IS_MAPPED)?, slack: PAGE + HEADER })
}

/// From its first chunk to its end.
fn main_heap() -> Option<Range<u64>> {
    static START: OnceLock<Option<u64>> = OnceLock::new();
    let start = START.get_or_init(|| {
        const START_BRK_AFTER_NAME: usize = 44;
        let status = std::fs::read("/proc/self/stat").ok()?;
        let status = String::from_utf8_lossy(&status);
        status.rsplit_once(") ")?.1.split(' ').nth(START_BRK_AFTER_NAME)?.parse().ok()
    });
    // SAFETY: this moves nothing.
    Some(start.filter(|&start| start != 0)?.next_multiple_of(HEADER)..unsafe { libc::sbrk(0) } as u64)
}

/// Its header holds its arena, the heap before it, its size and its accessible size.
fn thread_heap(address: u64) -> Option<Range<u64>> {
    let base = address - address % THREAD_HEAP;
    let [arena, _, size, accessible] = [0, 1, 2, 3].map(|field| pages::word(base + field * WORD));
    let (arena, size, accessible) = (arena?, size?, accessible?);
    let header = Some(arena % THREAD_HEAP).filter(|header| THREAD_HEAP_HEADERS.contains(header))?;
    let first = if arena - header == base { (arena + ARENA_BYTES).next_multiple_of(HEADER) } else { base + header };
    let is_sound = size.is_multiple_of(PAGE) && size <= accessible && accessible <= THREAD_HEAP;
    Some(first..base + size).filter(|heap| is_sound && heap.contains(&address))
}

/// The block in use that holds `address`.
fn walk(heap: &Range<u64>, address: u64, steps: u64) -> Option<Block> {
    let (mut page, mut bytes) = (0, [0; PAGE as usize]);
    let mut header_of = |chunk: u64| {
        let (wanted, offset) = (chunk - chunk % PAGE, (chunk % PAGE + WORD) as usize);
        if std::mem::replace(&mut page, wanted) != wanted && !pages::read(wanted, &mut bytes) {
            return None;
        }
        Some(u64::from_ne_bytes(*bytes[offset..].first_chunk()?)).filter(|&header| is_size(header))
    };
    let mut chunk = heap.start;
    for _ in 0..steps {
        let next = chunk.checked_add(header_of(chunk)? & !FLAGS).filter(|&next| next < heap.end)?;
        if address < next + WORD {
            let is_in_use = address >= chunk + HEADER && follows_a_block(header_of(next)?);
            return is_in_use.then_some(Block { end: next + WORD, slack: MIN_CHUNK - 1 });
        }
        chunk = next;
    }
    None
}
