//! What reading the frames of Python and of Java have in common.

use glvet_core::record::Frame;

/// More would take a repeat past ten microseconds.
pub const MAX_FRAMES: usize = 24;

/// A frame as cheaply as it can be had: its function's address or id, and its position in that.
pub type Mark = (usize, i64);

/// Is given this thread's frames, innermost first, and a way to describe one that works only meanwhile.
pub type Reader<'a, T> = &'a mut dyn FnMut(&[Mark], &dyn Fn(Mark) -> Frame) -> T;
