//! Facts about glibc that no header states.

pub const LIBRARY: &[u8] = b"libc.so.6";
/// It is a library of its own before version 2.34.
pub const THREAD_LIBRARY: &[u8] = b"libpthread.so.0";
/// `pthread_getspecific` answers NULL for one that is not in use.
pub const THREAD_KEYS: libc::pthread_key_t = 1024;

/// The layout of `malloc`'s memory.
pub mod heap {
    /// A chunk starts with the last word of the block before it, and then has its own size and three flags.
    pub const HEADER: u64 = 2 * WORD;
    pub const WORD: u64 = size_of::<usize>() as u64;
    pub const MIN_CHUNK: u64 = 4 * WORD;
    pub const FLAGS: u64 = 7;
    pub const PREVIOUS_IN_USE: u64 = 1;
    pub const IS_MAPPED: u64 = 2;
    /// A block with pages to itself is larger.
    pub const MIN_MAPPED: u64 = 128 << 10;
    /// The heaps of other threads lie at multiples of this.
    pub const THREAD_HEAP: u64 = 64 << 20;
    /// The size of such a heap's header, before version 2.35 and since. Its arena follows that of the first.
    pub const THREAD_HEAP_HEADERS: [u64; 2] = [4 * WORD, 6 * WORD];
    pub const ARENA_BYTES: u64 = 2200;
}
