//! glvet's allocator: the C library's, until a crash may have left that one locked or damaged.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

struct Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

/// What is left of the reserve, or zeros while it is not in use.
static NEXT: AtomicUsize = AtomicUsize::new(0);
static END: AtomicUsize = AtomicUsize::new(0);

/// From now on, memory comes straight from the kernel and is never freed. The process must have one thread.
pub fn leave_the_heap() {
    NEXT.store(1, Relaxed);
}

fn is_on_heap() -> bool {
    NEXT.load(Relaxed) == 0
}

/// Zeroed memory, or null.
pub fn map(bytes: usize) -> *mut u8 {
    let (access, kind) = (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANONYMOUS);
    // SAFETY: a new mapping disturbs nothing.
    let start = unsafe { libc::mmap(std::ptr::null_mut(), bytes, access, kind, -1, 0) };
    if start == libc::MAP_FAILED { std::ptr::null_mut() } else { start.cast() }
}

#[cold]
fn from_reserve(layout: Layout) -> *mut u8 {
    const STEP: usize = 4 << 20;
    let room = layout.size() + layout.align();
    if NEXT.load(Relaxed).saturating_add(room) > END.load(Relaxed) {
        let fresh = map(room.max(STEP));
        if fresh.is_null() {
            return fresh;
        }
        NEXT.store(fresh as usize, Relaxed);
        END.store(fresh as usize + room.max(STEP), Relaxed);
    }
    NEXT.fetch_add(room, Relaxed).next_multiple_of(layout.align()) as *mut u8
}

// SAFETY: the reserve hands out each byte once, aligned and zeroed, and none of it reaches `System`.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise.
        if is_on_heap() { unsafe { System.alloc(layout) } } else { from_reserve(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise.
        if is_on_heap() { unsafe { System.alloc_zeroed(layout) } } else { from_reserve(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        if is_on_heap() {
            // SAFETY: the caller's promise.
            unsafe { System.dealloc(block, layout) };
        }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller's promise, and a new block overlaps no other.
        unsafe {
            if is_on_heap() {
                return System.realloc(block, layout, size);
            }
            let moved = from_reserve(Layout::from_size_align_unchecked(size, layout.align()));
            if !moved.is_null() {
                moved.copy_from_nonoverlapping(block, size.min(layout.size()));
            }
            moved
        }
    }
}
