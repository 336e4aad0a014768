//! Looking at the process's memory through the kernel, so that a bad address is no crash.

use super::cpu::PAGE;
use glvet_core::rules::memory::Access;
use std::ops::Range;

/// Copies the pieces one after another until one cannot be read, and gives the number of bytes copied.
fn gather(pieces: &[libc::iovec], into: &mut [u8]) -> usize {
    let local = libc::iovec { iov_base: into.as_mut_ptr().cast(), iov_len: into.len() };
    // SAFETY: only `into` is written, and the kernel checks the pieces. The raw call goes around sanitizers.
    let copied = unsafe {
        let (process, one, flags) = (libc::c_long::from(libc::getpid()), 1_usize, 0_usize);
        libc::syscall(libc::SYS_process_vm_readv, process, &raw const local, one, pieces.as_ptr(), pieces.len(), flags)
    };
    copied.try_into().unwrap_or(0)
}

fn piece(address: u64, length: usize) -> libc::iovec {
    libc::iovec { iov_base: address as *mut _, iov_len: length }
}

/// Whether all of `into` could be filled.
pub fn read(address: u64, into: &mut [u8]) -> bool {
    gather(&[piece(address, into.len())], into) == into.len()
}

/// `None` too for more than is worth the time.
pub fn copy(address: u64, length: usize) -> Option<Vec<u8>> {
    const MAX_BYTES: usize = 64 << 20;
    let mut bytes = (length <= MAX_BYTES).then(|| vec![0; length])?;
    read(address, &mut bytes).then_some(bytes)
}

pub fn word(address: u64) -> Option<u64> {
    let mut bytes = [0; 8];
    read(address, &mut bytes).then(|| u64::from_ne_bytes(bytes))
}

/// The first address of the range at which the access would fault.
pub fn first_fault(range: Range<u64>, access: Access) -> Option<u64> {
    // The probe fails for a device's memory too, and wherever it is forbidden, so the list has the last word.
    if is_surely_readable(&range) {
        return None;
    }
    let (letter, mut reached) = (if access == Access::Read { 'r' } else { 'w' }, range.start);
    for (mapping, _) in mappings()?.iter().filter(|(_, rest)| rest.chars().take(2).any(|c| c == letter || c == 'w')) {
        if mapping.contains(&reached) {
            reached = mapping.end;
        }
    }
    (reached < range.end).then_some(reached)
}

fn is_surely_readable(range: &Range<u64>) -> bool {
    const BATCH: usize = 256;
    let mut pages = (range.start / PAGE..range.end.div_ceil(PAGE)).map(|page| piece(page * PAGE, 1));
    loop {
        let batch: Vec<_> = pages.by_ref().take(BATCH).collect();
        if batch.is_empty() {
            return true;
        }
        if gather(&batch, &mut [0; BATCH]) < batch.len() {
            return false;
        }
    }
}

/// In the order of their addresses, each with the rest of its line, which starts with the permissions.
fn mappings() -> Option<Vec<(Range<u64>, String)>> {
    let parse = |line: &str| {
        let (range, rest) = line.split_once(' ')?;
        let (start, end) = range.split_once('-')?;
        Some((u64::from_str_radix(start, 16).ok()?..u64::from_str_radix(end, 16).ok()?, rest.into()))
    };
    let list = std::fs::read("/proc/thread-self/maps").ok().filter(|list| !list.is_empty())?;
    String::from_utf8_lossy(&list).lines().map(parse).collect()
}
