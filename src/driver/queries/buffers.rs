//! Queries about buffers.

use super::Driver;
use glvet_core::rules::buffer::BufferArgument::{self, Bound, Named, NamedOrNew};

impl Driver {
    pub fn can_name_buffers(&self) -> bool {
        self.get_named_buffer.is_some()
    }

    pub fn buffer_parameter(&self, buffer: BufferArgument, parameter: u32) -> Option<i64> {
        let (function, which) = match buffer {
            Bound(target) if self.get_large_buffer.is_none() => {
                // A larger value would have been clamped.
                return ask!(self.get_buffer, target, parameter).filter(|&value| value < i32::MAX).map(i64::from);
            }
            Bound(target) => (self.get_large_buffer, target),
            Named(name) | NamedOrNew(name) => (self.get_named_buffer, name),
        };
        let mut value = -1;
        call!(function, which, parameter, &raw mut value);
        Some(value).filter(|&value| value >= 0)
    }
}
